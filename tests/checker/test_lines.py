"""Several lines of working, and what comes along with a copied formula."""

import io
import json
from dataclasses import replace

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from lotbook.checker.derivation import answers
from lotbook.claims import Condition, Domain, Formula
from lotbook.claims.compare import derivation_of
from lotbook.claims.evidence import Step
from lotsched import InputError
from lotsched.cli import main

A, H, T = sp.symbols("A H T", positive=True)
DOMAIN = Domain(dict.fromkeys((A, H, T), (0.013, 97)), wide=True)
COST = A / T + H * T
STEPS = {"C": COST, r"\frac{dC}{dT}": COST.diff(T), "C''": COST.diff(T, 2), "Q": H * T}
[BARE] = Formula("T^*", sp.sqrt(A / H), sp.sqrt(A / H), DOMAIN).judge().forms
[LESS] = Condition(A < 2 * H, A < 2 * H, DOMAIN).judge().forms
CYCLE = replace(BARE, steps=tuple(Step(name, x, DOMAIN).form for name, x in STEPS.items()))
DERIVATIONS = {"cycle": derivation_of([CYCLE]), "less": derivation_of([LESS])}
WORKING = "C = A/T + H T\ndC/dT = -A/T^2 + H\nT* = sqrt(A/H)\n   = A/sqrt(H)\n"


