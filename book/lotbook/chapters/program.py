"""For Appendix 1: what the program's plans really cost, in any unit of time."""

from typing import Any, NamedTuple

import numpy as np
import scipy
from matplotlib.figure import Figure

from lotsched import Plan, Products, plan, studies
from lotsched.models.appendix import Printout, run_program
from lotsched.plots.style import subplots
from lotsched.probability.lateness import normal_density, normal_loss
from lotsched.products import Array
from lotsched.studies.random_plants import random_plant

UNITS = np.geomspace(0.1, 10, 13)


class Assessment(NamedTuple):
    """A plan's cost, and its share of the machine's time, in the model of section 4.4."""

    cost: float
    use: float


def assess(products: Products, found: Plan | Printout) -> Assessment:
    sd, raw = products.delivery_sd, products.raw_holding_cost
    assert sd is not None and raw is not None
    z = -found.delivery_offset / sd
    waiting = (raw * products.demand_rate) @ (sd * normal_loss(-z))
    stock = products.scaled_holding_cost @ found.cycle_time
    lost = products.setup_time + sd * normal_loss(z)
    return Assessment(float(stock + waiting), np.sum(lost / found.cycle_time + products.load))


def run_given_H(products: Products, **options: Any) -> Printout:
    """The program's results for a user who types H into the column h."""
    return run_program(products.replace(holding_cost=products.scaled_holding_cost), **options)


def in_unit(products: Products, unit: float) -> Products:
    """The same plant, with a unit of time that is `unit` times as long."""
    rates = ("demand_rate", "production_rate", "holding_cost", "raw_holding_cost")
    changes = {name: getattr(products, name) * unit for name in rates}
    changes |= {name: getattr(products, name) / unit for name in ("setup_time", "delivery_sd")}
    return products.replace(**changes)


def extra_cost(products: Products, unit: float, rounds: int = 4) -> float:
    """What the statement's plan, given H, costs over the best, as a share of the best."""
    restated = in_unit(products, unit)
    return assess(restated, run_given_H(restated, rounds=rounds)).cost / plan(restated).cost - 1


def filling_unit(products: Products, rounds: int) -> float:
    """The unit of time in which the statement's plan, given H, just fills the machine."""

    def overload(unit: float) -> float:
        restated = in_unit(products, unit)
        return assess(restated, run_given_H(restated, rounds=rounds)).use - 1

    return scipy.optimize.brentq(overload, UNITS[0], UNITS[-1], xtol=1e-9)


def uses_by_unit(products: Products) -> dict[str, Array]:
    """The machine time that each plan takes, in each of UNITS."""
    planners: dict[str, Any] = {
        "the statement": run_program,
        "the statement, given $H$": run_given_H,
        "the comment, given $H$": lambda x: run_given_H(x, as_commented=True),
        "section 5.1": plan,
    }
    restated = [in_unit(products, unit) for unit in UNITS]
    return {
        name: np.array([assess(x, planner(x)).use for x in restated])
        for name, planner in planners.items()
    }


def draw_uses(uses: dict[str, Array]) -> Figure:
    fig, ax = subplots(height=2.8)
    for (name, values), line in zip(uses.items(), ("-", "--", "-.", ":")):
        ax.semilogx(UNITS, 100 * values, line, label=name)
    ax.minorticks_off()
    ax.set_xticks([0.1, 1, 10], ["0.1", "1", "10"])
    ax.set(xlabel="length of the unit of time (Table 5-1's is 1)", ylabel="machine time used (%)")
    ax.legend(fontsize="small")
    return fig


def cases() -> list[Products]:
    """Table 5-1, and 20 random plants of three products whose times are days."""
    plants = [studies.table_5_1()]
    for seed in range(20):
        plant = random_plant(seed, count=3, load=0.5 + seed / 50, setup_costs=False)
        plants.append(plant.replace(raw_holding_cost=plant.holding_cost / 2, delivery_sd=2))
    return plants


def earliness_beyond(offset: float, sd: float, lead_time: float) -> float:
    """The mean time by which normal parts are more than a lead time early, by quadrature."""
    z = np.linspace(-9, 9, 20_001)
    beyond = np.maximum(-offset - sd * z - lead_time, 0)
    return float(np.trapezoid(beyond * normal_density(z), z))
