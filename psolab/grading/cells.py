"""nbgrader steps that change cells: for release, before a run, and for feedback."""

import copy
import re
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import utils
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, NbGraderPreprocessor

from ..assignments.marking import MARKS

SOLUTION = re.compile(r"(?ms)^ *### BEGIN SOLUTION\n(.*?)^ *### END SOLUTION$")
STUB_LINE = re.compile(r"(?m)^( *)#: ?(.*)$")
ID_CELL = "student-id"
LOST = "This answer's cell was not in the notebook. The answer may be in a cell nearby."


def name_of(cell: Any) -> str | None:
    """The id that nbgrader knows a cell by. A student's own cell has none."""
    known = cell.get("metadata", {}).get("nbgrader")
    name = known.get("grade_id") if isinstance(known, dict) else None
    return name if isinstance(name, str) else None


def is_test(cell: Any) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


class LeaveStubs(ClearSolutions):  # type: ignore[misc]
    """In a solution, lines that start with ``#:`` are what the student is given instead."""

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        if not (cell.cell_type == "code" and utils.is_solution(cell)):
            return super().preprocess_cell(cell, resources, index)
        text, regions = SOLUTION.subn(self._stub, cell.source)
        if not regions or "BEGIN SOLUTION" in text:
            return super().preprocess_cell(cell, resources, index)
        cell.source = text
        return cell, resources

    def _stub(self, region: re.Match[str]) -> str:
        indent = region[0][: region[0].index("#")]
        usual = [(indent, line) for line in self.code_stub["python"].splitlines()]
        return "\n".join(map("".join, STUB_LINE.findall(region[1]) or usual))


def rebuilt(submitted: Any, released: Any) -> tuple[Any, list[str]]:
    """The released notebook with the student's answers and own cells, and the answers not found.

    Nothing else is taken from the submission, so it does not matter if tests were edited, moved,
    deleted or copied.
    """
    known = {name_of(cell): cell for cell in released.cells if name_of(cell)}
    by_text = {cell.source: cell for cell in released.cells if not utils.is_solution(cell)}
    by_id = {cell.get("id"): cell for cell in released.cells if cell.get("id")}
    # What the student wrote in or after each released cell, and whether it is that cell's answer.
    runs: dict[int, list[tuple[Any, bool]]] = {id(cell): [] for cell in released.cells}
    run = runs[id(released.cells[0])]
    for cell in submitted.cells:
        original = known.get(name_of(cell)) or by_id.get(cell.get("id")) or by_text.get(cell.source)
        if original is None:
            if cell.source.strip():
                run.append((_plain(cell.cell_type, cell.source), False))
        elif utils.is_solution(original):
            run = runs[id(original)]
            run.append((_plain(original.cell_type, cell.source), True))
        else:
            run = runs[id(original)]
    notebook, lost = copy.deepcopy(released), []
    notebook.cells = []
    for original in released.cells:
        cell, run = copy.deepcopy(original), runs[id(original)]
        if utils.is_solution(cell) and not any(is_answer for _, is_answer in run):
            lost.append(str(name_of(cell)))
            cell.source = f"# {LOST}" if cell.cell_type == "code" else LOST
        notebook.cells += _merged(cell, run)
    return notebook, lost


def _plain(kind: str, source: str) -> Any:
    new = {"code": nbformat.v4.new_code_cell, "markdown": nbformat.v4.new_markdown_cell}
    return new.get(kind, nbformat.v4.new_raw_cell)(source)


def _merged(cell: Any, run: list[tuple[Any, bool]]) -> list[Any]:
    """A released cell among the student's own. An untouched copy never replaces an answer."""
    changed = [
        (own, is_answer) for own, is_answer in run if own.source.strip() != cell.source.strip()
    ]
    answers = [own for own, is_answer in changed if is_answer]
    if utils.is_solution(cell) and cell.cell_type == "markdown":
        texts = dict.fromkeys(own.source for own, _ in changed if own.cell_type != "code")
        cell.source = "\n\n".join(texts).strip() or cell.source
        return [cell, *(own for own, _ in changed if own.cell_type == "code")]
    if not answers:
        return [cell, *(own for own, _ in changed)]
    cell.source = answers[-1].source
    return [cell if own is answers[-1] else own for own, _ in changed]


class Rebuild(NbGraderPreprocessor):  # type: ignore[misc]
    """Moves a submission's answers into a fresh copy of the released notebook."""

    def preprocess(self, notebook: Any, resources: Any) -> tuple[Any, Any]:
        course, names = CourseDirectory(config=self.config), resources["nbgrader"]
        folder = course.format_path(course.release_directory, ".", names["assignment"])
        released = nbformat.read(Path(folder) / f"{names['notebook']}.ipynb", 4)
        notebook, _ = rebuilt(notebook, released)
        for cell in notebook.cells:
            if cell.cell_type != "code" and not utils.is_locked(cell):
                # The formgrader would run a student's HTML in the marker's JupyterLab.
                cell.source = re.sub(r"<(?=[A-Za-z/!?])", "< ", cell.source)
        return notebook, resources


class HideTests(ClearHiddenTests):  # type: ignore[misc]
    """Takes hidden tests out of feedback, with the tracebacks and prints that could quote them."""

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        if not is_test(cell):
            return cell, resources
        cell.outputs = [output for output in cell.outputs if MARKS in output.get("data", {})]
        return super().preprocess_cell(cell, resources, index)
