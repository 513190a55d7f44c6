"""``psolab lab``: open the first lesson in JupyterLab."""

import argparse
from pathlib import Path
from typing import Any

from .._paths import IN_CHECKOUT, NOTEBOOKS
from ..course.copying import RECORD, copy_course, course_notebooks


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "lab",
        help="open the first lesson in JupyterLab",
        usage="psolab lab [DIR] [JupyterLab's options, such as --no-browser]",
        description="Open the first lesson, first copying the course to DIR as psolab init does. "
        "Without DIR: this folder if it holds a copy, else a checkout's own notebooks, "
        "else psolab-course in your home folder.",
        allow_abbrev=False,
    )
    parser.set_defaults(run=run, passed_on=[])


def default_folder() -> Path:
    if Path(RECORD).exists():
        return Path.cwd()
    return NOTEBOOKS if IN_CHECKOUT else Path.home() / "psolab-course"


def run(options: argparse.Namespace) -> int:
    from jupyterlab.labapp import main as jupyter_lab

    passed_on = options.passed_on
    named = passed_on and not passed_on[0].startswith("-")
    folder = (Path(passed_on.pop(0)).expanduser() if named else default_folder()).resolve()
    for change in copy_course(folder):
        print(change)
    print(f"Your notebooks are in {folder}", flush=True)
    first = course_notebooks(NOTEBOOKS)[0]
    jupyter_lab(
        [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{first}", *passed_on]
    )
    return 0
