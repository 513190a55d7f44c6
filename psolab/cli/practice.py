"""``psolab practice``: write a practice problem, or an exam for a roster."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "practice",
        help="write a problem to work by hand, or exam sheets for a roster",
        description="Write a problem, a printable sheet, a blank table and the solution.",
    )
    who = parser.add_mutually_exclusive_group(required=True)
    who.add_argument("--student", metavar="ID", help="the same id always gives the same problem")
    who.add_argument("--roster", metavar="FILE", help="write an exam for this class, with a key")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="where to write")
    parser.add_argument(
        "--level",
        type=int,
        default=1,
        help="1: one move in one dimension (the default); 2: two moves; "
        "3: two dimensions and a velocity limit; 4: three moves, with walls",
    )
    parser.add_argument("--number", type=int, default=1, help="2, 3, ... give other problems")
    parser.add_argument(
        "--secret-file", metavar="FILE", help="make the problems from the secret in this file"
    )
    parser.add_argument("--id-column", metavar="HEADING", help="the roster's column of ids")
    parser.add_argument("--encoding", help="the roster's code page, such as cp1250")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ..practice import problem, write, write_exam
    from ..practice.folders import read_secret

    secret = None if options.secret_file is None else read_secret(options.secret_file)
    out, level, number = options.out, options.level, options.number
    if options.roster is None:
        files = write(problem(options.student, level, number, secret=secret), out)
        print(f"Wrote {', '.join(path.name for path in files)} in {out}.")
        print("Work the problem on sheet.html, fill in blank.csv, and then, in that folder, run:")
        print("  psolab check problem.toml blank.csv")
        return 0
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        sheets = write_exam(
            options.roster,
            out,
            level,
            number,
            secret=secret,
            id_column=options.id_column,
            encoding=options.encoding,
        )
    for doubt in doubts:
        print(f"psolab practice: {doubt.message}", file=sys.stderr)
    print(f"Wrote {len(sheets)} sheet(s) in {out / 'sheets'}.")
    print(f"To print them all, open {out / 'all_sheets.html'}. Keep {out / 'key'} to yourself.")
    return 0
