import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from lotsched import ConvergenceError, InputError, Products, lower_bound, schedule
from lotsched.scheduling import solve as scheduling
from lotsched.scheduling import timing, watch
from lotsched.scheduling.search import Search
from lotsched.simulate.replay import replay
from lotsched.studies.random_plants import random_plant

UNEVEN = Products(
    demand_rate=1, production_rate=[4, 5, 4], setup_time=[1, 4, 1], holding_cost=[100, 1, 1]
)
DOBSON = Products(
    demand_rate=1, production_rate=[4, 10, 10], setup_time=[1, 10, 1], holding_cost=[1, 0, 0]
)
SEQUENCE = list("121313")


def test_baker_at_little_effort():
    best = schedule("baker", steps=1000)
    assert 79 < best.lower_bound < best.cost < 79.33
    assert best.common_cycle_cost == pytest.approx(95.1415, abs=1e-4)
    assert replay(best.products, best.cycle_time, best.runs).cost == pytest.approx(best.cost)
    assert best.stopped == "step limit" and best.note.endswith("a better one may exist.")


def test_a_hundred_products():
    assert schedule(random_plant(0, count=100, load=0.9), steps=1).gap < 0.03


def test_the_savings_are_those_of_the_options():
    products = UNEVEN.replace(setup_cost=[3000, 0, 0])
    for plant, option in ((UNEVEN, "early_start"), (products, "slowdown")):
        plain = schedule(plant, sequence=SEQUENCE)
        better = schedule(plant, sequence=SEQUENCE, **{option: True})
        saving = 1 - better.cost / plain.cost
        assert saving > 0.01
        assert getattr(plain, f"{option}_saving") == pytest.approx(saving)
        assert getattr(better, f"{option}_saving") == pytest.approx(saving)
        assert ("a local optimum" in better.note) == (option == "early_start")
        assert (plain.sequence, plain.stopped, plain.note) == (SEQUENCE, "finished", "")
    assert (
        better.lower_bound
        == lower_bound(products, slowdown=True, blocking=True)
        < plain.lower_bound
    )


def test_early_starts_may_favour_another_sequence():
    products = random_plant(44, count=3, load=0.7, setup_costs=False, spread=1000)
    plain, early = (schedule(products, steps=300, max_runs=8, early_start=e) for e in (False, True))
    assert early.cost < plain.cost * (1 - plain.early_start_saving) * (1 - 1e-4)


def test_both_options_beat_either():
    costs = [
        schedule(DOBSON, sequence=SEQUENCE, slowdown=slow, early_start=early).cost
        for slow, early in ((True, True), (True, False), (False, True), (False, False))
    ]
    assert costs[0] <= costs[1] < costs[2] < costs[3]


def test_one_product():
    one = Products(demand_rate=1, production_rate=2, setup_time=0, setup_cost=9, holding_cost=4)
    best = schedule(one)
    assert (best.cycle_time, best.cost, best.gap) == pytest.approx((3, 6, 0))
    assert best.stopped == "finished"
    with pytest.raises(InputError, match="at the demand rate for ever"):
        schedule(one, slowdown=True)


@pytest.mark.parametrize(
    ("products", "remark"),
    [
        (DOBSON, "'2' costs nothing to hold"),
        (UNEVEN.replace(setup_time=[1, 4, 0]), "'3' costs nothing to set up"),
    ],
)
def test_a_product_without_a_best_frequency_is_scheduled_with_a_remark(products, remark):
    best = schedule(products, steps=300, max_runs=9)
    assert remark in best.note and best.saving > 0 and len(best.runs) <= 9


@pytest.mark.parametrize(
    ("products", "options", "cause"),
    [
        (UNEVEN, {"sequence": list("12x3")}, "run 3 of the sequence: unknown product 'x'"),
        (UNEVEN, {"sequence": list("131")}, "'2' is missing"),
        (UNEVEN, {"sequence": []}, "'1' is missing"),
        (UNEVEN, {"sequence": "123"}, "not one string"),
        (UNEVEN, {"sequence": SEQUENCE * 200}, "limit is 1000"),
        (UNEVEN, {"sequence": SEQUENCE, "max_runs": 5}, "limit is 5"),
        (UNEVEN, {"max_runs": 2}, "3 products need as many runs"),
        (UNEVEN, {"seed": -1}, "seed"),
        (UNEVEN, {"steps": 0.5}, "steps"),
        (UNEVEN, {"time_limit": float("nan")}, "time_limit"),
        (UNEVEN.replace(setup_time=0), {}, "no product has a setup"),
        (UNEVEN.replace(holding_cost=0), {}, "costs anything to hold"),
        (random_plant(0, count=201), {}, "200 products"),
    ],
)
def test_refusals(products, options, cause):
    with pytest.raises(InputError, match=cause):
        schedule(products, **options)


