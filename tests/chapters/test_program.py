import numpy as np
import pytest

from lotbook.chapters import program
from lotsched import plan, studies

TABLE = studies.table_5_1()


def test_the_best_plan_passes_the_assessment_that_the_program_fails():
    assert program.assess(TABLE, plan(TABLE)) == pytest.approx((600.957, 1), abs=1e-3)


def test_a_plant_in_hours_is_the_same_plant():
    days, hours = plan(TABLE), plan(program.in_unit(TABLE, 1 / 8))
    assert hours.lot_size == pytest.approx(days.lot_size)
    assert hours.cost == pytest.approx(days.cost / 8)


def test_only_the_statement_depends_on_the_unit_of_time():
    uses = program.uses_by_unit(TABLE)
    assert np.ptp(uses["the statement, given $H$"]) > 0.1
    assert uses["the comment, given $H$"] == pytest.approx(1.056, abs=5e-4)
    assert uses["section 5.1"] == pytest.approx(1)


@pytest.mark.parametrize("given_H", [True, False])
def test_the_comment_overloads_every_case(given_H):
    run = program.run_given_H if given_H else program.run_program
    assert all(program.assess(x, run(x, as_commented=True)).use > 1 for x in program.cases())


def test_the_comment_is_right_for_one_product():
    one = TABLE.replace(**{k: v[:1] for k, v in vars(TABLE).items() if v is not None})
    printout = program.run_given_H(one, as_commented=True, rounds=60)
    assert printout.cycle_time == pytest.approx(plan(one).cycle_time, rel=2e-3)
