"""Releasing and grading assignments with nbgrader, which only instructors need.

Reading order: ``course.py`` and ``release.py``; then ``inbox.py`` (files), ``intake.py`` (whose
they are), ``batch.py`` (the run), ``results.py`` and ``pages.py``. ``settings.py`` plugs
``cells.py`` and ``execution.py`` into nbgrader, so its own commands behave as ours do.
"""

from importlib.util import find_spec

from .._extras import missing_extra

if not (find_spec("nbgrader") and find_spec("psutil")):
    raise missing_extra("instructor", "Releasing or grading")

from .settings import configure

__all__ = ["configure"]
