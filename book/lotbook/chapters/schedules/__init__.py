"""For section 7.1, on real schedules."""

from lotbook.chapters.schedules import pictures
from lotbook.chapters.schedules.certificate import Theorem
from lotbook.chapters.schedules.survey import NOISE, Survey, classical_timing

__all__ = ["NOISE", "Survey", "Theorem", "classical_timing", "pictures"]
