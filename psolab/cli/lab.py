"""``psolab lab``: open the first lesson in JupyterLab."""

import argparse
from typing import Any

from .._paths import NOTEBOOKS


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "lab",
        help="open the first lesson in JupyterLab",
        description="Open the first lesson. Other options, such as --no-browser, go to JupyterLab.",
        allow_abbrev=False,
    )
    parser.set_defaults(run=run, passed_on=[])


def run(options: argparse.Namespace) -> int:
    from jupyterlab.labapp import main as jupyter_lab

    first = min(NOTEBOOKS.glob("00*.ipynb"))
    jupyter_lab(
        [
            f"--ServerApp.root_dir={NOTEBOOKS}",
            f"--LabApp.default_url=/lab/tree/{first.name}",
            *options.passed_on,
        ]
    )
    return 0
