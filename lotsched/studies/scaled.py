"""Plants given in the thesis's own terms."""

from typing import Any

import numpy as np

from lotsched.products import Products


def scaled_plant(*, rho: Any, s: Any, H: Any, A: Any = 0) -> Products:
    """Products with unit demand, from loads, setup times, scaled holding costs and setup costs."""
    loads = np.asarray(rho, dtype=float)
    return Products(
        demand_rate=1,
        production_rate=1 / loads,
        setup_time=s,
        setup_cost=A,
        holding_cost=2 * np.asarray(H) / (1 - loads),
    )
