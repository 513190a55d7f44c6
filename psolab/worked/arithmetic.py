"""The arithmetic behind each cell, written out with its numbers."""

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from .._colours import PARTS
from .._grid import MOST_COMPONENTS
from ..engine.arrays import Array, Indices, Mask
from .formulas import name_of
from .problem import Problem
from .table import Cell, Table, fixed, is_given
from .working import Inputs, Working


@dataclass(frozen=True)
class Step:
    """Lines of working. A line is a sentence, or the three terms of a velocity after a lead-in."""

    lines: tuple[str | tuple[str, str, str, str], ...]

    def __str__(self) -> str:
        return "\n".join(
            line if isinstance(line, str) else line[0] + " + ".join(line[1:]) for line in self.lines
        )

    def html(self) -> str:
        def coloured(terms: tuple[str, ...]) -> str:
            return " + ".join(
                f'<span title="{part}" style="border-bottom:3px solid {colour}">'
                f"{escape(term)}</span>"
                for (part, colour), term in zip(PARTS.items(), terms, strict=True)
            )

        lines = (
            escape(line) if isinstance(line, str) else escape(line[0]) + coloured(line[1:])
            for line in self.lines
        )
        style = "font-family:monospace;white-space:pre-wrap;line-height:1.7;margin:.3em 0"
        return f'<div style="{style}">{"<br>".join(lines)}</div>'


def short(value: float, places: int = 4) -> str:
    """A number to at most so many decimals."""
    text = f"{value:.6g}" if not abs(value) < 1e12 else fixed(float(value), places)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


