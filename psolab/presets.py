"""Named settings. A seeded run of CONSTRICTION or SPSO_2006 is the same in every release."""

import math

from .engine.settings import Settings

__all__ = ["CONSTRICTION", "SPSO_2006"]

#: The default, and the algorithm that the lessons teach.
CONSTRICTION = Settings()

#: Standard PSO 2006.
SPSO_2006 = Settings(
    particles=None,
    inertia=1 / (2 * math.log(2)),
    c1=0.5 + math.log(2),
    c2=0.5 + math.log(2),
    topology="random",
    update="asynchronous",
    start_velocity="halfway",
)
