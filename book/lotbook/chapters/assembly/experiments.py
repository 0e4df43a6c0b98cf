"""The printed rules and the right ones, tried on random plants."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
import scipy
import sympy as sp

from lotbook.chapters.assembly.bench import Bench
from lotbook.claims import Loss
from lotbook.claims.domain import ClaimError
from lotsched import Products, plan_assembly
from lotsched.errors import ConvergenceError
from lotsched.models.assembly import AssemblyPlan, Line, in_sequence, sequence_before
from lotsched.products import Array
from lotsched.simulate.assembly_line import part_stocks, simulate_assembly
from lotsched.studies.random_plants import random_plant

PLANTS = 40
SPREADS = (0.25, 1, 4)  # of a delivery, in setup times
LATE_PARTS = Products(
    demand_rate=1,
    production_rate=[2, 2.5],
    setup_time=0.5,
    holding_cost=[3, 2],
    raw_holding_cost=1,
    delivery_sd=1,
)


def ordinary(seed: int, count: int) -> Products:
    """The book's random plant at a load from 60% to 95%, counted in units of demand."""
    plant = random_plant(seed, count=count, load=0.6 + 0.05 * (seed % 8))
    return plant.replace(
        demand_rate=1,
        production_rate=1 / plant.load,
        holding_cost=plant.holding_cost * plant.demand_rate,
    )


class Idling(NamedTuple):
    """Plants of two parts with setup costs, which of them should idle, and what not to costs."""

    plants: list[Products]
    should_idle: Array
    extra_cost: Array


def idling() -> Idling:
    plants = [ordinary(seed, 2) for seed in range(PLANTS)]
    should_idle, extra_cost = [], []
    for parts in plants:
        best = plan_assembly(parts)
        busy = Line(parts).evaluate(None, idle=np.zeros(2), price=np.zeros(2))
        should_idle.append(best.idle_time.any())
        extra_cost.append(busy.cost / best.cost - 1)
    return Idling(plants, np.array(should_idle), np.array(extra_cost))


def printed_plan(
    parts: Products, weights: Array, least_price: Array | float = 0
) -> AssemblyPlan | None:
    """Price each gap at w (1 - alpha) until the shares settle. None if a price falls to zero."""
    shares, line = np.full(2, 0.5), Line(parts)
    for _ in range(500):
        price = np.maximum(weights * (1 - shares), least_price)
        if price.min() == 0:
            return None
        plan = line.evaluate(None, idle=np.zeros(2), price=price)
        if np.abs(plan.stored_share - shares).max() < 1e-7:
            return plan
        shares = plan.stored_share
    raise ConvergenceError("the printed rule does not settle")


class LateOrders(NamedTuple):
    """What the printed derivatives do to the deliveries of bottlenecks."""

    loss: Loss
    literal_extra: Array  # infinite where a delivery is postponed without end
    waits_longer: Array


def late_orders() -> LateOrders:
    kinder, best, literal_extra, waits_longer = [], [], [], []
    for seed in range(PLANTS):
        plant = ordinary(seed, 2)
        raw_cost, spread = plant.holding_cost / 2, SPREADS[seed % 3] * plant.setup_time
        parts = plant.replace(setup_cost=0, raw_holding_cost=raw_cost, delivery_sd=spread)
        right, weights = plan_assembly(parts), parts.holding_cost[::-1]
        literal = printed_plan(parts, weights)
        tried = [literal]
        if literal is None or literal.delivery_offset.max() > 0:
            # At this least price no parts are ordered later than they are needed.
            tried.append(printed_plan(parts, weights, raw_cost))
        kinder.append(min(plan.cost for plan in tried if plan is not None))
        best.append(right.cost)
        literal_extra.append(np.inf if literal is None else literal.cost / right.cost - 1)
        waits_longer.append(literal is None or literal.cycle_time > right.cycle_time)
    cases = (
        f"{PLANTS} random bottlenecks, whose deliveries are timed by the printed derivatives. They "
        "have two parts, loads from 60% to 95% and no setup costs; raw parts have half the value, "
        r"and $\sigma$ is 1/4, 1 or 4 setup times"
    )
    return LateOrders(Loss(cases, kinder, best), np.array(literal_extra), np.array(waits_longer))