def judged(text, claim="cycle"):
    """Such as "1 proved, 2 refuted"."""
    try:
        *_, rows = answers(DERIVATIONS[claim], text)
    except InputError:
        return "refused"
    return ", ".join(f"{row.line} {row.verdict}" for row in rows)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (WORKING, "1 proved, 2 proved, 3 proved, 4 refuted"),
        (WORKING.replace("\n", "\r\n"), "1 proved, 2 proved, 3 proved, 4 refuted"),
        ("C = A/T + H T\n\nT* = A/H", "1 proved, 3 refuted"),
        (r"\begin{aligned} C &= A/T + HT \\ &= A/T \end{aligned}", "1 proved, 2 refuted"),
        (
            "\\begin{align}\nC &= A/T \\\\\n&\\quad + HT \\\\\nT^* &= 1\n\\end{align}",
            "1 proved, 3 refuted",
        ),
        ("1. C = A/T + HT\n2. T* = sqrt(A/H)", "1 proved, 2 proved"),
        # One formula that is merely wrapped.
        ("T* =\nsqrt(A/H)", "1 proved"),
        ("T*\n= sqrt(A\n/H)", "1 proved"),
        ("C = A/T +\nH\nT", "1 proved"),
        ("H T^2\n= A", "1 proved"),
        ("sqrt(A/H)\n(3)", "1 proved"),
        ("sqrt(A/H)\nsqrt(A H)/H", "refused"),
        ("T* = 2\nsqrt(A/H)", "1 refuted"),
        ("T* = Piecewise((sqrt(A/H), A > 0),\n(0, True))", "1 proved"),
        ("dC/dT = -A/T^2\n+ H = 0", "1 proved, 1 proved"),
        # A minus sign may carry on the line above, start an equation, or mark an item of a list.
        ("dC/dT = H\n- A/T^2 = 0", "1 unchecked, 2 unchecked"),
        ("C = A/T + HT\n-2A/T^2 + H = 0", "1 proved, 2 refuted"),
        ("- T* = sqrt(A/H)", "refused"),
        # What stands between the lines is no part of them.
        ("Cost\nC = A/T + HT\nFOC:\nH T^2 = A", "1 unchecked, 2 proved, 3 unchecked, 4 proved"),
        ("C = A/T + HT\nNow minimise C(T) over T.", "1 proved, 2 unchecked"),
        ("C = A/T + HT\n-----\nT = sqrt(A/H)", "1 proved, 3 proved"),
        ("• C = A/T + HT\nStep 2: H T^2 = A -> T = sqrt(A/H)", "1 proved, 2 proved, 2 proved"),
        (r"\begin{array}{rcl} C &=& A/T + HT \\ T &=& 2 \end{array}", "1 proved, 2 refuted"),
        # A star that marks the best value is no product.
        ("H T* - A/T* = 0", "1 proved"),
        ("T*-sqrt(A/H) = 0", "refused"),
        ("C = A/T* + H T*", "refused"),
        ("x = 2 T*\nT = sqrt(A/H)", "1 unchecked, 2 proved"),
        ("C' = A/T + HT", "1 refuted"),
        # A slope that is set to zero is an equation for the result.
        ("C'(T) = H - A/T^2 = 0\nT^2 = A/H", "1 proved, 1 proved, 2 proved"),
        ("dC/dT = H - 2A/T^2\n= 0", "1 refuted, 2 refuted"),
        (r"C'(T^*) = 0 \Rightarrow T = \sqrt{A/H}", "1 proved, 1 proved"),
        ("dC/dT = 0 = H - A/T^2", "1 proved, 1 proved"),
        ("C'' = 2A/T^3 > 0", "1 proved, 1 proved"),
        ("dC/dT = H - A/T^2 > 0", "1 proved, 1 refuted"),
        ("Q = H T\nC = A/T + Q", "1 proved, 2 proved"),
        # What names no known quantity is never proved, nor refuted.
        ("x = sqrt(A/H)\n= sqrt(A/H)\nT* = sqrt(A/H)", "1 unchecked, 2 unchecked, 3 proved"),
        ("C(T*) = 2 sqrt(A H)\nQ* = sqrt(A H)\nC* = 1", "1 unchecked, 2 unchecked, 3 unchecked"),
        ("The slope is zero when\nT* = sqrt(A/H)", "1 unchecked, 2 proved"),
        ("T* = sqrt(A/H), C* = 2 sqrt(A H)", "1 proved, 1 unchecked"),
        ("C = (A/T + HT\nT* = sqrt(A/H)", "1 unchecked, 2 proved"),
        ("T* = sqrt(A/H) where H = 2", "refused"),
        # Nor is a line wrong that is about a special case, or in the reader's own letters.
        ("C = 2 sqrt(A H)\nC = sqrt(A H)\nC = 2HT", "1 unchecked, 2 refuted, 3 refuted"),
        ("T* = 0\nQ = 0", "1 refuted, 2 unchecked"),
        ("A = 100, H = 4\nT* = 5", "1 unchecked, 1 unchecked, 2 unchecked"),
        ("H = A/H\nT* = sqrt(H)\nT* = H", "1 unchecked, 2 unchecked, 3 refuted"),
        ("A/T + H T", "1 refuted"),
        ("\n".join(["T* = 1"] * 101), "refused"),
    ],
    ids=lambda text: text[:40],
)
def test_each_line_gets_its_verdict(text, expected):
    assert judged(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sqrt(A/(4H)) (2)", "as sqrt(A/H)/2 or as sqrt(A/H)"),
        ("sqrt(A/H)(2)", "as 2*sqrt(A/H) or as sqrt(A/H)"),
        ("exp(ln(A/H)^(1/2))", "as exp(sqrt(log(A/H))) or as sqrt(A/H)"),
        ("sqrt(4 A H)/2 (H)", "as sqrt(A)*H^(3/2) or as sqrt(A/H)"),
        ("EXP(LOG(A/H)/2)", "as in Excel"),
        ("=-(A/H)^0.5", "as in Excel"),
        ("=A^2^0.25/H^0.5", "as in Excel"),
        ("Exp[Log[A/H, E]/2]", "as in Mathematica"),
        (r"\sqrt{A_{1H}}", "A_1H"),
        (r"\exp(\ln{(A/H)}^\frac{1}{2})", "as exp(sqrt(log(A/H))) or as sqrt(A/H)"),
        # A copy from a PDF loses the bars of fractions and roots, and the raising of exponents.
        ("C = A\nT + HT", "as A*T + H*T or as A/T + H*T"),
        ("C = (A + H T^2)\nT", "or as (A + H*T^2)/T"),
        ("T* = √A + H − H/√H", "or as sqrt(A/H)"),
        ("dC/dT = H − AT−2", "or as H - A/T^2"),
        ("1 − e−HT = A", "as exp(-x) or as exp(1) - x"),
    ],
)
def test_a_text_with_two_readings_is_refused_with_both(text, words):
    with pytest.raises(InputError) as refusal:
        list(answers(DERIVATIONS["cycle"], text))
    assert words in str(refusal.value)


def test_a_number_that_might_be_a_factor_is_said_to_be_left_out():
    *_, [row] = answers(DERIVATIONS["less"], "A < 2H (7)")
    assert row and "(7) is taken as the equation's number" in row.reason


def test_a_line_break_between_two_factors_is_said_to_be_no_fraction():
    *_, [row] = answers(DERIVATIONS["cycle"], "C = A/T + 2\nH T")
    assert "not as the bar of a fraction" in row.reason


@pytest.mark.parametrize(
    ("text", "is_weaker"), [("A < 3H", True), ("A < H", False), ("A > H", False)]
)
def test_an_inequality_that_may_only_follow_is_told_so(text, is_weaker):
    *_, [row] = answers(DERIVATIONS["less"], text)
    assert row.verdict == "refuted" and ("may follow from it" in row.reason) == is_weaker


