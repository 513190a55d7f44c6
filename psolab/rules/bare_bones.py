"""Bare bones, from Kennedy (2003): no momentum or coefficients, only a draw between two bests."""

from ..engine.arrays import Array
from ..engine.running.move import Move


def bare_bones(move: Move) -> Array:
    """Land at a normal random point half-way between the bests, spread by the gap between them."""
    aim = move.rng.normal((move.pbest + move.guide) / 2, abs(move.pbest - move.guide))
    return aim - move.x
