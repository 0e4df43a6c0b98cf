"""The checker on the book's own formulas: typed texts, and every formula rewritten and spoilt."""

import random
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from lotbook.builder.notebooks import homes
from lotbook.checker import distributions, trials
from lotbook.checker.derivation import Derivation, answers
from lotbook.checker.judging import Case
from lotbook.checker.lines import statements
from lotbook.checker.matching import questions
from lotbook.checker.numbers import FINE
from lotbook.claims.compare import compare_with_any, derivation_of
from lotbook.claims.typeset import plain_text, typeset
from lotsched import InputError

HERE = Path(__file__).parent
TEXTS = [
    line.split("\t")
    for name in ("texts.tsv", "copied.tsv")
    for line in (HERE / name).read_text("utf-8").splitlines()[1:]
]
PARTS = 6  # into which the book's formulas are dealt, so that test processes can share them
in_parts = pytest.mark.parametrize("part", range(PARTS))


@pytest.fixture(autouse=True)
def slow_machine(monkeypatch):
    monkeypatch.setattr("lotbook.claims.compare.SECONDS", 20)


@pytest.fixture(scope="module")
def derivation(forms):
    return cache(lambda id: derivation_of(forms(id)))


@pytest.fixture(scope="module")
def formulas(forms, derivation):
    """Every formula of the book, as a Form and as the checker holds it."""
    ids = [id for id in sorted(homes(HERE.parents[1])) if forms(id)]
    return [pair for id in ids for pair in zip(forms(id), derivation(id).formulas, strict=True)]


def last_answer(derivation, text):
    """In this process, where SymPy's cache saves most of the work."""
    *_, rows = answers(derivation, text)
    return rows


def verdict(derivation, text):
    try:
        rows = last_answer(derivation, text)
    except InputError:
        return "refused"
    assert all(x.read_as and x.latex and x.derived and x.range for x in rows)
    found = {"strictness" if x.strictness_only else x.verdict for x in rows}
    if "proved" in found:
        return " and ".join(sorted(found))
    return next(x for x in ("strictness", "undecided", "refuted") if x in found)


@pytest.mark.parametrize(
    ("id", "right", "text"),
    [
        pytest.param(*row, marks=pytest.mark.thorough) if k % 6 else row
        for k, row in enumerate(TEXTS)
    ],
)
def test_typed_texts_get_their_verdict(derivation, id, right, text):
    assert verdict(derivation(id), text) == right


@pytest.mark.parametrize("path", sorted((HERE / "derivations").glob("*.txt")), ids=lambda x: x.stem)
def test_a_main_result_is_checked_line_by_line(derivation, path):
    """The working is right. With a factor slipped into one equation, that is the first wrong."""
    lines = path.read_text("utf-8").splitlines()
    rows = last_answer(derivation(path.stem), "\n".join(lines))
    assert {(x.line, x.verdict) for x in rows} == {(k + 1, "proved") for k in range(len(lines))}
    slip = random.Random(path.stem).choice([k for k, x in enumerate(lines) if x.count("=") == 1])
    lines[slip] = lines[slip].replace("=", "= 1 + 3*")
    rows = last_answer(derivation(path.stem), "\n".join(lines[: slip + 1]))
    assert [x.line for x in rows if x.verdict == "refuted"] == [slip + 1]


def test_inequality_9_comes_with_its_fault_wherever_it_is_typed(forms):
    nine = "2H_i(T_i - 2t_{i1})/T_i > h_j p_j t_{j2}/T_j"
    [proved] = compare_with_any(forms("3.2-inequality-9"), nine, None)
    assert proved and "3.2-exchange" in proved.caution and proved.caution in str(proved)
    for id in ("3.2-right-test", "3.2-exchange"):
        [refuted] = compare_with_any(forms(id), nine, None)
        assert refuted.verdict == "refuted" and "lotsched check 3.2-exchange" in refuted.reason
    [other] = compare_with_any(forms("3.2-right-test"), nine.replace("2H", "3H"), None)
    assert other.verdict == "refuted" and "3.2-exchange" not in other.reason


