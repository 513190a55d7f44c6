import numpy as np

import psolab
from tools.claims import Claims

claim = Claims()
UNFINISHED = {"third": "Stop after a third of the moves and you would hardly see this"}
TOO_SHORT = {"third": "With a third as many moves as in this table, it has no clear gain"}
WANDERING, MILD_C1, MILD_C2, HASTY = (
    f"c1 = {c1}, c2 = {c2}" for c1, c2 in [(2, 0.2), (2, 1), (1, 2), (0.2, 2)]
)


def median_at(runs, share):
    """The median best value after this share of the run."""
    return np.interp(share * runs.nfev, runs.evaluations, np.median(runs.curves, axis=0))


@claim("The worst run ends several times higher than the best.")
def _(default):
    assert default.fun.max() > 3 * default.fun.min()


@claim("On the right none gets as far as a wall")
@claim("straight lines, coasting to a halt if w < 1")
def _(one_run, bowl):
    flying, coasting = (
        one_run(bowl, moves=12, particles=6, inertia=w, c1=0, c2=0).positions for w in (1, 0.5)
    )
    assert abs(flying).max() == 5 > abs(coasting).max()
    inside = abs(flying[2:]).max(axis=-1) < 5
    assert np.allclose(np.diff(flying, 2, axis=0)[inside], 0)
    steps = np.diff(coasting, axis=0)
    assert np.allclose(steps[1:], steps[:-1] / 2)


@claim("Verdict: independent, yes, but hardly a search.")
@claim("independent particles that barely search")
def _(same, arrived):
    assert same and arrived < 0.05


@claim("it is no faster on the sphere, and ends far worse on Rastrigin", stops=UNFINISHED)
def _(on_the_bowl, on_the_egg_box):
    assert on_the_bowl["c1 = 0"].median > on_the_bowl["default"].median
    hasty, usual = on_the_egg_box["c1 = 0"].median, on_the_egg_box["default"].median
    assert hasty > 1.5 * usual


@claim("It is quick to finish, not quick to improve.", stops=UNFINISHED)
@claim("an early stall in the first good hollow", stops=UNFINISHED)
def _(on_the_egg_box):
    gains = np.array([median_at(runs, 0.4) - runs.median for runs in on_the_egg_box.values()])
    assert gains[1] < gains[0]


@claim("Verdict: true on average.")
def _(average_position):
    for c1, c2 in (1.5, 1.5), (2.25, 0.75), (0.75, 2.25):
        assert abs(average_position(c1, c2) - c2 / (c1 + c2)) < 0.02


@claim("the swarm with c2 = 0.2 has still not come together at the end")
@claim("a swarm that stays spread out: it starts well, then crawls")
def _(distances):
    assert distances[WANDERING][-1] > 1


