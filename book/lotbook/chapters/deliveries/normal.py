"""Three echelons with normal errors, in which the derived expressions are evaluated as numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import sympy as sp
from scipy.special import ndtr, ndtri

from lotbook.chapters.deliveries.benches import OneLot, normal_errors, sigma
from lotbook.claims import Loss
from lotbook.claims.domain import ClaimError
from lotsched.probability.lateness import normal_density
from lotsched.products import Array

LATE, FEEDER_SD, CASES = 100, 2, 30
NODES, WEIGHTS = np.polynomial.legendre.leggauss(32)
REACH = 7  # standard deviations, beyond which errors are left out
# From lambda, c_i and c_ij, the best F_i(-d_i) and the best chance of being on time.
Conditions = Callable[..., Any]


def compiled(arguments: Sequence[sp.Symbol], expr: sp.Basic) -> Callable[..., Any]:
    """A function of numbers. Any further symbol would fill whole arrays with expressions."""
    if unknown := expr.free_symbols - set(arguments):
        raise ClaimError(f"the test networks give no value for {unknown}")
    return sp.lambdify(arguments, expr, "scipy")


@dataclass(frozen=True)
class Forms:
    """Derived expressions as functions of numbers."""

    cost: Callable[..., Any]  # of one lot, from d, lambda, c and sigma
    slope: Callable[..., Any]  # likewise
    ratio: Callable[..., Any]  # from lambda and c


@dataclass(frozen=True)
class Network:
    """The costs c_i and c_ij, and the standard deviation upstream. `aim` is d_i, `request` d_ij."""

    forms: Forms
    early: float
    upstream: float
    spread: float

    @property
    def alone(self) -> float:
        """The aim that is best for the feeder alone."""
        return -FEEDER_SD * ndtri(self.forms.ratio(LATE, self.early))

    def cost(self, aim: Any, request: Any) -> Any:
        def feeder(slip: Any) -> Any:
            return self.forms.cost(np.asarray(aim)[..., None] + slip, LATE, self.early, FEEDER_SD)

        waiting = self.forms.cost(request, 0, self.upstream, self.spread)
        return waiting + self._average(feeder, request)

    def slope(self, aim: Any) -> Any:
        return self.forms.slope(aim, LATE, self.early, FEEDER_SD)

    def late_slope(self, aim: float, request: float) -> float:
        """The feeder's slope, averaged over the supplier's late deliveries."""
        total = self._if_late(lambda slip: self.slope(aim + slip), request)
        return total.item() / ndtr(request / self.spread)

    def optimum(self, conditions: Conditions) -> tuple[float, float]:
        feeder_early, wanted = conditions(LATE, self.early, self.upstream)
        aim = -FEEDER_SD * ndtri(feeder_early)

        def too_safe(request: float) -> float:
            return self._average(lambda slip: ndtr(-(aim + slip) / FEEDER_SD), request) - wanted

        return aim, scipy.optimize.brentq(too_safe, -50, 50)

    def searched_request(self, aim: float) -> float:
        """The request of least cost for this aim, found without any slope."""
        bounds = -5 * self.spread, 5 * self.spread
        found = scipy.optimize.minimize_scalar(lambda x: self.cost(aim, x), bounds=bounds)
        return found.x

    def by_printed_rule(self) -> tuple[Array, Array]:
        """Aims later than the feeder's own best time, and the rule's request for each."""
        aims = self.alone + np.geomspace(0.01, 4, 200)
        return aims, -self.spread * ndtri(self.forms.ratio(self.slope(aims), self.upstream))

    def _average(self, value: Callable[[Any], Any], request: Any) -> Any:
        """Of a function of the slip."""
        if_early = ndtr(-np.asarray(request)[..., None] / self.spread) * value(0)
        return if_early[..., 0] + self._if_late(value, request)

    def _if_late(self, value: Callable[[Any], Any], request: Any) -> Any:
        request = np.asarray(request)[..., None]
        lowest = np.clip(-request / self.spread, -REACH, REACH)
        half_width = (REACH - lowest) / 2
        errors = lowest + half_width * (1 + NODES)
        integrand = value(request + self.spread * errors) * normal_density(errors)
        return (integrand * half_width) @ WEIGHTS


class NormalNetworks:
    """Seeded random networks, from one lot's derived cost, slope and critical ratio."""

    described = (
        rf"{CASES} random networks with normal errors, $\lambda = {LATE}$, $c_i$ from 2 to 50, "
        rf"$c_{{ij}}/c_i$ from 0.2 to 0.8, and $\sigma = {FEEDER_SD}$ at the feeder and from 1 to "
        "4 upstream"
    )

    def __init__(self, lot: OneLot, *, cost: sp.Expr, slope: sp.Expr, ratio: sp.Expr) -> None:
        normal, arguments = normal_errors(lot.errors, sigma), [lot.d, lot.lam, lot.c, sigma]
        self.forms = Forms(
            cost=compiled(arguments, cost.subs(normal)),
            slope=compiled(arguments, slope.subs(normal)),
            ratio=compiled([lot.lam, lot.c], ratio),
        )
        self.cases = []
        for dearness, share, spread in np.random.default_rng(42).random((CASES, 3)):
            early = 2 * 25**dearness
            self.cases.append(Network(self.forms, early, early * (0.2 + 0.6 * share), 4**spread))

    def least_costs(self, conditions: Conditions) -> Array:
        return np.array([case.cost(*case.optimum(conditions)) for case in self.cases])

    def excess_of_a_grid(self, conditions: Conditions) -> Array:
        """By what share the best pair of times on a grid costs more than the derived optimum."""
        grid = np.linspace(-12, 6, 73)
        tried = [case.cost(grid[:, None], grid).min() for case in self.cases]
        return tried / self.least_costs(conditions) - 1

    def misses(self, price: Callable[..., float] = Network.late_slope) -> Array:
        """How far the critical ratio at this price is from the searched F_ij(-d_ij), as a chance.

        Each feeder aims once at its own best time, and once half a standard deviation later.
        """
        found = []
        for case in self.cases:
            for aim in (case.alone, case.alone + FEEDER_SD / 2):
                request = case.searched_request(aim)
                ratio = self.forms.ratio(price(case, aim, request), case.upstream)
                found.append(abs(ratio - ndtr(-request / case.spread)))
        return np.array(found)

    def loss_by_printed_rule(self, conditions: Conditions) -> Loss:
        return Loss(
            f"{self.described}. The rule is given the $d_i$ that suits it best, since at the "
            "feeder's own best time it has no answer",
            printed=[case.cost(*case.by_printed_rule()).min() for case in self.cases],
            best=self.least_costs(conditions),
        )

    def example(self) -> Network:
        return Network(self.forms, early=10, upstream=4, spread=3)
