"""Checking a hand calculation: the verdicts of ``worked.compare``, with the slips behind them."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ..engine.inputs import checks
from ..files.text import File
from ..worked import Problem, compare, read_problem, source
from ..worked.arithmetic import Arithmetic
from ..worked.comparison import AFTER_WALL, AGREES, CARRIED, MISPRINT, Finding
from ..worked.diagnosis import Diagnosis, diagnose
from ..worked.layouts.choosing import Reading
from ..worked.precision import FINEST, Precision, padded, with_exact_bits
from ..worked.sources import LETTERS, Source
from ..worked.table import Cell, Table, decimals, reading_order, rounds_to
from ..worked.table_arrays import table_from
from ..worked.table_file import file_reading, text_reading
from ..worked.working import Working
from .report import NEW, REPEATED, RIGHT, Mark, Report

#: A problem, the path of its file, or the name of a source.
AnyProblem: TypeAlias = Problem | Source | File
#: A line break, a sign or a last number tells pasted text from the name of a file.
PASTED = re.compile(r"[\n=≈]| -?[0-9.]+\W*$")
#: A number that is right, yet further than this from the exact one, is remarked on.
NOTICEABLE = 0.05


def find_problem(given: AnyProblem) -> tuple[Problem, float]:
    """The problem that is meant, and the tolerance that goes with it."""
    named = isinstance(given, str) and (len(given) == 1 or given in LETTERS)
    if isinstance(given, str) and named and not Path(given).is_file():
        given = source(given)
    if isinstance(given, Source):
        return given.problem, given.tolerance
    if isinstance(given, Problem):
        return given, 0.0
    if not isinstance(given, str | PathLike):
        raise TypeError(
            "The problem must be a worked.Problem, the path of a problem.toml, or 'A', 'B' or "
            f"'C', not a {type(given).__name__}."
        )
    if Path(given).suffix.lower() in (".csv", ".xlsx"):
        raise ValueError(f"{Path(given).name} is a table. Name the problem first, then the table.")
    return read_problem(given), 0.0


def find_table(
    problem: Problem, given: File | Mapping[Any, Any] | None, iteration: int | None = None
) -> Reading:
    """The table that is meant, and how it was read."""
    if isinstance(given, str) and PASTED.search(given) and not os.path.exists(given):  # noqa: PTH110
        return text_reading(given, problem)
    if isinstance(given, str | PathLike):
        return file_reading(given, problem)
    if given is not None and not isinstance(given, Mapping):
        raise TypeError(
            f"The table must be text, a file's path or a dict, not a {type(given).__name__}. "
            "Pass arrays by name, as in check(problem, v=[...], x=[...])."
        )
    return Reading(table_from(problem, given or {}, iteration), problem.first_iteration)


def check(
    problem: AnyProblem,
    table: File | Mapping[Any, Any] | None = None,
    *,
    iteration: int | None = None,
    decimals: int | None = None,
    **arrays: Any,
) -> Report:
    """Check a hand calculation, which may have gaps and may be rounded or cut off.

    ``table`` is pasted text, the path of a text or .xlsx file, or a dict. Or pass arrays by name:
    ``v``, ``x``, ``f``, ``pbest``, ``pbest_values``, ``gbest``, ``gbest_values``, and for bits
    ``sigmoid``. Each has one entry for each move, or the start too, or just one ``iteration``.
    With ``decimals=4``, every number must hold to four decimals, so 1.2 is read as 1.2000.
    """
    if arrays and table is not None:
        raise TypeError("Pass either a table or arrays by name, not both.")
    if iteration is not None and isinstance(table, str | PathLike):
        raise TypeError("iteration= goes with arrays. A file has a column for it.")
    problem, tolerance = find_problem(problem)
    reading = find_table(problem, arrays or table, iteration)
    written = reading.table
    checks.number("decimals", decimals or 0, 0, FINEST)
    least = checks.count("decimals", decimals or 0, 0)
    meant = _as_meant(problem, {c: padded(n, least) for c, n in written.items()}, tolerance)
    findings, diagnoses = _judge(problem, meant, tolerance)
    wrong = {f.cell: f.written for f in findings if f.verdict != AGREES}
    places = min(max(4, Precision(problem, meant).overall), 8)
    arithmetic = Arithmetic(problem, wrong, places)
    marks: list[Mark] = []
    for finding in findings:
        cell = finding.cell
        diagnosis = diagnoses.get(cell, Diagnosis())
        verdict = _verdict(finding, diagnosis, marks)
        slips = () if verdict == CARRIED else diagnosis.slips
        expected, step = arithmetic.computed[cell].item(), arithmetic.steps[cell]
        marks.append(Mark(cell, written[cell], finding.exact, expected, verdict, slips, step))
    report = Report(
        problem, tuple(marks), (), places, reading.doubts, reading.account, reading.start
    )
    return replace(
        report,
        notes=(*reading.notes, *_rounding_notes(report, findings)),
        doubts=(*reading.doubts, *_hidden_rounding(report)),
    )


def _judge(
    problem: Problem, table: Table, tolerance: float
) -> tuple[list[Finding], dict[Cell, Diagnosis]]:
    findings = sorted(
        compare(problem, table, tolerance).findings, key=lambda f: reading_order(f.cell)
    )
    wrong = [finding.cell for finding in findings if finding.verdict == MISPRINT]
    return findings, diagnose(problem, table, wrong, tolerance)


def _as_meant(problem: Problem, table: Table, tolerance: float) -> Table:
    """Put back trailing zeros. A short number may be coarsely rounded, or may have lost them.

    A whole number among decimals has lost them: 2 does not stand for 2.7. So has any other short
    number that a known slip gives to the full precision of its column.
    """
    precision, table = Precision(problem, table), with_exact_bits(problem, table)
    table = {
        cell: number if decimals(number) else padded(number, min(precision.usual(cell), 2))
        for cell, number in table.items()
    }
    strict = {cell: padded(number, precision.finest(cell)) for cell, number in table.items()}
    if all(decimals(strict[cell]) == decimals(table[cell]) for cell in table):
        return table
    _, diagnoses = _judge(problem, strict, tolerance)
    if all(diagnosis.slips for diagnosis in diagnoses.values()):
        return strict
    return {**table, **{cell: strict[cell] for cell in diagnoses if diagnoses[cell].slips}}


def _verdict(finding: Finding, diagnosis: Diagnosis, earlier: list[Mark]) -> str:
    if finding.verdict != MISPRINT:
        return RIGHT if finding.verdict == AGREES else CARRIED
    if diagnosis.origin:
        return REPEATED if diagnosis.origin[:3] == finding.cell[:3] else CARRIED
    made = {mark.slips[0] for mark in earlier if mark.verdict == NEW and mark.slips}
    return REPEATED if made & set(diagnosis.slips[:1]) else NEW


def _hidden_rounding(report: Report) -> Iterator[str]:
    """Rounding inside Python code can be bounded but not replayed, so a wide miss stays open."""
    if report.problem.formula:
        return
    table = {mark.cell: mark.written for mark in report.marks}
    own = Working(report.problem, table).work()
    for mark in report.marks:
        if mark.cell.quantity == "f" and mark.verdict == RIGHT:
            miss = min(abs(float(mark.written) - f) for f in (mark.exact, own[mark.cell].item()))
            if miss > max(NOTICEABLE, 2 * 10.0 ** -decimals(mark.written)):
                yield (
                    f"At {report.where(mark.cell)} you have {mark.written} for "
                    f"{mark.exact:.4f}. That may be rounding inside f, which is Python code, so "
                    "its steps cannot be followed. Give f as a typed formula."
                )
                return


def _rounding_notes(report: Report, findings: list[Finding]) -> Iterator[str]:
    loose = [
        finding
        for finding in findings
        if finding.verdict == AGREES
        and finding.remark != AFTER_WALL
        and abs(float(finding.written) - finding.exact) > NOTICEABLE
        and not rounds_to(finding.exact, finding.written)
    ]
    if loose:
        cell, written, exact = loose[0].cell, loose[0].written, loose[0].exact
        yield (
            f"Right only thanks to rounding or a tie: {len(loose)}, such as "
            f"{written} for {exact:.4f} at {report.where(cell)}. "
            "More decimals give a sharper check."
        )
