"""For section 7.2, which runs the plan and the schedule together."""

from lotbook.chapters.hierarchy import experiments, pictures

__all__ = ["experiments", "pictures"]
