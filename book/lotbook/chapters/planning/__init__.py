"""For chapter 5, on when deliveries matter."""

from lotbook.chapters.planning import experiments, pictures
from lotbook.chapters.planning.bench import Bench, standard_normal

__all__ = ["Bench", "experiments", "pictures", "standard_normal"]
