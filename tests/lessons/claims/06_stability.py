import numpy as np

import psolab
from psolab import functions, stability, worked
from tools.claims import Claims

claim = Claims()
claim.remark("Notice how the explosion happens")


@claim("at c = 2.5 the swarm grows by a steady factor in each move")
@claim("At c = 2 it makes little or no headway in so many moves.")
def _(distances):
    calm, lively, wild = (np.array(curve)[[0, len(curve) // 2, -1]] for curve in distances.values())
    assert wild[0] < wild[1] < wild[2]
    assert lively[2] > 3 * calm[2] < calm[0]


@claim("The mean shrinks at the same rate in all three cases.")
@claim("The mean square shrinks only in the first")
def _(means, factors):
    assert np.allclose(means, means[0]) and means[0] < 1
    assert factors[0] < 1 < min(factors[1:])


@claim("the yellow hump, where the variance converges, barely rises above 4")
@claim("fits under it only for w between 1/3 and 1/2")
def _():
    w = np.linspace(-1, 1, 998)
    assert 4 < stability.variance_limit(w).max() < 4.05
    assert np.array_equal(stability.variance_converges(w, 2, 2), (w > 1 / 3) & (w < 1 / 2))


@claim("Both sums are 3.2, under the limit of 3.35 that (8) gives for this w.")
@claim("Yet the second diverges.")
@claim("(8) for equal pulls, and lower still for unequal ones")
def _(growth):
    assert round(stability.variance_limit(0.7298), 2) == 3.35
    assert growth(0.7298, 1.6, 1.6) < 1 < growth(0.7298, 0.2, 3)
    assert (np.diff(stability.variance_limit(0.7298, np.linspace(0.5, 1, 20))) < 0).all()


@claim("the spread levels off at about the size of the gap")
@claim("A stable particle keeps moving until pbest and gbest agree.")
def _(by_gap):
    for gap in 1, 0.1:
        assert gap / 2 < by_gap[gap][-1] < 2 * gap
    assert by_gap[0][-1] < by_gap[0.1][-1] / 2


@claim("It lies under the variance limit, but not far under.")
@claim("with φ = 4.05 it lands above the limit")
def _(chi):
    assert 0.85 < chi * 4.1 / stability.variance_limit(chi) < 1
    other = psolab.constriction(2.025, 2.025)
    assert other * 4.05 > stability.variance_limit(other)


@claim("The factor is smallest near k = 0.25. Below that the pull is so feeble")
def _(chi, by_k):
    k = np.linspace(0.01, 1, 100)
    best = k[stability.variance_rate(k * chi, k * chi * 2.05, k * chi * 2.05).argmin()]
    assert abs(best - 0.25) < 0.1 and by_k[2] < by_k[3] < by_k[4]


@claim("the bright ground follows the variance limit up to about w = 0.5")
@claim("Low in the hump, the swarm stops before it has arrived. Well above it")
@claim("the band spills over on the left")
@claim("Further right it leaves the curve, and runs well inside it.")
@claim("Good settings lie near the curve for small w, and further inside it for large w.")
def _(measure):
    def at(w, shares):
        return measure([w], stability.variance_limit(w) * np.array(shares)).medians[0]

    for w in 0, 0.3, 0.6:
        deep, *edge, above = at(w, [0.15, 0.75, 1, 1.15, 1.7])
        assert 10 * min(edge) < min(deep, above)
    inside, outside = at(-0.2, [0.5, 1.1])
    assert outside < inside
    inside, on_the_curve = at(0.75, [0.45, 1])
    assert 10 * inside < on_the_curve


@claim("01, Mahanty's lecture, is well inside")
@claim("has w = 1 and is outside both limits")
@claim("start outside the variance limit and travel left as w falls")
def _():
    assert stability.variance_converges(0.7, 2 * 0.2, 2 * 0.6)
    assert not stability.mean_converges(1, 2, 2) and not stability.variance_converges(0.9, 2, 2)


@claim("the factor dips below 1 only in the shaded moves, and then only just", only_at="usual")
@claim("The log's speeds die down there too, and ours have eased.", only_at="usual")
@claim("this swarm spends most of its 50 moves too lively for fine work", only_at="usual")
def _(schedule, stable, speeds):
    assert stable.sum() == 10 and stability.variance_rate(schedule, 2, 2).min() > 0.95
    logged = worked.source("lab_report").columns("rosenbrock_log.csv")["speed"]
    assert logged[stable].mean() < logged[~stable].mean() / 2
    assert speeds[:30].min() > 1 and speeds[-10:].mean() < speeds[10:30].mean()


@claim("a velocity limit keeps the swarm from flying off at w = 0.9, but the particles go on")
@claim("the swarm is a little above the curve, and yet most particles close in.")
@claim("Walls and velocity limits contain an unstable swarm. They do not make it settle.")
def _(SEED, MOVES):
    def distance(**changes):
        settings = psolab.Settings(c1=2, c2=2, walls="none").replace(**changes)
        options = {"iterations": MOVES, "seed": SEED, "vectorized": True, "record": True}
        run = psolab.minimize(functions.sphere, [(-5, 5)] * 2, settings, **options)
        return np.median(np.linalg.norm(run.history.positions[-1] - run.x, axis=1))

    for limit in 0.5, 2:
        buzzing = distance(inertia=0.9, velocity_limit=limit)
        assert limit / 10 < buzzing < 2 * limit
    walled, above = distance(inertia=0.9, walls="stop"), distance(inertia=0.6)
    assert walled > 0.1 and above < 1


@claim("a typical particle does still close in, but takes about a thousand moves", only_at="usual")
@claim("Just above the curve most particles still close in, slowly.", only_at="usual")
def _(SEED):
    settings = psolab.Settings(inertia=0.7, c1=2, c2=2, walls="none")
    options = {"iterations": 1500, "seed": SEED, "vectorized": True, "record": True}
    history = psolab.minimize(functions.sphere, [(-5, 5)] * 10, settings, **options).history
    gaps = history.positions[[100, -1]] - history.gbest[[100, -1], None]
    early, late = np.median(np.linalg.norm(gaps, axis=2), axis=1)
    assert early > 0.5 and late < 0.01
