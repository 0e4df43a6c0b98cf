"""For chapter 2, on the classical problem."""

from lotbook.chapters.classical import experiments, pictures
from lotbook.chapters.classical.bench import Bench

__all__ = ["Bench", "experiments", "pictures"]
