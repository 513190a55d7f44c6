"""Checks each lesson's claims and solutions in nbval's own kernel, so that it runs only once."""

from collections import defaultdict
from itertools import groupby
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell

from psolab._paths import NOTEBOOKS
from tools.claims import ROOT, Lesson

BEGIN = """import sys as _sys
_sys.path += {folders!r}
from lesson_helpers import Reader as _Reader
_reader = _Reader({path!r}, globals())"""


def with_checks(path: Path, items: list[IPyNbCell]):
    lesson, first = Lesson(path), items[0]

    def added(name, code):
        options = defaultdict(bool, check=False)
        cell = new_code_cell(code)
        return IPyNbCell.from_parent(
            first.parent, name=name, cell_num=0, cell=cell, options=options
        )

    yield added(
        "the reader", BEGIN.format(folders=[str(ROOT), str(ROOT / "tests")], path=str(path))
    )
    code = iter(items)
    for index, cell in enumerate(lesson.cells):
        if cell.cell_type == "code":
            yield next(code)
        if lesson.due(index):
            yield added(f"claims of {cell.id}", f"_reader.check_claims({index})")
    yield added("solutions", "_reader.check_solutions()")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    ordered = []
    for path, group in groupby(items, lambda item: item.path):
        own = list(group)
        is_lesson = path.parent == NOTEBOOKS and path.name[0].isdigit()
        ordered += with_checks(path, own) if is_lesson else own
    items[:] = ordered
