"""Grading a class: set up the course, run what has not been run, and write the reports."""

import hashlib
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import nbformat

from .. import __version__
from ..files.roster import Student, id_key
from ..files.writing import write_files
from . import statuses
from .course import Course
from .inbox import is_notebook_name, read_uploads
from .intake import Intake, take_in
from .marks import carry_over, has_marks
from .pages import write_reports
from .records import Record, json_text, read_json
from .results import Result, results_of
from .workers import autograde_all


def grade(
    sources: Course,
    assignment: str,
    submissions: Path,
    out: Path,
    *,
    roster: Sequence[Student] = (),
    accept_ids: Sequence[str] = (),
    jobs: int,
    limits: dict[str, float],
) -> tuple[list[Result], list[str]]:
    """Grade into ``out``. Returns each student's result, and remarks for the instructor."""
    assignment, out = sources.named(assignment), out.resolve()
    if submissions.resolve().is_relative_to(out / "course") or submissions.resolve() == out:
        raise ValueError(f"Grading would write among the files of {submissions}. Change --out.")
    uploads, refused = read_uploads(submissions, skip=out)
    if not any(is_notebook_name(upload.path) for upload in uploads):
        raise ValueError(f"There are no notebooks in {submissions}. Check the path.")
    course = Course(out / "course")
    _claim(out, assignment, sources.release_of(assignment))
    with _alone_in(course.root):
        version = _install(sources, course, assignment)
        earlier = {
            id_key(record.student): record for record in Record.read_all(course.root, assignment)
        }
        accepted: dict[str, str | None] = {key: old.accepted_id for key, old in earlier.items()}
        accepted |= dict.fromkeys(map(id_key, accept_ids))
        released = course.read("release", assignment)
        intake = take_in(released, uploads, list(roster), accepted, sources.assignments)
        if unknown := set(map(id_key, accept_ids)) - {id_key(r.student) for r in intake.records}:
            raise ValueError(f"--accept-id {min(unknown)}: no such student is among these files.")
        moved = _join(intake, earlier)
        due = _stage(course, assignment, intake, earlier, f"{version} {sorted(limits.items())}")
        autograde_all(course, assignment, due, jobs, limits)
        for old, new in moved:
            if new.graded_with:
                carry_over(course, assignment, old.key, new.key)
                Record.path(course.root, assignment, old.key).unlink()
        results = results_of(course, assignment, intake.records)
        ignored = refused + intake.ignored
        remarks = write_reports(course, assignment, results, ignored, out)
    return results, [*(f"Ignored {name}." for name in ignored), *remarks]


def _claim(out: Path, assignment: str, release: str) -> None:
    """Make sure that the folder is new, or ours for this same assignment and release."""
    notice, this = out / "course" / "grading.json", {"assignment": assignment, "release": release}
    if notice.exists():
        if (held := read_json(notice))["assignment"] != assignment:
            raise ValueError(f"{out} holds the marks of {held['assignment']}. Change --out.")
        if held != this and (out / "course" / "records").exists():
            raise ValueError(
                f"{out} holds the marks of release {held['release']}, not {release}. "
                "Pass the same --course as before, or change --out."
            )
    else:
        for name in "course", "feedback", "grades.csv", "summary.html":
            if (out / name).exists():
                raise FileExistsError(f"{out / name} is there already. Move it, or change --out.")
    write_files({notice: json_text(this)}, overwrite=True)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    # SQLite's lock works on every system, and ends with the process however that ends.
    with closing(sqlite3.connect(folder / "lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise ValueError(f"Another run is grading into {folder.parent}. Wait for it.") from None
        yield


def _install(sources: Course, course: Course, assignment: str) -> str:
    """Bring the course up to date with the sources, and return a digest of them."""
    files, notice = sources.files(assignment), course.root / "sources.json"
    digests = {place.as_posix(): hashlib.sha256(data).hexdigest() for place, data in files.items()}
    installed = read_json(notice) if notice.exists() else {}
    if installed != digests or not course.notebook("release", assignment).exists():
        changed = {
            p: data
            for p, data in files.items()
            if installed.get(p.as_posix()) != digests[p.as_posix()]
        }
        write_files({course.root / p: data for p, data in changed.items()}, overwrite=True)
        course.generate(assignment)
        write_files({notice: json_text(digests)}, overwrite=True)
    return hashlib.sha256(
        repr((__version__, course.files(assignment).values())).encode()
    ).hexdigest()


def _join(intake: Intake, earlier: dict[str, Record]) -> list[tuple[Record, Record]]:
    """Keep the students of earlier runs. Returns those whose file now has another owner."""
    moved, now = [], {id_key(record.student): record for record in intake.records}
    for key, old in earlier.items():
        if key in now and now[key].file:
            if old.key == now[key].key or now[key].key not in intake.notebooks:
                continue
            # Only the case of the id has changed, and nbgrader would take that for a new student.
            intake.notebooks[old.key] = intake.notebooks.pop(now[key].key)
            now[key].student = old.student
            continue
        in_doubt = old.flags.keys() & {statuses.WRONG_ID, statuses.NOT_ON_ROSTER}
        heirs = [
            new
            for new in intake.records
            if new.digest == old.digest and (new.file == old.file or in_doubt)
        ]
        if len(heirs) == 1 and id_key(heirs[0].student) not in earlier:
            moved.append((old, heirs[0]))
        else:
            now[key] = old
    intake.records = sorted(now.values(), key=lambda record: id_key(record.student))
    return moved


def _stage(
    course: Course, assignment: str, intake: Intake, earlier: dict[str, Record], version: str
) -> list[tuple[Record, str]]:
    """Put the notebooks where nbgrader looks. Returns those to run, each with its fingerprint."""
    due = []
    for record in (record for record in intake.records if record.numbers_for):
        old = earlier.get(id_key(record.student), replace(record, graded_with=""))
        facts = f"{version} {record.digest} {record.numbers_for}"
        fingerprint = hashlib.sha256(facts.encode()).hexdigest()
        record.replaced = old.replaced or (
            old.digest != record.digest and has_marks(course, assignment, record.key)
        )
        ran = course.notebook("autograded", assignment, record.key).exists()
        record.graded_with = fingerprint if ran and old.graded_with == fingerprint else ""
        if not record.graded_with:
            due.append((record, fingerprint))
            if record.key in intake.notebooks:
                path = course.notebook("submitted", assignment, record.key)
                write_files({path: nbformat.writes(intake.notebooks[record.key])}, overwrite=True)
        record.save(course.root, assignment)
    return due
