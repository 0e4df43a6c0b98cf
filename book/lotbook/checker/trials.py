"""Test points, and the search among them for one at which two formulas differ."""

import contextlib
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import mpmath
import sympy as sp

from lotbook.checker import distributions
from lotbook.checker.numbers import FINE, FINER, ROUGH, NoValue, Setting, Unsure
from lotbook.checker.target import Point, Target, margin, name_of, symbols_of

POINTS, STEP_POINTS, FURTHER_POINTS, INTEGRAL_POINTS = 300, 100, 50, 2
EDGES, HALVINGS = 8, 30
NEAR = (1e-2, 1e-4, 1e-6)  # of the way from an inequality's edge to a test point
ROUND_NUMBERS = (1, 2, 4, 3, 5, 10, 0.5, 0.1, 0.2, 0.25, 100)  # in the order of preference
TOLERANCE, INTEGRAL_TOLERANCE, TINY = 1e-11, 1e-5, 1e-25


@dataclass(frozen=True)
class Difference:
    """Two formulas at a point. For inequalities the values are margins; None is no real value."""

    setting: Setting
    point: Point
    yours: Any
    ours: Any


def setting_of(target: Target) -> Setting:
    return Setting(target.definitions, target.functions, target.indices)


def holds(setting: Setting, condition: Any, point: Point, digits: int = ROUGH) -> bool:
    """Clearly so: a point on the edge does not count."""
    try:
        if isinstance(condition, sp.Eq):
            return abs(setting.value(condition.lhs - condition.rhs, point, digits)) < TOLERANCE
        if isinstance(condition, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            more, less = (setting.value(x, point, digits) for x in (condition.gts, condition.lts))
            return more - less > TOLERANCE * abs(more)
        return bool(setting.value(condition, point, digits))
    except (NoValue, Unsure):
        return False


def within(target: Target, setting: Setting, points: Any) -> Iterator[Point]:
    return (x for x in points if all(holds(setting, part, x) for part in target.conditions))


def fails_somewhere(target: Target, inequality: sp.Rel) -> bool:
    """Whether the inequality is false at a test point of the range."""
    setting = setting_of(target)
    opposite = sp.Lt(inequality.gts, inequality.lts, evaluate=False)
    failing = (point for point in target.points if holds(setting, opposite, point))
    return any(True for _ in within(target, setting, failing))


def widened(target: Target) -> Target | None:
    """A wider range, on which an inequality that holds on its own range can also fail."""
    draw = random.Random(1986)

    def any_value(name: str, tested: float) -> float:
        if name in target.shares:
            return draw.randint(1, 99) / 100
        if getattr(target.symbols.get(name), "is_nonnegative", False):
            return float(f"{10 ** draw.uniform(-2, 2):.3g}")
        return tested

    points = [{x: any_value(x, value) for x, value in point.items()} for point in target.points]
    # A symbol such as T = S/(1 - rho) must keep its sign.
    signs = [sp.Gt(x, 0, evaluate=False) for x in target.definitions if x.is_positive]
    signs = [x for x in signs if x.lhs in target.reach(target.derived)]
    points = list(within(replace(target, conditions=tuple(signs)), setting_of(target), points))
    wide = replace(target, conditions=(), remark="", points=points)
    if not fails_somewhere(wide, target.derived):
        return None
    for condition in target.conditions:
        narrower = replace(wide, conditions=(*wide.conditions, condition))
        if fails_somewhere(narrower, target.derived):
            wide = narrower
    return wide


def search(target: Target, mine: Any, other: Any) -> Difference | int:
    """The first clear difference within the range, or else the number of points that agree."""
    inequality, integrals = mine.is_Relational, sp.Tuple(mine, other).has(sp.Integral)
    sides = [margin(x) if inequality else x for x in (mine, other)]
    tolerance = INTEGRAL_TOLERANCE if integrals else TOLERANCE
    agreeing = 0
    for setting, count in _settings(target):
        yours, ours = (_differentiated(side, setting) for side in sides)
        count = INTEGRAL_POINTS if integrals else count
        points = islice(within(target, setting, target.points), count)
        for point in _with_edges(target, setting, points, ours if inequality else None):
            at = partial(_at, setting, point, yours, ours)
            with contextlib.suppress(Unsure, NoValue):
                if not _differs(at(ROUGH), inequality, tolerance):
                    agreeing += 1
                    continue
            with contextlib.suppress(Unsure, NoValue):
                found = at(FINE)
                if not _differs(found, inequality, tolerance):
                    agreeing += 1
                elif _is_stable(found, at(FINER), tolerance) and _is_in_range(target, found):
                    return found
    return agreeing


def rounded(
    target: Target, found: Difference, mine: Any, other: Any, names: Sequence[str]
) -> Difference:
    """A counterexample in rounder numbers. Each stays within the span of the test points."""
    if sp.Tuple(mine, other).has(sp.Integral):
        return found  # each value takes too long
    setting, inequality = found.setting, mine.is_Relational
    sides = [_differentiated(margin(x) if inequality else x, setting) for x in (mine, other)]

    def is_counterexample(point: Point) -> bool:
        with contextlib.suppress(Unsure, NoValue):
            trial = _at(setting, point, sides[0], sides[1], ROUGH)
            in_range = all(holds(setting, x, point) for x in target.conditions)
            same_kind = (trial.yours is None) == (found.yours is None)
            clear = not inequality or min(abs(trial.ours), abs(trial.yours or 1)) > 1e-9
            return in_range and same_kind and clear and _differs(trial, inequality, 1e-7)
        return False

    point = found.point
    for name in [x for x in names if x in point] * 2:  # a round value can make room for another
        values = [x[name] for x in target.points if name in x]
        near = [float(f"{point[name]:.{digits}g}") for digits in (1, 2)]
        tried = [x for x in (*ROUND_NUMBERS, *near) if min(values) <= x <= max(values)]
        if point[name] not in ROUND_NUMBERS:
            trials = (point | {name: float(x)} for x in tried)
            point = next(filter(is_counterexample, trials), point)
    with contextlib.suppress(Unsure, NoValue):
        fine, finer = (_at(setting, point, sides[0], sides[1], x) for x in (FINE, FINER))
        is_sure = _is_stable(fine, finer, TOLERANCE) and _is_in_range(target, fine)
        if is_sure and _differs(fine, inequality, TOLERANCE):
            return fine
    return found


def _is_in_range(target: Target, found: Difference) -> bool:
    return all(holds(found.setting, x, found.point, FINE) for x in target.conditions)


def _settings(target: Target) -> Iterator[tuple[Setting, int]]:
    """The claim's own, then other distributions and other lengths of sums."""
    own = setting_of(target)
    yield own, STEP_POINTS if target.is_step else POINTS
    skewed = distributions.skewed(target.functions, target.derived)
    if skewed != target.functions:
        yield replace(own, functions=skewed), FURTHER_POINTS
    if fixes_the_length(target):
        return
    used = {name_of(x) for x in symbols_of(target.derived)}
    for name, value in target.indices.items():
        if name in used and value != 2:
            yield replace(own, indices={**target.indices, name: 2}), FURTHER_POINTS


def fixes_the_length(target: Target) -> bool:
    """Whether the formula uses a definition such as T = S_1 + S_2, made for one length of sums."""
    defined = target.reach(target.derived) & set(target.definitions)
    numbered = [x for x in target.reach(*defined) if name_of(x).endswith("_2")]
    return bool(numbered) and target.derived.has(sp.Sum)


def _differentiated(expr: sp.Expr, setting: Setting) -> sp.Expr:
    if not expr.has(sp.Derivative):
        return expr
    for name, example in setting.functions.items():
        expr = expr.replace(distributions.function(name), example)
    return expr.doit(integrals=False)


def _at(setting: Setting, point: Point, yours: Any, ours: Any, digits: int) -> Difference:
    expected = setting.value(ours, point, digits)
    try:
        return Difference(setting, point, setting.value(yours, point, digits), expected)
    except NoValue:
        return Difference(setting, point, None, expected)


def _differs(found: Difference, inequality: bool, tolerance: float) -> bool:
    if not inequality:
        return found.yours is None or not _is_close(found.yours, found.ours, tolerance)
    if abs(found.ours) < TINY or (found.yours is not None and abs(found.yours) < TINY):
        raise Unsure
    yours_holds = found.yours is not None and found.yours > 0
    return yours_holds != (found.ours > 0)


def _is_stable(first: Difference, second: Difference, tolerance: float) -> bool:
    if first.yours is None or second.yours is None:
        return first.yours is None and second.yours is None
    pairs = [(first.yours, second.yours), (first.ours, second.ours)]
    return all(_is_close(a, b, tolerance / 100) for a, b in pairs)


def _is_close(first: Any, second: Any, tolerance: float) -> bool:
    if mpmath.isinf(first) or mpmath.isinf(second):
        return first == second
    # An integral has few digits, so its small differences from other terms are only noise.
    floor = TINY if tolerance <= TOLERANCE else tolerance
    return abs(first - second) <= max(tolerance * max(abs(first), abs(second)), floor)


def _with_edges(
    target: Target, setting: Setting, points: Iterable[Point], edge: sp.Expr | None
) -> Iterator[Point]:
    """The points, and then some on either side of where `edge` is zero."""
    yield from points
    if edge is None or edge.has(sp.Integral):
        return
    positive = sp.Gt(edge, 0, evaluate=False)
    sides: dict[bool, list[Point]] = {True: [], False: []}
    for point in within(target, setting, target.points):
        sides[holds(setting, positive, point)].append(point)
        if min(map(len, sides.values())) >= EDGES:
            break
    for inside, outside in zip(sides[True], sides[False]):
        share = 0.0
        for halvings in range(1, HALVINGS):
            further = share + 0.5**halvings
            if holds(setting, positive, _between(inside, outside, further, digits=12)):
                share = further
        for digits, near in zip((4, 6, 8), NEAR):
            shares = share * (1 - near), share + near * (1 - share)
            yield from within(
                target, setting, [_between(inside, outside, x, digits) for x in shares]
            )


def _between(start: Point, end: Point, share: float, digits: int) -> Point:
    exact = {name: value + share * (end[name] - value) for name, value in start.items()}
    return {name: float(f"{value:.{digits}g}") for name, value in exact.items()}
