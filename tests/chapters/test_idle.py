from lotbook.chapters.idle import experiments


def test_the_plants_that_test_the_slowed_bound_refute_its_rivals():
    over_slowed, over_classical = experiments.near_the_bound()
    assert over_slowed.min() >= 1
    assert over_classical.min() < 1
    assert (over_slowed / 1.001).min() < 1  # a bound that is 0.1% higher
