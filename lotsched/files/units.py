"""Bring a table's columns to one time unit."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from lotsched.arguments import number
from lotsched.errors import InputError
from lotsched.files.faults import Faults
from lotsched.files.headings import DURATIONS, Heading
from lotsched.files.words import option, unit_named

# What only the plant can state, with the most that it can be.
CALENDAR = {"hours_per_day": 24, "days_per_year": 366, "days_per_week": 7, "hours_per_shift": 24}
# A unit's length in hours is a number times some of the above.
LENGTHS: dict[str, tuple[float, set[str]]] = {
    "second": (1 / 3600, set()),
    "minute": (1 / 60, set()),
    "hour": (1, set()),
    "shift": (1, {"hours_per_shift"}),
    "day": (1, {"hours_per_day"}),
    "week": (1, {"hours_per_day", "days_per_week"}),
    "month": (1 / 12, {"hours_per_day", "days_per_year"}),
    "quarter": (1 / 4, {"hours_per_day", "days_per_year"}),
    "year": (1, {"hours_per_day", "days_per_year"}),
}


def fixed_ratio(unit: str, other: str) -> float | None:
    """How many of the other unit make one, unless that depends on the plant's working time."""
    size, names = LENGTHS[unit]
    other_size, other_names = LENGTHS[other]
    return size / other_size if names == other_names else None


class Clock:
    """The time unit that the user wants, and the plant's working time in the order of CALENDAR."""

    def __init__(self, unit: Any, *calendar: Any) -> None:
        self.unit = None if unit is None else unit_named(str(unit))
        if unit is not None and not self.unit:
            raise InputError(f"the time unit is one of {', '.join(LENGTHS)}, not {unit!r}")
        self.calendar: dict[str, float] = {}
        for name, given in zip(CALENDAR, calendar):
            if given is None:
                continue
            value = number(name, given)
            if not 0 < value <= CALENDAR[name]:
                raise InputError(f"{name} is above 0 and at most {CALENDAR[name]}, not {value:g}")
            self.calendar[name] = value

    def convert(
        self, columns: Mapping[Heading, Any], notices: list[str], spare: Collection[str] = ()
    ) -> dict[str, Any]:
        """The arguments of Products, from the columns as they stand, demand first.

        The `spare` columns may go unused, so they have no say in the table's unit.
        """
        timed = [heading for heading in columns if heading.column != "setup_cost"]
        nonzero = [heading for heading in timed if np.any(columns[heading])]
        units = self._units(timed, nonzero, spare, notices)
        target = self.unit or next(iter(units.values()), "")
        # Zero is the same in every unit.
        changed = {x: unit for x, unit in units.items() if unit != target and x in nonzero}
        if changed:
            uses = ", ".join(f"{x.text!r} (in {unit}s)" for x, unit in changed.items())
            if lacking := self.lacking([target, *changed.values()]):
                raise InputError(
                    f"to bring {uses} to one time unit, the {target}, state the plant's working "
                    f"time with {option(*lacking)}"
                )
            notices.append(f"converted to {target}s: {uses}")
        data: dict[str, Any] = {"time_unit": target or None}
        for heading, values in columns.items():
            if heading in changed:
                length = self._hours(changed[heading]) / self._hours(target)
                values = values * length if heading.column in DURATIONS else values / length
            data[heading.slot] = 1 / values if heading.column == "time_per_unit" else values
        return data

    def lacking(self, units: Iterable[str]) -> list[str]:
        """What the plant has yet to state, if these units are to be brought to one."""
        factors = [LENGTHS[unit][1] for unit in units]
        lacking = []
        for name in CALENDAR:
            users = [names for names in factors if name in names]
            cancels = len(users) in (0, len(factors))
            if not cancels and name not in self.calendar:
                lacking.append(name)
        return lacking

    def _hours(self, unit: str) -> float:
        """What the plant has not stated cancels in every ratio that we take."""
        size, names = LENGTHS[unit]
        return size * math.prod(self.calendar.get(name, 1) for name in names)

    def _units(
        self,
        headings: Sequence[Heading],
        nonzero: Sequence[Heading],
        spare: Collection[str],
        notices: list[str],
    ) -> dict[Heading, str]:
        """The time unit of each column; empty if neither the table nor the user names any."""
        faults = Faults()
        stated = {}
        for heading in headings:
            if len(heading.units) > 1:
                both = " and ".join(sorted(heading.units))
                faults.append(f"{heading.text!r} names {both}; keep one unit")
            elif heading.durations:
                stated[heading] = "hour"
            elif heading.units:
                stated[heading] = min(heading.units)
        faults.refuse()
        named = {x: unit for x, unit in stated.items() if not x.durations}
        usual = self._usual({x: unit for x, unit in named.items() if x.slot not in spare})
        bare = ", ".join(repr(x.text) for x in nonzero if x not in stated)

        if bare and stated and not usual:
            only_spare = all(x.slot in spare and not x.durations for x in stated)
            if not only_spare or len(set(stated.values())) > 1:
                raise InputError(self._ask_for_unit(bare, stated))
            texts = ", ".join(repr(x.text) for x in stated)
            notices.append(f"a time unit is stated only for {texts}, so nothing is converted")
            return {}
        if bare and named:
            notices.append(f"no time unit is stated for {bare}, so the {usual} is assumed")
        elif bare and self.calendar and not stated:
            notices.append("no heading names a time unit, so nothing is converted")
        units = {heading: stated.get(heading, usual) for heading in headings}
        return {heading: unit for heading, unit in units.items() if unit}

    def _usual(self, named: Mapping[Heading, str]) -> str:
        """The unit of a column that states none: the rates', the user's, or the only one."""
        of_rates = {unit for heading, unit in named.items() if heading.column.endswith("_rate")}
        if len(of_rates) == 1:
            return of_rates.pop()
        if self.unit:
            return self.unit
        of_all = set(named.values())
        return of_all.pop() if len(of_all) == 1 else ""

    def _ask_for_unit(self, bare: str, stated: Mapping[Heading, str]) -> str:
        only_durations = all(heading.durations for heading in stated)
        reason = "table holds durations" if only_durations else "other units differ"
        message = f"the {reason}, so name the unit of {bare} with {option('time_unit')}"
        if lacking := self.lacking(stated.values()):
            return f"{message}, and state the plant's working time with {option(*lacking)}"
        if lacking := self.lacking([*stated.values(), "day"]):
            return f"{message}; if that is the day, add {option(*lacking)}"
        return message
