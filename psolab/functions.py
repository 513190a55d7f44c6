"""Test functions. Each takes a point, or a batch with one point in each row.

>>> float(rosenbrock([1, 1])), rosenbrock.bounds(2)
(0.0, [(-30.0, 30.0), (-30.0, 30.0)])
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .engine.arrays import Array, Seed
from .engine.inputs import checks

__all__ = ["ackley", "fitness", "griewank", "rastrigin", "rosenbrock", "sphere", "suite"]


@dataclass(frozen=True, eq=False, repr=False)
class Landscape:
    """A function whose minimum, 0, is known, with the box in which it is usually searched."""

    name: str
    _formula: Callable[[Array], Any]
    _half_width: float
    _best_coordinate: float = 0.0
    _fewest_dimensions: int = 1
    _shift: Array | None = None
    _rotation: Array | None = None

    #: The lowest value.
    minimum = 0.0

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=float)
        if points.ndim == 0:
            points = points[None]
        if points.shape[-1] < self._fewest_dimensions:
            self._require(points.shape[-1])
        if self._shift is not None or self._rotation is not None:
            offsets = points - self.optimum(points.shape[-1])
            if self._rotation is not None:
                # Unlike ``@``, this gives the same bits for a point and for a batch.
                offsets = np.einsum("...j,ij->...i", np.ascontiguousarray(offsets), self._rotation)
            points = offsets + self._best_coordinate
        return self._formula(points)

    def bounds(self, dimensions: int) -> list[tuple[float, float]]:
        """The usual box. Shifting or rotating the function does not move it."""
        return [(-self._half_width, self._half_width)] * self._require(dimensions)

    def optimum(self, dimensions: int) -> Array:
        """The point where the minimum is."""
        point = np.full(self._require(dimensions), self._best_coordinate)
        return point if self._shift is None else point + self._shift

    def shifted(self, offset: ArrayLike) -> Self:
        """The same function, its optimum moved by one number or by one for each dimension."""
        shift = checks.finite_array("offset", offset)
        if shift.ndim > 1:
            raise ValueError("offset must be one number, or one number for each dimension.")
        if shift.ndim:
            self._require(len(shift))
        total = shift if self._shift is None else shift + self._shift
        return replace(self, name=f"shifted {self.name}", _shift=total)

    def rotated(self, dimensions: int = 2, seed: Seed = 0, *, degrees: float | None = None) -> Self:
        """The same function turned about its optimum: at random, or by ``degrees`` in 2-D."""
        dimensions = self._require(dimensions)
        if degrees is None:
            normal = checks.generator_from(seed).standard_normal((dimensions, dimensions))
            axes, triangle = np.linalg.qr(normal)
            rotation = axes * np.sign(np.diag(triangle))
            rotation[0] *= np.sign(np.linalg.det(rotation))  # a turn, not a mirror image
        elif dimensions == 2:
            angle = np.radians(checks.number("degrees", degrees))
            rotation = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        else:
            raise ValueError(
                f"An angle is only enough in 2 dimensions, not {dimensions}. Use seed."
            )
        total = rotation if self._rotation is None else self._rotation @ rotation
        return replace(self, name=f"rotated {self.name}", _rotation=total)

    def _require(self, dimensions: int) -> int:
        dimensions = checks.count(f"The dimension of {self}", dimensions, self._fewest_dimensions)
        for array in self._shift, self._rotation:
            if array is not None and array.ndim and len(array) != dimensions:
                raise ValueError(f"This {self} has {len(array)} dimensions, not {dimensions}.")
        return dimensions

    @property
    def __name__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return self.name


def _sphere(x: Array) -> Any:
    return (x * x).sum(axis=-1)


def _rosenbrock(x: Array) -> Any:
    first, second = x[..., :-1], x[..., 1:]
    return ((1 - first) ** 2 + 100 * (second - first * first) ** 2).sum(axis=-1)


def _rastrigin(x: Array) -> Any:
    return (x * x + 10 * (1 - np.cos(2 * np.pi * x))).sum(axis=-1)


def _ackley(x: Array) -> Any:
    radius = np.sqrt(_sphere(x) / x.shape[-1])
    ripples = np.cos(2 * np.pi * x).sum(axis=-1) / x.shape[-1]
    return 20 * (1 - np.exp(-0.2 * radius)) + np.e * (1 - np.exp(ripples - 1))


def _griewank(x: Array) -> Any:
    ripples = np.cos(x / np.sqrt(np.arange(1, x.shape[-1] + 1))).prod(axis=-1)
    return _sphere(x) / 4000 + (1 - ripples)


#: A round bowl.
sphere = Landscape("sphere", _sphere, 100.0)
#: A narrow curved valley, lowest at (1, ..., 1).
rosenbrock = Landscape("rosenbrock", _rosenbrock, 30.0, _best_coordinate=1.0, _fewest_dimensions=2)
#: A bowl with a local minimum near every point of whole numbers.
rastrigin = Landscape("rastrigin", _rastrigin, 5.12)
#: A rippled plain with one deep funnel.
ackley = Landscape("ackley", _ackley, 32.0)
#: A wide bowl with fine ripples.
griewank = Landscape("griewank", _griewank, 600.0)

BY_NAME = {f.name: f for f in (sphere, rosenbrock, rastrigin, ackley, griewank)}


def suite(dimensions: int, seed: Seed = 0) -> dict[str, Landscape]:
    """Six functions for a fair race. Each optimum is off the centre, and three are rotated."""
    generator, chosen = checks.generator_from(seed), {}
    for turned, group in enumerate([(sphere, rastrigin, ackley), (rosenbrock, rastrigin, ackley)]):
        for f in group:
            shift = generator.uniform(-0.6, 0.6, f._require(dimensions)) * f._half_width
            moved = f.shifted(shift).rotated(dimensions, generator) if turned else f.shifted(shift)
            chosen["rotated " * turned + f.name] = moved
    return chosen


def fitness(values: ArrayLike) -> Any:
    """Turn values to minimize into positive scores to maximize, in the same order of merit.

    The score is 1 / (1 + f) where f >= 0, and 1 + |f| where f < 0.
    """
    f = np.asarray(values, dtype=float)
    return np.where(f >= 0, 1 / (1 + np.abs(f)), 1 + np.abs(f))[()]
