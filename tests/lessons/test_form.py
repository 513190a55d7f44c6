"""What every stored lesson must look like."""

import re

import nbformat
import pytest

from psolab._paths import NOTEBOOKS
from psolab.exercises import CATALOGUE

LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def cells(path):
    return nbformat.read(path, 4).cells


@each_lesson
def test_a_lesson_is_small_and_holds_nothing_of_one_run(path):
    text = path.read_text(encoding="utf-8")
    assert path.stat().st_size < 1_000_000
    for trace in "NBVAL_", "nbval-", "widget-view", "widget-state", '"stderr"', "iopub", " at 0x":
        assert trace not in text
    assert str(NOTEBOOKS.parent) not in text
    counts = [cell.execution_count for cell in cells(path) if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))


@each_lesson
def test_every_figure_has_alt_text_and_a_sentence_on_what_to_notice(path):
    lesson, figures = cells(path), 0
    for index, cell in enumerate(lesson):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                figures += 1
                assert len(output.metadata["image/png"]["alt"]) > 30, cell.source
                after = lesson[index + 1 : index + 4]
                assert "worksheet" in cell.source or any("otice" in c.source for c in after)
    assert figures >= 4


@each_lesson
def test_cells_are_short_and_links_lead_somewhere(path):
    for cell in cells(path):
        if cell.cell_type == "code":
            assert len(cell.source.splitlines()) <= 25, cell.source
        else:
            for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"(?s)```.*?```", "", cell.source)):
                assert (NOTEBOOKS / target).exists()


@each_lesson
def test_formulas_avoid_what_markdown_would_mangle(path):
    for cell in cells(path):
        if cell.cell_type == "markdown":
            for formula in re.findall(r"(?s)\$\$(.*?)\$\$", cell.source):
                assert not re.search(r"[<>*|]|\\\\|\\[{}]", formula), formula


def test_every_check_belongs_to_exactly_one_exercise():
    code = "\n".join(cell.source for path in LESSONS for cell in cells(path))
    assert sorted(re.findall(r'exercises\.check\(\s*"([^"]+)"', code)) == sorted(CATALOGUE)
