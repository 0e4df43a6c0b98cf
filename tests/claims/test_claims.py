"""The claim mechanism must accept right formulas and, above all, reject wrong ones."""

import pytest
import sympy as sp

from lotbook.claims import (
    Condition,
    Derived,
    Domain,
    Formula,
    Inequality,
    Missing,
    Numbers,
    Observation,
    Restricted,
    claim,
)
from lotbook.claims.domain import ClaimError
from lotbook.claims.ledger import body
from lotbook.claims.page import plain
from lotbook.claims.perturb import is_caught, perturbations
from lotbook.claims.typeset import natural_signs, typeset

x, y, u = sp.symbols("x y u", positive=True)
SQUARE = Domain({x: (0.1, 3), y: (0.1, 3)})
BELOW_ONE = Domain({x: (0.1, 0.9)}, chart={x: u / (1 + u)})
ABOVE_ONE = Domain({x: (1.1, 3)})

RIGHT = [
    Formula("z", y, 2 * x, Domain({x: (1, 3)}, defined={y: 2 * x}), lambda at: at[y]),
    Formula("z", (x + y) ** 2, x**2 + 2 * x * y + y**2, SQUARE, lambda at: (at[x] + at[y]) ** 2),
    Formula("z", 1 - x, sp.sqrt(1 - 2 * x + x**2), BELOW_ONE),
    Condition(x**2 < y**2, x < y, SQUARE, lambda at: at[x] < at[y]),
    Inequality(sp.Symbol("z") > 0, BELOW_ONE, {sp.Symbol("z"): 1 - x}),
    Numbers([("pi", "3.14", sp.pi), ("tie", "9.38", 9.375)]),
    Observation("it is small.", x < 1, {x: [0.2, 0.9]}),
]
WRONG = [
    Formula("z", y, x, Domain({x: (1, 3)}, defined={y: 2 * x})),
    Formula("z", x**2 + y**2, (x + y) ** 2, SQUARE),
    Formula("z", sp.sqrt(-x), x, SQUARE),
    Condition(2 * x < y, x < y, SQUARE),
    Inequality(x < 1, SQUARE),
    Numbers([("pi", "3.15", sp.pi)]),
    Observation("it is small.", x < 1, {x: [0.2, 1.1]}),
]
INCONCLUSIVE = [
    # Too small for any test point to see, and still not an identity.
    Formula("z", x + sp.Rational(1, 10**15), x, SQUARE),
    # True at the test points only.
    Formula("z", 1 - x, abs(1 - x), Domain({x: (0.1, 0.9)})),
    Inequality(x < 4, SQUARE),
    Condition(x <= y, x < y, Domain({x: (0.1, 3), y: 1.23456})),
    Condition(x < 5, x < 5, SQUARE),
    Formula("z", x, x, SQUARE, package=lambda at: 1.001 * at[x]),
    Formula("z", x, x, SQUARE, package=lambda at: float("nan")),
    Condition(x < y, x < y, SQUARE, package=lambda at: True),
    Observation("it is small.", x < 1, {x: []}),
    Restricted(x < 1, Formula("z", x, x, BELOW_ONE), Formula("z", x, x, ABOVE_ONE)),
]


@pytest.mark.parametrize("evidence", RIGHT)
def test_right_forms_are_confirmed_and_their_perturbations_are_not(evidence):
    assert not is_caught(evidence)
    wrong = [form for _, form in perturbations(evidence)]
    assert wrong and all(map(is_caught, wrong))


@pytest.mark.parametrize("evidence", WRONG)
def test_a_wrong_form_cannot_be_called_confirmed(evidence):
    with pytest.raises(ClaimError, match="claim 1-a: expected confirmed, but .* says corrected"):
        claim("1-a", "A", RIGHT[0], evidence, expect="confirmed")


@pytest.mark.parametrize("evidence", INCONCLUSIVE)
def test_inconclusive_evidence_gives_no_verdict(evidence):
    with pytest.raises(ClaimError):
        evidence.judge()


def test_a_right_form_cannot_be_called_corrected():
    with pytest.raises(ClaimError, match="says confirmed"):
        claim("1-a", "A", RIGHT[0], expect="corrected", impact="number", changes="None.")


def test_an_error_must_say_what_it_changes(published):
    with pytest.raises(ClaimError, match="what it changes"):
        claim("1-a", "A", WRONG[0], expect="corrected")
    claim("1-a", "A", WRONG[0], expect="corrected", impact="number", changes="A term is lost.")
    for part in ("Printed", "Derived", "Counterexample", "A term is lost."):
        assert part in body(published[0])


def test_the_other_verdicts_and_methods(published):
    inside, outside = Formula("z", x, x, BELOW_ONE), Formula("z", x, sp.Min(x, 1), ABOVE_ONE)
    ranged = Restricted(x < 1, inside, outside)
    claim("1-a", "A", ranged, expect="conditional", impact="number", changes="It is capped.")
    claim("1-b", "B", Missing("The data."), expect="unverifiable")
    own = Derived("z", x, SQUARE, lambda at: at[x])
    claim("1-c", "C", Missing("The formula."), own, expect="unverifiable")
    claim("1-d", "D", RIGHT[-1], expect="confirmed")
    assert [record["method"] for record in published] == ["symbolic", "none", "symbolic", "numeric"]
    assert "numbers alone" in body(published[-1])


def test_users_text_holds_no_markup():
    assert not set(plain("<b>$x_$ | `a` [b](c) *d*\n")) & set("<>$_|`[]*\n")


@pytest.mark.parametrize(
    ("expr", "latex"),
    [
        (-y * (x - 1), r"y \left(1 - x\right)"),
        ((-x - y) / (x + u - 1), r"\frac{x + y}{1 - u - x}"),
        (y * (x - 1), r"y \left(x - 1\right)"),
        (y / (x - 1) ** 2, r"\frac{y}{\left(1 - x\right)^{2}}"),
        (u - sp.sqrt(x / y), r"u - {\sqrt{\frac{x}{y}}}"),
    ],
)
def test_typesetting_keeps_the_value(expr, latex):
    assert typeset(expr) == latex
    assert sp.simplify(natural_signs(expr) - expr) == 0


def test_a_long_sum_is_broken_without_losing_a_term_or_sign():
    terms = [(-1) ** k * (x + k) ** 2 / (y + k) for k in range(1, 13)]
    latex = typeset(sum(terms))
    assert r"\\" in latex
    assert all(typeset(term) in latex for term in terms)


def test_a_derived_form_is_dropped_only_where_it_repeats_a_printed_one(published):
    y = sp.Symbol("y", positive=True)
    domain = Domain({y: (1, 9)})
    printed = Formula("T", y * (y + 1), y**2 + y, domain)
    repeat, other = (Derived("T", z, domain, lambda at, z=z: z.subs(at)) for z in (y**2 + y, 2 * y))
    claim("1.1-twice", "Twice", repeat, printed, printed, other, expect="confirmed")
    forms = [(x["name"], x["printed"], x["derived"]) for x in published[-1]["formulas"]]
    assert forms == [("T", "y*(1 + y)", "y**2 + y"), ("T.2", None, "2*y")]
