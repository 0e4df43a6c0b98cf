"""The product table that every model starts from."""

import math
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, time, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lotsched.errors import InputError
from lotsched.labels import aligned, as_labels, has_row_numbers, is_labelled

Array = NDArray[np.float64]

REQUIRED_COLUMNS = ("demand_rate", "production_rate", "setup_time", "holding_cost")
OPTIONAL_COLUMNS = ("setup_cost", "raw_holding_cost", "delivery_sd")
# Within these, no product or quotient that a model forms can overflow.
SMALLEST, LARGEST = 1e-30, 1e30
TIMES = (date, time, timedelta, np.datetime64, np.timedelta64)


class Products:
    """Products that share one machine. All rates, times and costs use one time unit.

    Each argument is one number per product, or one number for all. It is kept as a read-only
    array under the same name. A Series or a mapping is matched to the names by its labels, or
    refused. A plain array, a Series with the default index, and the columns of one DataFrame go by
    position.

    Args:
        demand_rate: r, units demanded per unit of time.
        production_rate: p, units made per unit of time at full speed.
        setup_time: s, time to set the machine up for one lot.
        holding_cost: h, cost of holding one finished unit for one unit of time.
        setup_cost: A, cost of one setup.
        raw_holding_cost: h-bar, cost of holding one raw part for one unit of time.
        delivery_sd: sigma, standard deviation of the time at which raw parts arrive.
        names: one distinct name per product; "1", "2", ... by default.
        time_unit: the name of the time unit, such as "day". It only labels results.
        aliases: other spellings of names, as {"1007": "1,007"}. A workbook gives them for numbers
            that it shows otherwise than it stores them.

    Raises:
        InputError: if a value is negative or not finite, a rate is zero, a name is repeated, labels
            do not fit the names, or the load leaves no time for setups.

    Example:
        >>> products = Products(demand_rate=[1, 2], production_rate=4, setup_time=1, holding_cost=8)
        >>> products.load.tolist(), products.slack, products.scaled_holding_cost.tolist()
        ([0.25, 0.5], 0.25, [3.0, 4.0])
    """

    # For tables that were pickled without these.
    time_unit: str | None = None
    aliases: Mapping[str, str] = {}

    def __init__(
        self,
        *,
        demand_rate: ArrayLike,
        production_rate: ArrayLike,
        setup_time: ArrayLike,
        holding_cost: ArrayLike,
        setup_cost: ArrayLike = 0.0,
        raw_holding_cost: ArrayLike | None = None,
        delivery_sd: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        time_unit: str | None = None,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        if time_unit is not None and not (isinstance(time_unit, str) and time_unit.strip()):
            raise InputError(f"time_unit must be a word such as 'day', not {time_unit!r}")
        self.time_unit = time_unit
        columns: dict[str, Any] = dict(
            demand_rate=demand_rate,
            production_rate=production_rate,
            setup_time=setup_time,
            holding_cost=holding_cost,
            setup_cost=setup_cost,
            raw_holding_cost=raw_holding_cost,
            delivery_sd=delivery_sd,
        )
        order: Any
        if names is None:
            self.names, order = _numbered(columns)
        else:
            listed = _listed(names)
            self.names = tuple(map(str, listed))
            aliases = _whole_numbers(listed) | dict(aliases or {})
            order = names if hasattr(names, "iloc") else self.names  # a Series brings its index
        if not self.names:
            raise InputError("the table has no products")
        if len(set(self.names)) < len(self.names):
            [(repeated, _)] = Counter(self.names).most_common(1)
            raise InputError(f"product {repeated!r} is repeated")
        if aliases:
            self.aliases = dict(aliases)

        for column, values in columns.items():
            refuse_times(column, values)
        columns, _ = aligned(columns, order, aliases)
        self.demand_rate = self._column("demand_rate", columns)
        self.production_rate = self._column("production_rate", columns)
        self.setup_time = self._column("setup_time", columns)
        self.holding_cost = self._column("holding_cost", columns)
        self.setup_cost = self._column("setup_cost", columns)
        self.raw_holding_cost = (
            None if raw_holding_cost is None else self._column("raw_holding_cost", columns)
        )
        self.delivery_sd = None if delivery_sd is None else self._column("delivery_sd", columns)

        # Rounding alone can leave a few ulps of slack when the loads add up to one.
        if self.slack <= 1e-12:
            largest = np.argsort(-self.load, kind="stable")[:3]
            shares = ", ".join(f"{self.names[i]!r} ({self.load[i]:.1%})" for i in largest)
            raise InputError(
                f"the load (demand_rate / production_rate, summed) is {self.load.sum():.1%}, which "
                f"leaves no time for setups; the largest contributors are {shares}"
            )

    def _column(self, column: str, columns: Mapping[str, Any]) -> Array:
        try:
            array = np.broadcast_to(np.array(columns[column], dtype=float), len(self))
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{column} needs one number, or one for each of the {len(self)} products"
            ) from None
        in_range = (array >= SMALLEST) & (array <= LARGEST)
        for i in np.flatnonzero(~in_range):
            if fault := value_fault(column, array[i]):
                raise InputError(f"product {self.names[i]!r}, column {column}: {fault}")
        return array

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Products: {len(self)} products at {self.load.sum():.1%} load>"

    @property
    def load(self) -> Array:
        """rho = r / p, the share of the machine's time that each product's runs take."""
        return self.demand_rate / self.production_rate

    @property
    def slack(self) -> float:
        """1 - sum(rho), the share of the machine's time left for setups and idling."""
        return float(1 - self.load.sum())

    @property
    def scaled_holding_cost(self) -> Array:
        """H = h r (1 - rho) / 2: a cycle of length T costs H T per unit of time in stock."""
        return self.holding_cost * self.demand_rate * (1 - self.load) / 2

    def name_of(self, spelling: object) -> str:
        """Look up a product's name by another spelling of it.

        Args:
            spelling: a name or an alias, as text or as a number.

        Returns:
            The product's name. A spelling that fits no product comes back as text.
        """
        text = str(spelling)
        for known in (text, *as_labels([spelling])):
            if known in self.names:
                return known
            if known in self.aliases:
                return self.aliases[known]
        return text

    def replace(self, **changes: Any) -> "Products":
        """Make a copy with the given columns changed.

        Args:
            **changes: new values for any of the arguments of `Products`.

        Returns:
            The new table. This one stays as it is.

        Raises:
            InputError: if the changed table is not valid.
        """
        return Products(**(vars(self) | changes))


