"""The prover alone, without the test points that would stop a false proof first."""

import random

import pytest
import sympy as sp

from lotbook.checker.facts import Facts
from lotbook.checker.proving import proves_same
from lotbook.checker.target import target_of
from lotbook.claims import Domain
from lotbook.claims.evidence import proves_alike
from lotbook.claims.finding import Form
from lotbook.claims.typeset import plain_text

a, b, c = sp.symbols("a b c", positive=True)
x = sp.Symbol("x", real=True)
RANGES = {a: (0.1, 9), b: (0.1, 9), c: (0.1, 9), x: (-3, 3)}
bump = sp.Piecewise((1, x >= 0), (0, True))


@pytest.mark.parametrize(
    ("mine", "ours", "where", "same"),
    [
        (sp.sqrt(a**2 - 2 * a * b + b**2), a - b, a > b, True),
        (sp.sqrt(a**2 - 2 * a * b + b**2), a - b, True, False),
        (sp.sqrt(a - b) * sp.sqrt(x), sp.sqrt((a - b) * x), a > b, True),
        (sp.sqrt(a - b) * sp.sqrt(x), sp.sqrt((a - b) * x), True, False),
        (sp.log(a - b) + sp.log(x), sp.log((a - b) * x), True, False),
        (2 * sp.log(x), sp.log(x**2), True, False),
        (sp.Max(a, b + c), a, a > 2 * b + c, True),
        (sp.Max(a, b + c), a, a > 2 * b, False),
        (sp.Max(a, b, c) + sp.Min(b, c), sp.Max(a + sp.Min(b, c), b + c), True, True),
        (sp.Piecewise((x, x > 0), (0, True)), sp.Max(x, 0), True, True),
        (sp.Piecewise((1, x > 0), (0, True)), bump, True, False),
        (a**2 > b, a > sp.sqrt(b), True, True),
        (x**2 > b, x > sp.sqrt(b), True, False),
        (a / (b - c) > 1, a > b - c, b > c, True),
        (a / (b - c) > 1, a > b - c, True, False),
        (a > b, (a - b) * sp.Max(x, 0) > 0, True, False),
        (sp.log(a) > 2 * sp.log(b), a > b**2, True, True),
    ],
)
def test_it_proves_only_what_holds_on_the_whole_range(mine, ours, where, same):
    form = Form("y", "y", None, ours, Domain(RANGES, sp.sympify(where)))
    assert proves_same(target_of(form, plain_text), mine, ours) == same


def test_a_sign_that_it_finds_holds_wherever_the_facts_do():
    draw = random.Random(1)
    terms = [1, a, b, c, x, a * b, a * x, b**2]

    def polynomial():
        return sp.Add(*(draw.choice([-2, -1, 1, 2]) * y for y in draw.sample(terms, 3)))

    grid = [
        [*(draw.lognormvariate(0, 1.5) for _ in range(3)), draw.gauss(0, 3)] for _ in range(500)
    ]
    found = 0
    for _ in range(40):
        known = [polynomial(), polynomial()]
        expr = sp.expand(known[0] + a * known[1] + draw.choice([-1, 1]) * draw.choice(terms))
        sign = Facts().given(known[0], True).given(known[1], True).sign(expr)
        if sign:
            found += 1
            values = sp.lambdify([a, b, c, x], [*known, expr])
            for first, second, value in (values(*point) for point in grid):
                assert min(first, second) <= 0 or sign.direction * value > 0, (known, expr)
    assert found >= 5


def test_the_books_own_evidence_takes_no_truth_for_another():
    domain = Domain(RANGES, a > b, chart={a: b + c})
    truth = sp.Gt(c + 1, 0, evaluate=False)
    assert not proves_alike(truth, a > b, domain)
    assert proves_alike(a / b > 1, a > b, Domain(RANGES))
