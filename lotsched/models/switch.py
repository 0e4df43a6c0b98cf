"""Section 3.2: when it pays to start one product early so that another's lots become more even.

An exchange acts on four consecutive runs i, j, i, j of a zero switch schedule at full speed. It
delays the second run of i. The first runs of both products grow, their second runs shrink, and
j's other runs then start with stock in hand. No run outside the four moves.
"""

from dataclasses import dataclass, replace

from lotsched.arguments import number
from lotsched.errors import InputError
from lotsched.products import Products
from lotsched.schedules import Run, Schedule


@dataclass(frozen=True)
class Exchange:
    """The times that decide an exchange between the products in rows i and j.

    Attributes:
        first_cover: t_i1, the time for which i's first lot meets demand.
        cover_i: T_i, the same for both lots of i.
        first_run: t_j1, the length of j's first run.
        gap: t_j2, the time between j's runs.
        cover_j: T_j, the time for which both lots of j meet demand.
        cycle_time: T, the length of the whole schedule.
    """

    products: Products
    i: int
    j: int
    first_cover: float
    cover_i: float
    first_run: float
    gap: float
    cover_j: float
    cycle_time: float

    @property
    def printed_rates(self) -> tuple[float, float]:
        """The marginal saving and cost that the thesis compares. Each has its own shift."""
        H, h = self.products.scaled_holding_cost[self.i], self.products.holding_cost[self.j]
        saving = 2 * H * (self.cover_i - 2 * self.first_cover) / self.cover_i
        cost = h * self.products.production_rate[self.j] * self.gap / self.cover_j
        return float(saving), float(cost)

    @property
    def rates(self) -> tuple[float, float]:
        """The saving on i and the cost on j, per unit of time, for each unit of delay."""
        rho, h = self.products.load, self.products.holding_cost[self.j]
        saving = self.printed_rates[0] * self.cover_i
        other_runs = rho[self.j] * self.cycle_time - self.first_run
        wait = (1 - rho[self.i]) * self.gap + rho[self.i] * other_runs
        cost = h * self.products.production_rate[self.j] * wait
        return float(saving / self.cycle_time), float(cost / self.cycle_time)

    @property
    def passes_printed_test(self) -> bool:
        """Inequality (9), in the form that also holds when i's first lot is the larger."""
        saving, cost = self.printed_rates
        return saving > cost

    @property
    def pays(self) -> bool:
        """Whether a small delay lowers the schedule's cost."""
        saving, cost = self.rates
        return saving > cost


def exchanges(schedule: Schedule) -> dict[int, Exchange]:
    """Every exchange that a schedule offers, by the position of the first of its four runs."""
    if schedule.slowdown or schedule.early_start:
        raise InputError("an exchange sets out from a zero switch schedule at full speed")
    if len(schedule.runs) < 4:
        return {}
    products, found = schedule.products, {}
    for position in range(len(schedule.runs)):
        i1, j1, i2, j2, *_ = _starting_at(schedule, position)
        alternate = i1.product == i2.product and j1.product == j2.product
        if alternate and i1.product != j1.product:
            i, j = products.names.index(i1.product), products.names.index(j1.product)
            found[position] = Exchange(
                products,
                i,
                j,
                first_cover=i2.start - i1.start,
                cover_i=(i1.lot_size + i2.lot_size) / products.demand_rate[i],
                first_run=j1.end - j1.start,
                gap=j2.start - j1.end,
                cover_j=(j1.lot_size + j2.lot_size) / products.demand_rate[j],
                cycle_time=schedule.cycle_time,
            )
    return found


def shifted(schedule: Schedule, position: int, delay: float) -> list[Run]:
    """The runs of one cycle, from `position` on, after the exchange there has really been made."""
    exchange = exchanges(schedule).get(position)
    if exchange is None:
        raise InputError(f"the four runs from position {position} are not of the form i, j, i, j")
    runs, rate = _starting_at(schedule, position), schedule.products.production_rate
    rho, delay = float(schedule.products.load[exchange.i]), number("delay", delay)
    # Each run ends as much later as the next begins, so setups and pauses keep their lengths.
    moves = [0, rho * delay, delay, (1 - rho) * delay, 0]
    for k, row in enumerate([exchange.i, exchange.j] * 2):
        runs[k] = _moved(runs[k], moves[k], moves[k + 1], float(rate[row]))
        if runs[k].lot_size < 0:
            raise InputError(f"a delay of {delay:g} uses up a whole lot of {runs[k].product!r}")
    return runs


def _starting_at(schedule: Schedule, position: int) -> list[Run]:
    T = schedule.cycle_time
    return [*schedule.runs[position:], *(_moved(run, T, T) for run in schedule.runs[:position])]


def _moved(run: Run, start_by: float, end_by: float, rate: float = 0.0) -> Run:
    return replace(
        run,
        setup_start=run.setup_start + start_by,
        start=run.start + start_by,
        full_rate_from=run.full_rate_from + start_by,
        end=run.end + end_by,
        lot_size=run.lot_size + rate * (end_by - start_by),
    )
