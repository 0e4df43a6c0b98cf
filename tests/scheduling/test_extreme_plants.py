"""The timing against closed forms, on plants whose numbers lie far apart or are zero."""

from types import SimpleNamespace

import clarabel
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsched import ConvergenceError, Products, schedule
from lotsched.models.cycles import common_cycle
from lotsched.models.idle import Grouping
from lotsched.scheduling.quadratic import Program
from lotsched.scheduling.quick_costs import QuickCost
from lotsched.scheduling.timing import best_timing
from lotsched.simulate.replay import replay

SIZE = st.floats(-4, 4).map(lambda power: 10**power)
SIZE_OR_ZERO = st.just(0.0) | SIZE
SHARE = st.floats(-4, 0).map(lambda power: 10**power)
UNEVEN = Products(
    demand_rate=1, production_rate=[4, 5, 4], setup_time=[1, 4, 1], holding_cost=[100, 1, 1]
)


@st.composite
def plants(draw, setup_cost=SIZE_OR_ZERO, others_holding_cost=SIZE_OR_ZERO):
    """Two to four products. The first has a holding cost, and the last a setup time."""
    count = draw(st.integers(2, 4))

    def several(values, length=count):
        return [draw(values) for _ in range(length)]

    shares = np.array(several(SHARE, count + 1))  # the last is the slack
    demand = np.array(several(SIZE))
    return Products(
        demand_rate=demand,
        production_rate=demand * shares.sum() / shares[:-1],
        setup_time=[*several(SIZE_OR_ZERO, count - 1), draw(SIZE)],
        holding_cost=[draw(SIZE), *several(others_holding_cost, count - 1)],
        setup_cost=several(setup_cost),
    )


def verified(products, order, **options):
    """The best timing, whose cost a replay of the stock curves confirms."""
    found = best_timing(products, np.array(order), **options)
    cost = replay(products, found.cycle_time, found.runs(), zero_switch=True).cost
    assert cost == pytest.approx(found.cost, rel=1e-6, abs=0)
    return found


def grouped(products, apart):
    """The closed form and the order of a cycle that makes the first product before each group."""
    others = list(range(1, len(products)))
    groups = [[row] for row in others] if apart else [others]
    return Grouping(products, groups), [row for group in groups for row in (0, *group)]


@settings(max_examples=150)
@given(plants(setup_cost=st.just(0), others_holding_cost=st.just(0)), st.booleans())
def test_section_3_1_when_the_others_are_free_to_hold(products, apart):
    closed, order = grouped(products, apart)
    found = verified(products, order, slowdown=True)
    assert found.cost == pytest.approx(closed.cost(closed.best_cycle), rel=1e-6, abs=0)


@settings(max_examples=150)
@given(plants(setup_cost=st.just(0)), st.booleans())
def test_section_3_1_is_beaten_only_by_slowing_another_product(products, apart):
    closed, order = grouped(products, apart)
    found = verified(products, order, slowdown=True)
    ratio = found.cost / closed.cost(closed.best_cycle)
    assert ratio < 1 + 1e-6
    if not found.spare[found.pattern.order > 0].any():
        assert ratio > 1 - 1e-6


@settings(max_examples=100)
@given(plants(), st.integers(1, 3))
def test_repeating_the_common_cycle_changes_nothing(products, times):
    found = verified(products, list(range(len(products))) * times)
    assert found.cost == pytest.approx(common_cycle(products).cost, rel=1e-6, abs=0)


@settings(max_examples=100)
@given(plants(), st.lists(st.integers(0, 3), max_size=6), st.booleans())
def test_least_squares_finds_no_cheaper_times(products, more, slowdown):
    order = [*range(len(products)), *(row % len(products) for row in more)]
    found = verified(products, order, slowdown=slowdown)
    assert found.cost <= QuickCost(products, slowdown)(order, found.cost) * (1 + 1e-6)


def dobson(M):
    return Products(
        demand_rate=1, production_rate=[4, M, M], setup_time=[1, M, 1], holding_cost=[1, 0, 0]
    )


