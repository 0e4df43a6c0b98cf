"""The numbers of the live figure of section 3.2, from a schedule whose runs are really moved."""

from lotsched import Products, schedule
from lotsched.models.switch import exchanges, shifted
from lotsched.simulate.replay import replay


def numbers(values):
    products = Products(
        names=["i", "j", "k"],
        demand_rate=1,
        production_rate=[values["p_i"], 4, 5],
        setup_time=[1, 1, values["s_k"]],
        holding_cost=[values["h_i"], 2, 1],
    )
    before = schedule(products, sequence=list(["ijijik", "ijijk"][int(values["order"])]))
    exchange = exchanges(before)[0]
    to_equal_lots = exchange.cover_i / 2 - exchange.first_cover
    to_empty_run = (before.runs[3].end - before.runs[3].start) / (1 - products.load[0])
    delay = values["share"] / 100 * min(to_equal_lots, to_empty_run)
    after = replay(products, before.cycle_time, shifted(before, 0, delay))
    return {
        "printed test (9) holds": exchange.passes_printed_test,
        "a small exchange pays": exchange.pays,
        "saving on i per unit of delay": exchange.rates[0],
        "cost on j per unit of delay": exchange.rates[1],
        "change in cost at this delay": after.cost - before.cost,
        "this delay δ": delay,
        "cycle T": before.cycle_time,
        "two lots of i last": exchange.cover_i,
        "first lot of i lasts": exchange.first_cover,
        "two lots of j last": exchange.cover_j,
        "first run of j": exchange.first_run,
        "gap of j": exchange.gap,
    }
