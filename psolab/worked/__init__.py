"""Worked examples: problems small enough to do by hand, and checks of their tables.

Reading order: ``problem.py`` and ``table.py`` (the two inputs), ``working.py`` (a table worked
through cell by cell), ``comparison.py`` (the verdicts), ``sources.py`` (the course's sources).
"""

from .comparison import compare
from .problem import Problem
from .problem_file import read_problem
from .sources import source
from .table_file import read_table

__all__ = ["Problem", "compare", "read_problem", "read_table", "source"]
