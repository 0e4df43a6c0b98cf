import numpy as np
import pytest
import scipy

from lotsched import InputError, plan, schedule, studies
from lotsched.simulate.execution import account, execute, play
from lotsched.studies.random_plants import random_plant

PLANT = random_plant(2, count=3, load=0.5).replace(raw_holding_cost=0.002, delivery_sd=0)
RISKY = PLANT.replace(delivery_sd=[3, 6, 2])
PADDED = schedule(
    PLANT.replace(setup_time=PLANT.setup_time + 1, setup_cost=0), sequence=list("1213")
)
ROWS = np.resize([0, 1, 0, 2], 40)
CALENDAR, IDEAL = {"calendar": True}, {"calendar": False}
ROLLING = {"calendar": False, "lead_time": 9}


def draws(seed, replications=50):
    return np.random.default_rng(seed).standard_normal((len(ROWS), replications))


@pytest.mark.parametrize("world", [CALENDAR, IDEAL, ROLLING])
def test_punctual_deliveries_cost_what_was_scheduled(world):
    best = schedule(PLANT, sequence=list("12131"))
    result = execute(PLANT, best, -2, **world, safety_stock=[5, 0, 0], replications=1)
    assert result.raw == pytest.approx(2 * 0.002 * PLANT.demand_rate.sum())
    assert result.cost - result.raw == pytest.approx(best.cost + 5 * PLANT.holding_cost[0])
    assert result.cycle_time == pytest.approx(best.cycle_time)
    assert result.opening_stock[0] == pytest.approx(np.full((1, 90), 5))


def test_on_a_calendar_a_steady_delay_only_causes_backlog():
    best = schedule(PLANT, sequence=list("123"))
    result = execute(PLANT, best, 1, calendar=True, replications=1)
    assert [low.max() for low in result.opening_stock] == pytest.approx(-PLANT.demand_rate)
    peak = PLANT.demand_rate * (1 - PLANT.load) * best.cycle_time
    kept = (peak - PLANT.demand_rate) ** 2 / peak / 2
    assert result.finished == pytest.approx(PLANT.holding_cost @ kept)


def test_delays_that_add_up_give_the_planned_cycle():
    products = studies.table_5_1()
    best = schedule(studies.padded(products), sequence=list("123"))
    result = execute(
        products,
        best,
        plan(products).delivery_offset,
        calendar=False,
        cycles=100,
        replications=1000,
    )
    error = scipy.stats.sem(result.cycle_time)
    assert abs(result.cycle_time.mean() - best.cycle_time) < 3 * error < 0.02 * best.cycle_time


def foresees(world, offset, seed):
    """Whether redrawing the parts still on their way at some moment alters any earlier decision."""
    noise = draws(seed)
    lots = play(RISKY, PADDED, offset, noise, **world)
    now = np.random.default_rng(seed).uniform(lots.start[3], lots.start[-9])
    if seed and world.get("lead_time") is not None:
        now = lots.ordered[20 + seed] + 1e-6  # the moment at which a glimpse ahead would tell most
    trial = draws(seed + 100) * 2
    due = lots.booked + np.broadcast_to(offset, 3)[ROWS, None]
    still_to_come = (due + RISKY.delivery_sd[ROWS, None] * trial > now) | (lots.ordered > now)
    if world == IDEAL:
        still_to_come = trial > noise
    redrawn = (lots.arrival > now) & still_to_come
    assert redrawn.any(axis=0).all()
    other = play(RISKY, PADDED, offset, np.where(redrawn, trial, noise), **world)
    assert not np.array_equal(lots.start, other.start)

    def past(x):
        # Parts that have come were ordered, whatever the world says about the time of the order.
        placed = np.minimum(x.ordered, x.arrival) <= now
        orders = [np.where(placed, value, 0) for value in (x.booked, x.length, x.arrival <= now)]
        return [*orders, np.minimum(x.ordered, now), np.minimum(x.start, now)]

    return not np.allclose(past(lots), past(other), rtol=1e-12, atol=1e-9)


@pytest.mark.parametrize("offset", [0, [-5, -12, 1], 20])
@pytest.mark.parametrize("world", [CALENDAR, *(ROLLING | {"lead_time": x} for x in (0, 9, 80))])
def test_no_decision_reads_a_later_draw(world, offset):
    assert not any(foresees(world, offset, seed) for seed in range(3))


def test_the_idealisation_does_read_later_draws():
    assert foresees(IDEAL, [-5, -12, 1], 0)


@pytest.mark.parametrize("lead_time", [0, 9, 80])
def test_orders_give_notice_and_the_machine_does_one_thing_at_a_time(lead_time):
    offset, setup = np.array([-5, -1, 2]), RISKY.setup_time[ROWS, None]
    lots = play(RISKY, PADDED, offset, 3 * draws(0), calendar=False, lead_time=lead_time)
    assert (lots.booked + offset[ROWS, None] - lots.ordered >= lead_time - 1e-9).all()
    assert (lots.ordered <= np.minimum(lots.arrival, lots.booked - setup + 1e-9)).all()
    assert (lots.start >= np.maximum(lots.arrival, lots.booked)).all()
    assert (lots.start[1:] - setup[1:] >= (lots.start + lots.length)[:-1] - 1e-9).all()


