"""The outcome of a race: medians, ranks, and which differences are more than luck."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._grid import Grid, number_text
from ..engine.arrays import Array
from ..experiments.export import Exportable
from ..experiments.runs import Runs, quantiles

LEVEL = 0.05
SIGNS = {1: "+", 0: "≈", -1: "−"}


def holm(p_values: Array) -> Array:
    """Holm's (1979) correction: below 0.05, the chance of any false alarm is at most 0.05."""
    order = p_values.argsort(axis=None)
    adjusted = np.empty(p_values.size)
    adjusted[order] = np.maximum.accumulate(p_values.ravel()[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).reshape(p_values.shape)


@dataclass(frozen=True, eq=False, repr=False)
class Race(Exportable):
    """``race[function, rule]`` is the result of ``repeat``. Arrays are (functions, rules)."""

    _runs: Mapping[str, Mapping[str, Runs]]
    #: For each function, the value below which all results tie, and the budget of a run.
    _floors: Array
    budgets: tuple[int, ...]
    #: Reasons to distrust the ranks.
    notes: tuple[str, ...]

    @property
    def functions(self) -> list[str]:
        return list(self._runs)

    @property
    def rules(self) -> list[str]:
        return list(self._runs[self.functions[0]])

    def __getitem__(self, key: tuple[str, str]) -> Runs:
        try:
            function, rule = key
            return self._runs[function][rule]
        except (KeyError, TypeError, ValueError):
            known = f"one of {self.functions}, then one of {self.rules}"
            raise KeyError(f"There are no runs at {key!r}. Give {known}.") from None

    @cached_property
    def _results(self) -> Array:
        """(functions, rules, runs). A run that found no value is the worst."""
        found = np.array([[runs.fun for runs in row.values()] for row in self._runs.values()])
        return np.maximum(np.where(np.isnan(found), np.inf, found), self._floors[:, None, None])

    @cached_property
    def medians(self) -> Array:
        return np.apply_along_axis(quantiles, 2, self._results, [0.5], np.inf)[..., 0]

    @property
    def ranks(self) -> Array:
        """1 for the lowest median on each function. Equal medians share their places."""
        from scipy import stats

        return stats.rankdata(self.medians, axis=1)

    @property
    def mean_ranks(self) -> dict[str, float]:
        return dict(zip(self.rules, self.ranks.mean(axis=0).tolist(), strict=True))

    @cached_property
    def _tests(self) -> tuple[Array, Array]:
        from scipy import stats

        leads, p_values = np.zeros(self.medians.shape), np.ones(self.medians.shape)
        for function, (first, *others) in enumerate(self._results):
            for rule, other in enumerate(others, start=1):
                # As places, which are finite. With nothing but ties there is no test to make.
                ours, theirs = stats.rankdata([other, first]).reshape(2, -1)
                if len({*ours, *theirs}) > 1:
                    leads[function, rule] = np.sign(theirs.sum() - ours.sum())
                    p_values[function, rule] = stats.mannwhitneyu(ours, theirs).pvalue
        p_values[:, 1:] = holm(p_values[:, 1:])
        return leads, p_values

    @property
    def p_values(self) -> Array:
        """Of a rank test of each rule against the first, corrected for the number of tests."""
        return self._tests[1]

    @property
    def verdicts(self) -> Array:
        """Against the first rule: 1 where it is better, -1 where worse, 0 where it may be luck."""
        return (self._tests[0] * (self.p_values < LEVEL)).astype(int)

    def table(self) -> dict[str, Any]:
        """One row for each run, by column. ``pandas.DataFrame`` takes it as it is."""
        rows = [
            (function, rule, number, value)
            for function, row in self._runs.items()
            for rule, runs in row.items()
            for number, value in enumerate(runs.fun.tolist(), start=1)
        ]
        columns = map(list, zip(*rows, strict=True))
        return dict(zip(("function", "rule", "run", "fun"), columns, strict=True))

    def plot(self, ax: Any = None) -> Any:
        """Each rule's rank on every function, and its mean rank. Returns the axes."""
        from ..show.rank_plot import ranks

        return ranks(self.rules, self.ranks, ax)

    def _grid(self) -> Grid:
        rows, styles, ranks, verdicts = [], {}, self.ranks, self.verdicts
        for row, function in enumerate(self.functions):
            cells = [function]
            for column, median in enumerate(self.medians[row]):
                value = (
                    "solved" if median == self._floors[row] > -np.inf else number_text(median, 3)
                )
                sign = f" {SIGNS[verdicts[row, column]]}" if column else ""
                cells.append(f"{value} ({ranks[row, column]:g}){sign}")
                bold = ranks[row, column] == ranks[row].min() < ranks[row].max()
                styles[row, column + 1] = "text-align:right;" + "font-weight:bold" * bool(bold)
            rows.append(cells)
        rows.append(["mean rank", *(f"{rank:.2f}" for rank in self.mean_ranks.values())])
        counts = (" / ".join(str(np.sum(v == sign)) for sign in SIGNS) for v in verdicts.T[1:])
        rows.append([" / ".join(SIGNS.values()), "", *counts])
        return Grid(["", *self.rules], rows, " ".join(self._caption()), styles, most_rows=None)

    def _caption(self) -> list[str]:
        from scipy import special

        runs, (functions, rules) = self._results.shape[-1], self.medians.shape
        budget = " to ".join(
            f"{budget:,}" for budget in sorted({min(self.budgets), max(self.budgets)})
        )
        sentences = [
            f"Median best f (rank) of {runs} runs of {budget} evaluations. Against "
            f"{self.rules[0]}: + better, − worse, ≈ may be luck."
        ]
        if 2 / special.comb(2 * runs, runs) * functions * (rules - 1) >= LEVEL:
            sentences.append(
                "These runs are too few to be sure of showing even a clear difference."
            )
        return [*sentences, *self.notes]

    def __repr__(self) -> str:
        return repr(self._grid())

    def _repr_html_(self) -> str:
        from ..show.rank_plot import picture

        return self._grid()._repr_html_() + picture(self.rules, self.ranks).html()
