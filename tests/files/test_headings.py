import pytest

from lotsched import InputError
from lotsched.files.headings import Heading

# The heading, and the time unit and unknown words in it.
USUAL = {
    "product": ["Item", "SKU", "Part No.", "Product name", "names"],
    "demand_rate": [
        "Demand (D)",
        "Annual demand = year",
        "Avg daily usage = day",
        "demandPerWeek = week",
        "Demand, pcs/d = day",
        "demand_rate (1000s/day) = day ? 1000s",
        "Demand (per 4 weeks) ? 4 weeks",
        "Demand per unit time ? period",
        "Demand p.w. = week",
        "Demand kg/month = month ? kg",
    ],
    "production_rate": [
        "Run rate (UPH) = hour",
        "Run rate (units/h) = hour",
        "Capacity per shift = shift",
        "Output (p)",
    ],
    "time_per_unit": [
        "Time per piece",
        "Cycle time / s = second",
        "Seconds per piece = second",
        "Cycle time (s/unit) = second",
        "production_rate (min/pc) = minute",
    ],
    "setup_time": [
        "Changeover time",
        "C/O time / min = minute",
        "Set-up hours = hour",
        "Setup (min) = minute",
        "setup_time_h = hour",
        "Setup time（h） = hour",
        "Setup time (s)",
        "Setup time (m) ? m",
    ],
    "setup_cost": [
        "Setup cost per run",
        "Cost per set-up",
        "Changeover cost/batch",
        "Setup ($)",
        "Setup cost / EUR",
        "Setup cost (S$)",
        "Setup cost (SEK)",
        "Setup cost (k€) ? k¤",
        "setup_cost (per hour) ? hour",
    ],
    "holding_cost": [
        "Holding cost (h)",
        "Holding cost (€/Stk*a) = year",
        "Holding cost % ? %",
        "Holding cost percent ? %",
        "holding_cost (per an item)",
        "Holding cost p.a. = year",
        "holding_cost (p/a) = year",
        "holding_cost (€/Stk./a) = year",
        "Carrying cost per unit per annum = year",
        "holding_cost (cents/day) = day ? cents",
    ],
    "": [
        "delivery_day",
        "Min demand",
        "Capacity (%)",
        "Setup cost per unit",
        "Holding cost per $ per year",
        "Holding cost p.m.",
        "Sales ($)",
        "Production hours",
        "Capacity (h/week)",
        "Setups per year",
        "Setup cost per hour",
        "Product cost",
        "Unit cost",
        "Lead time",
    ],
}
MAPPED = {
    "demand_rate": [
        "Jahresbedarf = year",
        "Bi-weekly demand = week ? bi",
        "Demand last 6 months ? 6 months",
        "Bedarf in Tsd. ? tsd",
        "Demand p.m. ? pm",
        "Demande par semaine = week",
        "Спрос в день = day",
        "年需求量 = year",
        "Kysyntä (kpl/vrk) ? kpl vrk",
    ],
    "production_rate": [
        "每小时产量 = hour",
        "Leistung (Stück/Std.) = hour",
        "Producción por día = day",
    ],
    "setup_time": [
        "Rüstzeit in Minuten = minute",
        "Temps d'arrêt (h) = hour",
        "Tiempo de cambio y limpieza",
        "Rüstminuten = minute",
        "Наладка в минутах = minute",
        "段取時間",
        "段取時間（分） = minute",
    ],
    "setup_cost": ["段取費（日本円）", "Rüstkosten je Los ? los"],
    "holding_cost": ["Coût de stockage par an = year", "Koszt (zł/szt./rok) = year"],
}


@pytest.mark.parametrize(
    ("column", "case", "mapped"),
    [(k, x, table is MAPPED) for table in (USUAL, MAPPED) for k in table for x in table[k]],
)
def test_a_heading_gives_its_column_and_unit(column, case, mapped):
    case, _, unknown = case.partition(" ? ")
    text, _, unit = case.partition(" = ")
    heading = Heading(text, name=column if mapped else "")
    assert heading.column == column
    if column:
        assert (heading.units, " ".join(sorted(heading.unknown))) == (set(unit.split()), unknown)


def table(*production):
    """One product, with 20 under the first of these headings and 50 under the second."""
    columns = {"product": "A", "demand_rate": 0.001, "setup_time": 1, "holding_cost": 1}
    return columns | dict(zip(production, (20, 50)))


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ("production_rate (crates)", "Output"),
        ("production_rate (min/pc)", "Output"),
        ("production_rate", "production_rate (crates)"),
        ("Output", "Speed (crates)"),
        ("Speed (crates)", "Cycle time"),
        ("Cycle time", "Process time (ticks)"),
    ],
)
def test_our_name_comes_first_then_a_rate_then_clear_units(read, better, worse):
    for headings in ((better, worse), (worse, better)):
        read(table(*headings))
        assert f"columns ignored: {worse!r}" in read.notices


def test_of_several_names_for_the_product_the_first_in_our_list_is_read(read):
    columns = {"Description": "Oat flakes", "SKU": "A7"} | table("Output")
    del columns["product"]
    assert read(columns).names == ("A7",)


def test_a_mapping_that_fits_two_headings_is_refused_though_one_is_clearer(read):
    columns = table("Leistung (Kisten)", "Leistung (Stück)")
    with pytest.raises(InputError, match="production_rate appears twice"):
        read(columns, column={"production_rate": "Leistung"})
    chosen = read(columns, column={"production_rate": "Leistung (Kisten)"})
    assert chosen.production_rate[0] == 20


def test_a_mapping_beats_our_own_name_and_a_usual_one(read):
    for rival in ("production_rate", "Output"):
        chosen = read(table(rival, "Takt (ticks)"), column={"time_per_unit": "Takt"})
        assert chosen.production_rate[0] == 1 / 50
