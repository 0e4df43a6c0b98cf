"""Ranges, sums over n, losses and sentences: the checks that we apply to ourselves."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from lotbook.claims import (
    Derived,
    Domain,
    Formula,
    Inequality,
    Loss,
    Numbers,
    backs,
    claim,
    mean_of,
    result,
    share_of,
    split_sums,
)
from lotbook.claims.domain import ClaimError
from lotbook.claims.typeset import MARK, mark_differences, plain_text

x, y = sp.symbols("x y", positive=True)
n, i, j = sp.symbols("n i j", integer=True, positive=True)
H = sp.IndexedBase("H", positive=True)
Hs = sp.symbols("H_1:4", positive=True)
WIDE = Domain({x: (0.01, 100), y: (0.01, 100)}, wide=True)
THREE = Domain(dict.fromkeys(Hs, (0.01, 100)) | {x: (1, 2)}, wide=True, indices={n: 3, i: 1})


def test_a_wide_domain_meets_every_order_of_magnitude():
    counts, _ = np.histogram([np.log10(point[x]) for point in WIDE.points], range(-2, 3))
    assert counts.min() > 50


@pytest.mark.parametrize(
    ("valid", "fault"),
    [(x <= y, None), (x <= 1.5 * y, "the package gives"), (4 * x <= y, "not seen to fail")],
)
def test_a_range_must_be_neither_too_wide_nor_too_narrow(valid, fault):
    own = Derived("z", y - x, WIDE, lambda at: max(at[y] - at[x], 0), valid=valid)
    if fault:
        with pytest.raises(ClaimError, match=fault):
            own.judge()
    else:
        assert own.judge().forms[0].range == valid


def test_sums_are_proved_for_any_length_and_not_for_the_tested_one():
    total = sp.Sum(H[j], (j, 1, n))
    long_form = sp.Sum(x * (H[i] + 1), (i, 1, n)) / H[i]
    assert split_sums(sp.Sum(x * (H[j] + 1), (j, 1, n))) == x * total + n * x

    def package(at):
        return at[x] * (sum(at[h] for h in Hs) + 3) / at[Hs[0]]

    right = Formula("z", x * (total + n) / H[i], long_form, THREE, package)
    assert right.judge().verdict == "confirmed"
    assert Formula("z", x * total / H[i], long_form, THREE).judge().verdict == "corrected"
    with pytest.raises(ClaimError, match="neither"):
        Formula("z", x * (total + 3) / H[i], long_form, THREE).judge()


@pytest.mark.parametrize(
    ("digits", "value", "verdict"),
    [("0.95", 0.956, "confirmed"), ("6", 5.3, "confirmed"), ("0.95", 0.96, "corrected")],
)
def test_a_number_may_be_rounded_or_cut_off(digits, value, verdict):
    assert Numbers([("x", digits, value)], within=1).judge().verdict == verdict


@pytest.mark.parametrize(("dear", "impact"), [(1, "number"), (2, "decision")])
def test_an_error_changes_a_decision_if_one_case_in_ten_loses_a_percent(published, dear, impact):
    loss = Loss("20 cases", [1.005] * (20 - dear) + [np.inf] * dear, 1)
    wrong = Formula("z", x, y, WIDE)
    claim("1-a", "A", wrong, expect="corrected", cause="original", changes="Much.", loss=loss)
    assert published[0]["impact"] == impact
    assert "median, 0.5%" in published[0]["folded"]


def test_a_printed_rule_cannot_beat_the_best():
    with pytest.raises(ClaimError, match="dearer"):
        str(Loss("one case", 0.9, 1))


def test_our_own_results_and_sentences_must_hold(published):
    result("1-a", "A", Inequality(sp.Gt(x + y, x, evaluate=False), WIDE, statement="It grows."))
    assert "Printed" not in published[0]["shown"] + published[0]["folded"]
    with pytest.raises(ClaimError, match="result 1-b: it fails"):
        result("1-b", "B", Inequality(x > y, WIDE))
    backs("It holds.", True, np.array([1, 2]) > 0, x > 0)
    for conditions in [(), ([],), (True, [True, False]), (0.3,)]:
        with pytest.raises(ClaimError, match="does not back"):
            backs("It holds.", *conditions)


def test_intervals_agree_with_a_second_method():
    sample = np.random.default_rng(0).normal(size=12)
    low, high = stats.ttest_1samp(sample, 0).confidence_interval()
    assert mean_of(sample, ".3f") == f"{sample.mean():.3f} ({low:.3f} to {high:.3f})"
    shares = np.linspace(0, 1, 100_001)
    for hits in (0, 5, 12):
        # The exact interval holds the shares under which neither tail is rarer than 2.5%.
        tails = stats.binom.cdf(hits, 12, shares), stats.binom.sf(hits - 1, 12, shares)
        low, *_, high = shares[np.minimum(*tails) >= 0.025]
        assert share_of(np.arange(12) < hits) == f"{hits} of 12 ({low:.0%} to {high:.0%})"


def test_only_the_difference_is_marked():
    assert mark_differences(x / (1 + y), x / (1 - y))[1] == r"\frac{x}{1 {" + MARK + "{{}-{}}} y}"
    assert all(MARK in side for side in mark_differences(sp.sqrt(x) * y, sp.sqrt(x * y)))
    printed, derived = mark_differences(x * (1 + y), x * sp.sqrt(1 + y))
    assert MARK not in printed and derived == "x {" + MARK + r"{\sqrt{1 + y}}}"


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (sp.sqrt(x / y), "sqrt(x/y)"),
        (sp.Symbol(r"\bar{h}") * sp.Symbol(r"\lambda_{a1}"), "h_bar*lambda_a1"),
        (-y * (x - 1), "y*(1 - x)"),
        (sp.Sum(H[j], (j, 1, n)), "Sum(H_j, (j, 1, n))"),
    ],
)
def test_plain_text(expr, text):
    assert plain_text(expr) == text


@pytest.mark.parametrize("start", [100, 3.02, 1.001])
def test_a_change_of_variables_that_misses_part_of_the_domain_proves_nothing(start):
    domain = Domain({x: (1, 9)}, chart={x: sp.nsimplify(start) + y})
    assert not domain.proves(x - sp.nsimplify(start), lambda form: form.is_positive)
    assert Domain({x: (1, 9)}, chart={x: 1 + y}).proves(x - 1, lambda form: form.is_positive)


def test_a_change_of_variables_must_reach_every_combination():
    u = sp.Symbol("u", positive=True)
    both = {x: (0.01, 100), y: (0.01, 100)}
    for where, proved in [(x > y, True), (2 * x > y, False)]:
        domain = Domain(both, where, chart={x: y + u}, wide=True)
        assert domain.proves(x - y, lambda form: form.is_positive) == proved
