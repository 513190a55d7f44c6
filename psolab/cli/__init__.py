"""The ``psolab`` command. Each module here adds one subcommand, and imports its work late."""

import argparse
import io
import sys
from collections.abc import Sequence

from .. import __version__
from . import check, colab, export, grade, init, lab, practice, release

COMMANDS = (lab, init, check, practice, export, colab, release, grade)
#: The exit status for input that cannot be used.
UNUSABLE = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="psolab", description="A Jupyter course on particle swarm optimization."
    )
    parser.add_argument("--version", action="version", version=f"psolab {__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True)
    for command in COMMANDS:
        command.add_to(commands)
    options, unknown = parser.parse_known_args(arguments)
    if hasattr(options, "passed_on"):
        options.passed_on = unknown
    elif unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output on Windows is in a code page that lacks our signs.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return options.run(options)
    except (ValueError, OSError, ImportError) as error:
        print(f"psolab {options.command}: {error}", file=sys.stderr)
        return UNUSABLE
