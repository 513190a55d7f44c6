import numpy as np

from tools.claims import Claims

claim = Claims()


@claim("the swarm does best when the valley lies along an axis")
@claim("A turn of 15° costs it more than a power of ten")
def _(turned, angles):
    medians = np.array([runs.median for runs in turned])
    along, off = medians[[0, -1]].max(), medians[(angles >= 15) & (angles <= 75)].min()
    assert along < medians[1:-1].min() and off > 10 * along


@claim(
    "more than four powers of ten, and usually far more",
    stops={"third": "a third of this budget shows much less of it"},
)
@claim(
    "stalls in a narrow valley that runs across them",
    stops={"third": "a third of this budget shows much less of it"},
)
def _(textbook):
    straight, rotated = (runs.median for runs in textbook.values())
    assert rotated > 1e4 * straight


@claim("on the left most landings are high on the valley's side")
def _(landings, valley):
    start = valley(np.array([-2.0, -2.1]), 45)
    left, right = (np.mean(valley(points, 45) > 2 * start) for points in landings.values())
    assert left > 0.7 and right < 0.1


@claim(
    "two new lines win back powers of ten, in our loop as in psolab",
    stops={"third": "after a third of these moves the gain is much smaller"},
)
def _(on_diagonal):
    fixed, ours, psolabs = map(np.median, on_diagonal.values())
    assert max(ours, psolabs) < fixed / 100


@claim("the textbook swarm keeps spraying sideways out of the valley, while the other slides")
def _(pair):
    def sideways(run):
        steps = np.diff(run.history.positions[30:], axis=0)
        return np.median(abs(steps @ [1, -1]) / np.maximum(abs(steps @ [1, 1]), 1e-300))

    textbook, learned = map(sideways, pair.values())
    assert textbook > 3 * learned


@claim("The centre is the nearer in nearly every swarm")
def _(nearer):
    assert np.mean(nearer) > 0.95


@claim("the centre of the elite beats that of any eight points about nine times in ten")
def _(SEED, functions):
    points = np.random.default_rng(SEED).uniform(-4, 6, (1000, 30, 10))
    order = functions.rastrigin(points).argsort(axis=1)[:, :8, None]
    elite, anyone = np.take_along_axis(points, order, axis=1), points[:, :8]
    distances = [np.linalg.norm(group.mean(axis=1), axis=1) for group in (elite, anyone)]
    assert 0.85 < np.mean(distances[0] < distances[1]) < 0.95


@claim(
    "the axes mend the valley, and the centre spoils it again",
    stops={"third": "With a third of the budget it has not stalled yet"},
)
def _(in_valley):
    textbook, axes, centre = (runs.median for runs in in_valley.values())
    assert 10 * axes < min(textbook, centre)


@claim(
    "each change alone does harm",
    stops={"triple": "the wild swarm has begun to settle, and may pass the stalled one"},
)
@claim(
    "two that do harm apart may work together",
    stops={"triple": "the wild swarm has begun to settle, and may pass the stalled one"},
)
def _(two_changes):
    neither, scatter, calm, both = (runs.median for runs in two_changes.values())
    assert both < neither < min(scatter, calm)


@claim(
    "together they gain more than five powers of ten",
    stops={"third": "With a third of it, the gain is still small"},
)
def _(two_changes):
    neither, both = two_changes["neither"].median, two_changes["both"].median
    assert neither > 1e5 * both


WHILE_LEARNING = {
    "third": "with a third of the budget there is little to see yet",
    "triple": "with three times as much the lead may be gone",
}


@claim("forgetting gains more than a power of ten on the discus", stops=WHILE_LEARNING)
def _(on_discus):
    before, after = (runs.median for runs in on_discus.values())
    assert before > 10 * after


@claim("unlearning a smaller step in the valley", stops=WHILE_LEARNING)
def _(in_long_valley):
    before, after = (runs.median for runs in in_long_valley.values())
    assert before > 2 * after


@claim(
    "restarts rescue runs that were trapped at their first attempt",
    stops={"third": "with a third of this one fewer have time to finish"},
)
def _(needed, restarted):
    solved = np.isfinite(needed)
    assert (solved & restarted).any() and solved.sum() >= 15


@claim("ADAPTIVE is this course's own design")
def _(restarting, ADAPTIVE):
    assert restarting == ADAPTIVE, "the lesson's mends no longer add up to the preset"


@claim(
    "CMA-ES wins in the valley, with p below 0.01",
    stops={"triple": "With three times the budget both have reached the bottom"},
)
def _(scores, p_values):
    _, ours, theirs = map(np.median, scores["valley"].values())
    assert theirs < ours and p_values["valley"] < 0.01


@claim("With three times the budget both have reached the bottom", only_at="triple")
def _(scores):
    _, ours, theirs = map(np.median, scores["valley"].values())
    assert max(ours, theirs) <= 1e-8


@claim(
    "On Rastrigin the two end close together, and both are ahead of the textbook swarm",
    stops={"third": "With a third of the budget ADAPTIVE has not settled yet"},
)
def _(scores):
    textbook, ours, theirs = map(np.median, scores["Rastrigin"].values())
    assert abs(ours - theirs) < 10 and max(ours, theirs) < textbook


@claim("it is faster in our straight-floored valley, but far slower round", only_at="usual")
def _(contest, functions, ADAPTIVE, rotated):
    pair = ADAPTIVE, ADAPTIVE.replace(inertia=0, c1=0)
    whole, without = (contest(rotated, settings).median for settings in pair)
    assert without < whole
    whole, without = (contest(functions.rosenbrock, settings).median for settings in pair)
    assert without > 3 * whole
