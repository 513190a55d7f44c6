import numpy as np

from tools.claims import Claims

claim = Claims()
claim.remark("Notice that the particle at the black dot", "Notice what the sliders do to a rule")
RING_IS_LATE = {"third": "With a third of the budget, the ring is still as far back"}
TOO_SHORT = {"third": "With a third of this budget it has not found the right hollow"}
NO_LEAD_YET = {"third": "A third of the budget is too little for the textbook's lead to open"}


@claim(
    "Notice the bell. It is centred half-way between the two bests, and is about as wide as the gap"
)
def _(x):
    low, middle, high = np.percentile(x, [25, 50, 75])
    assert abs(middle - 0.5) < 0.05 and 0.7 < high - low < 1.4


@claim("It stands still, because its spread is zero. Notice too that nobody swings about.")
def _(pair):
    history = pair["bare bones"].history
    leaders = history.pbest_values[:-1].argmin(axis=1)
    landed = history.positions[1:][np.arange(len(leaders)), leaders]
    assert np.allclose(landed, history.gbest[:-1])


@claim("on this bowl it is the faster")
def _(on_the_bowl):
    textbook, bare = (runs.median for runs in on_the_bowl.values())
    assert bare < textbook


@claim("our rule agrees with psolab's ring")
def _(informed):
    ours, theirs, *_ = (runs.median for runs in informed.values())
    assert 0.1 < ours / theirs < 10


@claim("Four informants do better than two, and nineteen do worst.", stops=RING_IS_LATE)
@claim("listens to every neighbour, and with too many it can stall", stops=RING_IS_LATE)
def _(informed):
    _, two, four, nineteen = (runs.median for runs in informed.values())
    assert four < two < nineteen


@claim("in ten dimensions, nineteen informants are the quickest of all", only_at="usual")
def _(contest, bowl, FULLY_INFORMED):
    grid, everyone = (
        contest(bowl, FULLY_INFORMED.replace(topology=t)).median for t in ("von_neumann", "global")
    )
    assert everyone < grid


@claim("The spliced point is far better than any of its parents.")
def _(points, exemplar, functions):
    assert 1.5 * functions.rastrigin(exemplar) < functions.rastrigin(points).min()


@claim(
    "The textbook swarm ends near 100 on both.", only_at="usual", after="Below 0.01 on Rastrigin"
)
def _(psolab, functions, turned, options):
    for f in functions.rastrigin, turned:
        # It has long been stuck by then.
        short = options | {"max_evaluations": 25_000}
        median = psolab.repeat(f, f.bounds(30), 7, **short).median
        assert 50 < median < 200


@claim("Below 0.01 on Rastrigin", stops=TOO_SHORT)
def _(straight_runs):
    median = straight_runs.median
    assert median < 0.01


@claim("Rotation undoes it: the swarm ends above 20.")
@claim("CLPSO splices variables, and depends on the axes.")
def _(straight_runs, rotated_run):
    straight, rotated = straight_runs.median, rotated_run.fun
    assert rotated > max(20, 3 * straight)


@claim("rotation matters far less to the 2011 rule than to the textbook's", stops=NO_LEAD_YET)
@claim("it is slow in both valleys", stops=NO_LEAD_YET)
@claim("Standard PSO 2011 ignores the axes, and learns none.", stops=NO_LEAD_YET)
def _(in_valleys):
    powers = np.log10([runs.median for runs in in_valleys.values()])
    assert powers[1] - powers[0] > abs(powers[3] - powers[2]) + 2
    assert powers[2:].min() > powers[0] + 2


@claim("They solve all three")
@claim("A rule can win by a bias that happens to suit the test.")
def _(centred, shifted):
    assert (centred.medians[:, 1] <= 1e-8).all() and (shifted.medians[:, 1] > 1).all()


@claim("they lose on all three", stops={"third": "unless the race is too short"})
def _(shifted):
    assert (shifted.medians[:, 1] > shifted.medians[:, 0]).all()


@claim("the moths come last, and that among the serious rules the order changes")
@claim("Many of their differences are marked ≈")
def _(standings):
    means, orders = standings.ranks.mean(axis=0), standings.medians[:, :4].argsort(axis=1)
    unsure = np.sum(standings.verdicts[:, 1:4] == 0)
    assert means.argmax() == 4 and len(np.unique(orders, axis=0)) > 1 and unsure >= 4
