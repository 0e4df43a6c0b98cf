import pytest

from lotsched import InputError, Products
from lotsched.figures.problems import table_baker, table_bomberger

OWN = Products(demand_rate=1, production_rate=2, setup_time=1, setup_cost=9, holding_cost=4)


@pytest.mark.parametrize(("table", "digit"), [(table_bomberger, 0.1), (table_baker, 0.01)])
def test_our_cycles_are_the_printed_ones(table, digit):
    columns = table()
    printed = [float(x) for x in columns["printed_cycle"]]
    assert columns["recomputed_cycle"] == pytest.approx(printed, abs=digit)


@pytest.mark.parametrize("table", [table_bomberger, table_baker])
def test_other_data_has_its_own_cycles_and_no_printed_ones(table):
    columns = table(OWN)
    assert columns["recomputed_cycle"] == pytest.approx([3])
    assert "printed_cycle" not in columns


def test_an_endless_cycle_is_refused():
    with pytest.raises(InputError, match="no holding_cost"):
        table_baker(OWN.replace(holding_cost=0))
