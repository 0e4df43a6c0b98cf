"""The checker on the book's own formulas: typed texts, and every formula rewritten and spoilt."""

import random
from pathlib import Path

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from lotbook.builder.notebooks import homes
from lotbook.checker import distributions, trials
from lotbook.checker.numbers import FINE
from lotbook.checker.target import target_of
from lotbook.claims.compare import compare_with_any
from lotbook.claims.typeset import plain_text, typeset
from lotsched import InputError

HERE = Path(__file__).parent
TEXTS = [line.split("\t") for line in (HERE / "texts.tsv").read_text("utf-8").splitlines()[1:]]
IDS = sorted(homes(HERE.parents[1]))
every_claim = pytest.mark.parametrize("id", IDS)


@pytest.fixture(autouse=True)
def slow_machine(monkeypatch):
    monkeypatch.setattr("lotbook.claims.compare.SECONDS", 20)


def verdict(forms, text):
    try:
        outcomes = compare_with_any(forms, text, None)
    except InputError:
        return "refused"
    assert all(x.read_as and x.derived and x.range for x in outcomes)
    found = {"strictness" if x.strictness_only else x.verdict for x in outcomes}
    return next(x for x in ("proved", "strictness", "undecided", "refuted") if x in found)


@pytest.mark.parametrize(
    ("id", "right", "text"),
    [
        pytest.param(*row, marks=pytest.mark.thorough) if k % 6 else row
        for k, row in enumerate(TEXTS)
    ],
)
def test_typed_texts_get_their_verdict(forms, id, right, text):
    assert verdict(forms(id), text) == right


def test_a_verdict_says_what_was_compared_and_where(forms):
    [outcome] = compare_with_any(forms("4.3-state14-uniform"), "d*_high = (R u_a)^0.333", None)
    assert outcome.name == "d*_high" and "if you mean 1/3" in outcome.reason
    assert outcome.read_as.count("333/1000") and "R" in outcome.range
    assert all(part in str(outcome) for part in (outcome.read_as, outcome.derived, outcome.range))


def test_a_slip_in_brackets_gets_a_hint(forms):
    [outcome] = compare_with_any(forms("2.1-cycle"), "(A_1/H_1)^1/2", None)
    assert outcome.verdict == "refuted" and "^(1/2)" in outcome.reason
    with pytest.raises(InputError, match="outside its sum"):
        compare_with_any(forms("2.1-utilisation"), "sum_i s_i sqrt(H_i/A_i) + rho_i", None)


@pytest.mark.thorough
@every_claim
def test_what_the_book_shows_reads_back(forms, id):
    """The derived form is proved, in plain text and LaTeX, and a wrong printed one is refuted."""
    for form in forms(id):
        start = f"{form.label} = " if form.label else ""
        for text in (plain_text(form.derived), form.latex, start + typeset(form.derived)):
            assert verdict([form], text) == "proved", text
        if form.differs and form.printed is not None:
            for text in (plain_text(form.printed), typeset(form.printed)):
                outcome = form.compare(text)
                assert outcome.verdict == "refuted" and "printed in our" in outcome.reason, text


def rewritten(form, draw):
    """Equal forms."""
    symbols = [name for name, x in form.symbols.items() if x.is_positive and not x.is_integer]
    symbols = [name for name in symbols if form.symbols[name] in form.derived.free_symbols]
    free = [name for name in symbols if form.symbols[name].is_Symbol] or ["2"]
    x = draw.choice(free)
    if form.derived.is_Relational:
        more, less = (f"({plain_text(side)})" for side in (form.derived.gts, form.derived.lts))
        sign = "<" if form.derived.rel_op in "<>" else "<="
        return [f"{less}*{x} + 1 {sign} 1 + {x}*{more}", f"({less} - {more})/(1 + {x}) {sign} 0"]
    text = plain_text(form.derived)
    shapes = [sp.together(form.derived), form.derived.xreplace(form.definitions)]
    return [*map(plain_text, shapes), f"(({text})*(1 + {x})^2 + {x})/(1 + {x})^2 - {x}/(1 + {x})^2"]


def spoilt(form, draw):
    """Forms that differ, whatever the formula is."""
    if form.derived.is_Relational:
        more, less = (f"({plain_text(side)})" for side in (form.derived.gts, form.derived.lts))
        other_sign = "<=" if form.derived.rel_op in "<>" else "<"
        truth = f"1 + ({more} - {less})^2 > 0"
        return [f"{more} < {less}", f"{less} {other_sign} {more}", f"{less} + 1 < {more}", truth]
    text = plain_text(form.derived)
    return [f"{text} + 1e-{draw.randint(3, 30)}", f"2*({text}) + 1/7", f"sqrt(({text})^2 + 1)"]


@pytest.mark.thorough
@every_claim
def test_an_equal_form_is_never_refuted_and_a_spoilt_one_never_proved(forms, id, monkeypatch):
    monkeypatch.setattr("lotbook.claims.compare.SECONDS", 4.5)
    draw = random.Random(id)
    for form in forms(id):
        for text in rewritten(form, draw):
            assert verdict([form], text) in ("proved", "undecided"), text
        for text in spoilt(form, draw):
            assert verdict([form], text) not in ("proved", "refused"), text


@pytest.mark.thorough
@every_claim
def test_no_confirmed_condition_is_merely_true(forms, id):
    """The book's verdict is proved again without its chart, on a range where both can fail."""
    for form in forms(id):
        reworded = form.printed is not None and form.printed != form.derived
        if form.derived.is_Relational and reworded and not form.differs:
            target = target_of(form, plain_text)
            assert trials.fails_somewhere(target, target.derived)
            assert form.compare(plain_text(form.printed))


@pytest.mark.thorough
@every_claim
def test_the_books_functions_mean_what_the_checker_takes_them_to(forms, id):
    """F, f, M and tau belong to one distribution, in the book's examples and in the skewed ones."""
    y = sp.Symbol("y", real=True)
    for form in forms(id):
        target = target_of(form, plain_text)
        if not target.derived.atoms(AppliedUndef):
            continue
        for functions in (target.functions, distributions.skewed(target.functions, target.derived)):
            setting = trials.Setting({}, functions, {})
            for name, example in functions.items():
                slope = distributions.function(name)(y).diff(y)
                slope = distributions.with_known_derivatives(slope, functions)
                if not slope.has(sp.Derivative):
                    gap = slope - example(y).diff(y)
                    assert abs(setting.value(gap, target.points[0] | {"y": 0.7}, FINE)) < 1e-12
