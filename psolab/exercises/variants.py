"""The exercises of lessons 10 and 11."""

import itertools
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..engine.arrays import Array, Indices
from ..rules.binary import sigmoid
from ..worked import source
from .feedback import Check
from .judging import RIGHT, function, numbers


def bare_bones_draw() -> dict[str, Any]:
    pbest, gbest = np.array([2, 5]), np.array([8, 5])
    centre, gap = (pbest + gbest) / 2, abs(pbest - gbest)
    return {
        RIGHT: (centre, gap),
        "The spread is the whole gap between the two bests, not half of it.": (centre, gap / 2),
        "A spread cannot be negative.": (centre, -gap),
        "Each variable has a spread of its own, from its own gap.": (centre, 6, 6),
    }


class _Move(SimpleNamespace):
    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"so that it can be checked, use only move's {', '.join(vars(self))}")

    def __repr__(self) -> str:
        return (
            f"a move of {len(self.x)} particles with w = {self.w}, c1 = {self.c1}, c2 = {self.c2}"
        )


def _moves(generator: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for shape, w, c1, c2 in ((3, 2), 0.5, 1.0, 2.0), ((4, 4), 0.7, 1.8, 0.6):
        x, v, pbest = generator.uniform(-5, 5, (3, *shape)).round(1)
        r1, r2 = generator.random((2, *shape)).round(2)
        guide = np.tile(pbest[0], (len(x), 1))
        yield (_Move(x=x, v=v, pbest=pbest, guide=guide, r1=r1, r2=r2, w=w, c1=c1, c2=c2),)


def _pulled_to(move: Any, aim: Array) -> Array:
    cognitive = move.c1 * move.r1 * (move.pbest - move.x)
    return move.w * move.v + cognitive + move.c2 * move.r2 * (aim - move.x)


def _teachings(generator: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for shape in (3, 2), (4, 4), (2, 5):
        yield generator.uniform(-5, 5, shape).round(1), generator.integers(shape[0], size=shape)


def mean_ranks() -> dict[str, Any]:
    medians = np.array([[5, 3, 900], [0, 0, 2], [0.3, 0.2, 0.1]])
    lower, equal = (
        test(medians[:, None], medians[..., None]).sum(-1) for test in (np.less, np.equal)
    )
    ranks = lower + (equal + 1) / 2
    return {
        RIGHT: ranks.mean(axis=0),
        "Two that tie for first place share places 1 and 2.": (lower + 1).mean(axis=0),
        "Rank 1 goes to the lowest median.": (4 - ranks).mean(axis=0),
        "Those are the means of the medians. Rank on each function first.": medians.mean(axis=0),
    }


def two_bits() -> dict[str, Any]:
    x, r3 = np.array([0, 1]), np.array([0.95, 0.4])
    v = 1 + 2 * 0.25 * (np.array([1, 1]) - x) + 2 * 0.9 * (np.array([1, 0]) - x)
    return {
        RIGHT: (v, r3 < sigmoid(v)),
        "The velocities are right. A bit is 1 if its r3 is below S(v).": (v, r3 > sigmoid(v)),
        "The velocities are right, but those are the chances. Compare r3 with them.": (
            v,
            sigmoid(v),
        ),
    }


def _trip(order: Indices, distances: Array) -> Any:
    return distances[order, np.roll(order, -1)].sum()


def _maps(generator: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for cities in 4, 5, 6, 8:
        one_way = np.triu(generator.integers(1, 30, (cities, cities)), 1)
        yield generator.permutation(cities) / 10 + 0.05, one_way + one_way.T


def best_three() -> dict[str, Any]:
    *columns, progress = source("diabetes").columns("diabetes.csv").values()

    def squares(chosen: tuple[int, ...]) -> float:
        design = np.column_stack([np.ones(len(progress)), *(columns[k] for k in chosen)])
        return np.linalg.lstsq(design, progress, rcond=None)[1][0]

    best = min(itertools.combinations(range(10), 3), key=squares)
    return {
        RIGHT: np.isin(range(10), best),
        "Those are the right three. Give them as ten bits, with a 1 for each.": best,
        "That is the best model of any size. Allow only three.": source("diabetes").figure(
            "best_features"
        ),
    }


EXERCISES: dict[str, Check] = {
    "bare-bones-draw": numbers(bare_bones_draw),
    "mean-rule": function(
        lambda move: _pulled_to(move, move.pbest.mean(axis=0)),
        _moves,
        {
            "That still pulls towards gbest.": lambda m: _pulled_to(m, m.guide),
            "Take the mean of the pbests, not of the positions.": lambda m: _pulled_to(
                m, m.x.mean(axis=0)
            ),
            "That mean mixes the variables. Use axis=0.": lambda m: _pulled_to(m, m.pbest.mean()),
            "Return the new velocity, not the new position.": lambda m: (
                m.x + _pulled_to(m, m.pbest.mean(axis=0))
            ),
        },
    ),
    "exemplars": function(
        lambda pbest, teachers: np.take_along_axis(pbest, teachers, axis=0),
        _teachings,
        {"That takes each teacher's whole pbest. Take only variable d.": lambda p, t: p[t]},
    ),
    "mean-ranks": numbers(mean_ranks, decimals=2),
    "two-bits": numbers(two_bits),
    "bit-surprises": numbers(
        lambda: {
            RIGHT: 200 * sigmoid(np.array(-4)),
            "That is the chance for one bit. There are 200.": sigmoid(np.array(-4)),
            "That takes the chance as 2%. Work S(−4) out more exactly.": 200 * 0.02,
            "Those are the bits that follow their leaning.": 200 * sigmoid(np.array(4)),
        }
    ),
    "round-trip": function(
        lambda keys, distances: _trip(keys.argsort(), distances),
        _maps,
        {
            "That leaves out the road home.": lambda k, d: d[
                k.argsort()[:-1], k.argsort()[1:]
            ].sum(),
            "Those are the keys' ranks. One argsort gives the order of the cities.": lambda k, d: (
                _trip(k.argsort().argsort(), d)
            ),
        },
    ),
    "best-three": numbers(best_three),
}
