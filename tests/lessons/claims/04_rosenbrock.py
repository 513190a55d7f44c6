import numpy as np

import psolab
from psolab.functions import rosenbrock, sphere
from tools.claims import Claims

claim = Claims()
claim.remark("Notice that there is only one valley.")
LONGER = "with three times as many, about one run in five reaches it"
BOX = [(-5, 5)] * 2


@claim("This swarm typically does far better on the sphere.")
def _(task, SEED):
    options = {"iterations": 50, "seed": SEED, "vectorized": True}
    easy, hard = (psolab.repeat(f, BOX, 100, task, **options).median for f in (sphere, rosenbrock))
    assert easy < hard / 1000


@claim("by half-way the pbests line up along the valley floor, while the particles themselves")
def _(result):
    pbest, positions = result.history.pbest[25], result.history.positions[25]
    remembered, flying = (np.median(abs(at[:, 1] - at[:, 0] ** 2)) for at in (pbest, positions))
    assert remembered < np.ptp(pbest[:, 0]) / 5 and flying > 3 * remembered


@claim("Notice the long wait from row 23 to row 41, and the sudden drop in row 48.")
def _(log, recomputed):
    best = dict(zip(log["iteration"], recomputed, strict=True))
    assert best[22] > best[23] == best[41] > best[42] and best[48] < best[47] / 10


@claim(
    "Fewer than one run in a hundred. A typical run ends more than a thousand times higher.",
    stops={"triple": LONGER},
)
def _(many, claimed):
    assert many.success_rate().rate < 0.01 and many.median > 1000 * claimed


@claim(LONGER, only_at="triple")
def _(many):
    assert 0.17 < many.success_rate().rate < 0.25


@claim("the report's run starts worse than most of ours")
def _(many, recomputed):
    assert np.mean(many.curves[:, 0] < recomputed[0]) > 0.5


@claim(
    "the order of updating makes little difference here, and a wider start ends a few times "
    "higher. Halving the step helps most"
)
def _(outcomes):
    task, *others = (runs.median for runs in outcomes.values())
    asynchronous, wider, halved = np.array(others) / task
    assert 0.4 < asynchronous < 2.5 and 1.5 < wider < 15 and halved < min(1, asynchronous)


@claim("The same answer to the last digit, whatever c1 is.")
def _(faulty_pso, SEED):
    found = {faulty_pso(sphere, 30, c1, 2, np.random.default_rng(SEED))[1] for c1 in (0, 2, 1000)}
    assert len(found) == 1


@claim("Most runs get it wrong, although they do reach the bottom.")
def _(wrong, faulty_pso, flat_bottomed, SEED):
    seen = []

    def watched(x):
        seen.append(flat_bottomed(x))
        return seen[-1]

    for run in range(10):
        faulty_pso(watched, 30, 2, 2, np.random.default_rng(SEED + run))
    assert wrong > 50 and (np.reshape(seen, (10, -1)).min(axis=1) == -1).all()


@claim("In most moves, nobody finds anything better.")
def _(log):
    assert np.mean(np.diff(log["x"]) == 0) > 0.5


@claim("It is about one run in seven")
@claim("the best of 300 starting points would hardly ever be as poor as the log's first row, 1.43")
def _(task, claimed, recomputed, SEED):
    options = {"iterations": 50, "seed": SEED, "vectorized": True}
    large = psolab.repeat(rosenbrock, BOX, 500, task.replace(particles=300), **options)
    assert 0.09 < large.success_rate(claimed).rate < 0.2
    assert np.mean(large.curves[:, 0] >= recomputed[0]) < 0.01


@claim("more than one run in twenty reaches it", only_at="usual")
def _(outcomes, claimed):
    assert outcomes["learning rate 0.5"].success_rate(claimed).rate > 0.05
