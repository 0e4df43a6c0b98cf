"""For section 3.2, on the zero switch rule."""

from lotbook.chapters.switch import moves, pictures, powers
from lotbook.chapters.switch.bench import Bench
from lotbook.chapters.switch.survey import Survey

__all__ = ["Bench", "Survey", "moves", "pictures", "powers"]
