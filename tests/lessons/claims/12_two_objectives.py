import numpy as np

from tools.claims import Claims

claim = Claims()
CAUGHT_UP = {"triple": "With three times as much, the corners no longer need the wall"}
ON_ITS_WAY = {"third": "With a third of the budget, none of them has arrived yet"}


@claim("C and E. B is cheaper and lighter than C")
def _(worth_a_look):
    assert worth_a_look.tolist() == [True, True, False, True, False, True]


@claim("on the concave front every share lands at one of the two ends")
@claim("A weighted sum cannot reach a concave part of a front")
def _(found):
    convex, concave = (np.minimum(values[:, 0], 1 - values[:, 0]) for values in found.values())
    assert concave.max() < 0.01 and np.sum(convex > 0.01) >= 4


@claim("Bicycle D is in such a dent too.")
def _(bicycles):
    shares = np.linspace(0, 1, 1001)
    assert 3 not in (bicycles @ [shares, 1 - shares]).argmin(axis=0)


@claim("it gathers on a line, x₂ = 0.3, and spreads out along it")
def _(front):
    off, widest = np.median(abs(front.x[:, 1] - 0.3)), np.diff([0, *front.x[:, 0], 1]).max()
    assert off < 0.01 and widest < 0.2


@claim("the corners score much less off the wall than on it", stops=ON_ITS_WAY | CAUGHT_UP)
@claim("The wall flatters a swarm", stops=ON_ITS_WAY | CAUGHT_UP)
def _(areas):
    on, off = (np.median(results["ten corners"]) for results in areas.values())
    assert off < 0.7 * on


@claim("psolab.pareto stays close to the true front on both", stops=ON_ITS_WAY)
@claim("its worst run is behind psolab's worst", stops=ON_ITS_WAY)
def _(areas):
    _, bare, ours = np.min([list(results.values()) for results in areas.values()], axis=(0, 2))
    assert ours > max(0.3, bare)


@claim("The best cans are roughly as tall as they are wide until the radius meets its bound")
def _(cans):
    radius, height = cans.x.T
    shape = np.median((height / (2 * radius))[radius < 48])
    assert 0.85 < shape < 1.15 and np.median(radius[height > 130]) >= 49
