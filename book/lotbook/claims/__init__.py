"""What a notebook calls to state a result, check it and show it."""

from lotbook.claims.algebra import split_sums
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
)
from lotbook.claims.page import equation, figure, plain, say, show, table
from lotbook.claims.samples import Loss, mean_of, share_of
from lotbook.claims.sliders import Choice, Curve, Line, Panel, Root, Slider, live
from lotbook.claims.stale import checking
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
    "split_sums",
    "table",
]
