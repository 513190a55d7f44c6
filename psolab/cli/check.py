"""``psolab check``: check a hand calculation."""

import argparse
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "check",
        help="check a hand calculation",
        description="Check a hand-worked table, find its first wrong number and name the slip.",
        epilog="Exit status: 0 right, 1 wrong, 2 unreadable or nothing to check.",
    )
    parser.add_argument("problem", help="a problem.toml, or A, B or C for a source's problem")
    parser.add_argument("table", help="your table, as CSV or .xlsx; it may have gaps")
    parser.add_argument("--complete", action="store_true", help="count empty cells as wrong")
    parser.add_argument(
        "--decimals", type=int, metavar="N", help="hold every number to at least N decimals"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ..practice import check

    report = check(options.problem, options.table, decimals=options.decimals)
    if report.empty:
        raise ValueError(
            " ".join([f"{options.table} has no worked numbers yet. Fill some in.", *report.notes])
        )
    print(report)
    return 0 if report.right and not (options.complete and report.missing) else 1
