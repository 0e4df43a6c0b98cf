"""What open cells show: forms as they are written by hand, ranges, notices and folded solutions."""

import random

import pytest
import sympy as sp

from lotbook.claims import assume, checking, say, show, solution
from lotbook.claims.parse import parse
from lotbook.claims.written import as_written

a, b, c, m = sp.symbols("a b c m", positive=True)
i = sp.Symbol("i", integer=True)


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(
        "lotbook.claims.page.display", lambda data, **_: texts.append(data["text/markdown"])
    )
    return texts


@pytest.fixture
def reader(monkeypatch):
    request = {"allow_stdin": True, "code": "# Compare the cycle\nwith checking(): ..."}
    monkeypatch.setattr("lotbook.claims.stale._request", lambda: request)


@pytest.mark.parametrize(
    ("write", "latex"),
    [
        (lambda: c + a - b, "c + a - b"),
        (lambda: c - (b + a), r"c - \left(b + a\right)"),
        (lambda: (c + a) * sp.sqrt(b / a), r"\left(c + a\right) \sqrt{\frac{b}{a}}"),
        (lambda: b * a / 2 * c, r"\frac{b a}{2} c"),
        (lambda: 1 - 2 * b / (c + a), r"1 - \frac{2 b}{c + a}"),
        (lambda: 1 / c * sp.log(1 / a), r"\frac{1}{c} \ln{\left(\frac{1}{a} \right)}"),
        (lambda: b * sp.Sum(c / i, (i, 1, 3)), r"b \sum_{i=1}^{3} \frac{c}{i}"),
        (lambda: b / a < 1 - c, r"\frac{b}{a} < 1 - c"),
    ],
)
def test_a_written_form_keeps_its_order_and_its_groups(write, latex):
    assert as_written(write) == latex


@pytest.mark.parametrize("seed", range(40))
def test_the_latex_of_a_written_form_means_what_was_typed(seed):
    draw = random.Random(seed)

    def text(depth):
        if not depth:
            return draw.choice("abc")
        shapes = ["({} + {})", "({} - {})", "({} * {})", "({} / (2 + {}**2))", "(-{} * 3 * {})"]
        return draw.choice(shapes).format(text(depth - 1), text(draw.randrange(depth)))

    write = eval(f"lambda: {text(3)}")
    assert sp.cancel(parse(as_written(write), dict(a=a, b=b, c=c)) - write()) == 0


def test_a_written_form_is_shown_with_its_range_and_abbreviations(shown):
    show("x", a * c + b * c, written=lambda: m * c, when=a < b, where={m: a + b})
    assert shown == ["$$\nx = m c\n$$\n\n*Range:* $a < b$\n\n*Here* $m = a + b$."]


@pytest.mark.parametrize(
    ("derived", "written"), [(a + 2 * b, lambda: b + a), (a < b, lambda: a / b <= 1)]
)
def test_a_written_form_that_differs_gives_way_to_sympys(shown, derived, written):
    show(derived, written=written)
    assert sp.latex(derived) in shown[0] and "no longer applies" in shown[1]


def test_an_assumption_speaks_only_when_it_is_not_seen_to_hold(shown):
    assume(sp.Eq(a, a), "Unsaid.")
    assume(sp.Eq(a, b), "Setups are free here.")
    [notice] = shown
    assert "Setups are free here." in notice


def test_a_notice_names_its_cell_and_no_exception(shown, reader):
    with checking():
        raise KeyError(a)
    [notice] = shown
    assert "“Compare the cycle” no longer applies" in notice and "KeyError" not in notice


def test_a_solution_stays_folded_for_a_reader(shown, reader):
    with solution():
        say("It is three.")
        show("x", 3)
    say("Next.")
    assert shown[0].startswith("<details><summary>Solution") and "x = 3" in shown[0]
    assert shown[1:] == ["Next."]
