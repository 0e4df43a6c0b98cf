"""The commands for the thesis: check and book. Each loads its heavy tools only when it runs."""

import argparse
import gc
import json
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
    add("--mine", metavar="TEXT", help="compare your formula with one claim's derived one")
    add("--name", metavar="NAME", help="of the formula, where the claim has several")

    add = command(book).add_argument
    add("--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build")
    add("--pdf", action="store_true", help="also print DIR/html/lotsched.pdf, with Chromium")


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
        from lotbook.checker.spelling import check_length
        from lotbook.claims.compare import compare_with_any

    if args.mine is None or len(args.claims) != 1 or args.perturb:
        raise InputError("give one claim and your formula: lotsched check ID --mine TEXT")
    check_length(args.mine)  # before the chapter runs
    outcomes = compare_with_any(formula(args.claims[0]), args.mine, args.name)
    if args.json:
        print(json.dumps([asdict(outcome) for outcome in outcomes], indent=2))
    else:
        print("\n".join(map(str, outcomes)))
    return 0 if any(outcomes) else 1


def book(args: argparse.Namespace) -> None:
    """Execute every notebook and build the book."""
    require_toolchain()
    from lotbook.builder.build import build_book

    print(build_book(args.out, pdf=args.pdf))
