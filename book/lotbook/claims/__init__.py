"""What a notebook calls to state a result, check it and show it."""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from lotbook.claims.algebra import split_sums
from lotbook.claims.page import assume, equation, figure, plain, say, show, table

if TYPE_CHECKING:
    from lotbook.claims.domain import Domain
    from lotbook.claims.evidence import (
        Condition,
        Derived,
        Formula,
        Inequality,
        Missing,
        Numbers,
        Observation,
        Restricted,
        Step,
    )
    from lotbook.claims.samples import Loss, mean_of, share_of
    from lotbook.claims.sliders import Choice, Curve, Line, Panel, Root, Slider, live
    from lotbook.claims.stale import checking, solution
    from lotbook.claims.statements import backs, claim, result

__all__ = [
    "Choice",
    "Condition",
    "Curve",
    "Derived",
    "Domain",
    "Formula",
    "Inequality",
    "Line",
    "Loss",
    "Missing",
    "Numbers",
    "Observation",
    "Panel",
    "Restricted",
    "Root",
    "Slider",
    "Step",
    "assume",
    "backs",
    "checking",
    "claim",
    "equation",
    "figure",
    "live",
    "mean_of",
    "plain",
    "result",
    "say",
    "share_of",
    "show",
    "solution",
    "split_sums",
    "table",
]

# These load on first use, because open cells also run in the page, where there is no NumPy.
_LAZY = ("domain", "evidence", "samples", "sliders", "stale", "statements")


def __getattr__(name: str) -> Any:
    if name in __all__:
        modules = (importlib.import_module(f"{__name__}.{x}") for x in _LAZY)
        return next(getattr(module, name) for module in modules if hasattr(module, name))
    if name[:1].isalpha() and importlib.util.find_spec(f"{__name__}.{name}"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
