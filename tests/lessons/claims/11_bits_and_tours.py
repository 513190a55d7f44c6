import numpy as np

from tools.claims import Claims

claim = Claims()
claim.remark("Notice that v = 0 does not mean", "Notice that the tour improves in jumps")
FEW_BITS = {"triple": "With three times the budget, guessing nearly catches up"}
MAY_MISS = {"third": "With a third of the budget, any of them may miss it"}


@claim("it has a 29% chance of being 1")
@claim("The new point is (1, 0, 1), with f = 8, the best of all.")
def _(new_v, new_x, rounded, sigmoid):
    assert round(sigmoid(new_v[0]), 2) == 0.29
    assert new_x.tolist() == [1, 0, 1] and rounded.tolist() == [0, 0, 1]


@claim("with w = 0.73 the sigmoid swarm stalls with several bits wrong")
@claim("Keep w at 1, and limit v.")
def _(guessing):
    kept, _, worn = (runs.median for runs in guessing.values())
    assert worn >= max(3, kept + 3)


@claim("Plain rounding does nearly as well as the sigmoid here.")
@claim("Plain rounding is simpler, and often nearly as good.")
def _(guessing):
    sigmoid, rounding, _ = (runs.median for runs in guessing.values())
    assert rounding <= sigmoid + 2


@claim("Forward selection misses the best model")
def _(scores, best, forward):
    assert scores[forward] > scores[best]


@claim("clearly more often than guessing does, but not every time", stops=FEW_BITS)
def _(by_swarm, by_luck):
    assert by_luck + 0.15 < by_swarm < 1


@claim("The cheat reports the smaller miss, and on new people that advantage is gone.")
@claim("It has chosen many columns of noise")
def _(cheating, honest):
    assert cheating[0] < honest[0] - 3 and cheating[1] > honest[1] - 1.5 and cheating[2] > 8


@claim(
    "2-opt finds the shortest tour in nearly every run, ADAPTIVE in most, and the textbook swarm "
    "in few",
    stops=MAY_MISS,
)
@claim("A specialist that knows the structure is still hard to beat.", stops=MAY_MISS)
def _(needed):
    textbook, adaptive, specialist = np.isfinite(list(needed.values())).sum(axis=1)
    assert specialist >= 10 and adaptive > 6 > textbook
