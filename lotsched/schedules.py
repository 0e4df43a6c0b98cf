"""A cyclic schedule that a machine can run, and how it is shown."""

import csv
import io
import shlex
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from tabulate import tabulate

from lotsched.products import Products

OPTIMAL_GAP = 1e-4  # a gap to the lower bound that counts as closed


@dataclass(frozen=True)
class Run:
    """One setup and the lot that follows it. Times count from the start of the cycle.

    Attributes:
        product: the product's name.
        setup_start: when the setup begins.
        start: when production begins, at the demand rate until `full_rate_from`.
        full_rate_from: when production reaches the full rate; `start` unless the run is slowed.
        end: when production ends.
        lot_size: the units made, at both rates together.
    """

    product: str
    setup_start: float
    start: float
    full_rate_from: float
    end: float
    lot_size: float


@dataclass(frozen=True)
class ShorterCycle:
    """A cycle with fewer `runs` than the best one. Pass its `sequence` to `schedule` for times."""

    runs: int
    cycle_time: float
    cost: float
    sequence: list[str]


@dataclass(frozen=True)
class Schedule:
    """Runs that repeat for ever, as returned by `schedule`. Costs are per unit of time.

    Attributes:
        products: the product table.
        cycle_time: T, the time after which the runs repeat.
        cost: setup and holding cost.
        lower_bound: a cost that no schedule with the same options can beat.
        runs: the runs of one cycle, in time order.
        common_cycle_cost: the cost of the best cycle that makes every product once.
        slowdown: whether a run may begin at the demand rate (section 3.1).
        early_start: whether a run may start before its stock is used up (section 3.2).
        slowdown_saving: the share of cost that slowing down saves on this sequence, whether
            or not this schedule does so; None if unknown, as after an interruption.
        early_start_saving: the same for early starts, at a local optimum. Unless they were asked
            for, the work on this is limited, so it may be None for a cycle of over 122 runs.
        stopped: why the work ended: "finished", "step limit", "time limit" or "interrupted".
        note: what limits the claim to be optimal; empty if nothing does.
        shorter: a few cycles with fewer runs that the search found, the shortest first. Each has
            `runs` (a count), `cycle_time`, `cost` and `sequence`.
        enumerated_runs: the search has ruled out every cycle of up to this many runs; 0 if the
            sequence was given.
    """

    products: Products
    cycle_time: float
    cost: float
    lower_bound: float
    runs: tuple[Run, ...]
    common_cycle_cost: float
    slowdown: bool
    early_start: bool
    slowdown_saving: float | None
    early_start_saving: float | None
    stopped: str
    note: str
    shorter: tuple[ShorterCycle, ...] = field(default=(), hash=False)
    enumerated_runs: int = 0

    @property
    def sequence(self) -> list[str]:
        """The names of the products, in the order of the runs."""
        return [run.product for run in self.runs]

    @property
    def gap(self) -> float | None:
        """The share by which the cost exceeds the lower bound; None if the bound is zero."""
        return max(self.cost / self.lower_bound - 1, 0.0) if self.lower_bound > 0 else None

    @property
    def optimal(self) -> bool:
        """Whether the lower bound proves that no schedule is more than 0.01% cheaper."""
        return bool(self.cost <= self.lower_bound * (1 + OPTIMAL_GAP))

    @property
    def saving(self) -> float:
        """The share of the common cycle's cost that is saved; negative for a worse schedule."""
        return round(1 - self.cost / self.common_cycle_cost, 12) + 0.0  # never -0.0

    def to_dict(self) -> dict[str, Any]:
        """Convert the schedule to plain data, fit for strict JSON.

        Returns:
            Every attribute but `products`, and also `time_unit`, `gap`, `optimal` and `saving`.
        """
        names = [entry.name for entry in fields(self) if entry.name != "products"]
        figures = {name: getattr(self, name) for name in names}
        return figures | {
            "runs": list(map(asdict, self.runs)),
            "shorter": list(map(asdict, self.shorter)),
            "time_unit": self.products.time_unit,
            "gap": self.gap,
            "optimal": self.optimal,
            "saving": self.saving,
        }

    def __str__(self) -> str:
        parts = [self._run_table(), self._summary(), self.note, self._shorter_table()]
        return "\n\n".join(part for part in parts if part)

    def _run_table(self) -> str:
        columns = ["product", "setup_start", "start", "full_rate_from", "end", "lot_size"]
        if not self.slowdown:
            columns.remove("full_rate_from")
        rows = [[getattr(run, column) for column in columns] for run in self.runs]
        headers = [column.replace("_", " ") for column in columns]
        return tabulate(rows, headers, floatfmt=".6g", disable_numparse=[0])

    def _summary(self) -> str:
        verdict = ": the schedule is optimal" if self.optimal else ""
        gap = "" if self.gap is None else f" (gap {self.gap:.2%}{verdict})"
        unit = self.products.time_unit
        units = f" {unit.removesuffix('s')}s" if unit else ", in the time unit of the table"
        figures = [
            ("Cycle time", f"{self.cycle_time:.6g}{units}"),
            ("Runs", str(len(self.runs))),
            ("Cost", f"{self.cost:.6g} per {unit or 'unit of time'}"),
            ("Lower bound", f"{self.lower_bound:.6g}{gap}"),
            ("Common cycle", f"{self.common_cycle_cost:.6g} (saving {self.saving:.2%})"),
            ("Slowing down", _worth(self.slowdown_saving, self.slowdown)),
            ("Starting early", _worth(self.early_start_saving, self.early_start)),
            ("Stopped", self.stopped),
        ]
        return tabulate(figures, tablefmt="plain", disable_numparse=True)

    def _shorter_table(self) -> str:
        if not self.shorter:
            return ""
        rows = []
        for cycle in self.shorter:
            extra_cost = _share(cycle.cost / self.cost - 1)
            rows.append((cycle.runs, f"{cycle.cycle_time:.6g}", f"{cycle.cost:.6g}", extra_cost))
        headers = ["runs", "cycle time", "cost", "extra cost"]
        table = tabulate(rows, headers, disable_numparse=True, stralign="right")
        head, rule, *lines = table.split("\n")
        # The options stay out of the table, which would pad them and break them at a newline.
        lines = [f"{line}  {_option(cycle.sequence)}" for line, cycle in zip(lines, self.shorter)]
        title = "Shorter cycles; to get one, add its option to the same command:"
        return "\n".join([title, head, rule, *lines])


def _option(sequence: list[str]) -> str:
    """The names as one line of CSV, quoted for a POSIX shell."""
    line = io.StringIO()
    csv.writer(line).writerow(sequence)
    names = line.getvalue().removesuffix("\r\n")
    if names.startswith("-"):  # on its own, this would pass for another option
        return f"--sequence={shlex.quote(names)}"
    return f"--sequence {shlex.quote(names)}"


def _share(share: float) -> str:
    if share == 0:
        return "nothing"
    if share < 5e-5:
        return "under 0.01%"
    return f"{share:.2%}"


def _worth(saving: float | None, allowed: bool) -> str:
    if saving is None:
        return "not known"
    verb = "saves" if allowed else "would save"
    return f"{verb} {_share(saving)} on this sequence"
