"""Named settings. A seeded run of CONSTRICTION or SPSO_2006 is the same in every release."""

import math

from .engine.settings import Settings

__all__ = ["ADAPTIVE", "CONSTRICTION", "SPSO_2006"]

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

#: For real problems: it learns which way the valley runs, and starts afresh when it is spent.
#: Its numbers may improve from one release to the next.
ADAPTIVE = Settings(
    particles=36,
    inertia=0.33,
    c1=0.75,
    c2=1.67,
    axes="principal",
    guide="centre",
    scatter=0.9,
    restart=True,
    elite="ranked",
    forget=3,
    unlearn=True,
    widen=True,
)