@claim(
    "The one with c1 = 0.2 agrees early, on a poor answer.",
    stops={"third": "A run a third as long is too short to show that."},
)
def _(distances, outcomes, MOVES):
    assert distances[HASTY][MOVES // 2] < 0.2 * distances[WANDERING][MOVES // 2]
    assert outcomes[HASTY].median > 20


@claim("Verdict: both true. Each extreme does worse than the milder setting beside it.")
def _(outcomes):
    wandering, mild_c1, mild_c2, hasty = (runs.median for runs in outcomes.values())
    assert wandering > mild_c1 and hasty > mild_c2


@claim("it is better to favour c1 than c2")
def _(outcomes):
    wandering, mild_c1, mild_c2, hasty = (runs.median for runs in outcomes.values())
    assert mild_c1 < mild_c2 and wandering < hasty


@claim("Verdict: the lecture describes the search correctly.")
def _(distances):
    spread = {name: np.mean(curve) for name, curve in distances.items()}
    assert spread[WANDERING] > spread[HASTY] < spread[MILD_C1]


@claim("even the usual strength, 1.5, zigzags. Verdict: both true")
@claim("smooth paths, or wild ones")
def _(strengths, typical_turn):
    small, usual, large = map(typical_turn, strengths.values())
    assert small < 15 and 45 < usual < 120 < large


@claim("the smooth corner, at the lower left, is poor, and the wild corner worse")
@claim("The bright ground lies between them, where c1 is the larger.")
def _(egg_box, box, base, MOVES, SEED):
    options = {"iterations": MOVES, "seed": SEED, "vectorized": True}
    smooth, wild, more_c1, more_c2 = (
        psolab.repeat(egg_box, box, 10, base.replace(c1=c1, c2=c2), **options).median
        for c1, c2 in [(0.1, 0.1), (2.9, 2.9), (2.1, 0.5), (0.5, 2.1)]
    )
    assert more_c1 < smooth < wild and more_c1 < more_c2


@claim("the smallest w is not the best exploiter. Verdict: half true. A large w does explore.")
@claim("frozen on the slope, or never settling")
def _(by_weight, covered):
    medians = by_weight.medians
    assert min(medians[0], medians[-1]) > 100 * medians.min()
    assert covered[0] < covered[7] < covered[-1]


@claim("Verdict: true. The next lesson finds exactly where it begins.")
def _(endings):
    assert endings[0.7].success and "diverg" in endings[1.1].message


@claim("a constant 0.9 gets nowhere, and that the linear schedule achieves little")
def _(smooth, rough):
    assert smooth["constant 0.9"].median > 1 and rough["constant 0.9"].median > 50
    assert median_at(smooth["linear"], 1 / 3) > 0.1 and median_at(rough["linear"], 1 / 3) > 30


@claim("In so short a run, a constant 0.4 beats it on both landscapes.")
def _(smooth, rough):
    for runs in smooth, rough:
        constant, linear = runs["constant 0.4"].median, runs["linear"].median
        assert constant < linear


@claim(
    "So does the damped w on the sphere, because it drops quickly.",
    stops={"third": "In a run a third as long, the linear w drops sooner"},
)
def _(smooth):
    damped, linear = smooth["damped, α = 0.99"].median, smooth["linear"].median
    assert damped < linear


@claim(
    "Either change wipes out the lead of 0.4, and as a rule puts the linear schedule ahead of it.",
    stops=TOO_SHORT,
)
@claim("a falling w beats a w that is too low", stops=TOO_SHORT)
def _(rematch):
    lead = np.subtract(rematch["linear"], rematch["constant 0.4"])[1:]
    assert lead.max() < 1 and lead.mean() < 0  # Rastrigin's hollows differ in steps of 1


@claim("On a plain bowl there is nothing to explore, and it only wastes moves.")
def _(smooth):
    assert smooth["linear"].median > 100 * smooth["constant 0.4"].median


@claim("Five particles are too few: they stall, and ten times the budget hardly helps them.")
@claim("an early stall, or too few moves for the budget")
def _(splits):
    sphere, small, large = splits.values()
    assert sphere[0] > sphere[1] and large[0] > large[2:].max() and large[0] > small[0] / 2


@claim("On the small budget 150 are too many")
@claim("If you can afford less, go down to 10 or 20 particles.")
def _(splits):
    sphere, small, _ = splits.values()
    assert sphere.argmin() in (1, 2) and small[-1] > small[2]


@claim("On the large one, Rastrigin rewards a big swarm.")
@claim("Triple the particles, and keep the moves.")
def _(splits):
    *_, large = splits.values()
    assert large.argmin() >= 3


@claim("Even the sphere takes 10 to 30 moves for each variable.", only_at="usual")
@claim("Start with 30 particles and 30·D moves", only_at="usual")
def _(needed, dimensions):
    each = np.divide(needed["sphere"], dimensions)
    assert each.min() >= 10 and each.max() <= 30


@claim("Rosenbrock's narrow valley takes far more", only_at="usual")
def _(needed):
    ratios = np.divide(needed["Rosenbrock"], needed["sphere"])
    assert ratios.min() > 2


@claim("the lower w that we start with leads early and stalls early", only_at="usual")
@claim("that swarm is trapped less often in a high hollow", only_at="usual")
def _(egg_box, box, SEED):
    options = {"iterations": 100, "seed": SEED, "vectorized": True}
    usual, lower, tuned = (
        psolab.repeat(egg_box, box[:5], 100, psolab.Settings(**changes), **options)
        for changes in [{}, {"inertia": 0.5}, {"inertia": 0.73, "c1": 2, "c2": 0.8}]
    )
    assert median_at(lower, 0.25) < median_at(usual, 0.25)
    assert median_at(lower, 0.6) - lower.median < median_at(usual, 0.6) - usual.median
    high = np.array([np.mean(runs.fun > 3.5) for runs in (tuned, usual)])
    assert high[0] < high[1]


@claim("a constant 0.65 then does about as well", stops=TOO_SHORT)
@claim("in a long run as good as a well-chosen constant", stops=TOO_SHORT)
def _(rematch):
    gaps = np.subtract(rematch["linear"], rematch["constant 0.65"])[1:]
    assert abs(gaps).max() < 3
