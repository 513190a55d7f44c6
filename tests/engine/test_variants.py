"""Each published variant against a loop written from its paper, a number at a time.

A loop draws its random numbers in its own order, so the two are compared as distributions.
"""

import math
import random

import numpy as np
import pytest
from scipy import stats

import psolab
from psolab import Settings, Swarm, minimize
from psolab.functions import rastrigin, sphere
from psolab.presets import BARE_BONES, BINARY, CLPSO, FULLY_INFORMED, SPSO_2011

D, EDGE, MOVES, RUNS = 3, 5, 20, 40
BOX = [(-EDGE, EDGE)] * D


def bowl(x):
    return sum((k + 1) * (value - 3) ** 2 for k, value in enumerate(x))


class Loop:
    particles = 30

    def __init__(self, seed):
        self.random, self.everyone = random.Random(seed), range(self.particles)
        self.x = [[self.random.uniform(-EDGE, EDGE) for _ in range(D)] for _ in self.everyone]
        self.v = [[self.first_velocity(x) for x in row] for row in self.x]
        self.p, self.improved = [row[:] for row in self.x], [True] * self.particles
        for self.move in range(MOVES):
            self.values = [bowl(p) for p in self.p]
            self.prepare()
            self.v = [self.velocity(i, self.x[i], self.v[i]) for i in self.everyone]
            for i in self.everyone:
                for d in range(D):
                    self.x[i][d] += self.v[i][d]
                    if abs(self.x[i][d]) > EDGE:
                        self.wall(i, d)
                inside = max(map(abs, self.x[i])) <= EDGE
                self.improved[i] = inside and bowl(self.x[i]) < self.values[i]
            for i in self.everyone:
                self.p[i] = self.x[i][:] if self.improved[i] else self.p[i]

    def first_velocity(self, x):
        return 0

    def prepare(self):
        pass

    def wall(self, i, d):
        self.x[i][d], self.v[i][d] = math.copysign(EDGE, self.x[i][d]), 0


class BareBones(Loop):
    def velocity(self, i, x, v):
        p, g = self.p[i], min(self.p, key=bowl)
        return [self.random.gauss((p[d] + g[d]) / 2, abs(p[d] - g[d])) - x[d] for d in range(D)]


class FullyInformed(Loop):
    particles = 20

    def velocity(self, i, x, v):
        four = [self.p[(i + step) % 20] for step in (-1, 1, -4, 4)]
        pulls = [
            sum(self.random.uniform(0, 4.1 / 4) * (p[d] - x[d]) for p in four) for d in range(D)
        ]
        return [0.7298 * (v[d] + pulls[d]) for d in range(D)]


class Comprehensive(Loop):
    particles = 40

    def first_velocity(self, x):
        return self.random.uniform(-2 * EDGE, 2 * EDGE)

    def prepare(self):
        if self.move == 0:
            self.flag, self.f = [7] * 40, [None] * 40
        for i in self.everyone:
            if self.move:
                self.flag[i] = 0 if self.improved[i] else self.flag[i] + 1
            if self.flag[i] >= 7:
                chance = 0.05 + 0.45 * (math.exp(10 * i / 39) - 1) / (math.exp(10) - 1)
                chosen = [d for d in range(D) if self.random.random() < chance]
                self.flag[i], self.f[i] = 0, [i] * D
                for d in chosen or [self.random.randrange(D)]:
                    two = self.random.sample([k for k in self.everyone if k != i], 2)
                    self.f[i][d] = min(two, key=self.values.__getitem__)

    def velocity(self, i, x, v):
        w = 0.9 - 0.5 * self.move / (MOVES - 1)
        pulls = [
            1.49445 * self.random.random() * (self.p[self.f[i][d]][d] - x[d]) for d in range(D)
        ]
        return [max(-2, min(2, w * v[d] + pulls[d])) for d in range(D)]

    def wall(self, i, d):
        pass


class Standard2011(Loop):
    particles, best = 40, math.inf

    def first_velocity(self, x):
        return self.random.uniform(-EDGE - x, EDGE - x)

    def prepare(self):
        if self.move == 0 or min(self.values) >= self.best:
            self.informed = [self.random.choices(self.everyone, k=3) for _ in self.everyone]
        self.best = min(self.values)

    def velocity(self, i, x, v):
        informants = [i, *(k for k in self.everyone if i in self.informed[k])]
        bests = {i, min(informants, key=self.values.__getitem__)}
        points = [
            x,
            *([a + 1.193 * (b - a) for a, b in zip(x, self.p[k], strict=True)] for k in bests),
        ]
        centre = [sum(column) / len(points) for column in zip(*points, strict=True)]
        direction = [self.random.gauss(0, 1) for _ in range(D)]
        reach = self.random.uniform(0, math.dist(centre, x)) / math.hypot(*direction)
        return [0.721 * v[d] + centre[d] + reach * direction[d] - x[d] for d in range(D)]

    def wall(self, i, d):
        self.x[i][d], self.v[i][d] = math.copysign(EDGE, self.x[i][d]), -0.5 * self.v[i][d]


