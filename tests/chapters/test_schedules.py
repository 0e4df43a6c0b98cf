"""Section 7.1's bound is the package's, and rivals to it are not."""

import numpy as np
import pytest
import sympy as sp

from lotbook.chapters.schedules import Theorem

SYMBOLS = q, w, H, A, s, rho, theta, mu, gamma, kappa, m = sp.symbols(
    "q w H A s rho theta mu gamma kappa m"
)
G, P = sp.symbols("G P", cls=sp.Function)
WINDOW = gamma * H * q**2 + kappa - G((1 - rho) * q - s)
BLOCK = (1 - gamma) * H * q**2 + A - kappa + P(s + rho * q + w) + theta * (s + (1 - rho) * w)
BLOCK -= mu * w
PART = sp.Min(m, mu)
TOLERANCE = 0.0005  # the notebook's


def fails(window=WINDOW, block=BLOCK, part=PART):
    """With neither device, with early starts, with slowing down, and with both."""
    differences = Theorem(SYMBOLS, window, block, part).differences(seeds=12)
    return (np.abs(differences).max(axis=0) > TOLERANCE).tolist()


def test_the_formula_is_the_packages_in_every_variant():
    assert fails() == [False] * 4


@pytest.mark.parametrize(
    "rival",
    [{"part": m}, {"block": BLOCK + mu * w}, {"block": BLOCK.subs(w, 0) + 0.1 * w}],
    ids=["lots cover the whole cycle", "no credit", "no block is lengthened"],
)
def test_without_the_multiplier_it_is_wrong_with_slowing_down(rival):
    assert fails(**rival) == [False, False, True, True]


@pytest.mark.parametrize("fixed", [{gamma: 1}, {kappa: 0}], ids=str)
def test_the_split_between_windows_and_blocks_matters_only_with_early_starts(fixed):
    assert fails(WINDOW.subs(fixed), BLOCK.subs(fixed)) == [False, True, False, True]
