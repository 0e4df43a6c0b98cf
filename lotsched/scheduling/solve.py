"""From a product table to a verified schedule."""

import math
from collections.abc import Iterable, Iterator
from numbers import Integral, Real

import numpy as np

from lotsched.arguments import in_order, switch
from lotsched.errors import ConvergenceError, InputError
from lotsched.files.reader import Table, read_products
from lotsched.models.cycles import common_cycle, priced_setup_cost
from lotsched.products import Products, refuse, refuse_times
from lotsched.schedules import OPTIMAL_GAP, Schedule, ShorterCycle
from lotsched.scheduling.bound import lower_bound
from lotsched.scheduling.search import Search
from lotsched.scheduling.shortlist import Shortlist
from lotsched.scheduling.timing import Timing, Timings
from lotsched.scheduling.watch import Watch
from lotsched.simulate.replay import replay

MAX_PRODUCTS, MAX_RUNS = 200, 1000
STEPS_PER_PRODUCT, FEWEST_STEPS, MOST_STEPS = 1600, 16_000, 80_000  # the default effort
# For a saving that was not asked for: every round up to 122 runs, and three rounds at 1000 runs.
SAVING_BUDGET = 3_000_000


def schedule(
    table: Table,
    *,
    sequence: Iterable[str] | None = None,
    slowdown: bool = False,
    early_start: bool = False,
    seed: int = 0,
    max_runs: int | None = None,
    steps: int | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Schedule:
    """Find a cheap cyclic schedule, or the best times for a given sequence (chapter 3).

    The search times every cycle up to a length that its effort allows, and anneals from there.
    Lots of one product may differ in size. An independent replay of the stock curves verifies
    the result. Ctrl-C returns the best schedule so far. The limits are 200 products and 1000 runs.

    Args:
        table: the products.
        sequence: product names in the order of one cycle's runs; searched for if left out.
        slowdown: let a run begin at the demand rate, from zero stock (section 3.1).
        early_start: let a run start before its stock is used up, against the zero switch rule
            (section 3.2). The times are then a local optimum.
        seed: the same seed and steps give the same schedule.
        max_runs: the most runs that a cycle may have.
        steps: the effort of the search. Trying a short sequence takes one step, and a longer one
            more. The default is 1,600 for each product, but from 16,000 to 80,000. A machine
            without idle time gets twice as many, and each option adds a search of its own.
        time_limit: seconds after which to stop early. The best sequence is still timed.
        progress: show on standard error how the search, and any long timing, is getting on.

    Returns:
        The runs of one cycle, with their cost, a lower bound and some shorter cycles.

    Raises:
        InputError: if the table or an option is invalid, the sequence names an unknown product or
            leaves one out, or no best cycle exists, as when nothing costs anything to hold.
        ConvergenceError: if the runs cannot be timed, or the schedule fails its replay.

    Example:
        >>> best = schedule("baker", sequence=["1", "2", "3", "4", "2", "3"])
        >>> round(best.cost, 2), round(best.lower_bound, 1), best.runs[1].product
        (87.97, 79.0, '2')
    """
    products, progress = read_products(table, deliveries=False), switch("progress", progress)
    slowdown, early_start = switch("slowdown", slowdown), switch("early_start", early_start)
    options = slowdown, early_start
    _check_options(products, seed, max_runs, steps, time_limit)
    max_runs = min(max_runs or MAX_RUNS, MAX_RUNS)
    given = None if sequence is None else _rows(products, sequence, max_runs)
    common = common_cycle(products)
    if slowdown and len(products) == 1:
        raise InputError(
            "a single product needs no cycle when it can be slowed down: set the machine up once "
            "and make it at the demand rate for ever"
        )

    if steps is None:
        steps = min(max(STEPS_PER_PRODUCT * len(products), FEWEST_STEPS), MOST_STEPS)
    with Watch(time_limit) as watch:
        timings, enumerated = Timings(products, watch.stop), 0
        if given is None:
            search = Search(
                products,
                slowdown=slowdown,
                early_start=early_start,
                seed=int(seed),
                max_runs=max_runs,
                proceed=watch.proceed,
                timings=timings,
            )
            if progress:
                watch.show_progress(steps * _total_effort(search))
            search.run(steps)
            timed, enumerated = Shortlist(), search.enumerated
            for _, rows in search.found.choices():
                timed.add(timings.best(rows, *options).cost, rows)
            cycles = [rows for _, rows in timed.choices()]
        else:
            cycles = [given]
        if progress:
            watch.show_status(lambda: f"timing the runs: {timings.rounds} rounds so far")
        best, *shorter = (timings.best(rows, *options) for rows in cycles)
        timings.budget = SAVING_BUDGET
        slowdown_saving = _saving(timings, cycles[0], (False, early_start), (True, early_start))
        early_start_saving = _saving(timings, cycles[0], (slowdown, False), (slowdown, True))

        bound = lower_bound(products, slowdown=slowdown, early_start=early_start, blocking=True)
        for timing in best, *shorter:
            _verify(timing, bound, early_start)
        in_doubt = given is None and best.cost > bound * (1 + OPTIMAL_GAP)
        notes = list(_search_notes(best, enumerated, max_runs)) if in_doubt else []
        notes += _option_notes(products, early_start, timings.settled(cycles[0], *options))
        cut_short = in_doubt and enumerated < max_runs
        ending = "step limit" if cut_short else "finished"
        return Schedule(
            products=products,
            cycle_time=best.cycle_time,
            cost=best.cost,
            lower_bound=min(bound, best.cost),
            runs=best.runs(),
            common_cycle_cost=common.cost,
            slowdown=slowdown,
            early_start=early_start,
            slowdown_saving=slowdown_saving,
            early_start_saving=early_start_saving,
            stopped=watch.reason or ending,
            note=" ".join(notes),
            shorter=tuple(map(_summary, reversed(shorter))),
            enumerated_runs=enumerated,
        )


def _total_effort(search: Search) -> float:
    """Roughly the work of a search and of those that its options add, as a multiple of `steps`."""
    effort = float(search.effort)
    if search.slowdown:
        effort += 1.5
    if search.early_start:
        effort += 1
    return effort


def _summary(timing: Timing) -> ShorterCycle:
    names = [run.product for run in timing.runs()]
    return ShorterCycle(len(names), timing.cycle_time, timing.cost, names)


def _saving(
    timings: Timings, rows: list[int], before: tuple[bool, bool], after: tuple[bool, bool]
) -> float | None:
    """The share of cost that a change of (slowdown, early_start) saves, or None if unknown."""
    if len(timings.products) == 1 and before[0] != after[0]:
        return 1.0  # made at the demand rate for ever

    def settled() -> bool:
        return timings.settled(rows, *before) and timings.settled(rows, *after)

    if timings.stop() and not settled():
        return None
    try:
        old, new = timings.best(rows, *before), timings.best(rows, *after)
    except ConvergenceError:  # a side question must not cost the user the schedule
        return None
    if timings.stop() and not settled():  # stopped in the meantime
        return None
    if (bytes(rows), *after) in timings.over_budget:
        return None
    saving = 1 - new.cost / old.cost
    if saving > 1e-8:
        return saving
    # Rounds that broke off do not show that there is nothing to save.
    return 0.0 if settled() else None


def _check_options(
    products: Products, seed: int, max_runs: int | None, steps: int | None, limit: float | None
) -> None:
    if len(products) > MAX_PRODUCTS:
        raise InputError(f"a schedule can have {MAX_PRODUCTS} products, not {len(products)}")
    for name, value, least in (("seed", seed, 0), ("steps", steps, 1), ("max_runs", max_runs, 1)):
        refuse_times(name, value)
        if value is None and name != "seed":
            continue
        if not (isinstance(value, Integral) and value >= least):
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if max_runs is not None and max_runs < len(products):
        raise InputError(f"{len(products)} products need as many runs, but max_runs is {max_runs}")
    refuse_times("time_limit", limit)
    if limit is not None and not (isinstance(limit, Real) and limit > 0):
        raise InputError(f"time_limit must be a positive number of seconds, not {limit!r}")


def _rows(products: Products, sequence: Iterable[str], max_runs: int) -> list[int]:
    if isinstance(sequence, str):
        raise InputError("the sequence must be a list of product names, not one string")
    sequence = in_order("the sequence", sequence)
    if len(sequence) > max_runs:
        raise InputError(f"the sequence has {len(sequence)} runs, and the limit is {max_runs}")
    row = {name: i for i, name in enumerate(products.names)}
    names = [products.name_of(spelling) for spelling in sequence]
    for place, name in enumerate(names, start=1):
        if name not in row:
            known = ", ".join(map(repr, products.names[:10]))
            if len(products) > 10:
                known += ", ..."
            raise InputError(
                f"run {place} of the sequence: unknown product {name!r}; the table has {known}"
            )
    rows = [row[name] for name in names]
    refuse(products, ~np.isin(range(len(products)), rows), "is missing from the sequence")
    return rows


def _verify(timing: Timing, bound: float, early_start: bool) -> None:
    products = timing.pattern.products
    try:
        cost = replay(products, timing.cycle_time, timing.runs(), zero_switch=not early_start).cost
    except InputError as fault:
        raise ConvergenceError(f"the schedule failed its replay: {fault}") from None
    if not (math.isclose(cost, timing.cost, rel_tol=1e-6) and cost >= bound * (1 - 1e-6)):
        raise ConvergenceError(
            f"the schedule failed its replay: it costs {cost:.8g}, but was timed at "
            f"{timing.cost:.8g} with a lower bound of {bound:.8g}"
        )


def _search_notes(best: Timing, enumerated: int, max_runs: int) -> Iterator[str]:
    products = best.pattern.products
    short = f"the best of all cycles of up to {enumerated} runs"
    if len(best.spare) > enumerated:
        yield f"The sequence beats {short}; a better one may exist."
    elif enumerated < max_runs:
        yield f"The sequence is {short}; a better one may exist."
    else:
        yield f"The sequence is {short}."
    effort = priced_setup_cost(products)
    for name, holding, setup in zip(products.names, products.holding_cost, effort):
        if (holding == 0) != (setup == 0):
            free = "hold" if holding == 0 else "set up"
            yield f"Product {name!r} costs nothing to {free}, so ever more runs may pay."
            break


def _option_notes(products: Products, early_start: bool, settled: bool) -> Iterator[str]:
    if early_start:
        state = "a local optimum" if settled else "short of a local optimum"
        yield f"With early starts the times are {state}, and no worse than without them."
    if len(products) == 1:
        yield "Made at the demand rate for ever, a single product would need no stock or setups."
