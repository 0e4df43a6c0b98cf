import numpy as np
import pytest
from scipy import stats

from lotsched import InputError
from lotsched.probability.intervals import half_width


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_each_column_gets_the_interval_of_scipys_t_test(confidence):
    sample = np.random.default_rng(0).exponential(size=(7, 3))
    low, high = stats.ttest_1samp(sample, 0).confidence_interval(confidence)
    assert half_width(sample, confidence) == pytest.approx((high - low) / 2)
    assert half_width(list(sample[:, 0]), confidence) == pytest.approx((high - low)[0] / 2)


def test_the_interval_of_a_small_sample_covers_the_mean_95_times_in_100():
    samples = np.random.default_rng(1).normal(size=(4, 20_000))
    assert np.mean(abs(samples.mean(0)) < half_width(samples)) == pytest.approx(0.95, abs=0.005)


@pytest.mark.parametrize(("values", "confidence"), [([1], 0.95), (3, 0.95), ([1, 2], 95)])
def test_what_has_no_interval_is_refused(values, confidence):
    with pytest.raises(InputError):
        half_width(values, confidence)