def traits(pbest, velocities):
    """Averages over the swarm, which vary far less from run to run than its best does."""
    return np.mean(np.log(bowl(np.transpose(pbest)))), np.mean(np.log(np.abs(velocities) + 1e-9))


def of_psolab(settings, seed):
    options = {"iterations": MOVES, "seed": seed, "vectorized": True}
    swarm = Swarm(lambda x: bowl(x.T), BOX, settings, **options)
    for _ in range(MOVES):
        swarm.step()
    return traits(swarm.pbest, swarm.velocities)


@pytest.mark.parametrize(
    ("settings", "loop", "spoilt"),
    [
        (BARE_BONES, BareBones, {"topology": "von_neumann"}),
        (FULLY_INFORMED, FullyInformed, {"inertia": 0.68}),
        (CLPSO, Comprehensive, {"inertia": 0.6}),
        (SPSO_2011, Standard2011, {"inertia": 0.66}),
    ],
    ids=lambda given: getattr(given, "__name__", ""),
)
def test_a_variant_flies_like_its_paper_and_a_spoilt_one_does_not(settings, loop, spoilt):
    theirs = [traits((run := loop(seed)).p, run.v) for seed in range(RUNS)]

    def p_value(chosen):
        ours = [of_psolab(chosen, seed) for seed in range(RUNS)]
        return stats.ttest_ind(ours, theirs).pvalue.min()

    assert p_value(settings) > 1e-3 > p_value(settings.replace(**spoilt))


def test_standard_2011_turns_with_the_problem():
    """With the random numbers averaged out, a turned swarm makes the turned move."""
    turn = stats.special_ortho_group.rvs(3, random_state=1)
    start = np.array([[0.5, 0, 0], *[[9, 1, 0.1]] * 4000])

    def steps(rotation):
        swarm = Swarm(
            sphere, None, Settings(rule=SPSO_2011.rule), positions=start @ rotation, seed=1
        )
        swarm.step()
        return np.cov((swarm.velocities @ rotation.T).T)

    assert steps(turn) == pytest.approx(steps(np.eye(3)), abs=0.1 * steps(turn).max())


def test_comprehensive_learning_neither_evaluates_nor_counts_a_point_outside():
    seen = []
    result = minimize(lambda x: seen.append(x) or rastrigin(x), BOX, CLPSO, iterations=20, seed=1)
    assert result.nfev == len(seen) < 40 * 21 and np.abs(seen).max() <= EDGE


@pytest.mark.parametrize("settings", [BARE_BONES, FULLY_INFORMED, CLPSO, SPSO_2011])
@pytest.mark.parametrize(
    "changes",
    [{"particles": 1}, {"particles": 2}, {"topology": "random", "update": "asynchronous"}],
)
def test_the_variants_take_other_settings_and_go_on_from_a_checkpoint(settings, changes, tmp_path):
    call = sphere, [(-5, 5), (1, 1)], settings.replace(**{"particles": 6} | changes)
    options = {"iterations": 12, "seed": 1, "checkpoint": tmp_path / "run"}
    minimize(*call, callback=lambda swarm: swarm.nit == 5, **options)
    assert minimize(*call, **options).fun == minimize(*call, iterations=12, seed=1).fun


def test_binary_moves_are_those_of_a_plain_loop():
    worths = np.array([3, -2, 5, 1, -4])
    run = psolab.maximize(
        lambda b: b @ worths, [(0, 1)] * 5, BINARY, iterations=9, seed=4, record=True
    )
    history, rng = run.history, np.random.default_rng(4)
    x, v = np.rint(rng.uniform(-0.5, 1.5, (30, 5))), np.zeros((30, 5))
    for move in range(9):
        assert np.array_equal(history.positions[move], x)
        r1, r2, r3 = rng.random((3, 30, 5))
        pulls = r1 * (history.pbest[move] - x) + r2 * (history.gbest[move] - x)
        v = np.clip(v + 2 * pulls, -4, 4)
        x = (r3 < 1 / (1 + np.exp(-v))) * 1.0
    assert run.x.tolist() == [1, 0, 1, 1, 0]


@pytest.mark.parametrize(
    ("bounds", "options"), [([(0, 2)] * 3, {}), ([(-1, 1)], {}), ([(0, 1)], {"integrality": False})]
)
def test_binary_refuses_what_is_not_bits(bounds, options):
    with pytest.raises(ValueError, match=r"bounds \(0, 1\)"):
        minimize(sphere, bounds, BINARY, seed=1, **options)


def test_a_rebound_turns_back_at_half_the_speed():
    swarm = Swarm(
        sphere, BOX[:1], Settings(inertia=1, walls="rebound"), positions=[4], velocities=[3]
    )
    swarm.step()
    assert (swarm.positions.item(), swarm.velocities.item()) == (5, -1.5)
