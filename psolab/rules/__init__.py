"""Rules: what takes the place of equation (1) in ``Settings(rule=...)``. One file for each variant.

A rule is a function of a :class:`Move`. It returns the new velocities, (n, D):

>>> import psolab
>>> def bare_bones(move):
...     aim = move.rng.normal((move.pbest + move.guide) / 2, abs(move.pbest - move.guide))
...     return aim - move.x
>>> settings = psolab.Settings(rule=bare_bones)
>>> psolab.minimize(psolab.functions.sphere, [(-5, 5)] * 2, settings, seed=1).fun < 1e-12
True

It may instead return a dict of named parts, which are added up and which the player draws, or
``move.to(positions)``. Limits, walls, bests and stopping stay the engine's work.

A rule that keeps state is a class with ``__call__(self, move)``. Each run makes its own, with no
arguments, or copies the instance that you gave. It may also have:

``prepare(self, move)``
    Called once before each move. Update the state here, because an asynchronous swarm calls
    ``__call__`` for each particle. Only here may it ``move.restart`` or ``move.replace_pbests``.
``inside_only = True``
    A particle outside the bounds is not evaluated. It is meant for ``walls="none"``.
``integrality = True``
    Every variable is a whole number, unless the call says otherwise.
"""

from ..engine.running.move import Move
from .textbook import textbook

__all__ = ["Move", "textbook"]
