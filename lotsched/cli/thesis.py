"""The commands for the thesis: check and book. Each loads its heavy tools only when it runs."""

import argparse
import gc
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from lotsched.errors import InputError
from lotsched.report import formula, require_toolchain


def add_commands(command: Callable[..., argparse.ArgumentParser]) -> None:
    add = command(check).add_argument
    add("claims", nargs="*", metavar="ID_OR_SECTION", help="such as 3.1 or 2.1-llb (default: all)")
    add("--json", action="store_true", help="print JSON")
    add("--perturb", action="store_true", help="also require wrong printed forms to fail")
    add("--mine", metavar="TEXT", help="check your formula, or lines of working; - reads stdin")
    add("--name", metavar="NAME", help="of the formula, where the claim has several")

    add = command(book).add_argument
    add("--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build")
    add("--pdf", action="store_true", help="also print DIR/html/lotsched.pdf, with Chromium")
    add("--changed", action="store_true", help="execute only the notebooks that changed")


def check(args: argparse.Namespace) -> int:
    """Rerun derivations and print the verdicts, or compare a formula of your own."""
    require_toolchain()
    if args.mine is not None or args.name is not None:
        return _check_mine(args)
    from lotbook.builder.check import check_claims
    from lotbook.claims import ledger

    claims = check_claims(args.claims, perturb=args.perturb)
    named = [word.lower() for word in args.claims]
    print(ledger.to_json(claims) if args.json else ledger.to_text(claims, in_full=named))
    return 0


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Importing SymPy makes many objects and no garbage, so looking for any only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _check_mine(args: argparse.Namespace) -> int:
    with _without_collecting():
        from lotbook.builder.formulas import claims_at
        from lotbook.checker.comparison import all_proved, report
        from lotbook.checker.spelling import check_length
        from lotbook.claims.compare import compare_with_any

    usage = "give one claim and your formula: lotsched check ID --mine TEXT"
    if args.mine is None or args.perturb:
        raise InputError(usage)
    text = _standard_input() if args.mine == "-" else args.mine
    check_length(text)  # before the chapter runs
    place = " ".join(args.claims)
    fitting = claims_at(place)
    if fitting == []:
        raise InputError(f"no claim with a formula is at {place!r}; try its section, such as 4.6")
    if fitting:
        heading = f"give one of the ids at {place!r}, shown here with their left sides:"
        raise InputError("\n  ".join([heading, *fitting]))
    if len(args.claims) != 1:
        raise InputError(usage)
    outcomes = compare_with_any(formula(place), text, args.name)
    if args.json:
        rows = [{k: v for k, v in asdict(x).items() if k != "lines"} for x in outcomes]
        print(json.dumps(rows, indent=2))
    else:
        print(report(outcomes))
    return 0 if all_proved(outcomes) else 1


def _standard_input() -> str:
    """As UTF-8, whatever the console's own encoding is."""
    from lotbook.checker.spelling import LONGEST_TEXT

    if hasattr(sys.stdin, "reconfigure"):
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="strict")
    try:
        text = sys.stdin.read(LONGEST_TEXT + 1) if sys.stdin else ""
    except UnicodeDecodeError:
        raise InputError("standard input is not UTF-8 text") from None
    if len(text) > LONGEST_TEXT:
        raise InputError(f"a formula is text of 1 to {LONGEST_TEXT:,} characters")
    return text


def book(args: argparse.Namespace) -> None:
    """Execute every notebook and build the book."""
    require_toolchain()
    from lotbook.builder.build import build_book

    print(build_book(args.out, pdf=args.pdf, changed=args.changed))
