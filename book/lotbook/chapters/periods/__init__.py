"""For section 4.5, on several periods."""

from lotbook.chapters.periods import experiments, pictures, solvers, staying
from lotbook.chapters.periods.bench import Bench, TwoPeriods

__all__ = ["Bench", "TwoPeriods", "experiments", "pictures", "solvers", "staying"]
