"""nbgrader reads this when it is run in this folder."""

from pathlib import Path

from psolab.grading import configure

c = get_config()  # noqa: F821
configure(c, Path(__file__).parent)
