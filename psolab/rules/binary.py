"""Binary PSO, from Kennedy and Eberhart (1997). Equation (1) stays, and equation (2) becomes

    x <- 1 if r3 < S(v), else 0,        S(v) = 1 / (1 + exp(-v))

So a velocity is not a step, but a leaning towards 1 or towards 0.
"""

import numpy as np

from ..engine.arrays import Array
from ..engine.rule import limit_velocity
from ..engine.running.move import Move, Placed
from .textbook import textbook


def sigmoid(v: Array) -> Array:
    """S(v), in a form that cannot overflow. It is exactly ½ where v is 0 but for rounding."""
    return np.round((1 + np.tanh(v / 2)) / 2, 14)


class Binary:
    """Every variable is a bit. ``r3``, (moves, n, D), takes the place of the random numbers."""

    integrality = True

    def __init__(self, r3: Array | None = None) -> None:
        self.r3 = r3

    def prepare(self, move: Move) -> None:
        if move.number > 1:
            return
        reach = move.x if move.low is None else np.array([move.low, move.high])
        if move.integers is None or not move.integers.all() or (abs(reach - 0.5) > 1).any():
            raise ValueError(
                "In binary PSO every variable is 0 or 1. Give each the bounds (0, 1), and leave "
                "integrality out. For other whole numbers, use integrality with another preset."
            )

    def __call__(self, move: Move) -> Placed:
        parts, settings = textbook(move), move.settings
        v = parts["momentum"] + parts["cognitive"] + parts["social"]
        limit_velocity(v, settings.velocity_limit, settings.speed_limit)
        given = self.r3 is not None and move.number <= len(self.r3)
        r3 = self.r3[move.number - 1] if given else move.rng.random(v.shape)  # type: ignore[index]
        return move.to((r3 < sigmoid(v)).astype(float), parts)