@pytest.mark.parametrize(
    ("owner", "phase"),
    [
        (Search, "enumerate"),
        (Search, "guess"),
        (Search, "anneal"),
        (timing, "best_timing"),
        (timing, "improvements"),
        (scheduling, "replay"),
    ],
)
def test_ctrl_c_in_any_phase_gives_a_schedule(monkeypatch, request, owner, phase):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    original = getattr(owner, phase)

    def interrupted(*args, **options):
        signal.raise_signal(signal.SIGINT)
        return original(*args, **options)

    monkeypatch.setattr(owner, phase, interrupted)
    best = schedule("baker", steps=100, early_start=True)
    assert best.stopped == "interrupted" and best.saving >= 0
    assert ("short of a local optimum" in best.note) == (phase != "replay")
    assert (best.early_start_saving is None) == (phase != "replay")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_time_limit_leaves_time_for_the_side_questions(monkeypatch):
    clock = count(5000)
    monkeypatch.setattr(watch, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    best = schedule("baker", time_limit=500, steps=3000)
    assert best.stopped == "time limit" and best.slowdown_saving > 0
    assert 5400 < next(clock) < 5500


def test_progress_goes_to_standard_error_and_threads_work(capsys):
    with ThreadPoolExecutor() as pool:
        assert pool.submit(schedule, "baker", steps=100, progress=True).result().saving > 0
    printed = capsys.readouterr()
    assert "searching" in printed.err and not printed.out


def test_a_search_uses_one_blas_thread_and_gives_the_others_back(monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    schedule(UNEVEN, max_runs=3)  # loads every library
    seen = []
    monkeypatch.setattr(Search, "enumerate", lambda *_: seen.append(threads()))
    with threadpool_limits(2):
        before = threads()
        schedule(UNEVEN, max_runs=3)
        assert all(during <= {1} for during in seen) and seen and threads() == before


@pytest.mark.parametrize("name", ["slowdown", "early_start", "progress"])
def test_a_switch_does_not_take_text_as_true(name, capsys):
    assert schedule(UNEVEN, max_runs=4, **{name: "false"}) == schedule(UNEVEN, max_runs=4)
    assert not capsys.readouterr().err
    with pytest.raises(InputError, match=f"{name} must be true or false"):
        schedule(UNEVEN, **{name: "no"})


def test_a_wrong_schedule_is_never_returned(monkeypatch):
    runs = scheduling.Timing.runs
    with monkeypatch.context() as patch:
        patch.setattr(
            scheduling.Timing, "runs", lambda t: [replace(r, end=r.end + 1) for r in runs(t)]
        )
        with pytest.raises(ConvergenceError, match="failed its replay"):
            schedule(UNEVEN, sequence=SEQUENCE)
    for name, wrong in (("replay", SimpleNamespace(cost=456.0)), ("lower_bound", 457.0)):
        with monkeypatch.context() as patch:
            patch.setattr(scheduling, name, lambda *_, wrong=wrong, **__: wrong)
            with pytest.raises(ConvergenceError, match="failed its replay"):
                schedule(UNEVEN, sequence=SEQUENCE)


def test_a_sequence_may_be_any_iterable_that_has_an_order_and_an_end():
    assert schedule(UNEVEN, sequence=iter(SEQUENCE)) == schedule(UNEVEN, sequence=SEQUENCE)
    for sequence, cause in ((set(SEQUENCE), "no order"), (5, "a list"), (count(), "more than")):
        with pytest.raises(InputError, match=cause):
            schedule(UNEVEN, sequence=sequence)


def test_a_saving_that_was_not_asked_for_is_unknown_beyond_its_budget(monkeypatch):
    plain, early = (schedule(UNEVEN, sequence=SEQUENCE, early_start=x) for x in (False, True))
    assert plain.early_start_saving > 0
    solve, rounds = timing._solve, []
    monkeypatch.setattr(timing, "_solve", lambda now, x: rounds.append(x) or solve(now, x))
    monkeypatch.setattr(scheduling, "SAVING_BUDGET", len(SEQUENCE) ** 2)
    assert schedule(UNEVEN, sequence=SEQUENCE) == replace(plain, early_start_saving=None)
    assert rounds.count(True) == 1
    asked = schedule(UNEVEN, sequence=SEQUENCE, early_start=True)
    assert (asked.cost, asked.early_start_saving) == (early.cost, early.early_start_saving)


def test_the_timing_of_a_given_sequence_shows_progress(monkeypatch):
    shown = []
    monkeypatch.setattr(watch.Watch, "show_status", lambda _, activity: shown.append(activity))
    schedule(UNEVEN, sequence=SEQUENCE)
    assert not shown
    schedule(UNEVEN, sequence=SEQUENCE, early_start=True, progress=True)
    assert int(shown[0]().removeprefix("timing the runs: ").split()[0]) > 1