@pytest.mark.parametrize("M", [10, 100, 1e3, 1e4, 1e5, 1e6])
def test_dobsons_example(M):
    closed = Grouping(dobson(M), [[1], [2]])
    best = schedule(dobson(M), sequence=list("1213"), slowdown=True)
    assert best.cost == pytest.approx(closed.cost(closed.best_cycle), rel=1e-7)
    if M == 1000:
        assert best.cost == pytest.approx(3.224841, abs=1e-6)


def test_slowing_down_beside_a_product_that_is_free_to_hold():
    products = Products(
        demand_rate=1, production_rate=1000, setup_time=10, setup_cost=100, holding_cost=[0, 1]
    )
    # The second product has stock for L = (20 + T / 1000) / 0.999, and costs 0.4995 L^2 a cycle.
    T = np.geomspace(1e3, 1e6, 100_000)
    least = np.min((0.4995 * ((20 + T / 1000) / 0.999) ** 2 + 200) / T)
    best = schedule(products, slowdown=True)
    assert best.cost == pytest.approx(least)
    assert best.early_start_saving == 0
    assert least < schedule(products, steps=100).cost


def test_early_starts_get_no_credit_for_an_unfinished_timing():
    products = Products(
        demand_rate=1,
        production_rate=1000,
        setup_time=[1, 100, 100],
        setup_cost=[10, 0, 100],
        holding_cost=[1, 0, 0],
    )
    best = schedule(products, sequence=list("1213"), slowdown=True)
    assert best.cost == pytest.approx(0.405589, abs=1e-6)
    assert best.early_start_saving == 0


def test_nearly_singular_equations_are_solved():
    # A product that takes nearly all of the machine follows itself.
    products = Products(
        demand_rate=1,
        production_rate=1 / np.array([0.999946379, 2.47757376e-5]),
        setup_time=[0, 0.00174147],
        setup_cost=[0, 1.4],
        holding_cost=[2.19e8, 2.82],
    )
    order = [0, 0, 1, 1, 1, 0, 1, 1, 0]
    found = verified(products, order, slowdown=True)
    assert found.cost == pytest.approx(QuickCost(products, True)(order, found.cost), rel=1e-6)


def spoil_the_solver(monkeypatch, spoil):
    real = clarabel.DefaultSolver

    def solver(*program):
        solution = real(*program).solve()
        answer = SimpleNamespace(status=solution.status, x=np.array(solution.x))
        spoil(answer)
        return SimpleNamespace(solve=lambda: answer)

    monkeypatch.setattr(clarabel, "DefaultSolver", solver)


@pytest.mark.parametrize("status", ["AlmostSolved", "InsufficientProgress", "MaxIterations"])
def test_an_unfinished_round_is_no_answer(monkeypatch, status):
    spoil_the_solver(monkeypatch, lambda answer: setattr(answer, "status", status))
    with pytest.raises(ConvergenceError, match="could not be timed"):
        best_timing(UNEVEN, np.array([0, 1, 0, 2]))


def test_a_round_that_raises_the_cost_is_no_sign_of_the_optimum(monkeypatch):
    spoil_the_solver(monkeypatch, lambda answer: setattr(answer, "x", answer.x + 5))
    with pytest.raises(ConvergenceError, match="could not be timed"):
        best_timing(UNEVEN, np.array([0, 1, 0, 2]))


def test_early_starts_that_cannot_be_solved_are_reported(monkeypatch):
    solutions = Program.solutions

    def only_without_early_starts(program):
        if len(program.linear) == 2 * len(program.sides):
            yield from solutions(program)

    monkeypatch.setattr(Program, "solutions", only_without_early_starts)
    best = schedule(UNEVEN, sequence=list("121313"), early_start=True)
    assert "short of a local optimum" in best.note
    assert best.early_start_saving is None


@pytest.mark.parametrize("early_start", [False, True])
@pytest.mark.parametrize("times", [1, 15])  # dense matrices, and sparse ones
def test_substitution_alone_finds_the_same_times(monkeypatch, times, early_start):
    order = np.array([0, 1, 0, 2, 0, 2] * times)
    expected = best_timing(UNEVEN, order, early_start=early_start).cost
    monkeypatch.setattr(Program, "solutions", lambda program: [program._solve_by_substitution()])
    assert best_timing(UNEVEN, order, early_start=early_start).cost == pytest.approx(expected)
