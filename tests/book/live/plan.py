"""The numbers of the live figure "plan", from the package."""

from scipy.special import ndtr

from lotsched import Products, plan


def numbers(values):
    products = Products(
        demand_rate=[100] * 3,
        production_rate=300 / values["load"],
        setup_time=values["s"],
        holding_cost=0.1,
        raw_holding_cost=0.1 * values["raw_value"],
        delivery_sd=values["sigma"],
    )
    best = plan(products)
    early = -float(best.delivery_offset[0])
    return {
        "order early by, days": early,
        "on time, %": 100 * ndtr(early / values["sigma"]),
        "cycle T": float(best.cycle_time[0]),
        "price of machine time θ": best.theta,
        "cost a day": best.cost,
        "with punctual deliveries": best.without_deliveries.cost,
    }
