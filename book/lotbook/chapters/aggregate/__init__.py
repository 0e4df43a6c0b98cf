"""For section 4.4, on lot sizes and delivery times that are chosen together."""

from lotbook.chapters.aggregate import experiments, pictures
from lotbook.chapters.aggregate.bench import Bench
from lotbook.chapters.aggregate.peaks import TwoPeaks

__all__ = ["Bench", "TwoPeaks", "experiments", "pictures"]
