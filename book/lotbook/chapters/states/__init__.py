"""For section 4.3, on the state of the line."""

from lotbook.chapters.states import experiments, pictures, policies
from lotbook.chapters.states.case import RATIOS, SPAN, Case, value

__all__ = ["RATIOS", "SPAN", "Case", "experiments", "pictures", "policies", "value"]
