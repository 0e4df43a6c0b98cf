"""One state with one kind of distribution: its solution in numbers, and as evidence."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np
import scipy
import sympy as sp

from lotbook.chapters.states.forms import forms_of
from lotbook.claims import Derived, Domain, Formula, Observation, Restricted
from lotbook.claims.domain import ClaimError, Point
from lotsched import release_time
from lotsched.products import Array

Line = Mapping[str, Any]  # a number or an array for each symbol's name
RATIOS = scipy.special.expit(np.linspace(-1, 1, 16) * np.log(999))
SPAN = (0.05, 20)
FARTHEST = 512.0  # no best start lies further from now
# Ranges in which many lines have a usual piece. All other symbols go from 0.5 to 2.
TAME = {
    "R": (0.05, 0.95),
    "u_a": (3, 9),
    "t_b": (0.1, 0.4),
    "lambda_b": (0.3, 1),
    "lambda_b1": (1.1, 2),
}
CONSTANTS = {"varphi", "kappa", "m"}
NODES, WEIGHTS = np.polynomial.legendre.leggauss(100)


def value(expr: Any, line: Line) -> Any:
    symbols, function = _compiled(sp.sympify(expr))
    return function(*_numbers([symbol.name for symbol in symbols], line))


def _numbers(names: Iterable[str], line: Line) -> list[Any]:
    try:
        return [line[name] for name in names]
    except KeyError as missing:
        raise ClaimError(f"the line has no value for {missing}") from None


@cache
def _compiled(expr: sp.Basic) -> tuple[list[sp.Symbol], Callable[..., Any]]:
    symbols = list(expr.free_symbols)
    return symbols, sp.lambdify(symbols, expr, "numpy", docstring_limit=0, use_imps=False)


@cache
def distribution(kind: str, mean: float) -> Any:
    if kind == "exponential":
        return scipy.stats.expon(scale=mean)
    return scipy.stats.uniform(0, 2 * mean)


class Case:
    """Takes the notebook's state and solution, the mean of each random time, and its symbols."""

    def __init__(
        self,
        name: str,
        kind: str,
        state: Any,
        solution: Any,
        mean_times: Mapping[sp.Symbol, sp.Expr],
        L: sp.Symbol,
        d: sp.Symbol,
        R: sp.Symbol,
    ) -> None:
        self.name, _, self.variant = name.partition(" ")
        self.kind, self.state, self.d, self.R = kind, state, d, R
        self.waits = state.a_waits + state.b_waits
        self.means = [mean_times[time] for time in [L, *self.waits]]
        self.chance, self.pieces, self.defined = forms_of(solution)
        used = sp.Tuple(state.a_left, state.b_left, *self.means).free_symbols
        self.symbols = {symbol.name: symbol for symbol in sorted(used, key=str)}

    def chances(self, times: Any, line: Line) -> Array:
        with np.errstate(over="ignore"):  # in the branch that does not apply
            return self._p_of_arrays(times, *_numbers(self.symbols, line))

    def best(self, line: Line) -> Any:
        """The root of p(d) = R, for many lines at once, by bisection."""
        time: Any = -FARTHEST
        for step in FARTHEST * 0.5 ** np.arange(37):
            time = np.where(self.chances(time + step, line) > line["R"], time + step, time)
        return time

    def costs(self, time: Any, line: Line) -> tuple[Array, Array]:
        """The waiting cost of this start and of the best, with lambda + c = 1.

        Both come from the slope R - p. An overdue lot starts at once.
        """
        ratio = np.atleast_1d(line["R"])
        levels = np.array(np.broadcast_arrays(1 - 1e-9, ratio, 1e-9))
        surely_early, best, surely_late = self.best({**line, "R": levels})

        def area_under_p(start: Array, end: Array) -> Array:
            times = start + (end - start) * (1 + NODES[:, None]) / 2
            return WEIGHTS @ self.chances(times, line) * (end - start) / 2

        machine_waits = best - surely_early - area_under_p(surely_early, best)
        lot_waits = area_under_p(best, surely_late)
        least = ratio * machine_waits + (1 - ratio) * lot_waits

        def cost(start: Array) -> Array:
            return least + ratio * (start - best) - area_under_p(best, start)

        return cost(np.maximum(time, 0)), cost(np.maximum(best, 0))

    def holds(self, piece: str, line: Line) -> Any:
        """Whether the line lies in that piece's range."""
        return value(self._domain.spell_out(self.pieces[piece][1]), line)

    def arguments(self, line: Line) -> dict[str, Any]:
        """The line as `release_time` and the simulator take it."""
        lead_time, *waits = (distribution(self.kind, float(value(x, line))) for x in self.means)
        count = len(self.state.a_waits)
        return dict(
            lead_time=lead_time,
            a_wait=waits[:count],
            a_left=float(value(self.state.a_left, line)),
            b_wait=waits[count:],
            b_left=float(value(self.state.b_left, line)),
        )

    def package_gaps(self) -> list[float]:
        """How far the package's starts lie from ours, as shares of the sum of the mean times."""
        return [
            abs(self._root(at) - at[self.d]) / value(sum(self.means), _by_name(at))
            for at in self._package_starts
        ]

    def ours(self, *, usual: bool = True) -> list[Derived]:
        """Each explicit piece, with or without the usual one, and the chance for every start."""
        names = [name for name in self.pieces if usual or name != "usual"]
        return [*map(self._explicit, names), self._whole_chance()]

    def compared(self, printed: sp.Expr, also: Any = sp.true, chart: Any = ()) -> Formula:
        """The printed start beside the usual piece, whose range is first tested up to its edges."""
        self._explicit("usual").judge()
        start, limits = self.pieces["usual"]
        ranges = {x: TAME.get(x.name, (0.5, 2)) for x in [*self.symbols.values(), self.R]}
        where = self._where & also
        if self.waits:
            where &= limits
        below_one = {self.R: 1 / (1 + sp.Symbol("odds", positive=True))}
        domain = Domain(ranges, where, below_one | dict(chart), defined=self._constants)
        return Formula("d^*", printed, start, domain)

    def restricted(
        self, printed: sp.Expr, example: Line, also: Any = sp.true, chart: Any = ()
    ) -> Restricted:
        """The same, and the printed start outside that range."""
        line, p = {**example, "R": np.linspace(0.05, 0.95, 19)}, sp.Symbol("p")
        outside = Observation(
            "the printed start is on time with the chance $R$. We take the example line.",
            abs(p - self.R) < 1e-6,
            {self.R: line["R"], p: self.chances(value(printed, line), line)},
        )
        limits = self.pieces["usual"][1] & also
        return Restricted(limits, self.compared(printed, also, chart), outside)

    def _explicit(self, piece: str) -> Derived:
        start, limits = self.pieces[piece]
        name = self._label("d^*", "" if piece == "usual" else piece)
        return Derived(name, start, self._domain, self._root, 1e-6, limits if self.waits else None)

    def _whole_chance(self) -> Derived:
        """The package gives a start for a ratio. Our formula must lead back to that ratio."""
        ranges = dict.fromkeys(self.symbols.values(), SPAN) | {self.d: (-10, 30)}
        points = [{x: at[x] for x in ranges} for at in self._package_starts]
        asked = {at[self.d]: at[self.R] for at in self._package_starts}
        domain = Domain(ranges, self._where, examples=points, defined=self.defined, wide=True)
        return Derived(self._label("p"), self.chance, domain, lambda at: asked[at[self.d]], 1e-5)

    def _label(self, letter: str, piece: str = "") -> str:
        index = ",".join(filter(None, [self.variant, piece]))
        return rf"{letter}_{{\text{{{index}}}}}" if index else letter

    def _root(self, at: Point) -> float:
        numbers = [at[symbol] for symbol in self.symbols.values()]
        return scipy.optimize.brentq(
            lambda time: self._p(time, *numbers) - at[self.R], -FARTHEST, FARTHEST, xtol=1e-10
        )

    @cached_property
    def _package_starts(self) -> list[Point]:
        points = []
        for at, ratio in zip(self._domain.points, RATIOS):
            start = release_time(ratio=ratio, **self.arguments(_by_name(at)))
            points.append(at | {self.R: ratio, self.d: start})
        return points

    @cached_property
    def _constants(self) -> dict[sp.Symbol, sp.Expr]:
        """The abbreviations that do not depend on the start."""
        return {x: meaning for x, meaning in self.defined.items() if x.name in CONSTANTS}

    @cached_property
    def _where(self) -> Any:
        symbols = self.symbols
        if "t_b" in symbols:
            return symbols["t_b"] < symbols["u_b" if self.state.b_waits else "P_B"]
        if "lambda_b1" in symbols:
            return sp.Ne(symbols["lambda_b"], symbols["lambda_b1"])
        return sp.true

    @cached_property
    def _domain(self) -> Domain:
        ranges = dict.fromkeys(self.symbols.values(), SPAN) | {self.R: (0, 0.999)}
        return Domain(ranges, self._where, defined=self._constants, wide=True)

    @cached_property
    def _p(self) -> Callable[..., Any]:
        return self._chance_in("math")

    @cached_property
    def _p_of_arrays(self) -> Callable[..., Any]:
        return self._chance_in("numpy")

    def _chance_in(self, library: str) -> Callable[..., Any]:
        """p as a function of the start and the line, which computes each abbreviation once."""

        def assignments_and_result(chance: sp.Expr) -> tuple[list[Any], sp.Expr]:
            return list(self.defined.items()), chance

        # lambdify's hook for common subexpressions turns the assignments into local variables.
        options = dict(cse=assignments_and_result, docstring_limit=0, use_imps=False)
        arguments = [self.d, *self.symbols.values()]
        return sp.lambdify(arguments, self.chance, library, **options)


def _by_name(at: Point) -> Line:
    return {symbol.name: number for symbol, number in at.items()}
