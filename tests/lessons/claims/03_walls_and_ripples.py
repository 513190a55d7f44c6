import numpy as np
from numpy.random import default_rng

import psolab
from tools.claims import Claims

claim = Claims()
claim.remark("Notice that the curve only ever falls.")
CLIP, STOP, REFLECT, WRAP, RESAMPLE = range(5)
SHORT = "With a third of the moves, reflecting loses most of its lead on the ripples"
LONG = "With three times the moves, wrapping and resampling improve"
UNSETTLED = "Set MOVES = 33, and the run ends before they have quite settled."
STOPPING_SHORT = "With a third of the moves, some runs also fail by stopping short"


@claim("Notice that the deepest valley is the last one, only 0.05 from the right-hand wall")
def _(grid, heights, problem):
    assert round(2 - grid[heights.argmin()], 2) == 0.05 and problem.history.gbest[0] < 0.5


@claim("Four of the five. Only particle 3 lands inside, and it becomes the new gbest.")
def _(aimed, new_x, new_gbest):
    assert list(np.flatnonzero(aimed == new_x)) == [2] and new_gbest == new_x[2]


@claim("Notice how a difference in the fifteenth decimal moved a pbest across the whole interval.")
def _(f, swarm):
    assert 0 < f(-1.0) - f(2.0) < 1e-14 and swarm.pbest[0] == 2


def paths(f, bounds, settings, start):
    options = start | {"record": True, "vectorized": True, "seed": default_rng(start["seed"])}
    runs = [psolab.minimize(f, bounds, settings, **options) for _ in range(20)]
    return np.array([run.history.positions[..., 0] for run in runs])


@claim("the particles spend about half of the first ten moves sitting on a wall")
def _(f, bounds, settings, start):
    assert 0.35 < np.isin(paths(f, bounds, settings, start)[:, 1:11], bounds).mean() < 0.7


@claim("In a typical run they are ten times smaller by half-way", stops={"third": UNSETTLED})
def _(f, bounds, settings, start, MOVES):
    jumps = abs(np.diff(paths(f, bounds, settings, start), axis=1)).mean(axis=2)
    first, midway = jumps[:, :10], jumps[:, MOVES // 2 - 5 : MOVES // 2 + 5]
    assert np.median(midway.mean(axis=1) / first.mean(axis=1)) < 0.1


@claim("More than nine runs in ten succeed", stops={"third": "four in five with a third"})
def _(runs):
    assert runs.success_rate().rate > 0.9


@claim("about four in five with a third of the moves", only_at="third")
@claim(STOPPING_SHORT, only_at="third", after="Notice that the failures")
def _(runs):
    assert 0.75 < runs.success_rate().rate < 0.85
    assert (runs.x[runs.fun > -0.95] > 1.9).any()


@claim(
    "the failures are not scattered. They sit at the bottoms of other valleys",
    stops={"third": STOPPING_SHORT},
)
@claim("Three times the moves still leaves some there.", only_at="triple")
def _(runs):
    ends = runs.x[runs.fun > -0.95, 0]
    from_a_bottom = abs((abs(ends) - 0.05) % 0.2 - 0.1)
    assert len(ends) > 20 and np.mean((from_a_bottom < 0.01) & (ends < 1.9)) > 0.9


@claim("Reflecting nearly always succeeds", stops={"third": SHORT})
@claim("Clipping and stopping fail about one time in ten", stops={"third": SHORT})
@claim(
    "the difference between nearly always finding the minimum and usually missing it",
    stops={"third": SHORT},
    after="by_wall = psolab.sweep",
)
def _(by_wall):
    rates = by_wall.success_rates(-0.95)
    assert rates[REFLECT] > 0.99 and rates[WRAP] < 0.5
    assert (abs(rates[[CLIP, STOP]] - 0.9) < 0.055).all()


@claim("Wrapping and resampling usually fail, and wrapping is the worst.", stops={"triple": LONG})
def _(by_wall):
    rates = by_wall.success_rates(-0.95)
    assert rates[WRAP] < rates[RESAMPLE] < 0.4


@claim("the rule hardly matters for a minimum in the middle, and matters enormously for one near")
@claim(
    "The wall rule matters most when the optimum is near a wall.", after="Draw each rule's success"
)
def _(contests):
    ripples, middle, wall = (np.ptp(rates) for rates in contests.values())
    assert middle < 0.12 and min(ripples, wall) > 0.6


@claim("On these three problems, reflecting wins or ties.", stops={"third": SHORT})
def _(contests):
    rates = np.array([*contests.values()])
    assert (rates[:, REFLECT] > rates.max(axis=1) - 0.01).all()


@claim(f"{SHORT}, and on the wall it is far behind clipping and stopping", only_at="third")
def _(contests):
    ripples, _, wall = contests.values()
    assert ripples[REFLECT] - ripples[[CLIP, STOP]].max() < 0.06
    assert wall[REFLECT] < 0.5 and wall[[CLIP, STOP]].min() > 0.95


@claim(f"{LONG}, but still miss the ripples' minimum about half the time or more", only_at="triple")
def _(by_wall):
    rates = by_wall.success_rates(-0.95)
    assert 0.25 < rates[WRAP] < rates[RESAMPLE] < 0.53


@claim("The default swarm, with thirty, usually manages it.", only_at="usual")
def _(psolab, f, bounds, trial):
    rates = psolab.sweep(f, bounds, {"walls": ["wrap", "resample"]}, 200, **trial)
    assert rates.success_rates(-0.95).min() > 0.7
