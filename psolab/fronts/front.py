"""What ``pareto`` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._grid import Grid, ShownAsGrid, number_text
from ..engine.arrays import Array
from ..engine.inputs import checks
from ..experiments.export import Exportable
from .archive import Archive


@dataclass(frozen=True, eq=False, repr=False)
class FrontHistory:
    """Every state of a run: ``positions`` (T + 1, n, D), ``values`` (T + 1, n, objectives), and
    ``fronts``, each with its ``x``, ``values`` and ``violations``."""

    positions: Array
    values: Array
    fronts: list[Archive]
    bounds: Array


@dataclass(frozen=True, eq=False, repr=False)
class Front(ShownAsGrid, Exportable):
    """The trade-offs found: ``x`` (k, D) and ``fun`` (k, objectives), by rising first objective.

    No row dominates another. That does not prove that no other point does. If no point was
    feasible, ``success`` is False, and the rows are those with the least ``violation``. The rest
    is as in :class:`psolab.Result`.
    """

    x: Array
    fun: Array
    nfev: int
    nit: int
    success: bool
    message: str
    reason: str
    history: FrontHistory | None
    violation: float = 0.0

    def __len__(self) -> int:
        return len(self.x)

    def hypervolume(self, reference: ArrayLike) -> float:
        """The volume that the front dominates, up to a point that is bad in every objective."""
        import moocore

        corner = checks.finite_array("reference", reference)
        if not len(self) or self.violation:
            return 0.0
        if corner.shape != self.fun.shape[1:]:
            raise ValueError(
                f"reference needs {self.fun.shape[1]} numbers, one for each objective."
            )
        return float(moocore.hypervolume(self.fun, ref=corner))

    def table(self) -> dict[str, Any]:
        """One row for each point, by column. ``pandas.DataFrame`` takes it as it is."""
        columns = {f"f{number}": values for number, values in enumerate(self.fun.T, start=1)}
        columns |= {f"x{number}": values for number, values in enumerate(self.x.T, start=1)}
        return columns | (
            {"violation": np.full(len(self), self.violation)} if self.violation else {}
        )

    def _grid(self) -> Grid:
        rows: list[tuple[str, str, object]] = [("x", "points on the front", len(self))]
        for index, values in enumerate(self.fun.T if len(self) else []):
            span = f"{number_text(values.min(), 4)} to {number_text(values.max(), 4)}"
            rows.append((f"fun[:, {index}]", f"objective {index + 1}", span))
        rows += [
            ("nit", "moves", self.nit),
            ("nfev", "points evaluated", self.nfev),
            ("success", "ended as asked", self.success),
        ]
        return Grid((), rows, self.message)