def three_rules() -> list[AssemblyPlan]:
    """Plans for LATE_PARTS: by the printed ratio, by it with H_b for H_a, and by the right one."""
    costs = LATE_PARTS.holding_cost
    printed = [printed_plan(LATE_PARTS, weights) for weights in (costs, costs[::-1])]
    settled = [plan for plan in printed if plan is not None]
    if len(settled) < len(printed):
        raise ClaimError("a printed rule postpones a delivery without end")
    return [*settled, plan_assembly(LATE_PARTS)]


def simulated_cost(parts: Products, plan: AssemblyPlan) -> str:
    """With its 95% interval. It must agree with the plan's own cost."""
    run = simulate_assembly(
        parts,
        lot_size=plan.lot_size,
        opening_stock=plan.opening_stock,
        idle_time=plan.idle_time,
        delivery_offset=plan.delivery_offset,
    )
    error = run.margin / scipy.special.ndtri(0.9995)
    if abs(run.cost - plan.cost) > 4 * error + 1e-9 * plan.cost:
        raise ClaimError(f"the plan says {plan.cost}, and its simulation {run.cost}")
    return f"{run.cost:.3f} ± {scipy.special.ndtri(0.975) * error:.3f}"


def convexity(
    bench: Bench, ratio: sp.Expr, delivery: Sequence[sp.Symbol], cases: Idling
) -> tuple[Array, Array]:
    """The least ratio over all splits and right-tail deliveries: on bottlenecks, and on the rest.

    `delivery` has the symbols of A's raw holding cost, chance of being in time, and density.
    """
    own = [family[x] for family in (bench.rho, bench.H, bench.S) for x in "ab"]
    symbols = [bench.r, bench.T, bench.K, bench.alpha["a"], *own, *delivery]
    ratio_at = sp.lambdify(symbols, ratio, "math", cse=True, docstring_limit=0)
    shares, chances = np.meshgrid(np.linspace(0, 1, 21), np.linspace(0.75, 0.99, 25))
    z = scipy.special.ndtri(chances)
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)

    def least(parts: Products, setup_cost: float, spread: float) -> float:
        sigma = spread * parts.setup_time[0]
        delay = sigma * (density - z * (1 - chances))
        gaps = (parts.setup_time[0] + delay, parts.setup_time[1])
        data = (*parts.load, *parts.holding_cost, *gaps)
        raw = (parts.holding_cost[0] / 2, chances, density / sigma)
        return ratio_at(1, sum(gaps) / parts.slack, setup_cost, shares, *data, *raw).min()

    busy, spare = [], []
    for parts, should_idle in zip(cases.plants, cases.should_idle):
        busy += [least(parts, 0, spread) for spread in SPREADS]
        with_setups = [least(parts, parts.setup_cost.sum(), spread) for spread in SPREADS]
        if should_idle:
            spare.append(min(with_setups))
        else:
            busy += with_setups
    return np.array(busy), np.array(spare)


def following_splits(bench: Bench, cost: sp.Expr, rules: Mapping[str, sp.Expr]) -> list[Loss]:
    """For three parts, the least cost if alpha_a follows a rule and alpha_c is free.

    Each rule stands under the words that describe it.
    """
    own = [family[x] for family in (bench.rho, bench.p, bench.S, bench.H) for x in "abc"]
    symbols = [bench.alpha["c"], bench.r, bench.T, *own]
    cost_at = sp.lambdify([bench.alpha["a"], *symbols], cost, "math", docstring_limit=0)
    plants = [ordinary(seed, 3).replace(setup_cost=0) for seed in range(PLANTS)]
    plans = [plan_assembly(parts) for parts in plants]
    losses = []
    for words, rule in rules.items():
        share_at, costs = sp.lambdify(symbols, rule, "math", docstring_limit=0), []
        for parts, plan in zip(plants, plans):
            columns = (parts.load, parts.production_rate, parts.setup_time, parts.holding_cost)
            data = (1, plan.cycle_time, *np.concatenate(columns))
            alpha_c = np.append(np.linspace(0, 1, 501), plan.stored_share[2])
            alpha_a = np.clip(share_at(alpha_c, *data), 1 - alpha_c, 1)
            costs.append(cost_at(alpha_a, alpha_c, *data).min())
        cases = f"{PLANTS} random plants of three parts at loads from 60% to 95%, {words}"
        losses.append(Loss(cases, printed=costs, best=[plan.cost for plan in plans]))
    return losses


