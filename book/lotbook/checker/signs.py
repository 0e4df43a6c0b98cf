"""The sign of a polynomial, given others that are known to be positive.

A fact such as 1 - x - y > 0 is used by solving it: x = (1 - y)/(1 + w) with a new positive w.
After a few such steps all terms of the polynomial may have one sign, and that is the proof.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

MOST_STEPS, MOST_TERMS, MOST_TRIALS = 3, 400, 150
Polynomial = Any  # an element of one of SymPy's polynomial rings


@dataclass(frozen=True)
class Sign:
    """`direction` is 1 or -1. Unless it is `strict`, the value may also be zero."""

    direction: int
    strict: bool

    def __mul__(self, other: "Sign") -> "Sign":
        return Sign(self.direction * other.direction, self.strict and other.strict)

    def __pow__(self, power: int) -> "Sign":
        return Sign(self.direction if power % 2 else 1, self.strict)


POSITIVE, NONNEGATIVE, NEGATIVE = Sign(1, True), Sign(1, False), Sign(-1, True)


@dataclass(frozen=True)
class Problem:
    """`signs` has the sign of each generator, or None; `facts` are (polynomial, strict)."""

    polynomial: Polynomial
    signs: tuple[Sign | None, ...]
    facts: Iterable[tuple[Polynomial, bool]]
    steps: int = 0


def sign_of_polynomial(problem: Problem) -> Sign | None:
    best = _evident(problem.polynomial, problem.signs)
    waiting, trials = deque([problem]), 0
    while waiting and not (best and best.strict) and trials < MOST_TRIALS:
        current = waiting.popleft()
        for step in _steps(current):
            trials += 1
            polynomial = step.applied(current.polynomial)
            sign = _evident(polynomial, step.signs)
            if sign and sign.strict:
                return sign
            best = best or sign
            if current.steps + 1 < MOST_STEPS and len(polynomial) <= MOST_TERMS:
                waiting.append(Problem(polynomial, step.signs, step.facts(), current.steps + 1))
    return best


def _evident(polynomial: Polynomial, signs: Sequence[Sign | None]) -> Sign | None:
    """The sign that all terms share."""
    doubtful = [(place, sign) for place, sign in enumerate(signs) if sign != POSITIVE]
    total = None
    for powers, coefficient in polynomial.items():
        term = POSITIVE if coefficient > 0 else NEGATIVE
        for place, sign in doubtful:
            if not powers[place]:
                continue
            if sign is None:
                return None
            term *= sign ** powers[place]
        if total and total.direction != term.direction:
            return None
        if total is None or term.strict:
            total = term
    return total or NONNEGATIVE


@dataclass(frozen=True)
class _Step:
    """Generator `place` becomes above/below, where below > 0. The new w takes its place."""

    place: int
    above: Polynomial
    below: Polynomial
    signs: tuple[Sign | None, ...]
    old_facts: Sequence[tuple[Polynomial, bool]]
    new_facts: Sequence[tuple[Polynomial, bool]]

    def applied(self, polynomial: Polynomial) -> Polynomial:
        degree = polynomial.degree(self.place)
        if degree <= 0:
            return polynomial
        total = polynomial.ring.zero
        for power in range(degree + 1):
            coefficient = polynomial.coeff_wrt(self.place, power)
            if coefficient:
                total += coefficient * self.above**power * self.below ** (degree - power)
        return total

    def facts(self) -> Iterator[tuple[Polynomial, bool]]:
        """Worked out only if the search gets that far."""
        yield from self.new_facts
        for fact, strict in self.old_facts:
            yield self.applied(fact), strict


def _steps(problem: Problem) -> Iterator[_Step]:
    """Each way to solve a fact for a generator that the polynomial has."""
    facts = list(problem.facts)
    places = [i for i, degree in enumerate(problem.polynomial.degrees()) if degree > 0]
    for position, (fact, strict) in enumerate(facts):
        if _evident(fact, problem.signs):
            continue
        others = facts[:position] + facts[position + 1 :]
        for place in (i for i in places if fact.degree(i) == 1):
            slope, rest = fact.coeff_wrt(place, 1), fact.coeff_wrt(place, 0)
            slope_sign, own = _evident(slope, problem.signs), problem.signs[place]
            if not (slope_sign and slope_sign.strict):
                continue
            w = fact.ring.gens[place]
            signs = (*problem.signs[:place], Sign(1, strict), *problem.signs[place + 1 :])
            # slope * x + rest = w
            above, below = (w - rest) * slope_sign.direction, slope * slope_sign.direction
            kept = [(above * own.direction, own.strict)] if own else []
            yield _Step(place, above, below, signs, others, kept)
            if own == POSITIVE and slope_sign == NEGATIVE:
                # 0 < x < rest/below, which both hold for x = rest/(below * (1 + w))
                yield _Step(place, rest, below * (1 + w), signs, others, [(rest, True)])
