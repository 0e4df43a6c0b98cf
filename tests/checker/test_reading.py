"""What people write is read as they mean it, or refused."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from lotbook.checker.names import named
from lotbook.checker.spelling import respell
from lotbook.claims.parse import parse
from lotbook.claims.typeset import typeset
from lotsched import InputError

NAMES = "A_1 H_1 rho_2 T h r s a b x lambda"
SYMBOLS = A, H, rho, T, h, r, s, a, b, x, lam = sp.symbols(NAMES, positive=True)
i, n = sp.symbols("i n", integer=True, positive=True)
w, F = sp.IndexedBase("w", positive=True), sp.Function("F")
KNOWN = {y.name: y for y in (*SYMBOLS, i, n)} | {"w_i": w[i], "F": F}


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2rho_2", 2 * rho),
        ("h r T(1-rho_2)/2", h * r * T * (1 - rho) / 2),
        ("hrT", h * r * T),
        ("A_1H_1", A * H),
        ("A1/H1", A / H),
        ("ρ₂² λ", rho**2 * lam),
        ("T⁻¹", 1 / T),
        (r"\rho^2_2T H^{1/2}_{1}", rho**2 * T * sp.sqrt(H)),
        (r"\sum^n_{i=2} w_i", sp.Sum(w[i], (i, 2, n))),
        ("√A₁/√H₁", sp.sqrt(A / H)),
        ("e^x", sp.exp(x)),
        ("2e^(-λx)", 2 * sp.exp(-lam * x)),
        ("2e-1x", x / 5),
        ("a/b*x", a * x / b),
        ("-a^2", -(a**2)),
        ("a^-b^2", a ** -(b**2)),
        ("x^1/2", x / 2),
        ("x^2 T", x**2 * T),
        ("|a - b| x", abs(a - b) * x),
        (r"\abs{a - b}", abs(a - b)),
        ("log(x, 2)", sp.log(x) / sp.log(2)),
        ("max(0,2*a-b)", sp.Max(0, 2 * a - b)),
        ("H_1 (1 - a) F (a)", H * (1 - a) * F(a)),
        (r"$T^* = \dfrac{a}{b} \cdot x$.", a * x / b),
        (r"\frac12 \sqrt[3]{x}", sp.cbrt(x) / 2),
        (r"0{,}25 x", x / 4),
        (r"\frac x2 + \frac\lambda T + \frac{a}b", x / 2 + lam / T + a / b),
        (r"a + {x + 1 \over 2 b}", a + (x + 1) / (2 * b)),
        (r"2 \boxed{a + b} \tag{7} \label{eq:x}", 2 * (a + b)),
        ("A_(1)ˆ2 ‐ （a — b）", A**2 - a + b),
        (r"\log_2 x + log10(a) - \log_{b}(T)", sp.log(x, 2) + sp.log(a, 10) - sp.log(T, b)),
        ("cosh(x) - sinh(x)", sp.exp(-x)),
        ("tanh(ln(2)) + coth(ln(3)) + sech(ln(2)) + csch(ln(3))", sp.Rational(17, 5)),
        ("asinh(3/4) + acosh(5/4) + atanh(3/5)", 2 * sp.log(2) + sp.log(4) / 2),
        (r"\ln{\left(2 \right)}^{2}", sp.log(2) ** 2),
        (r"\sum (a w_i)^{1/2}", sp.Sum(sp.sqrt(a * w[i]), (i, 1, n))),
        ("sum (a w_i)^(1/2)", sp.Sum(sp.sqrt(a * w[i]), (i, 1, n))),
        ("sum(w_i)^2", sp.Sum(w[i], (i, 1, n)) ** 2),
        (r"\sum_{i>1} w_i + a", sp.Sum(w[i], (i, 2, n)) + a),
        (r"\int_0^\infty F(x)\,dx", sp.Integral(F(x), (x, 0, sp.oo))),
        (
            r"\begin{cases} a & \text{if } x \le 1 \\ b & \text{otherwise} \end{cases}",
            sp.Piecewise((a, x <= 1), (b, True)),
        ),
        (
            "Piecewise((a, (x < 1) | (x > 2) & (a < b)), (b, True))",
            sp.Piecewise((a, (x < 1) | (x > 2) & (a < b)), (b, True)),
        ),
    ],
)
def test_text_is_read_as_meant(text, meant):
    assert parse(text, KNOWN) == meant


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a/b x", "read as a*x/b or as a/(b*x)"),
        ("a/2T", "read as T*a/2 or as a/(2*T)"),
        ("a/b(1+x)", "read as a*(x + 1)/b or as a/(b*(x + 1))"),
        ("e^2x", "read as x*exp(2) or as exp(2*x)"),
        ("√a/b", "read as sqrt(a)/b or as sqrt(a)/sqrt(b)"),
        ("Σ(w_i)^2", "a power after a sum"),
        (r"2\frac{1}{2}", "read as 1 or as 5/2"),
        ("2½ x", "read as 1 or as 5/2"),
        (r"\pm x", r"command \pm"),
        ("w_{i+1}", "subscript of w"),
        ("The", "unknown symbol The"),
        (r"T = a \over b", "in braces"),
        ("SUM(a, b)", "limits of a sum"),
        ("2ˣ", "no 'ˣ'"),
        ("sqrt(1,000 x)", "write 1000 or 1.000"),
        ("d/dT (a T)", "Derivative"),
        ("1 000", "before the number"),
        ("hbar", "unknown symbol hbar"),
        ("sin(x)", "unknown function sin"),
        ("sqrt(0,25*x)", "write 0.25"),
        ("ln(1,5*x)", "write 1.5"),
        ("sqrt(x, 3)", "cannot take 2 arguments"),
        ("x^0.3333333333333333", "1/3"),
        (r"\frac{d}{dT} a T", "Derivative"),
        ("T^2 = a", "not a name"),
        ("T = a = b", "one = at most"),
        ("(a + b]", "closes no bracket"),
    ],
)
def test_doubtful_text_is_refused_with_the_reason(text, words):
    with pytest.raises(InputError) as refusal:
        parse(text, KNOWN)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("left", "meant"),
    [
        ("T_1^*", "T_1*"),
        ("T", "T_1*"),
        ("T_i^{*}", "T_1*"),
        ("T_2*", None),
        ("2*T", None),
        ("T^2", None),
        ("C", "C(T)"),
        ("C*", "C(T*)"),
        (r"\frac{dC}{dT}", "C'(T)"),
        ("dC/ds", None),
        ("C''(T)", "C''"),
        ("F_i(-d_i^*)", "F(-d*)"),
        ("F(d*)", None),
        (r"d_{\text{low}}^*", "d*_low"),
        ("d_a*", "d*"),
    ],
)
def test_a_left_side_names_one_formula_or_none(left, meant):
    names = ["T_1*", "C(T)", "C(T*)", "C'(T)", "C''", "F(-d*)", "d*", "d*_low"]
    found = named(respell(left), [[name] for name in names])
    assert (names[found[0]] if found else None) == meant


def combine(parts):
    forms = [
        lambda p, q: p + q,
        lambda p, q: 1 - p * q,
        lambda p, q: sp.sqrt(1 + p**2) / (2 + q**2),
        lambda p, q: sp.log(2 + p**2) ** 2 * q,
        sp.Max,
    ]
    return st.builds(lambda form, p, q: form(p, q), st.sampled_from(forms), parts, parts)


@given(st.recursive(st.sampled_from([*SYMBOLS, sp.exp(-x), sp.S.Half]), combine, max_leaves=8))
def test_our_latex_reads_back(expr):
    point = {symbol: 0.3 + k / 7 for k, symbol in enumerate(SYMBOLS)}
    again = parse(typeset(expr), KNOWN)
    assert float(again.subs(point)) == pytest.approx(float(expr.subs(point)))


PIECES = r"x a 2 . , ( ) { } | ^ _ / - = < & ; \frac \sum \int \sqrt \\ dx ln F ² ₁ Piecewise Sum"


@given(st.lists(st.sampled_from(PIECES.split()), min_size=1, max_size=9))
def test_any_text_is_read_or_refused(pieces):
    try:
        assert isinstance(parse(" ".join(pieces), KNOWN), sp.Basic)
    except InputError as error:
        assert str(error)
