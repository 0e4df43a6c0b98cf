"""Figure 2-1 draws the data that it is given."""

import numpy as np
import pytest

from lotsched.errors import InputError
from lotsched.figures.classical import figure_2_1


def test_the_sawtooth_holds_half_its_peak_on_average():
    [curve] = figure_2_1(demand_rate=30, production_rate=50, cycle_time=5).axes[0].lines
    time, stock = curve.get_data()
    assert (time[-1], stock.max()) == pytest.approx((10, 60))
    assert np.trapezoid(stock, time) / 10 == pytest.approx(30)


@pytest.mark.parametrize(
    "data", [dict(demand_rate=4), dict(cycle_time=0), dict(production_rate=float("inf"))]
)
def test_unfit_data_is_refused(data):
    with pytest.raises(InputError, match=next(iter(data))):
        figure_2_1(**data)
