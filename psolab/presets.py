"""Named settings. A seeded run of CONSTRICTION or SPSO_2006 is the same in every release."""

import math

from .engine.settings import Settings
from .inertia import Linear
from .rules.bare_bones import bare_bones
from .rules.binary import Binary
from .rules.comprehensive import ComprehensiveLearning
from .rules.fully_informed import fully_informed
from .rules.standard_2011 import standard_2011

__all__ = [
    "ADAPTIVE",
    "BARE_BONES",
    "BINARY",
    "CLPSO",
    "CONSTRICTION",
    "FULLY_INFORMED",
    "PARETO",
    "SPSO_2006",
    "SPSO_2011",
]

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

#: Standard PSO 2011. Its reference program moves one particle at a time, which is far slower here.
SPSO_2011 = SPSO_2006.replace(
    rule=standard_2011,
    particles=40,
    walls="rebound",
    update="synchronous",
    start_velocity="whole_way",
)

#: Kennedy's bare bones, which uses none of w, c1 and c2.
BARE_BONES = Settings(rule=bare_bones)

#: The fully informed swarm on a grid: the paper's "USquare".
FULLY_INFORMED = Settings(rule=fully_informed, particles=20, topology="von_neumann")

#: Comprehensive learning. Its inertia falls, so it needs ``iterations`` or ``max_evaluations``.
CLPSO = Settings(
    rule=ComprehensiveLearning,
    particles=40,
    inertia=Linear(0.9, 0.4),
    c1=1.49445,
    c2=0,
    walls="none",
    start_velocity="uniform",
)

#: For bits: give every variable the bounds (0, 1). The limit keeps a 2% chance of a surprise.
BINARY = Settings(rule=Binary, inertia=1, c1=2, c2=2, velocity_limit=4)

#: The default of ``pareto``. Its numbers may improve from one release to the next.
PARETO = Settings(particles=100, inertia=0.4, c1=1.5, c2=2, walls="clip")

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
