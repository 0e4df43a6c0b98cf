"""The checks of section 4.3 pass the right formulas, and fail their rivals."""

import pickle
from types import SimpleNamespace

import pytest
import sympy as sp
from scipy import integrate

from lotbook.chapters.states import Case, experiments
from lotbook.claims import Derived, Domain
from lotbook.claims.domain import ClaimError
from lotbook.claims.typeset import ValueAt, plain_text, typeset
from tests.notebooks.cells import code_cells, is_folded

lam, c, span, R, a, b, P_B = sp.symbols("lambda c W R lambda_a lambda_b P_B", positive=True)
d, L, y = sp.symbols("d L y", real=True)

# State (1,3) with exponential times, worked by hand.
EDGE = a / (a + b)
BEFORE = 1 - (1 - EDGE) * sp.exp(a * (d - P_B))
CHANCE = sp.Piecewise((BEFORE, d <= P_B), (EDGE * sp.exp(b * (P_B - d)), True))
USUAL = P_B + sp.log((1 - R) / (1 - EDGE)) / a
LOW = P_B + sp.log(EDGE / R) / b
PIECES = {"usual": (USUAL, R >= EDGE), "low": (LOW, R <= EDGE)}
SLOW_B = {"lambda_a": 2, "lambda_b": 0.2, "P_B": 3}


def state_1_3(chance=CHANCE, pieces=PIECES):
    state = SimpleNamespace(a_waits=[], a_left=0, b_waits=[y], b_left=P_B)
    solution = SimpleNamespace(chance=chance, pieces=pieces, where={})
    return Case("1,3", "exponential", state, solution, {L: 1 / a, y: 1 / b}, L, d, R)


def against_the_search(ratio):
    def searched(at):
        return experiments.chance_at_least_cost(at[lam], at[c], at[span])

    prices = Domain(dict.fromkeys([lam, c, span], (0.03, 30)), wide=True)
    return Derived("p", ratio, prices, searched, 1e-6).judge()


def test_the_cheapest_start_is_on_time_with_the_critical_ratio():
    assert against_the_search(lam / (lam + c)).forms


@pytest.mark.parametrize("rival", [c / (lam + c), lam / (lam + 1.01 * c), sp.S.Half])
def test_the_search_fails_another_ratio(rival):
    with pytest.raises(ClaimError, match="the package gives"):
        against_the_search(rival)


def test_a_right_solution_passes_every_check():
    case = state_1_3()
    assert [piece.judge().forms[0].name for piece in case.ours()] == ["d*", "d*_low", "p"]
    assert experiments.is_explicit_throughout(case)
    assert experiments.agrees_with_simulation(case, SLOW_B, seed=0)
    assert max(case.package_gaps()) < 1e-4


def test_a_chance_that_runs_on_below_zero_fails_the_package_and_the_simulation():
    case = state_1_3(chance=sp.Piecewise((BEFORE, d <= P_B + 5), (0, True)))
    with pytest.raises(ClaimError, match="the package gives"):
        case.ours()[-1].judge()
    assert not experiments.agrees_with_simulation(case, SLOW_B, seed=0)


def test_a_range_that_is_too_wide_fails():
    case = state_1_3(pieces={"usual": (USUAL, R >= EDGE / 2)})
    with pytest.raises(ClaimError):
        case.ours()[0].judge()


def test_a_missing_piece_leaves_ratios_uncovered():
    assert not experiments.is_explicit_throughout(state_1_3(pieces={"usual": PIECES["usual"]}))


def test_printed_starts_are_told_apart_by_where_they_are_right():
    case, everywhere = state_1_3(), sp.Piecewise(PIECES["usual"], (LOW, True))
    assert experiments.share_right(case, everywhere) == 1
    assert 0 < experiments.share_right(case, USUAL) < 1
    assert experiments.share_right(case, USUAL + 0.01) == 0


def test_the_cost_of_a_start_is_the_integral_worked_by_hand():
    # Started at P_B, the lot races B. The loser's remaining time is exponential again.
    ratio, b_wins = 0.8, 0.2 / 2.2
    by_hand = ratio * b_wins / 2 + (1 - ratio) * (1 - b_wins) / 0.2
    [cost], [least] = state_1_3().costs(3, SLOW_B | {"R": ratio})
    assert cost == pytest.approx(by_hand, rel=1e-3)
    assert least < cost


def test_a_value_at_a_place_is_shown_as_one_and_keeps_its_plain_name():
    symbol = pickle.loads(pickle.dumps(ValueAt("Q_1", nonnegative=True)))
    assert (typeset(symbol), plain_text(symbol)) == ("Q(s_1)", "Q_1")


@pytest.fixture(scope="module")
def chapter():
    """What the notebook's open cells define, up to the solutions of all the states."""
    names = {}
    for cell in code_cells("4-3-states"):
        if not is_folded(cell) and "uniform" not in names:
            exec(cell.source, names)
    return SimpleNamespace(**names)


def test_the_only_formula_in_range_for_state_2_4_on_the_tours_line_is_the_right_one(chapter):
    means = {time: width / 2 for time, width in chapter.width.items()}
    state, solved = chapter.states["2,4"], chapter.uniform["2,4"]
    case = Case("2,4", "uniform", state, solved, means, chapter.L, chapter.d, chapter.R)
    line = {"P_B": 3, "ell": 1.5, "u_a": 1, "u_b": 1.5, "u_b1": 1.25, "R": 0.9}

    def at_line(form, expr):
        expr = form.domain.spell_out(expr)
        return expr.subs({x: line[x.name] for x in expr.free_symbols})

    def on_time(start):
        def given_the_waits(y, z):
            return min(1, max(0, (3 + max(1.5, z + y) - start) / 2))

        return integrate.dblquad(given_the_waits, 0, 2.5, 0, 3, epsabs=1e-5)[0] / (2.5 * 3)

    beside_a_printed_start = case.compared(chapter.P_B)
    evidence = [beside_a_printed_start, *case.ours(usual=False)[:-1]]
    usual, *others = (piece.judge().forms[0] for piece in evidence)
    [start] = [at_line(x, x.derived) for x in (usual, *others) if at_line(x, x.range)]
    assert float(start) == pytest.approx(3.313, abs=5e-4)
    assert on_time(float(start)) == pytest.approx(0.9, abs=1e-4)
    assert on_time(float(at_line(usual, usual.derived))) == pytest.approx(0.73, abs=5e-3)
    assert chapter.m in usual.definitions
