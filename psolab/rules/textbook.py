"""Equation (1) as a rule, to build on."""

from ..engine.arrays import Array
from ..engine.rule import velocity_parts
from ..engine.running.move import Move


def textbook(move: Move) -> dict[str, Array]:
    """The three parts by name. Its runs are exactly those of the default."""
    momentum, cognitive, social = velocity_parts(
        move.x, move.v, move.pbest, move.guide, move.w, move.c1, move.c2, move.r1, move.r2
    )
    return {"momentum": momentum, "cognitive": cognitive, "social": social}
