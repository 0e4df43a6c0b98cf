import numpy as np
import pytest
from scipy import special

from lotsched import InputError, plan
from lotsched.models.appendix import rough_quantile, rough_tail, run_program
from lotsched.studies import table_5_1

TABLE = table_5_1()


def test_output_of_the_compiled_listing():
    out = run_program(TABLE)
    assert (out.thetas[-1], out.cost) == pytest.approx((15990.947, 1291.593), abs=1e-3)
    assert out.cycle_time == pytest.approx([114.801, 129.751, 74.631], abs=1e-3)
    assert out.delivery_offset == pytest.approx([-131.604, -96.285, -49.203], abs=1e-3)
    load = np.sum((TABLE.setup_time + out.expected_delay) / out.cycle_time + TABLE.load)
    assert load == pytest.approx(0.969, abs=5e-4)


def test_the_mended_program_finds_the_plan():
    products = TABLE.replace(demand_rate=[0.5, 1, 1.2])
    given = products.replace(holding_cost=products.scaled_holding_cost)
    out = run_program(given, rounds=30, lead_time=np.inf, equation_4=True, quantile=special.ndtri)
    best = plan(products)
    assert (out.thetas[-1], out.cost) == pytest.approx((best.theta, best.cost), rel=1e-10)


def test_the_comments_price_by_hand():
    sum1, sum2, slack = 2 * 3 + 2**0.5 * 2 + 3**0.5 * 1, 3 + 2 + 1, 0.09
    first = run_program(TABLE, as_commented=True).thetas[0]
    assert first == pytest.approx(sum1**2 / (sum2 * slack**2))


def test_the_comments_price_overloads_the_machine():
    out = run_program(TABLE.replace(holding_cost=TABLE.scaled_holding_cost), as_commented=True)
    load = np.sum((TABLE.setup_time + out.expected_delay) / out.cycle_time + TABLE.load)
    assert load == pytest.approx(1.056, abs=5e-4)


def test_two_prices_at_once_are_refused():
    with pytest.raises(InputError, match="choose one"):
        run_program(TABLE, equation_4=True, as_commented=True)


def test_text_is_not_taken_as_true():
    assert run_program(TABLE, equation_4="false").cost == run_program(TABLE).cost
    with pytest.raises(InputError, match="equation_4 must be true or false"):
        run_program(TABLE, equation_4="no")


def test_the_allowance_starts_three_deviations_before_the_offset():
    full = run_program(TABLE, lead_time=np.inf)
    reach = 3 * 60 - full.delivery_offset[0]
    assert run_program(TABLE, lead_time=reach + 1).cost == full.cost
    assert run_program(TABLE, lead_time=reach - 1).cost < full.cost


def test_approximations_keep_their_stated_errors():
    chance, z = np.linspace(0.001, 0.999, 99), np.linspace(0, 6, 99)
    assert rough_quantile(chance) == pytest.approx(special.ndtri(chance), abs=4.5e-4)
    # The listing states 1e-5, which the formula exceeds by a sixth near z = 0.5.
    assert rough_tail(z) == pytest.approx(special.ndtr(-z), abs=1.2e-5)


@pytest.mark.parametrize(
    ("changes", "rounds", "message"),
    [
        (dict(delivery_sd=None), 1, "needs"),
        (dict(raw_holding_cost=None), 1, "needs"),
        ({}, 0, "one round"),
        (dict(setup_time=[1, 0, 1]), 1, "'2' has a zero"),
        (dict(raw_holding_cost=[1, 1, 0]), 1, "'3' has a zero"),
        (dict(raw_holding_cost=1e-25), 1, "log of zero"),
    ],
)
def test_inputs_on_which_the_program_fails(changes, rounds, message):
    with pytest.raises(InputError, match=message):
        run_program(TABLE.replace(**changes), rounds=rounds)
