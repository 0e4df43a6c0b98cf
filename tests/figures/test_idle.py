import pytest

from lotsched import InputError, schedule
from lotsched.figures.idle import figure_3_1, figure_3_2, figure_3_3
from lotsched.studies.scaled import scaled_plant


@pytest.mark.parametrize(
    ("draw", "sequence"), [(figure_3_1, "12"), (figure_3_2, "1213"), (figure_3_3, "123")]
)
def test_the_cycle_drawn_is_the_one_that_the_solver_finds(draw, sequence):
    count = len(set(sequence))
    products = scaled_plant(rho=[0.2, 0.05, 0.1][:count], s=2, H=[9, 0.1, 0.2][:count])
    solved = schedule(products, sequence=list(sequence), slowdown=True)
    times, _ = draw(products).axes[1].lines[0].get_data()
    assert times[-1] == pytest.approx(solved.cycle_time, rel=1e-4)


def test_a_plant_of_another_size_is_refused():
    with pytest.raises(InputError, match="shows 2 products, not 3"):
        figure_3_1(scaled_plant(rho=[0.1] * 3, s=1, H=1))
