"""``psolab release``: make the assignments with a term's own numbers."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "release",
        help="make the assignments with this term's own numbers",
        description="Write an nbgrader course in which every student's numbers come from a secret.",
    )
    add = parser.add_argument
    add("term", help="any label, such as 2027-spring; another label gives other numbers")
    add("--out", metavar="DIR", type=Path, required=True, help="where to write")
    add("--secret-file", metavar="FILE", type=Path, help="use this secret, instead of a new one")
    add("--course", metavar="DIR", type=Path, help="the instructor/ folder, if not the checkout's")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ..grading.course import Course
    from ..grading.release import release

    notebooks = release(Course.find(options.course), options.term, options.out, options.secret_file)
    print("Hand out these notebooks, and keep the rest of the folder to yourself:")
    for notebook in notebooks:
        print(f"  {options.out / notebook.relative_to(options.out.resolve())}")
    print(f"When you grade them, pass {options.out} as --course.")
    return 0
