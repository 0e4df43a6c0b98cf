"""The command line. Results go to standard output, everything else to standard error."""

import argparse
import importlib.util
import json
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

import lotsched
from lotsched import ConvergenceError, InputError, export
from lotsched.book import ledger


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parser() -> Parser:
    top = Parser(prog="lotsched", description=lotsched.__doc__)
    top.add_argument("--version", action="version", version=f"lotsched {version('lotsched')}")
    commands = top.add_subparsers(metavar="COMMAND", required=True)

    def command(action: Any, *, reads_table: bool = False) -> Any:
        sub = commands.add_parser(
            action.__name__, help=action.__doc__, description=action.__doc__, allow_abbrev=False
        )
        sub.set_defaults(action=action)
        if reads_table:
            table = "CSV, TSV or xlsx file with all columns in one time unit; or bomberger, baker"
            sub.add_argument("table", metavar="TABLE", help=table)
            sub.add_argument("--encoding", metavar="NAME", help="of a file that is not Unicode")
            sub.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
            formats = sub.add_mutually_exclusive_group()
            formats.add_argument("--json", action="store_true", help="print JSON")
            formats.add_argument("--csv", action="store_true", help="print CSV")
        return sub.add_argument

    add = command(schedule, reads_table=True)
    add("--slowdown", action="store_true", help="let a run begin at the demand rate")
    add("--early-start", action="store_true", help="let a run start before stock runs out")
    add("--sequence", metavar="A,B,A,C", help="time this sequence; quote names as in CSV")
    add("--seed", type=int, default=0, metavar="N", help="of the search (default: 0)")
    add("--steps", type=int, metavar="N", help="effort of the search")
    add("--max-runs", type=int, metavar="N", help="most runs in one cycle")
    add("--time-limit", type=float, metavar="SECONDS", help="then return the best so far")
    add("--plot", type=Path, metavar="FILE", help="draw the schedule as .svg, .png or .pdf")

    command(plan, reads_table=True)

    add = command(check)
    add("claims", nargs="*", metavar="ID_OR_SECTION", help="such as 3.1 or 2.1-llb (default: all)")
    add("--json", action="store_true", help="print JSON")
    add("--perturb", action="store_true", help="also require wrong printed forms to fail")

    add = command(book)
    add("--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build")
    add("--pdf", action="store_true", help="also print DIR/html/lotsched.pdf, with Chromium")
    return top


def schedule(args: argparse.Namespace) -> None:
    """Find a cyclic schedule that can be run, or time a given sequence."""
    products = lotsched.read_products(args.table, encoding=args.encoding, decimal=args.decimal)
    if args.plot:
        export.check_plot_path(args.plot)
    result = lotsched.schedule(
        products,
        sequence=None if args.sequence is None else export.split_names(args.sequence),
        slowdown=args.slowdown,
        early_start=args.early_start,
        seed=args.seed,
        steps=args.steps,
        max_runs=args.max_runs,
        time_limit=args.time_limit,
        progress=sys.stderr.isatty(),
    )
    if args.plot:
        export.save_plot(result, args.plot)
    _print_result(result, "runs", args)


def plan(args: argparse.Namespace) -> None:
    """Plan lot sizes and delivery times when raw parts arrive at random times."""
    products = lotsched.read_products(args.table, encoding=args.encoding, decimal=args.decimal)
    _print_result(lotsched.plan(products), "products", args)


def check(args: argparse.Namespace) -> None:
    """Rerun derivations, and print the verdicts on the thesis's claims."""
    _require_toolchain()
    from lotsched.book.execute import check_claims

    claims = check_claims(args.claims, perturb=args.perturb)
    print(ledger.to_json(claims) if args.json else ledger.to_text(claims))


def book(args: argparse.Namespace) -> None:
    """Execute every notebook and build the book."""
    _require_toolchain()
    from lotsched.book.build import build_book

    print(build_book(args.out, pdf=args.pdf))


def _print_result(result: Any, rows: str, args: argparse.Namespace) -> None:
    if args.json:
        print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    elif args.csv:
        sys.stdout.write(export.to_csv(result.to_dict()[rows]))
    else:
        print(result)


def _require_toolchain() -> None:
    if not all(map(importlib.util.find_spec, ("jupyter_book", "papermill", "sympy"))):
        raise InputError('this command needs the extra "book": pip install ".[book]" in a checkout')


def main(argv: Sequence[str] | None = None) -> int:
    def report(message: object, *_: Any, **__: Any) -> None:
        print(f"lotsched: {message}", file=sys.stderr)

    if hasattr(sys.stdout, "reconfigure"):  # a name must not fail on a narrow console encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = report
            args = parser().parse_args(argv)
            args.action(args)
            sys.stdout.flush()
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        report(error)
        return 2
    except (ConvergenceError, ledger.BookError) as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        report("interrupted")
        return 130
    return 0