def test_a_true_line_about_any_cycle_is_not_called_wrong(derivation):
    lines = ["T >= s_1", "H_2 T = h_2 r_2 (1 - rho_2) T/2", "T >= (s_1 + s_2)/(1 - rho_1 - rho_2)"]
    rows = last_answer(derivation("3.1-two-cycle"), "\n".join(lines))
    assert [x.verdict for x in rows] == ["unchecked", "unchecked", "proved"]
    assert rows[0].read_as == "T >= s_1"


def test_a_left_side_can_be_named_as_it_is_listed(derivation):
    slopes = derivation("3.2-single-product")
    listed, _ = slopes.left_sides[-1]
    *_, [row] = answers(slopes, f"{listed} = -r_j t_j3/(t_j1 + t_j3)", listed)
    assert row and listed == "dI_bar_j/dt_j2"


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
@in_parts
def test_what_the_book_shows_reads_back(formulas, part):
    """The derived form is proved, in plain text and LaTeX, and a wrong printed one is refuted."""
    assert formulas[part::PARTS]
    for form, target in formulas[part::PARTS]:
        alone, start = Derivation((target,)), f"{form.label} = " if form.label else ""
        for text in (plain_text(form.derived), form.latex, start + typeset(form.derived)):
            assert verdict(alone, text) == "proved", text
        if form.differs and form.printed is not None:
            for text in (plain_text(form.printed), typeset(form.printed)):
                [outcome] = last_answer(alone, text)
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


def is_refuted(target, text):
    """Only test points refute, so no proof need be tried."""
    [question] = questions([target], [], *statements(text), None, True)
    case = Case(question)
    case.test()
    return case.outcome.verdict == "refuted"


@pytest.mark.thorough
@in_parts
def test_an_equal_form_is_never_refuted_and_a_spoilt_one_never_proved(formulas, part, monkeypatch):
    monkeypatch.setattr("lotbook.claims.compare.SECONDS", 4.5)
    monkeypatch.setattr(trials, "rounded", lambda _, found, *__: found)  # changes no verdict
    assert formulas[part::PARTS]
    for form, target in formulas[part::PARTS]:
        draw = random.Random(str(form.derived))
        for text in rewritten(form, draw):
            assert not is_refuted(target, text), text
        for text in spoilt(form, draw):
            assert is_refuted(target, text) or not form.compare(text), text


@pytest.mark.thorough
def test_no_confirmed_condition_is_merely_true(formulas):
    """The verdict is proved again with no change of variables, on a range where both can fail."""
    reworded = [
        (form, target)
        for form, target in formulas
        if form.derived.is_Relational and not form.differs
        if form.printed not in (None, form.derived)
    ]
    assert reworded
    for form, target in reworded:
        assert trials.fails_somewhere(target, target.derived), form
        assert verdict(Derivation((target,)), plain_text(form.printed)) == "proved", form


@pytest.mark.thorough
def test_the_books_functions_mean_what_the_checker_takes_them_to(formulas):
    """F, f, M and tau belong to one distribution, in the book's examples and in the skewed ones."""
    y, checked = sp.Symbol("y", real=True), set()
    for target in (target for _, target in formulas if target.derived.atoms(AppliedUndef)):
        for functions in (target.functions, distributions.skewed(target.functions, target.derived)):
            setting = trials.Setting({}, functions, {})
            for name, example in functions.items():
                slope = distributions.function(name)(y).diff(y)
                slope = distributions.with_known_derivatives(slope, functions)
                if not slope.has(sp.Derivative):
                    gap = slope - example(y).diff(y)
                    assert abs(setting.value(gap, target.points[0] | {"y": 0.7}, FINE)) < 1e-12
                    checked.add(name.partition("_")[0])
    assert checked == {"F", "M", "tau"}
