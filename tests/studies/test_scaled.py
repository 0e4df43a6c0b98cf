import pytest

from lotsched.studies.scaled import scaled_plant


def test_the_plant_has_the_loads_and_scaled_costs_that_it_was_given():
    plant = scaled_plant(rho=[0.2, 0.5], s=[1, 2], H=[3, 7], A=4)
    assert plant.load == pytest.approx([0.2, 0.5])
    assert plant.scaled_holding_cost == pytest.approx([3, 7])
    assert list(plant.setup_time) == [1, 2] and list(plant.setup_cost) == [4, 4]