def test_bookings_agree_with_a_planner_who_replays_the_past_for_each_order():
    lots = play(RISKY, PADDED, [-2, 0, 1], draws(1, replications=3), calendar=False, lead_time=2)
    stock = RISKY.demand_rate * [PADDED.runs[k].start for k in (0, 1, 3)]
    gaps = np.diff([PADDED.runs[-1].end - PADDED.cycle_time] + [r.end for r in PADDED.runs])
    behind = []
    for ordered, booked, arrival, _, length, _ in zip(*(x.T for x in vars(lots).values())):
        for n in range(1, len(ROWS)):
            free, i, run = -np.inf, ROWS[n], PADDED.runs[n % 4]
            for j in range(n):
                ready = max(free + RISKY.setup_time[ROWS[j]], booked[j])
                free = max(ready, min(arrival[j], ordered[n])) + length[j]
            r, p = RISKY.demand_rate[i], RISKY.production_rate[i]
            supply = stock[i] + p * length[:n] @ (ROWS[:n] == i)
            on_time = supply / r - 1
            latest = free + gaps[n % 4] - run.lot_size / p
            soonest = free + RISKY.setup_time[i]
            assert booked[n] == pytest.approx(min(max(on_time, soonest), latest))
            peak = supply + p * length[n] - r * (booked[n] + 1 + length[n])
            assert length[n] == 0 or peak == pytest.approx(run.lot_size * (1 - r / p))
            behind.append(on_time < soonest)
    assert 0.1 < np.mean(behind) < 0.9


@pytest.mark.parametrize(("world", "skips"), [(CALENDAR, True), (ROLLING, True), (IDEAL, False)])
def test_a_machine_that_is_behind_skips_its_pauses(world, skips):
    roomy = schedule(PLANT.replace(setup_cost=20 * PLANT.setup_cost), sequence=list("123"))
    noise = np.zeros((4, 1))
    noise[0] = 30 + roomy.cycle_time
    lots = play(RISKY, roomy, -1, noise, **world)
    pauses = (lots.start[1:] - (lots.start + lots.length)[:-1])[:, 0] - PLANT.setup_time[[1, 2, 0]]
    idle = roomy.cycle_time * PLANT.slack - PLANT.setup_time.sum()
    assert idle > 1
    assert pauses[:2].sum() + pauses[2] * (not skips) == pytest.approx(0 if skips else idle)


@pytest.mark.parametrize("world", [CALENDAR, IDEAL, ROLLING])
def test_costs_agree_with_stock_counted_on_a_fine_grid(world):
    effort = {"cycles": 10, "warm_up": 0, "replications": 1, "seed": 4}
    result = execute(RISKY, PADDED, -1, **world, safety_stock=200, **effort)
    lots = play(RISKY, PADDED, -1, draws(4, replications=1), **world)
    finished = raw = 0
    for i, k in enumerate((0, 1, 3)):
        start, length, arrival = (x[i == ROWS] for x in (lots.start, lots.length, lots.arrival))
        r, p = RISKY.demand_rate[i], RISKY.production_rate[i]
        time = np.linspace(0, (start + length).max(), 20_000)
        made = p * np.clip(time - start, 0, length).sum(axis=0)
        stock = 200 + r * (PADDED.runs[k].start - time) + made
        finished += RISKY.holding_cost[i] * np.trapezoid(np.maximum(stock, 0), time)
        raw += 0.002 * p * np.sum(length * (start - arrival))
    elapsed = 10 * result.cycle_time
    assert result.finished * elapsed == pytest.approx(finished, rel=1e-4)
    assert result.raw * elapsed == pytest.approx(raw)


@pytest.mark.parametrize(("calendar", "cost"), [(True, 27.454101), (False, 27.526307)])
def test_a_seed_gives_the_results_of_the_first_release(calendar, cost):
    assert execute(RISKY, PADDED, -1, calendar=calendar, cycles=5).cost.mean() == pytest.approx(
        cost
    )


def test_text_is_not_taken_as_true():
    said, meant = (execute(RISKY, PADDED, 0, calendar=x, cycles=2) for x in ("false", False))
    assert said.cost.tolist() == meant.cost.tolist()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"products": RISKY.replace(delivery_sd=None)}, "delivery columns"),
        ({"calendar": "yes"}, "calendar must be true or false"),
        ({"calendar": True}, "takes no lead_time"),
        ({"lead_time": -1}, "lead_time must not be negative"),
        ({"offset": -np.inf}, "offset must be finite"),
        ({"offset": [0, 0]}, "offset needs one number"),
        ({"safety_stock": [0, 0]}, "safety_stock needs one number"),
        ({"cycles": 0}, "at least 1"),
        ({"warm_up": -1}, "at least 0"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        execute(**{"products": RISKY, "schedule": PADDED, "offset": 0} | ROLLING | changes)


@pytest.mark.parametrize("world", [CALENDAR, ROLLING, IDEAL])
def test_each_replication_may_have_offsets_of_its_own(world):
    noise, offsets = draws(0, replications=2), np.array([[0, -1, 2], [-8, -3, -5]])
    together = play(RISKY, PADDED, offsets, noise, **world)
    for k in range(2):
        alone = play(RISKY, PADDED, offsets[k], noise[:, [k]], **world)
        assert together.start[:, k] == pytest.approx(alone.start[:, 0])


@pytest.mark.parametrize(("lot_count", "warm_up"), [(39, 2), (40, 10), (40, -1)])
def test_an_account_needs_whole_cycles_beyond_the_warm_up(lot_count, warm_up):
    lots = play(RISKY, PADDED, 0, draws(0)[:lot_count], **CALENDAR)
    with pytest.raises(InputError, match="whole cycles"):
        account(RISKY, PADDED, lots, warm_up)
