"""Pictures, players and widgets. They read what a run recorded.

Wherever a ``run`` is asked for, give a result or swarm made with ``record=True``, its history, or
a worked example. Particles and coordinates count from 1, as they do in tables and on axes.
"""

from .animation import gif
from .film import tour
from .flock import flock
from .flow_chart import flow_chart
from .folding import folded
from .inspector import inspector
from .pictures import figure
from .player import play
from .playground import playground
from .sliders import stability_explorer, statistics_explorer
from .statistics_plots import convergence, heat_map, spread
from .swarm_plots import arrows, landscape, paths, swarm
from .tables import summary, table
from .theory_plots import neighbours, stability_plane

__all__ = [
    "arrows",
    "convergence",
    "figure",
    "flock",
    "flow_chart",
    "folded",
    "gif",
    "heat_map",
    "inspector",
    "landscape",
    "neighbours",
    "paths",
    "play",
    "playground",
    "spread",
    "stability_explorer",
    "stability_plane",
    "statistics_explorer",
    "summary",
    "swarm",
    "table",
    "tour",
]
