"""``psolab export``: the course as a website and slides that work offline."""

import argparse
from pathlib import Path
from typing import Any

from .._paths import NOTEBOOKS


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "export",
        help="build the course as an offline website, with slides",
        description="Build a website and slides from the lessons' stored outputs. This needs the "
        "'export' extra, which brings MathJax and reveal.js. After that, no network is used.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument(
        "--lessons",
        type=Path,
        default=NOTEBOOKS,
        metavar="DIR",
        help="your own copy of the lessons",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ..course.site import export_site

    folder = options.folder.expanduser()
    count = export_site(options.lessons.expanduser(), folder)
    print(f"Exported {count} lessons with their slides. Open {folder / 'index.html'}")
    return 0
