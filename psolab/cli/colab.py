"""``psolab colab``: the lessons and assignments, ready for Google Colab."""

import argparse
from pathlib import Path
from typing import Any

from .._paths import NOTEBOOKS


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "colab",
        help="write the lessons and assignments so that they run on Google Colab",
        description="Write copies that install psolab from your own public repository. Copies "
        "that you have edited are kept, as with psolab init.",
    )
    add = parser.add_argument
    add(
        "url", metavar="URL", help="your copy of the course, such as https://github.com/NAME/psolab"
    )
    add("--out", metavar="DIR", type=Path, default=Path("colab"), help="where to write (colab)")
    add("--ref", default="main", help="the branch, tag or commit to install and link to (main)")
    add("--lessons", metavar="DIR", type=Path, default=NOTEBOOKS, help="your own lessons")
    add("--course", metavar="DIR", type=Path, help="a release, whose assignments are to be used")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ..course.colab import write_for_colab

    folder, lessons = options.out.expanduser(), options.lessons.expanduser()
    release = options.course and options.course.expanduser()
    for change in write_for_colab(folder, options.url, options.ref, lessons, release):
        print(change)
    print(f"Commit and push {folder}, and send students to its README.md.")
    return 0
