"""Particle swarm optimization, written to be read.

>>> import psolab
>>> result = psolab.minimize(psolab.functions.sphere, [(-5, 5)] * 2, seed=1)
>>> result.fun < 1e-12
True
"""

from . import functions, inertia, presets, rules, stability
from .engine.calls.ask_tell import AskTell
from .engine.calls.optimize import maximize, minimize
from .engine.calls.scipy_method import scipy_method
from .engine.calls.swarm import Swarm
from .engine.running.history import History
from .engine.running.result import Result
from .engine.settings import Settings, constriction
from .experiments.repeat import repeat
from .experiments.sweep import sweep
from .fronts.call import pareto
from .fronts.front import Front
from .racing.call import race
from .racing.standings import Race

__version__ = "0.2.0"

__all__ = [
    "AskTell",
    "Front",
    "History",
    "Race",
    "Result",
    "Settings",
    "Swarm",
    "constriction",
    "functions",
    "inertia",
    "maximize",
    "minimize",
    "pareto",
    "presets",
    "race",
    "repeat",
    "rules",
    "scipy_method",
    "stability",
    "sweep",
]
