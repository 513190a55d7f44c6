"""The outcome of many independent runs, and its statistics."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from .._grid import Grid, ShownAsGrid, number_text
from ..engine.arrays import Array, Indices, Mask
from ..engine.inputs import checks
from ..engine.settings import Settings
from .export import Exportable


class Rate(NamedTuple):
    """A share of runs, with the Wilson interval around it."""

    rate: float
    low: float
    high: float

    def __repr__(self) -> str:
        return f"{self.rate:.1%} ({self.low:.1%} to {self.high:.1%})"


def wilson(successes: int, runs: int, confidence: float = 0.95) -> Rate:
    """Wilson's interval, which unlike the usual one is still sensible at 0% and 100%."""
    z = NormalDist().inv_cdf((1 + checks.number("confidence", confidence, 0.5, 0.9999)) / 2)
    centre = (successes + z * z / 2) / (runs + z * z)
    spread = z * math.sqrt(successes * (runs - successes) / runs + z * z / 4) / (runs + z * z)
    return Rate(successes / runs, max(0.0, centre - spread), min(1.0, centre + spread))


def quantiles(values: Array, shares: list[float], worst: float) -> Array:
    """Quantiles over the runs. A run that found only NaN counts as the worst, not as missing."""
    ordered = np.sort(np.where(np.isnan(values), worst, values))
    places = np.array(shares) * (len(ordered) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    with np.errstate(invalid="ignore"):  # np.quantile gives NaN next to an infinite value
        between = (1 - places % 1) * below + places % 1 * above
    return np.where(below == above, below, between)


@dataclass(frozen=True, eq=False, repr=False)
class Runs(ShownAsGrid, Exportable):
    """Independent runs of one setting, each of ``nit`` moves.

    ``fun`` (runs,) and ``x`` (runs, D) are each run's best. ``curves`` (runs, k) is the best so
    far after each number of ``evaluations`` (k,). ``evaluations_to_target`` is infinite for a run
    that never got there, and None without a target. A run that ``diverged`` keeps its best.

    With constraints, ``violation`` (runs,) is 0 for a feasible best. The statistics count any other
    as the worst of runs, and its curve is NaN until it is feasible.
    """

    fun: Array
    x: Array
    diverged: Mask
    curves: Array
    evaluations: Indices
    evaluations_to_target: Array | None
    nit: int
    settings: Settings
    target: float | None
    maximize: bool
    violation: Array | None = None

    def __len__(self) -> int:
        return len(self.fun)

    @property
    def nfev(self) -> int:
        """The evaluations that each run was given."""
        return int(self.evaluations[-1])

    @property
    def median(self) -> float:
        return float(self._quantiles(self._counted, [0.5])[0])

    @property
    def quartiles(self) -> tuple[float, float]:
        """The middle half of the runs lies between these two values."""
        low, high = self._quantiles(self._counted, [0.25, 0.75])
        return float(low), float(high)

    def success_rate(self, target: float | None = None, confidence: float = 0.95) -> Rate:
        """The share of runs that did at least as well as ``target``, with its interval."""
        target = self.target if target is None else checks.number("target", target)
        if target is None:
            raise ValueError("A success rate needs a target: success_rate(target=1e-6), say.")
        reached = self._counted >= target if self.maximize else self._counted <= target
        return wilson(int(reached.sum()), len(self), confidence)

    def bands(self) -> Array:
        """The lower quartile, median and upper quartile of ``curves``, (3, k)."""
        return np.transpose([self._quantiles(best, [0.25, 0.5, 0.75]) for best in self.curves.T])

    def table(self) -> dict[str, Any]:
        """One row for each run, by column. ``pandas.DataFrame`` takes it as it is."""
        columns: dict[str, Any] = {"run": np.arange(1, len(self) + 1), "fun": self.fun}
        columns |= {f"x{number}": values for number, values in enumerate(self.x.T, start=1)}
        columns["diverged"] = self.diverged
        if self.evaluations_to_target is not None:
            columns["evaluations_to_target"] = self.evaluations_to_target
        if self.violation is not None:
            columns["violation"] = self.violation
        return columns

    def summary(self) -> dict[str, str]:
        """The headline statistics, as text."""
        low, high = (number_text(value, 3) for value in self.quartiles)
        summary = {"median": number_text(self.median, 3), "middle half": f"{low} to {high}"}
        if self.evaluations_to_target is not None:
            (needed,) = quantiles(self.evaluations_to_target, [0.5], np.inf)
            summary[f"reached {self.target:g} (95% interval)"] = repr(self.success_rate())
            summary["median evaluations to it"] = f"{needed:.0f}" if needed < np.inf else "–"
        if self.violation is not None:
            summary["feasible"] = f"{np.mean(self.violation == 0):.1%}"
        if self.diverged.any():
            summary["diverged"] = f"{self.diverged.mean():.1%}"
        return summary

    @property
    def _counted(self) -> Array:
        """``fun`` as statistics and plots take it: NaN for a run that ended infeasible."""
        return self.fun if self.violation is None else np.where(self.violation, np.nan, self.fun)

    def _quantiles(self, values: Array, shares: list[float]) -> Array:
        return quantiles(values, shares, -np.inf if self.maximize else np.inf)

    def _grid(self) -> Grid:
        most = "at most " if getattr(self.settings.rule, "inside_only", False) else ""
        caption = f"{len(self):,} runs of {self.nit:,} moves ({most}{self.nfev:,} evaluations each)"
        return Grid((), list(self.summary().items()), caption)


def summary_grid(names: list[str], rows: dict[Any, Runs] | list[Any], caption: str = "") -> Grid:
    """The headline statistics of several experiments, one in each row."""
    pairs = rows.items() if isinstance(rows, dict) else rows  # two rules may share a name
    summaries = [(labels, runs.summary()) for labels, runs in pairs]
    columns = list(dict.fromkeys(name for _, summary in summaries for name in summary))
    lines = [
        [*labels, *(summary.get(column, "–") for column in columns)]
        for labels, summary in summaries
    ]
    return Grid([*names, *columns], lines, caption)