def assembled_shares(holding_cost: Sequence[float]) -> Array:
    """The package's best shares beta for parts that each have a load of 1/4 and a gap of 1."""
    parts = Products(demand_rate=1, production_rate=4, setup_time=1, holding_cost=holding_cost)
    return 1 - plan_assembly(parts).stored_share


def cost_beyond_the_queue() -> Array:
    """For each order before a dominant part, the cost less that of the runs as a backward queue."""
    parts = ordinary(0, 5)
    parts = parts.replace(setup_cost=0, holding_cost=parts.holding_cost * [1, 1, 1, 1, 1e6])
    rest = []
    for order in permutations("1234"):
        ordered = in_sequence(parts, [*order, "5"])
        plan = plan_assembly(ordered)
        jobs = ordered.setup_time + ordered.load * plan.cycle_time
        finishing_times = np.cumsum(jobs[-2::-1])
        rest.append(plan.cost - ordered.holding_cost[-2::-1] @ finishing_times)
    return np.array(rest)


def rule_against_all_orders() -> tuple[Array, Array]:
    """Where A is dominant in the rule's order: its extra cost, and whether the best stores A."""
    rng = np.random.default_rng(46)
    extra, stores_a = [], []
    for _ in range(60):
        work, time, dearness = rng.lognormal(size=(3, 4))
        parts = Products(
            names=list("abcd"),
            demand_rate=1,
            production_rate=work.sum() / work / 0.6,
            setup_time=time,
            holding_cost=dearness * [30, 1, 1, 1],
        )
        ruled = plan_assembly(parts, sequence=sequence_before(parts, "a", time.sum() / parts.slack))
        if ruled.stored_share[-1] == 0:
            plans = [plan_assembly(parts, sequence=[*x, "a"]) for x in permutations("bcd")]
            best = min(plans, key=lambda plan: plan.cost)
            extra.append(ruled.cost / best.cost - 1)
            stores_a.append(best.stored_share[-1] > 0)
    return np.array(extra), np.array(stores_a)


class Gaps(NamedTuple):
    """For plants of three parts: each gap's price, and the cost of the stock that waits in it."""

    price: Array
    waiting: Array
    after_dearest: Array  # the gap that follows the dearest part's run


def gaps(first_dearer_by: float = 1) -> Gaps:
    prices, waiting, after_dearest = [], [], []
    for seed in range(PLANTS):
        plant = ordinary(seed, 3)
        costs = plant.holding_cost * [first_dearer_by, 1, 1]
        parts = plant.replace(setup_cost=0, holding_cost=costs)
        plan = plan_assembly(parts)
        runs, opening = parts.load * plan.cycle_time, plan.opening_stock / plan.lot_size
        _, stocks = part_stocks(plan.spacing[None], runs, opening)
        prices.append(Line(parts).best_timing(plan.stored_share)[1])
        waiting.append(stocks[1::3] @ costs)
        after_dearest.append((costs.argmax() + 1) % 3)
    return Gaps(np.array(prices), np.array(waiting), np.array(after_dearest))


def cost_by_split(setup_cost: float) -> tuple[Array, Array]:
    """Shares of two identical parts, and the extra cost of each with all else at its best."""
    twins = LATE_PARTS.replace(production_rate=4, holding_cost=2, setup_cost=setup_cost)
    line, shares = Line(twins), np.linspace(0, 1, 31)
    splits = [np.array([x, 1 - x]) for x in shares[:16]]
    half = [line.evaluate(split, *line.best_timing(split)).cost for split in splits]
    costs = np.array(half + half[-2::-1])  # the parts are identical, so the curve is symmetric
    return shares, costs / plan_assembly(twins).cost - 1
