"""Releasing and grading assignments with nbgrader, which only instructors need.

Reading order: ``course.py`` and ``release.py``; then ``inbox.py`` (files), ``intake.py`` (whose
they are), ``batch.py`` (the run), ``results.py`` and ``pages.py``. ``settings.py`` plugs
``cells.py`` and ``execution.py`` into nbgrader, so its own commands behave as ours do.
"""

from importlib.util import find_spec

from .._paths import COURSE, IN_CHECKOUT

if not (find_spec("nbgrader") and find_spec("psutil")):
    raise ModuleNotFoundError(
        "This needs the instructor extra. Install it with\n"
        + (
            f'  python -m pip install --editable "{COURSE}[instructor]"'
            if IN_CHECKOUT
            else '  python -m pip install "FOLDER[instructor]"\n'
            'where FOLDER is your copy of the course, or with "psolab[instructor] @ git+URL".'
        )
    )

from .settings import configure

__all__ = ["configure"]
