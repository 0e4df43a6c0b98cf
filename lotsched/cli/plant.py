"""The commands for a user's own plant: schedule and plan."""

import argparse
import json
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import lotsched
from lotsched.cli import export
from lotsched.files.units import CALENDAR
from lotsched.progress import status_line


def add_commands(command: Callable[..., argparse.ArgumentParser]) -> None:
    add = _reads_a_table(command(schedule)).add_argument
    add("--slowdown", action="store_true", help="let a run begin at the demand rate")
    add("--early-start", action="store_true", help="let a run start before stock runs out")
    add("--sequence", metavar="A,B,A,C", help="time this sequence; quote names as in CSV")
    add("--seed", type=int, default=0, metavar="N", help="of the search (default: 0)")
    add("--steps", type=int, metavar="N", help="effort of the search")
    add("--max-runs", type=int, metavar="N", help="most runs in one cycle")
    add("--time-limit", type=float, metavar="SECONDS", help="then return the best so far")
    add("--plot", type=Path, metavar="FILE", help="draw the schedule as .svg, .png or .pdf")

    _reads_a_table(command(plan))


def _reads_a_table(sub: argparse.ArgumentParser) -> argparse.ArgumentParser:
    sub.add_argument("table", metavar="TABLE", help="CSV, TSV or xlsx; or bomberger, baker, mill")
    add = sub.add_argument_group("reading the table").add_argument
    add("--column", action="append", metavar="NAME=HEADING", help="your heading for a column")
    add("--time-unit", metavar="UNIT", help="of the results (default: that of demand)")
    for name in CALENDAR:
        add(f"--{name.replace('_', '-')}", type=float, metavar="N", help="that the plant works")
    add("--encoding", metavar="NAME", help="of a file that is not Unicode")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    formats = sub.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print JSON")
    formats.add_argument("--csv", action="store_true", help="print CSV, in UTF-8")
    semicolons = "print CSV with semicolons and decimal commas"
    formats.add_argument("--csv-semicolon", action="store_true", help=semicolons)
    return sub


def _products(args: argparse.Namespace, deliveries: bool) -> lotsched.Products:
    names = ("encoding", "decimal", "column", "time_unit", *CALENDAR)
    options = {name: getattr(args, name) for name in names}
    with _status("reading the table"):
        return lotsched.read_products(args.table, deliveries=deliveries, **options)


def _status(activity: str) -> AbstractContextManager[None]:
    return status_line(lambda: activity) if sys.stderr.isatty() else nullcontext()


def schedule(args: argparse.Namespace) -> None:
    """Find a cyclic schedule that can be run, or time a given sequence."""
    products = _products(args, deliveries=False)
    if args.plot:
        export.check_plot_path(args.plot)
    sequence = None
    if args.sequence is not None:
        sequence = export.split_names(args.sequence)
    result = lotsched.schedule(
        products,
        sequence=sequence,
        slowdown=args.slowdown,
        early_start=args.early_start,
        seed=args.seed,
        steps=args.steps,
        max_runs=args.max_runs,
        time_limit=args.time_limit,
        progress=sys.stderr.isatty(),
    )
    if args.plot:
        with _status("drawing the plot"):
            export.save_plot(result, args.plot)
    _print_result(result, "runs", args)


def plan(args: argparse.Namespace) -> None:
    """Plan lot sizes and delivery times when raw parts arrive at random times."""
    products = _products(args, deliveries=True)
    with _status("planning"):
        result = lotsched.plan(products)
    _print_result(result, "products", args)


def _print_result(result: Any, rows: str, args: argparse.Namespace) -> None:
    with _status("laying out the result"):
        if args.json:
            text = json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n"
        elif args.csv or args.csv_semicolon:
            text = export.to_csv(result.to_dict()[rows], semicolon=args.csv_semicolon)
            if hasattr(sys.stdout, "reconfigure"):
                sys.stdout.reconfigure(encoding="utf-8")
        else:
            text = f"{result}\n"
    sys.stdout.write(text)
