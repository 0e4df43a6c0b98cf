"""The thesis's figures and tables, each a function of its data, with the book's as the default.

A `figure_` function returns a Matplotlib figure. A `table_` function returns the columns of a
table, and a `data_` function those that a figure plots. Wherever the data is a plant, it is a
product table: a path, a bundled name, a DataFrame or `Products`.
"""

from lotsched.figures.assembly import figure_4_6, figure_4_7, figure_4_8, figure_4_9
from lotsched.figures.classical import figure_2_1
from lotsched.figures.deliveries import figure_4_1, figure_4_2, figure_4_3
from lotsched.figures.idle import figure_3_1, figure_3_2, figure_3_3
from lotsched.figures.planning import (
    data_5_1,
    data_5_2,
    data_5_3,
    data_5_4,
    data_5_5,
    figure_5_1,
    figure_5_2,
    figure_5_3,
    figure_5_4,
    figure_5_5,
    table_5_1,
    table_5_2,
    table_5_3,
)
from lotsched.figures.problems import table_baker, table_bomberger
from lotsched.figures.states import figure_4_4, figure_4_5
from lotsched.figures.switch import figure_3_4, figure_3_5, figure_3_6, figure_3_7, figure_3_8

__all__ = [
    "data_5_1",
    "data_5_2",
    "data_5_3",
    "data_5_4",
    "data_5_5",
    "figure_2_1",
    "figure_3_1",
    "figure_3_2",
    "figure_3_3",
    "figure_3_4",
    "figure_3_5",
    "figure_3_6",
    "figure_3_7",
    "figure_3_8",
    "figure_4_1",
    "figure_4_2",
    "figure_4_3",
    "figure_4_4",
    "figure_4_5",
    "figure_4_6",
    "figure_4_7",
    "figure_4_8",
    "figure_4_9",
    "figure_5_1",
    "figure_5_2",
    "figure_5_3",
    "figure_5_4",
    "figure_5_5",
    "table_5_1",
    "table_5_2",
    "table_5_3",
    "table_baker",
    "table_bomberger",
]
