"""Where the course's folders are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
COURSE = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_bundled"
DATA = COURSE / "data"
NOTEBOOKS = COURSE / "notebooks"
