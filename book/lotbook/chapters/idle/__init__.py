"""For section 3.1, on idle time."""

from lotbook.chapters.idle import experiments, pictures
from lotbook.chapters.idle.bench import Bench

__all__ = ["Bench", "experiments", "pictures"]
