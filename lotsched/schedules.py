"""A cyclic schedule that a machine can run, and how it is shown."""

from dataclasses import asdict, dataclass
from typing import Any

from tabulate import tabulate

from lotsched.products import Products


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
        early_start_saving: the same for early starts, at a local optimum.
        stopped: why the work ended: "finished", "step limit", "time limit" or "interrupted".
        note: what limits the claim to be optimal; empty if nothing does.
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

    @property
    def sequence(self) -> list[str]:
        """The names of the products, in the order of the runs."""
        return [run.product for run in self.runs]

    @property
    def gap(self) -> float | None:
        """The share by which the cost exceeds the lower bound; None if the bound is zero."""
        return max(self.cost / self.lower_bound - 1, 0.0) if self.lower_bound > 0 else None

    @property
    def saving(self) -> float:
        """The share of the common cycle's cost that is saved; negative for a worse schedule."""
        return round(1 - self.cost / self.common_cycle_cost, 12) + 0.0  # never -0.0

    def to_dict(self) -> dict[str, Any]:
        """The schedule as plain data, fit for strict JSON."""
        figures = {name: value for name, value in vars(self).items() if name != "products"}
        return figures | {
            "runs": list(map(asdict, self.runs)),
            "gap": self.gap,
            "saving": self.saving,
        }

    def __str__(self) -> str:
        columns = ["setup_start", "start", "full_rate_from", "end", "lot_size"]
        if not self.slowdown:
            columns.remove("full_rate_from")
        runs = tabulate(
            [[run.product, *(getattr(run, column) for column in columns)] for run in self.runs],
            headers=["product", *(column.replace("_", " ") for column in columns)],
            floatfmt=".6g",
            disable_numparse=[0],
        )
        gap = "" if self.gap is None else f" (gap {self.gap:.2%})"
        figures = [
            ("Cycle time", f"{self.cycle_time:.6g}, in the time unit of the table"),
            ("Runs", str(len(self.runs))),
            ("Cost", f"{self.cost:.6g} per unit of time"),
            ("Lower bound", f"{self.lower_bound:.6g}{gap}"),
            ("Common cycle", f"{self.common_cycle_cost:.6g} (saving {self.saving:.2%})"),
            ("Slowing down", _worth(self.slowdown_saving, self.slowdown)),
            ("Starting early", _worth(self.early_start_saving, self.early_start)),
            ("Stopped", self.stopped),
        ]
        summary = tabulate(figures, tablefmt="plain", disable_numparse=True)
        return f"{runs}\n\n{summary}\n\n{self.note}".rstrip()


def _worth(saving: float | None, allowed: bool) -> str:
    if saving is None:
        return "not known"
    amount = "nothing" if saving == 0 else "under 0.01%" if saving < 1e-4 else f"{saving:.2%}"
    return f"{'saves' if allowed else 'would save'} {amount} on this sequence"
