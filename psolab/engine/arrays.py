"""The engine's array types, and how arrays of many runs lie in memory."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Coefficient: TypeAlias = float | Array
Seed: TypeAlias = int | np.integer[Any] | np.random.Generator | np.random.SeedSequence | None

# Below this length NumPy sums a row from left to right however it lies in memory, so an
# objective gives the same bits for a point and for a batch.
SHORT_ROW = 8


class Layout:
    """Makes ``(n, D)`` arrays for one run, or ``(n, runs, D)`` arrays for many.

    NumPy is fast along the axis that is last in memory and slow if that axis is short. Many runs
    in few dimensions therefore keep the run axis last in memory. Indexing does not show it.
    """

    def __init__(self, particles: int, dimensions: int, runs: int | None = None) -> None:
        self.run_shape = () if runs is None else (runs,)
        self.shape = (particles, *self.run_shape, dimensions)
        self.runs_last = runs is not None and dimensions < SHORT_ROW
        # ``array[index, *each_run]`` takes particle index[k] from run k.
        self.each_run: tuple[Indices, ...] = () if runs is None else (np.arange(runs),)

    def filled(self, values: Coefficient) -> Array:
        """A new array of this layout, with ``values`` broadcast into it."""
        if self.runs_last:
            particles, runs, dimensions = self.shape
            array = np.empty((dimensions, particles, runs)).transpose(1, 2, 0)
        else:
            array = np.empty(self.shape)
        array[...] = values
        return array

    def draw(self, generator: np.random.Generator, into: Array) -> Array:
        """Fill an array of this layout with uniform numbers from [0, 1)."""
        generator.random(out=into.transpose(2, 0, 1) if self.runs_last else into)
        return into
