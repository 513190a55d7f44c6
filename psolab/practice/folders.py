"""Writing a problem's files, and an exam for a whole roster."""

import secrets
from pathlib import Path

from ..files import read_roster
from ..files.text import MEGABYTE, File, decode, read_bytes
from ..files.writing import csv_text, write_files
from ..worked import Problem
from ..worked.problem_file import problem_text
from ..worked.table import usual_cells
from ..worked.table_file import table_rows
from . import problems
from .marking import AnyProblem, find_problem
from .pages import Solution, given_table, page, sheet_html, solved_table


def write(problem: AnyProblem, folder: File) -> list[Path]:
    """Write problem.toml, sheet.html, blank.csv, solution.csv and solution.html.

    If one of them is there already and differs, nothing is written. A problem whose objective is
    a Python function gets no problem.toml.
    """
    files = _files(find_problem(problem)[0], Path(folder))
    write_files(files)
    return list(files)


def _files(problem: Problem, folder: Path, name: str = "") -> dict[Path, str]:
    cells = usual_cells(problem)
    texts = {
        "problem.toml": problem_text(problem),
        "sheet.html": page(problem.title, sheet_html(problem, name)),
        "blank.csv": csv_text(table_rows(problem, cells, given_table(problem))),
        "solution.csv": csv_text(table_rows(problem, cells, solved_table(problem))),
        "solution.html": Solution(problem).html_page(),
    }
    return {folder / file: text for file, text in texts.items() if text is not None}


def read_secret(path: File) -> str:
    """The text of a secret's file, whichever editor saved it."""
    secret = decode(read_bytes(path, MEGABYTE), Path(path).name)[0].strip()
    if not secret:
        raise ValueError(f"{path} is empty. Put a long phrase in it that nobody could guess.")
    return "\n".join(secret.splitlines())


def write_exam(
    roster: File,
    folder: File,
    level: int = 1,
    number: int = 1,
    *,
    secret: str | None = None,
    id_column: str | None = None,
    encoding: str | None = None,
) -> list[Path]:
    """Write a different sheet for each student into sheets/, and the answers into key/.

    The problems come from a secret, so no student can make theirs beforehand. If none is given,
    one is made and kept in key/secret.txt, where a later run finds it. Returns the sheets.
    """
    students = read_roster(roster, id_column=id_column, encoding=encoding)
    sheets, key = Path(folder) / "sheets", Path(folder) / "key"
    files: dict[Path, str] = {}
    if secret is None and (key / "secret.txt").exists():
        secret = read_secret(key / "secret.txt")
    elif secret is None:
        secret = secrets.token_hex(16)
        files[key / "secret.txt"] = secret + "\n"
    pages: list[str] = []
    answers: list[list[object]] = []
    for student in students:
        problem = problems.problem(student.id, level, number, secret=secret)
        own = key / "students" / student.file_name
        files |= _files(problem, own, student.name)
        files[sheets / f"{student.file_name}.html"] = files.pop(own / "sheet.html")
        pages.append(sheet_html(problem, student.name))
        last = {
            cell.column(problem.dimensions): value
            for cell, value in solved_table(problem).items()
            if cell.iteration == problem.moves and not cell.particle
        }
        answers = answers or [["id", "name", "folder", *last]]
        answers.append([student.id, student.name, f"students/{student.file_name}", *last.values()])
    files[Path(folder) / "all_sheets.html"] = page("Exam sheets", "\n".join(pages))
    files[key / "key.csv"] = csv_text(answers)
    write_files(files)
    return [path for path in files if path.parent == sheets]
