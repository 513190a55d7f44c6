"""The printable sheet and the step-by-step solution. Each is one HTML file that needs no other."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from html import escape
from itertools import groupby

from .._colours import PARTS
from .._grid import Grid
from ..worked import Problem
from ..worked.arithmetic import Arithmetic, Step
from ..worked.table import SWARM, Table, exact_values, fixed, is_bit, is_given, usual_cells
from ..worked.table_file import table_rows
from .marking import AnyProblem, find_problem

STYLE = """
body{font:11pt/1.35 system-ui,sans-serif;color:#000;background:#fff;max-width:50em;margin:2em auto}
h1{font-size:1.35em;margin:0 0 .5em} h2,h3{font-size:1.1em;margin:1em 0 .3em;break-after:avoid}
p{margin:.5em 0} table{border-collapse:collapse} th,td{border:1px solid #888;padding:.15em .5em}
.given table{font-size:.9em!important} .given td{white-space:nowrap}
.answers table{width:100%;font-size:.85em!important;table-layout:fixed!important}
.answers td{height:1.9em;padding:.15em .3em}
.answers th{padding:.15em 0;font-weight:normal;font-size:.9em;text-align:center!important}
tr,.row{break-inside:avoid} section+section{break-before:page;margin-top:3em}
*{print-color-adjust:exact;-webkit-print-color-adjust:exact}
@page{margin:14mm} @media print{body{margin:0;font-size:10pt} section+section{margin-top:0}}
"""
UNUSED = "background:rgba(128,128,128,.25)"
RULE = ("v ← ", "w·v", "c1·r1·(pbest − x)", "c2·r2·(gbest − x)")


def given_table(problem: Problem) -> Table:
    """The numbers that the problem states."""
    cells = exact_values(problem).items()
    return {cell: Decimal(repr(value)) for cell, value in cells if is_given(cell, problem)}


def solved_table(problem: Problem) -> Table:
    """The full table, worked exactly and then rounded to four decimals."""
    exact = exact_values(problem)
    return {
        cell: Decimal(fixed(exact[cell], 0 if is_bit(cell, problem) else 4))
        for cell in usual_cells(problem)
    }


def table_grid(problem: Problem, table: Table) -> Grid:
    """A full table's layout with these numbers in it. Places that take no number are shaded."""
    cells = usual_cells(problem)
    header, *rows = table_rows(problem, cells, table)
    _, *full = table_rows(problem, cells, dict.fromkeys(cells, Decimal(0)))
    shaded = {(r, c): UNUSED for r, row in enumerate(full) for c, x in enumerate(row) if x == ""}
    return Grid(list(map(str, header)), rows, styles=shaded, most_rows=None)


def instructions(problem: Problem) -> str:
    """What the problem's own statement leaves unsaid."""
    words = ["Work to four decimals."]
    if problem.f is not None:
        words.append("A best is replaced only by a strictly better point.")
    if problem.f is not None and problem.settings.update == "synchronous":
        words.append("Update gbest once all the particles have moved.")
    if problem.settings.velocity_limit is not None or problem.settings.speed_limit is not None:
        words.append("Write v as it is after the limit.")
    return " ".join(words)


def statement_html(problem: Problem) -> str:
    rate = problem.settings.learning_rate
    step = f"x ← x + {'' if rate == 1 else f'{rate:g}·'}v"
    rule = Step((RULE, "x ← 1 if r3 < S(v), else 0" if problem.binary else step))
    given = replace(problem._grid(), most_rows=None)
    words = escape(instructions(problem))
    table = f'<div class="given">{given._repr_html_()}</div>'
    return f"{problem.typeset()}{table}{rule.html()}<p>{words}</p>"


def sheet_html(problem: Problem, name: str = "") -> str:
    """One student's sheet: the problem and a table to fill in, with no answers."""
    return (
        f"<section><h1>{escape(problem.title or 'A swarm by hand')}</h1>"
        f"<p>Name: {escape(name) or '_' * 40}</p>{statement_html(problem)}<div class='answers'>"
        f"{table_grid(problem, given_table(problem))._repr_html_()}</div></section>"
    )


def page(title: str, body: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{escape(title or 'A swarm by hand')}</title><style>{STYLE}</style></head>\n"
        f"<body>{body}</body></html>\n"
    )


class Solution:
    """Every step of a problem, with its numbers."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def _rows(self) -> Iterator[tuple[str, list[Step]]]:
        problem = self.problem
        steps = Arithmetic(problem, {}).steps
        cells = (cell for cell in usual_cells(problem) if not is_given(cell, problem))
        for (iteration, particle), row in groupby(cells, lambda c: (c.iteration, c.particle)):
            shown: list[Step] = []
            reasons = set()
            for cell in row:
                reason, _, result = str(steps[cell]).rpartition(": ")
                if reason and reason in reasons:  # one decision fills several cells
                    shown[-1] = Step((f"{shown[-1]}, {result}",))
                else:
                    shown.append(steps[cell])
                reasons.add(reason)
            whose = "the swarm" if particle == SWARM else f"particle {particle}"
            yield f"Iteration {iteration}, {whose}", shown

    def __repr__(self) -> str:
        rows = ("\n".join([heading, *map(str, steps)]) for heading, steps in self._rows())
        table = table_grid(self.problem, solved_table(self.problem))
        return "\n\n".join([repr(self.problem), *rows, repr(table)])

    def _repr_html_(self) -> str:
        rows = (
            f'<div class="row"><p><b>{heading}</b></p>{"".join(map(Step.html, steps))}</div>'
            for heading, steps in self._rows()
        )
        table = table_grid(self.problem, solved_table(self.problem))
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{statement_html(self.problem)}'
            f"<p>The three underlined terms are, in order: {', '.join(PARTS)}. The working keeps "
            "every digit and shows four decimals, so your last digits may differ.</p>"
            f'{"".join(rows)}<div class="answers row">{table._repr_html_()}</div></div>'
        )

    def html_page(self) -> str:
        title = f"{self.problem.title or 'A swarm by hand'}: the solution"
        return page(title, f"<h1>{escape(title)}</h1>{self._repr_html_()}")


def solution(problem: AnyProblem) -> Solution:
    """The step-by-step solution, which shows itself in a notebook."""
    return Solution(find_problem(problem)[0])
