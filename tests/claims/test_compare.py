"""A reader's formula is read as mathematics, and compared with the derived one."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from lotbook.claims import Condition, Domain, Formula, Restricted
from lotbook.claims.compare import compare_with_any
from lotbook.claims.parse import parse
from lotbook.claims.typeset import plain_text
from lotsched import InputError

SYMBOLS = lam, S, E, beta = sp.symbols("lambda S E beta", positive=True)
KNOWN = {x.name: x for x in SYMBOLS}
DOMAIN = Domain(dict.fromkeys(SYMBOLS, (0.01, 100)), wide=True)
[ROOT] = Formula("T^*", lam / S, sp.sqrt(lam / S) + E * beta, DOMAIN).judge().forms
[LESS] = Condition(lam < 2 * S, lam < 2 * S, DOMAIN).judge().forms


@pytest.mark.parametrize(
    ("form", "text", "verdict"),
    [
        (ROOT, "beta*E + (lambda/S)^0.5", "proved"),
        (ROOT, "T* = (√(λ·S) + S×β×E)/S", "proved"),
        (ROOT, "sqrt(lambda/S) + E*beta + (1e9 + S)^2 - 1e18 - 2e9*S - S^2", "proved"),
        (ROOT, "sqrt(lambda/S) + E", "refuted"),
        (ROOT, "1.000001*sqrt(lambda/S) + E*beta", "refuted"),
        (ROOT, "sqrt(-lambda/S) + E*beta", "refuted"),
        (ROOT, "sqrt(lambda/S) + E*beta + 1e-30", "undecided"),
        (ROOT, "sqrt(Min(lambda, 1000)/S) + E*beta", "undecided"),
        (LESS, "2 > lambda/S", "proved"),
        (LESS, "lambda^2 < 4*S^2", "proved"),
        (LESS, "lambda > 2*S", "refuted"),
        (LESS, "lambda < 2.02*S", "refuted"),
        (LESS, "lambda <= 2*S", "undecided"),
    ],
)
def test_verdicts(form, text, verdict):
    outcome = form.compare(text)
    assert outcome.verdict == verdict and bool(outcome) == (verdict == "proved")


def test_a_refutation_gives_numbers_and_recognises_the_printed_form():
    outcome = ROOT.compare("lambda/S")
    assert f"{outcome.point['lambda'] / outcome.point['S']:.8g}" in outcome.reason
    assert "printed in our copy" in outcome.reason
    assert "printed" not in ROOT.compare("S/lambda").reason


def test_only_the_range_counts_and_any_formula_may_match():
    below, above = (Domain({S: span}) for span in [(0.1, 0.9), (1.1, 9)])
    capped = Restricted(S < 1, Formula("a", S, S, below), Formula("b", S, 1, above)).judge().forms
    assert [x.name for x in compare_with_any([LESS, *capped], "1", None)] == ["b"]
    assert not any(compare_with_any(capped, "1", "a"))
    with pytest.raises(InputError, match="the names are a, b"):
        compare_with_any(capped, "1", "c")
    with pytest.raises(InputError, match="has no formula"):
        compare_with_any([], "1", None)


def test_a_comparison_that_takes_too_long_is_undecided(monkeypatch):
    monkeypatch.setattr("lotbook.claims.compare.SECONDS", 0)
    assert ROOT.compare("beta*E + (lambda/S)^0.5").verdict == "undecided"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rho + S", "unknown symbol rho; the known ones are E, S, beta, lambda"),
        ("S < 1", "is no inequality"),
        ("", "1 to 10,000"),
        ("S 2", "before the number 2"),
        ("1/0", "divides by zero"),
        ("S, E", "one formula"),
        ("(S, E)*10^9", "only numbers and symbols"),
        ("sqrt()", "cannot read"),
        ("0 < S < 1", "holds only"),
        ("S.name", "holds only"),
        ("'text'", "holds only"),
        ("1e999", "holds only"),
        ("print(1)", "unknown function print"),
        ("__import__('os')", "holds only"),
        ("9**9**9", "too large"),
        ("((9^99)^99)^99", "too large"),
        ("((S + E)^50)^50", "too large"),
        ("exp(10^9*log(9))", "too large"),
        ("exp(exp(exp(S)))", "too large"),
        ("S^S^S^S", "too large"),
    ],
    ids=lambda text: text[:20],
)
def test_text_that_is_no_formula_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        ROOT.compare(text)


@pytest.mark.parametrize("callers", range(6))
@pytest.mark.parametrize(
    ("opening", "closing"), [("(", ")"), ("sqrt(", ")"), ("(1+", ")"), ("sum ", "")]
)
def test_deep_nesting_is_refused_as_that_wherever_the_stack_runs_out(opening, closing, callers):
    def compare(depth):
        return compare(depth - 1) if depth else ROOT.compare(opening * 1500 + "S" + closing * 1500)

    with pytest.raises(InputError, match="nested too deeply"):
        compare(callers)


def combine(parts):
    forms = [lambda a, b: a + b, lambda a, b: 1 - a * b, lambda a, b: sp.sqrt(a**2) / (1 + b**2)]
    return st.builds(lambda form, a, b: form(a, b), st.sampled_from(forms), parts, parts)


@given(st.recursive(st.sampled_from([*SYMBOLS, sp.sqrt(S), sp.exp(-E), sp.S.Half]), combine))
def test_plain_text_reads_back(expr):
    point = dict(zip(SYMBOLS, (0.3, 1.7, 2.9, 0.8)))
    again = parse(plain_text(expr), KNOWN)
    assert float(again.subs(point)) == pytest.approx(float(expr.subs(point)))


@given(st.text("S()+-*/^<=,.19e_ &|λ", max_size=12))
def test_any_text_is_read_or_refused(text):
    try:
        assert parse(text, KNOWN).free_symbols <= set(SYMBOLS)
    except InputError as error:
        assert str(error)
