"""For section 4.6, on assembly."""

from lotbook.chapters.assembly import experiments, pictures
from lotbook.chapters.assembly.bench import Bench
from lotbook.chapters.assembly.many import ManyParts

__all__ = ["Bench", "ManyParts", "experiments", "pictures"]
