"""The thesis's figures and tables, each a function of its data."""

from lotsched.figures.idle import figure_3_1, figure_3_2, figure_3_3

__all__ = ["figure_3_1", "figure_3_2", "figure_3_3"]
