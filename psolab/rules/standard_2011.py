"""Standard PSO 2011, described by Zambrano-Bigiarini, Clerc and Rojas (2013).

    G = the mean of x, x + c1*(pbest - x) and x + c2*(guide - x)
    v <- w*v + (a random point in the ball round G that reaches to x) - x

A ball looks the same from every side, so the rule favours no axes. As in Clerc's reference program,
the direction and the distance from G are each uniform.
"""

import numpy as np

from ..engine.arrays import Array
from ..engine.running.move import Move


def standard_2011(move: Move) -> dict[str, Array]:
    """The two pulls lead to G, and "random" from there to the point in the ball."""
    # A particle that is its own guide does not count that point twice.
    points = np.where((move.guide == move.pbest).all(axis=1, keepdims=True), 2, 3)
    cognitive = move.c1 * (move.pbest - move.x) / points
    social = move.c2 * (move.guide - move.x) / points * (points == 3)
    radius = np.hypot.reduce(np.abs(cognitive + social), axis=1, keepdims=True)
    direction = move.rng.standard_normal(move.x.shape)
    direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    random = move.rng.random(radius.shape) * radius * direction
    return {"momentum": move.w * move.v, "cognitive": cognitive, "social": social, "random": random}