class Arithmetic(Working):
    """Notes how each cell is worked out: exactly, but going on from the numbers in ``table``."""

    def __init__(self, problem: Problem, table: Table, places: int = 4) -> None:
        super().__init__(problem, table)
        self.places = places
        self.steps: dict[Cell, Step] = {}
        self.work()

    def terms(self, inputs: Inputs) -> tuple[Array, Array, Array]:
        self._inputs, self._terms = inputs, super().terms(inputs)
        return self._terms

    def walled(self, x: Array, v: Array) -> tuple[Array, Array]:
        self._reached = x
        return super().walled(x, v)

    def bits(self, chances: Array, r3: Array) -> Array:
        self._chances, self._r3 = chances[0], r3
        return super().bits(chances, r3)

    def improves(self, new: Array, old: Array) -> Mask:
        improves = super().improves(new, old)
        relation = f"{'' if improves.item() else 'not '}{self._better} than"
        outcome = "pbest becomes x" if improves.item() else "pbest stays"
        self._why = f"f = {self._n(new)} is {relation} f(pbest) = {self._n(old)}, so {outcome}"
        return improves

    def gbest_options(self) -> tuple[Array, Indices]:
        options, choice = super().gbest_options()
        values = ", ".join(self._n(value) for value in options[1:, 0, -1])
        best = "highest" if self.problem.maximize else "lowest"
        self._why = f"The {best} f(pbest) of {values} is particle {choice[0]}'s"
        if choice[0] == 0:
            old = self._n(options[0, 0, -1])
            self._why = f"No f(pbest) of {values} is {self._better} than {old}, so gbest stays"
        return options, choice

    @property
    def _better(self) -> str:
        return "higher" if self.problem.maximize else "lower"

    def _n(self, value: Array | float) -> str:
        return short(np.asarray(value).item(), self.places)

    def _b(self, value: Array | float) -> str:
        """A number to follow an operator."""
        text = self._n(value)
        return f"({text})" if text.startswith("-") else text

    def note(self, cell: Cell, computed: Array) -> None:
        super().note(cell, computed)
        name, result = cell.column(self.problem.dimensions), self._n(computed)
        at_start = cell.iteration == self.problem.first_iteration
        lines: list[str | tuple[str, str, str, str]]
        given = cell._replace(quantity=cell.quantity.removeprefix("f(").removesuffix(")"))
        if is_given(cell, self.problem):
            lines = [f"{name} = {short(computed.item(), 10)} is given in the problem."]
        elif is_given(given, self.problem):
            point = self.problem.pbest[self.particle - 1] if cell.particle else self.problem.gbest  # type: ignore[index]
            lines = [f"{name} = {self._substituted(point)} = {result}"]
        elif at_start and cell.quantity in ("pbest", "f(pbest)"):
            lines = [f"At the start pbest is x: {name} = {result}"]
        elif cell.quantity == "v":
            lines = self._velocity(name, cell.component - 1, computed.item())
        elif cell.quantity == "S(v)":
            lines = [
                f"{name} = 1 / (1 + e^{self._b(-self.new_v[0, cell.component - 1])}) = {result}"
            ]
        elif cell.quantity == "x" and self.problem.binary:
            r3, chance = self._r3[cell.component - 1], self._chances[cell.component - 1]
            relation = "below" if computed.item() else "not below"
            lines = [
                f"r3 = {short(r3, 10)} is {relation} S(v) = {self._n(chance)}: {name} = {result}"
            ]
        elif cell.quantity in ("x+v", "x"):
            lines = [*self._position(cell, computed.item())]
        elif cell.quantity == "f":
            lines = [f"f = {self._substituted(self.x[self.particle][0])} = {result}"]
        elif cell.quantity.startswith("fitness"):
            f = (self.values[self.particle] if cell.particle else self.gbest[:, -1]).item()
            formula = f"1 / (1 + {self._n(f)})" if f >= 0 else f"1 + |{self._n(f)}|"
            lines = [f"{name} = {formula} = {result}"]
        else:
            lines = [f"{self._why}: {name} = {result}"]
        self.steps[cell] = Step(tuple(lines))

    def _velocity(self, name: str, d: int, result: float) -> list[str | tuple[str, str, str, str]]:
        x, v, pbest, gbest, w, c1, c2, r1, r2 = (
            np.ravel(part)[d if np.size(part) > 1 else 0] for part in self._inputs
        )
        n, b, indent = self._n, self._b, " " * len(name) + " = "
        momentum, cognitive, social = (term[0, d] for term in self._terms)
        total = momentum + cognitive + social
        lines: list[str | tuple[str, str, str, str]] = [
            (f"{name} = ", "w·v", "c1·r1·(pbest − x)", "c2·r2·(gbest − x)"),
            (
                indent,
                f"{n(w)}·{b(v)}",
                f"{n(c1)}·{short(r1, 10)}·({n(pbest)} − {b(x)})",
                f"{n(c2)}·{short(r2, 10)}·({n(gbest)} − {b(x)})",
            ),
            (indent, n(momentum), b(cognitive), b(social)),
            indent + n(total),
        ]
        if total != result:
            lines.append(f"The velocity limit makes it {name} = {n(result)}")
        return lines

    def _position(self, cell: Cell, result: float) -> list[str]:
        d, name = cell.component - 1, cell.column(self.problem.dimensions)
        rate = self.problem.settings.learning_rate
        step = f"{'' if rate == 1 else f'{rate:g}·'}{self._b(self.new_v[0, d])}"
        reached = self._reached[0, d] if cell.quantity == "x" else result
        lines = [f"{name} = {self._n(self.x[self.particle][0, d])} + {step} = {self._n(reached)}"]
        if cell.quantity == "x" and cell._replace(quantity="x+v") in self.table:
            lines = [f"{name} = x + v = {self._n(reached)}"]
        if reached != result:
            after = self._n(self.v[self.particle][0, d])
            lines.append(
                f"That is past the wall, so {name} = {self._n(result)}, "
                f"and the next move starts from v = {after}"
            )
        return lines

    def _substituted(self, x: Any) -> str:
        formula = self.problem.formula
        if formula is None or (name_of(self.problem.f) and len(x) > MOST_COMPONENTS):
            return f"f({', '.join(map(self._n, x))})"
        return formula.written([self._b(value) for value in x])