FORMULAS = [
    ("cycle", r"T^* = \sqrt{A/H}", "1 proved"),
    ("cycle", r"\frac{\sqrt{A H}}{H}", "1 proved"),
    ("cycle", r"T^* = \sqrt{\frac{A}{4H}}", "1 refuted"),
    ("cycle", "C = A/T + H T", "1 proved"),
    ("cycle", "C = A/T - H", "1 refuted"),
    ("less", "A - H < H", "1 proved"),
    ("less", "A < H", "1 refuted"),
]
NUMBERS = ["@", "@ (2)", "(2) @", r"@ \quad (4-1)", r"(7) \qquad @", "@, [3]", r"@ \tag{2}", "@."]
NUMBERS += [r"@\,, \label{eq:a}", r"@ \eqno(2.1a)", r"@ \nonumber", "@\n(2)", r"\text{or } @"]
FRAMES = ["@", "$@$", "$$\n@\n$$", r"\[ @ \]", r"\(@\)", r"{\displaystyle @}", "\n@\n"]
FRAMES += [rf"\begin{{{x}}} @ \end{{{x}}}" for x in ("equation*", "align", "gather", "multline")]
SPELLINGS = [{}, {"-": "‐"}, {"-": "—", "^": "ˆ"}, {"(": "（", ")": "）"}, {" ": "\u00a0"}]


@settings(max_examples=100)
@given(*map(st.sampled_from, [FORMULAS, ["@", r"\boxed{@}"], NUMBERS, FRAMES, SPELLINGS]))
def test_a_wrapped_formula_gets_the_bare_ones_verdict_or_is_refused(
    formula, box, number, frame, to
):
    claim, bare, expected = formula
    text = frame.replace(
        "@", number.replace("@", box.replace("@", bare)).translate(str.maketrans(to))
    )
    # A wrong formula may be right with the number as a factor. A right one must be read.
    assert judged(text, claim) in (expected, "refused" if "refuted" in expected else expected)


def test_compare_points_to_the_first_wrong_line_in_round_numbers():
    outcome = CYCLE.compare(WORKING + "T* = 1")
    assert not outcome and (outcome.line, outcome.point) == (4, {"A": 2, "H": 1})
    assert [bool(row) for row in outcome.lines] == [True, True, True, False, False]
    assert outcome.latex == r"T^* = \frac{A}{\sqrt{H}}"
    assert str(outcome).endswith("The first wrong line is line 4.")
    assert not CYCLE.compare("x = 1\nT* = sqrt(A/H)") and CYCLE.compare("Q = HT\nT* = sqrt(A/H)")


def test_a_line_that_time_does_not_reach_is_undecided():
    first = next(answers(DERIVATIONS["cycle"], WORKING))
    assert [row.verdict for row in first] == ["proved", "undecided", "undecided", "undecided"]


def test_only_a_proved_formula_shows_the_caution():
    risky = replace(BARE, caution="It can [lose](#claim-1-1-loss).")
    assert [risky.compare(x).caution for x in ("sqrt(A/H)", "A")] == ["It can lose.", ""]


def test_a_derivation_lists_what_a_reader_may_write():
    derivation = DERIVATIONS["cycle"]
    assert [name for name, _ in derivation.left_sides] == ["T*", "C", "dC/dT", "C''", "Q"]
    assert derivation.symbols == [("A", "A"), ("H", "H"), ("T", "T")]


@pytest.mark.parametrize(("count", "status"), [(3, 0), (4, 1)])
def test_the_command_reads_standard_input(forms, monkeypatch, capsys, count, status):
    lines = WORKING.replace("A", "A₁").replace("H", "H₁").splitlines()[:count]
    narrow = io.TextIOWrapper(io.BytesIO("\n".join(lines).encode()), encoding="cp1252")
    monkeypatch.setattr("sys.stdin", narrow)
    assert main(["check", "2.1-cycle", "--json", "--mine", "-"]) == status
    rows = [(x["line"], x["verdict"]) for x in json.loads(capsys.readouterr().out)]
    assert rows == [(1, "proved"), (2, "proved"), (3, "proved"), (4, "refuted")][:count]


@pytest.mark.parametrize(
    ("place", "listed", "not_listed"),
    [
        (["4.6"], "4.6-alpha: ", "4.4-cycle"),
        (["section", "2.1.2"], "[T_1*]", "2.1-cost"),
        (["inequality (9)"], "3.2-exchange: ", "3.2-balance"),
        (["9"], "3.2-inequality-9: ", "3.2-balance"),
        (["3.2"], "3.2-right-test: ", "3.2-safe"),
        (["eqn 9"], "3.2-exchange: ", "3.2-balance"),
        (["Section 3.2."], "dI_bar_j/dt_j2]", "partial"),
        (["a1"], "a1-program: ", "2.1-cost"),
        (["(77)"], "no claim with a formula", "["),
    ],
)
def test_a_place_in_the_thesis_lists_the_ids_that_fit(forms, capsys, place, listed, not_listed):
    assert main(["check", *place, "--mine", "1"]) == 2
    message = capsys.readouterr().err
    assert listed in message and not_listed not in message
