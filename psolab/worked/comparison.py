"""Sorting each written number into: agrees, misprint or carried."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from .._grid import Grid, ShownAsGrid
from .precision import with_exact_bits
from .problem import Problem
from .rounding import RoundedWorking
from .slips import plainly_following
from .table import SWARM, Cell, Table, column_order, exact_values, fixed, rounds_to, stands_for
from .working import Working

AGREES, MISPRINT, CARRIED = "agrees", "misprint", "carried"
AFTER_WALL = "after the wall"
MOST_MISCOPIES = 4
MARKS = {AGREES: "", MISPRINT: "✗ ", CARRIED: "↳ "}
# See-through, so that they work on light and dark pages. The marks say the same without colour.
STYLES = {
    MISPRINT: "background:rgba(170,68,153,.35);font-weight:bold",
    CARRIED: "background:rgba(240,228,66,.35)",
}


@dataclass(frozen=True)
class Finding:
    """The verdict on one written number.

    ``remark`` says why a number that agrees may still catch the eye: "cut off" (or drifted in
    rounding), "tie" for a pbest that an equally good point could replace, or "after the wall" for
    a velocity written as the wall left it.
    """

    cell: Cell
    written: Decimal
    exact: float
    verdict: str
    remark: str = ""

    @property
    def kind(self) -> str:
        return self.remark or self.verdict


@dataclass(frozen=True, repr=False)
class Comparison(ShownAsGrid):
    """A finding for every written number, column by column in each iteration."""

    problem: Problem
    findings: tuple[Finding, ...]

    @property
    def differences(self) -> list[Finding]:
        """The findings other than plain agreement."""
        return [finding for finding in self.findings if finding.kind != AGREES]

    def at(self, iteration: int) -> Grid:
        """One iteration, each printed row above the derived one."""
        findings = [finding for finding in self.findings if finding.cell.iteration == iteration]
        if not findings:
            known = sorted({finding.cell.iteration for finding in self.findings})
            raise ValueError(f"The table has no iteration {iteration}. It has {known}.")
        rows: dict[tuple[str, str], list[str]] = {}
        styles = {}
        swarm = []
        for finding in findings:
            name = finding.cell.column(self.problem.dimensions)
            printed = f"{MARKS[finding.verdict]}{finding.written}"
            if finding.cell.particle == SWARM:
                swarm.append(f"{name} printed {printed}, derived {fixed(finding.exact)}.")
                continue
            column = finding.cell.particle + 1
            for label, text in (
                ((name, "printed"), printed),
                ((name, "derived"), fixed(finding.exact)),
            ):
                first = name if label[1] == "printed" else ""
                rows.setdefault(label, [first, label[1], *[""] * self.problem.particles])
                rows[label][column] = text
            styles[list(rows).index((name, "printed")), column] = STYLES.get(finding.verdict, "")
        marked = any(finding.verdict != AGREES for finding in findings)
        key = " (✗ misprint, ↳ carried)" if marked else ""
        header = ["", "particle", *map(str, range(1, self.problem.particles + 1))]
        caption = " ".join([f"Iteration {iteration}{key}.", *swarm])
        return Grid(header, list(rows.values()), caption, styles)

    def _grid(self) -> Grid:
        verdicts = [finding.verdict for finding in self.findings]
        caption = (
            f"{len(verdicts)} printed numbers. Agree: {verdicts.count(AGREES)}. "
            f"Misprints: {verdicts.count(MISPRINT)}. Carried: {verdicts.count(CARRIED)}."
        )
        if any(finding.remark for finding in self.findings):
            caption += " A tie or a number that is cut off counts as agreeing."
        rows, styles = [], {}
        for row, finding in enumerate(self.differences):
            where = finding.cell.describe(self.problem.dimensions)
            rows.append((where, str(finding.written), fixed(finding.exact), finding.kind))
            styles[row, 3] = STYLES.get(finding.verdict, "")
        return Grid(("where", "printed", "derived", "kind") if rows else (), rows, caption, styles)


def compare(problem: Problem, table: Table, tolerance: float = 0.0) -> Comparison:
    """Judge every number in a table, which may have gaps.

    agrees
        It is the exact value, rounded or cut off, or within ``tolerance`` of it. Or it follows
        from earlier numbers that agree, and so differs only by their rounding.
    carried
        It follows from the table's own earlier numbers, and one of those was wrong.
    misprint
        It is neither exact, nor does it follow.
    """
    exact, table = exact_values(problem), with_exact_bits(problem, table)
    for cell in table.keys() - exact.keys():
        raise ValueError(f"This problem's table has no cell {cell}.")
    tolerance *= 1 + 1e-9  # so that a difference of exactly the tolerance is not left to chance

    def is_near(cell: Cell) -> bool:
        return abs(float(table[cell]) - exact[cell]) <= tolerance

    def is_exact(cell: Cell) -> bool:
        low, high = stands_for(table[cell])
        return low <= exact[cell] <= high or is_near(cell)

    def work(numbers: Table) -> tuple[RoundedWorking, list[Cell]]:
        rounded = RoundedWorking(problem, numbers, tolerance)
        cells = rounded.work()
        return rounded, [c for c in cells if c in rounded.does_not_follow and not is_exact(c)]

    rounded, wrong = work(table)
    # A number may have been miscopied, and the right one used. Then leaving it out mends others.
    used, miscopied = table, []
    for cell in wrong[:MOST_MISCOPIES]:
        if cell in wrong[:-1]:
            without = {other: number for other, number in used.items() if other != cell}
            trial, left = work(without)
            mended = set(wrong) - {cell, *left}
            if mended and set(left) < set(wrong) and mended & plainly_following(problem, without):
                rounded, wrong, used = trial, left, without
                miscopied.append(cell)
    misprints = {cell: table[cell] for cell in wrong + miscopied}
    following = Working(problem, {cell: table[cell] for cell in wrong}).work()
    findings = []
    for cell in sorted(table, key=column_order):
        (carried,) = following[cell]
        verdict, remark = AGREES, ""
        if cell in misprints:
            verdict = MISPRINT
        elif cell in rounded.written_after_wall:
            remark = AFTER_WALL
        elif not is_exact(cell) and not np.isclose(carried, exact[cell], rtol=1e-9, atol=1e-12):
            verdict = CARRIED
        elif _is_tie(cell, exact):
            remark = "tie"
        elif not (is_near(cell) or rounds_to(exact[cell], table[cell])):
            remark = "cut off"
        findings.append(Finding(cell, table[cell], exact[cell], verdict, remark))
    return Comparison(problem, tuple(findings))


def _is_tie(cell: Cell, exact: dict[Cell, float]) -> bool:
    """Whether a move found another point as good as the old pbest, to rounding error."""
    old = cell._replace(iteration=cell.iteration - 1)
    if cell.quantity != "pbest" or old not in exact:
        return False
    new_value = exact[cell._replace(quantity="f", component=1)]
    old_value = exact[old._replace(quantity="f(pbest)", component=1)]
    moved = exact[cell._replace(quantity="x")] != exact[old]
    return moved and bool(np.isclose(new_value, old_value, rtol=1e-12, atol=1e-12))
