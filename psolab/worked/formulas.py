"""The objectives that a problem file can name. A file holds a name and numbers, never code."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import functions
from .._grid import axis_name, number_text


@dataclass(frozen=True)
class Quadratic:
    """constant + the sum over i of linear[i] * x[i] + square[i] * x[i]^2."""

    constant: float
    linear: tuple[float, ...]
    square: tuple[float, ...]

    def __call__(self, x: ArrayLike) -> Any:
        points = np.atleast_1d(np.asarray(x, dtype=float))
        return self.constant + (points * self.linear + points**2 * self.square).sum(axis=-1)

    def __str__(self) -> str:
        names = [axis_name(index + 1) for index in range(len(self.linear))]
        return self.written(names if len(names) > 1 else ["x"])

    def written(self, names: list[str], times: str = "") -> str:
        """The formula, with these names or numbers for the variables."""
        terms = [(self.constant, "")]
        for name, linear, square in zip(names, self.linear, self.square, strict=True):
            terms += [(linear, name), (square, f"{name}²")]
        text = ""
        for factor, name in terms:
            if factor:
                size = "" if abs(factor) == 1 and name else number_text(abs(factor), 12)
                text += (
                    f" {'−' if factor < 0 else '+'} {size}{times if size and name else ''}{name}"
                )
        return ("−" if text.startswith(" −") else "") + text[3:] or "0"


@dataclass(frozen=True)
class XSin:
    """x sin(10 pi x) + 1, in one dimension."""

    def __call__(self, x: ArrayLike) -> Any:
        points = np.atleast_1d(np.asarray(x, dtype=float))
        return (points * np.sin(10 * np.pi * points)).sum(axis=-1) + 1

    def __str__(self) -> str:
        return "x·sin(10πx) + 1"


#: The objectives that take no numbers, by their name in a file.
NAMED: dict[str, Callable[..., Any]] = {
    "x_sin": XSin(),
    **functions.BY_NAME,
}
