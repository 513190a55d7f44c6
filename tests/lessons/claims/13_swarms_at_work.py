import numpy as np

from tools.claims import Claims

claim = Claims()
claim.remark("Notice the pale bands, along which a valve is just fully open.")
MAY_MISS = {"third": "With a third of the budget, either may miss"}


@claim("both get there in most runs", stops=MAY_MISS)
@claim("Verdict: no win for the swarm.", stops=MAY_MISS)
@claim("restarted SLSQP does at least as well", stops=MAY_MISS)
def _(needed):
    swarm, rival = np.isfinite(list(needed.values())).sum(axis=1)
    assert swarm >= 4 and rival >= max(4, swarm - 1)


@claim("One start of SLSQP seldom finds the right hollow", only_at="usual")
def _(optimize, cost, box, goal, SEED):
    starts = np.random.default_rng(SEED).uniform(*np.transpose(box), (25, 2))
    enough = optimize.LinearConstraint([[1, 1]], 250, np.inf)
    ends = [
        optimize.minimize(cost, x, method="SLSQP", bounds=box, constraints=enough) for x in starts
    ]
    share = np.mean([end.fun <= goal for end in ends])
    assert share < 1 / 3


@claim("the recipe overshoots by half")
@claim("overshoots by a few per cent at most, and has under a third of the recipe's score")
def _(response, lateness, recipe, tuned):
    before, after, score = response(recipe).max(), response(tuned.x).max(), tuned.fun
    assert 1.45 < before < 1.55 and after < 1.05 and 3 * score < lateness(recipe)


@claim("Nelder–Mead does as well from the recipe, with fewer evaluations.")
@claim("as good as a local search, with no first guess")
def _(tuned, local):
    ratio = tuned.fun / local.fun
    assert 0.98 < ratio < 1.05 and local.nfev < tuned.nfev


@claim("the swarm has pushed kp towards our bound of 10")
def _(tuned):
    kp = tuned.x[0]
    assert kp > 7


@claim("Verdict: gradient descent wins, with a loss several times lower.")
@claim("Where there is a gradient, use it.")
def _(losses):
    medians = np.median(list(losses.values()), axis=1)
    assert 3 * medians[0] < medians[1:].min()


@claim("it reports less than −2, for a function that is never negative")
@claim("Under noise, the best value seen is the luckiest error.")
def _(noisy):
    reported = np.median([run.fun for run in noisy])
    assert reported < -2


@claim("fresh measurements remove the lie. The point itself was not bad")
def _(estimates, noisy, truth):
    fresh, true = estimates["gbest, measured afresh"], truth([run.x for run in noisy])
    assert abs(fresh - true).max() < 0.25 and np.median(true) < 1


@claim("The centre is, on average, a little better still.")
def _(noisy, centres, truth):
    at_gbest, at_centre = truth([run.x for run in noisy]).mean(), truth(centres).mean()
    assert at_centre < at_gbest


@claim("Held inside ±2 as well, gradient descent is still ahead.", only_at="usual")
def _(descend, loss, losses, SEED):
    held = np.median([loss(descend(np.random.default_rng(SEED + k), 2)) for k in range(5)])
    assert held < min(np.median(losses[name]) for name in ("ADAPTIVE", "textbook"))


@claim("in ±5 the swarms do worse still", only_at="usual")
def _(psolab, loss, losses, options, ADAPTIVE, CONSTRICTION):
    wide = [
        psolab.repeat(loss, [(-5, 5)] * 25, 5, s, **options).fun for s in (ADAPTIVE, CONSTRICTION)
    ]
    assert np.median(wide) > np.median([losses["ADAPTIVE"], losses["textbook"]])


@claim("overshoots nearly as much with no limit on the heater")
def _(recipe):
    (kp, ki, kd), element, air, reading, total, peak = recipe, 0, 0, 0, 0, 0
    for _ in range(150):
        total += 0.1 * (1 - reading)
        element += 0.1 * (kp * (1 - reading) + ki * total - kd * (air - reading) - element)
        air += 0.1 * (element - air)
        reading += 0.1 * (air - reading)
        peak = max(peak, reading)
    assert 1.4 < peak < 1.55
