"""The exercises of lessons 12 and 13."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..fronts.dominance import crowding, scaled, undominated
from ..worked import source
from .feedback import Check
from .judging import RIGHT, as_numbers, function, numbers


def on_the_front() -> dict[str, Any]:
    designs = np.array([(1, 5, 3), (2, 5, 3), (3, 1, 4), (3, 2, 2), (4, 2, 4)], dtype=float)
    kept, beaten_in_all = undominated(designs), (designs[:, None] < designs).all(-1).any(0)
    return {
        RIGHT: np.flatnonzero(kept) + 1,
        "Number the designs from 1.": np.flatnonzero(kept),
        "Those are the dominated ones.": np.flatnonzero(~kept) + 1,
        "To dominate, a design may tie in some objectives.": np.flatnonzero(~beaten_in_all) + 1,
        "One of those is dominated by a design that ties with it twice.": (1, 2, 3, 4),
    }


def check_front(answer: Any) -> None:
    numbers(on_the_front)(np.sort(as_numbers(answer)))


def rooms() -> dict[str, Any]:
    front = np.array([(0, 10), (1, 6), (3, 5), (4, 2), (20, 0)], dtype=float)
    return {
        RIGHT: crowding(front)[1:-1],
        "Divide each gap by that objective's range.": abs(front[2:] - front[:-2]).sum(axis=1),
        "Add the two objectives' shares. Do not average them.": crowding(front)[1:-1] / 2,
    }


def bicycle_area() -> dict[str, Any]:
    prices, weights = np.array([2, 4, 7, 10]), np.array([16, 13, 12, 8])
    return {
        RIGHT: np.diff(prices, append=12) @ (18 - weights),
        "The four rectangles overlap. Count each part once.": (12 - prices) @ (18 - weights),
        "That is the area below the staircase. Take what lies above it.": np.diff(prices, append=12)
        @ weights,
    }


def _fronts(generator: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for objectives in 2, 2, 2, 2, 3, 3, 3, 3:
        values = generator.random((6, objectives))
        values /= np.linalg.norm(values, axis=1, keepdims=True)
        yield ((values * 10 ** np.arange(1, objectives + 1) + generator.integers(40)).round(1),)


def smooth_dispatch() -> dict[str, Any]:
    dispatch = source("dispatch")
    a, b, c, *_ = dispatch.columns("generators.csv").values()
    # Where one more MW costs the same from each. No limit binds there.
    price = (dispatch.figure("demand") + np.sum(b / (2 * c))) / np.sum(1 / (2 * c))
    outputs = (price - b) / (2 * c)
    return {
        RIGHT: np.sum(a + b * outputs + c * outputs**2),
        "That is the cost with the valve term still in.": dispatch.figure("best_cost"),
        "That leaves out the fixed costs, a.": np.sum(b * outputs + c * outputs**2),
    }


def _settling_time(times: Array, readings: Array) -> Any:
    stays = np.logical_and.accumulate(abs(readings - 1)[::-1] <= 0.05)[::-1]
    return times[stays].min(initial=np.inf)


def _responses(_: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for readings in (
        [0.3, 0.98, 1.2, 1.03, 0.99],
        [0.5, 1.3, 1.01, 0.9, 0.97, 1.0],
        [0.2, 0.99, 1.0, 1.1],
        [1.0, 1.02, 0.98],
    ):
        yield 0.5 * np.arange(1, len(readings) + 1), np.array(readings)


def luckiest_reading() -> dict[str, Any]:
    from scipy import stats

    grid, step = np.linspace(-8, 0, 8001, retstep=True)
    mean = np.sum(grid * 3000 * stats.norm.pdf(grid) * stats.norm.sf(grid) ** 2999) * step
    return {RIGHT: mean, "That is the highest reading. We are minimizing.": -mean}


EXERCISES: dict[str, Check] = {
    "on-the-front": check_front,
    "crowding": numbers(rooms, decimals=2),
    "bicycle-area": numbers(bicycle_area),
    "compromise": function(
        lambda values: scaled(values).max(axis=1).argmin(),
        _fronts,
        {
            "Scale each objective first, or the largest unit decides.": lambda v: v.max(
                axis=1
            ).argmin(),
            "That adds the objectives up. Take the worst of them.": lambda v: (
                scaled(v).sum(axis=1).argmin()
            ),
            "Return the row's index, not the row.": lambda v: v[scaled(v).max(axis=1).argmin()],
        },
    ),
    "smooth-dispatch": numbers(smooth_dispatch, within=0.05, decimals=1),
    "settling-time": function(
        lambda times, readings: _settling_time(times, readings),
        _responses,
        {
            "That is when it first comes near. It must also stay.": lambda t, r: t[
                abs(r - 1) <= 0.05
            ][0],
        },
    ),
    "count-weights": numbers(
        lambda: {
            RIGHT: 100 * 785 + 10 * 101,
            "Each unit has one more weight, for its level.": 100 * 784 + 10 * 100,
        }
    ),
    # Four standard errors of the mean of a hundred such minima.
    "luckiest-reading": numbers(luckiest_reading, within=0.13),
}