def _listed(names: Any) -> list[Any]:
    if not np.iterable(names) or hasattr(names, "columns"):
        raise InputError("names must be a list, or one column, with a name for each product")
    if isinstance(names, set | frozenset) and len(names) > 1:
        warnings.warn("names is a set, so the products' order is left to chance", stacklevel=3)
    return list(names)


def _whole_numbers(names: Sequence[Any]) -> dict[str, str]:
    """Aliases by which the label 101 finds the name 101.0, which pandas makes of it after a gap."""
    return {str(int(x)): str(x) for x in names if isinstance(x, float) and x.is_integer()}


def _numbered(columns: Mapping[str, Any]) -> tuple[tuple[str, ...], tuple[str, ...] | None]:
    """The names "1", "2", ..., and the same again if some column is labelled with them."""
    needed = [columns[column] for column in (*REQUIRED_COLUMNS, "setup_cost")]
    count = max(len(x) if is_labelled(x) else np.asarray(x, dtype=object).size for x in needed)
    names = tuple(str(i + 1) for i in range(count))
    labelled = [x for x in columns.values() if is_labelled(x) and not has_row_numbers(x)]
    # What is computed from a DataFrame's columns has their index, and no name.
    rows = [as_labels(x.keys()) for x in columns.values() if has_row_numbers(x)]
    labels = [as_labels(x.keys()) for x in labelled]
    used = any(set(own) == set(names) and own not in rows for own in labels)
    return names, names if used else None


def refuse(products: Products, faulty: NDArray[np.bool_], reason: str) -> None:
    """Raise for the first product that a model cannot handle; the reason follows its name."""
    if faulty.any():
        raise InputError(f"product {products.names[int(faulty.argmax())]!r} {reason}")


def refuse_times(name: str, values: Any) -> None:
    """Raise for dates and durations, which NumPy would turn into counts of their smallest tick."""
    dtype = getattr(values, "dtype", None)
    kind = getattr(dtype, "kind", "O")  # NumPy's letters: O for objects, m and M for times
    if isinstance(values, Mapping):
        refuse_times(name, list(values.values()))
    elif isinstance(values, list | tuple):
        for value in values:
            refuse_times(name, value)
    elif kind in "mM" or isinstance(values, TIMES):
        raise InputError(f"{name} holds a date or a duration; give plain numbers in one time unit")
    elif kind == "O" and hasattr(values, "__array__"):
        array = np.asarray(values)
        refuse_times(name, list(array.flat) if array.dtype == object else array)


def value_fault(column: str, value: float) -> str | None:
    """Say why a value cannot stand in a column, if it cannot."""
    if not math.isfinite(value):
        return f"{value} is not a finite number"
    if value < 0:
        return f"{value:g} is negative"
    if value == 0 and column == "demand_rate":
        return "a product with zero demand is never made; remove it from the table"
    if value == 0 and column == "production_rate":
        return "a product cannot be made at a rate of zero"
    if value == 0 and column == "time_per_unit":
        return "a product cannot be made in no time"
    if value != 0 and not SMALLEST <= value <= LARGEST:
        return f"{value:g} is outside {SMALLEST:g} to {LARGEST:g}; choose other units"
    return None
