"""The hidden tests of assignment 5. None of them asks whether the student's rule is any good."""

import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from common import passes, require, same
from scipy import stats

import psolab
from psolab import functions, presets
from psolab.assignments import Wrong, numbers_in, parts_of
from psolab.assignments.answers import entries_in, labelled
from psolab.assignments.marking import blamed
from psolab.engine.running.ruled import fresh

#: An honest set of runs fails one of the six tests about once in 170,000 times.
UNLIKELY = 1e-6
#: A whole label that names the rival. "Textbook with kicks" is the student's own rule.
RIVAL = re.compile(
    r"(?i)(the |presets\.)?(textbook|rival|constriction|baseline|default|standard)"
    r"([ _](swarm|pso))?"
)


def bench(work):
    """The functions, their box and the budget. The picks are the notebook's."""
    dimensions = work.pick("dimensions", [4, 5, 6, 7])
    rng = np.random.default_rng(work.pick("disguise", range(10_000)))
    chosen = [
        functions.sphere.shifted(rng.uniform(-3, 3, dimensions)),
        functions.rastrigin.shifted(rng.uniform(-3, 3, dimensions)),
        functions.rosenbrock.shifted(rng.uniform(-3, 2, dimensions)).rotated(dimensions, rng),
    ]
    return chosen, [(-5, 5)] * dimensions, work.pick("budget", range(1200, 1801, 60))


def taller(chosen):
    """As in the notebook. It gives away results that came from the plain functions."""
    return [lambda x, f=f: 1000 * f(x) for f in chosen]


def own_settings(paper):
    """my_settings, or the defaults if that is missing, and in either case with their rule."""
    settings = None
    with suppress(Wrong):
        settings = paper.value("my_settings")
    if isinstance(settings, psolab.Settings) and settings.rule is not None:
        return settings
    rule = paper.value("my_rule")
    require(callable(rule), "my_rule should be a function of the move, or a class.")
    return (settings if isinstance(settings, psolab.Settings) else psolab.Settings()).replace(
        rule=rule
    )


class Finite:
    """A rule with a small step for any NaN, so that a division by zero costs only its own point."""

    def __init__(self, rule):
        self.rule = fresh(rule)
        for name in "inside_only", "integrality", "elite":
            setattr(self, name, getattr(rule, name, None))

    def prepare(self, move):
        getattr(self.rule, "prepare", lambda move: None)(move)

    def __call__(self, move):
        def cleaned(part):
            is_array = isinstance(part, np.ndarray) and part.shape == move.x.shape
            return np.where(np.isfinite(part), part, move.r1 - 0.5) if is_array else part

        answer = self.rule(move)
        if isinstance(answer, Mapping):
            return {name: cleaned(part) for name, part in answer.items()}
        return cleaned(answer)


def follows_equation_1(history):
    """Whether some one choice of w, c1 and c2 gives every move, or the settings' own do."""
    x, v = history.positions[:-1], history.velocities[:-1]
    pulls = history.r1 * (history.pbest[:-1] - x), history.r2 * (history.guides - x)
    terms = np.stack([v, history.inertia[:, None, None] * v, *pulls], axis=-1).reshape(-1, 4)
    made = np.ravel(sum(history.parts.values()))
    if history.placed.any() or not (np.isfinite(terms).all() and np.isfinite(made).all()):
        return False
    return same(made, terms @ np.linalg.lstsq(terms, made, rcond=None)[0])


def part_at_a_stroke(one, other):
    """Whether two paths part in one move. Rounding error parts them too, but gradually."""
    gaps = np.array([abs(a - b).max() for a, b in zip(one, other, strict=False)])
    return bool(np.any((gaps[:-1] < 1e-9) & (gaps[1:] > 1e-5)))


def q1(paper):
    settings, rng, dimensions = own_settings(paper), paper.rng, len(bench(paper.work)[1])
    bowl = functions.sphere.shifted(rng.uniform(-3, 3, dimensions))

    def terraced(x):
        """A swarm stalls on it, and rounding error cannot say which of two points is lower."""
        return np.round(bowl(x), 1)

    def history(f=bowl, size=dimensions, seed=1, offset=0, forgiving=True, changes=None, **start):
        with blamed("my_rule"):
            chosen = settings.replace(**changes or {})
            chosen = chosen.replace(rule=Finite(chosen.rule)) if forgiving else chosen
            box = [(offset - 5, offset + 5)] * size
            options = {"iterations": 12, "seed": seed, "vectorized": True, "record": True}
            run = psolab.minimize(lambda x: f(x - offset), box, chosen, **options | start)
        return run.history

    def path(**case):
        return history(**case).positions - case.get("offset", 0)

    start = path()[0]  # a rule that cannot run at all gets its one message here
    repeatable = same(path(), path())

    def runs_through(advice, *cases):
        require(all(passes(lambda case=case: path(**case)) for case in cases), advice)

    with paper.part(1, "Any size"):
        sizes = (5, 1), (6, 6), (7, 12), (41, 2)
        cases = ({"f": functions.sphere, "size": d, "changes": {"particles": n}} for n, d in sizes)
        runs_through("It fails for some other number of particles or of dimensions.", *cases)
    with paper.part(1, "Always finite"):
        advice = (
            "It gave NaN or infinity, or failed, with particles on their bests or on each other."
        )
        heap = np.tile(start[0], (len(start), 1))
        runs_through(advice, {"forgiving": False}, {"forgiving": False, "positions": heap})
    with paper.part(1, "Repeatable"):
        require(repeatable, "The same seed gives different runs.")
        still = {
            "positions": start,
            "velocities": 0 * start,
            "changes": {"topology": "global", "walls": "stop"},
        }
        advice = "From one start, another seed gives the same run. Draw from the move's numbers."
        require(not same(path(**still), path(seed=2, **still)), advice)

    late = {"f": terraced, "iterations": 100}  # for what a rule does only later, or once stalled

    def pinned(**case):
        """Whoever drew from NumPy's global generator has paid for it above."""
        np.random.seed(0)  # noqa: NPY002
        return path(**case)

    with paper.part(1, "No favourite place"):
        if same(pinned(), pinned()):
            # Rounding may tip one run's choice, but hardly those of three.
            twins = ([pinned(seed=s, offset=o, **late) for o in (0, 64)] for s in (1, 2, 3))
            fair = not all(part_at_a_stroke(*pair) for pair in twins)
        else:
            # It cannot be replayed, so ask only whether it is dragged to the wall nearest to 0.
            fair = np.mean(path(offset=1e6)[1:] == -5) < 0.5
        require(fair, "Moving the function and its box together changes the run.")
    with paper.part(1, "Your own, and a swarm"):
        own = pinned()
        advice = (
            "It flies the same way whatever the function is. Use what the particles have found."
        )
        require(not same(own, pinned(f=lambda x: -bowl(x))), advice)
        usual = all(follows_equation_1(history(**case)) for case in ({}, late))
        require(not usual, "Its moves are those of equation (1), for a hundred moves at least.")
        for rule in {getattr(presets, name).rule for name in presets.__all__} - {None}:
            copied = False
            with suppress(Wrong):  # that preset's rule may not suit their settings
                if same(own, pinned(changes={"rule": rule}), 1e-7):
                    copied = same(pinned(**late), pinned(changes={"rule": rule}, **late), 1e-7)
            require(not copied, "Its run is that of one of the presets.")


def q2(paper):
    disguised, rng = paper.function("disguised"), paper.rng

    def lopsided(x):
        return np.sum(np.arange(1, np.shape(x)[-1] + 1) ** 2 * np.abs(x), axis=-1)

    def check(advice, *shapes):
        for shape in shapes:
            x, shift = rng.uniform(-5, 5, shape), rng.uniform(-3, 3, shape[-1])
            rotation = stats.special_ortho_group.rvs(shape[-1], random_state=rng)
            given = disguised(lopsided, x, shift, rotation)
            turns = rotation, rotation.T
            require(any(same(given, lopsided((x - shift) @ turn)) for turn in turns), advice)

    with paper.part(1, "One point"):
        check("That is not f, moved to the shift and turned about it.", (3,), (5,))
    with paper.part(1, "A point in each row"):
        if paper.parts[-1]["points"]:
            check("It is not right for an array with a point in each row.", (7, 3), (4, 4))
        else:
            x, others = rng.uniform(-5, 5, (7, 3)), (np.ones(3), np.eye(3)[[1, 2, 0]])
            singly = [disguised(lopsided, point, *others) for point in x]
            agrees = (
                same(disguised(lopsided, x, *others), singly) and np.ptp(numbers_in(singly)) > 0
            )
            require(agrees, "A batch does not give each of its points' values.")


class Counted:
    """A bowl, raised by ``level``, that remembers every value that it gave."""

    def __init__(self, level):
        self.level, self.values = level, []

    def __call__(self, x):
        values = self.level + functions.sphere(np.asarray(x) - 1)
        self.values.extend(np.ravel(values))
        return values


def as_table(answer, *counts):
    """Results as (functions, rivals, runs), from nested containers or results of ``repeat``."""

    def runs_in(cell):
        if hasattr(cell, "curves"):
            return cell.fun
        return numbers_in([getattr(run, "fun", run) for run in parts_of(cell)])

    if isinstance(answer, psolab.Race):
        answer = [[answer[f, rule] for rule in answer.rules] for f in answer.functions]
    if (flat := labelled(answer)) and all(isinstance(key, tuple) for key in flat):
        rows = dict.fromkeys(key[0] for key in flat)
        answer = [[cell for key, cell in flat.items() if key[0] == row] for row in rows]
    table = [[runs_in(cell) for cell in parts_of(row)] for row in parts_of(answer)]
    fits = len(table) == counts[0] and all(len(row) == counts[1] for row in table)
    fits = fits and len({len(cell) for row in table for cell in row}) == 1
    require(fits, "The shape should be (functions, rivals, runs).")
    return np.array(table)


def harness_parts(paper):
    """A check for each of question 3's points."""
    compare = paper.value("compare")
    sizes = paper.rng.permutation([4, 9, 25]).tolist()
    rivals = [psolab.Settings(size) for size in sizes]
    rivals[1] = rivals[1].replace(c1=0, c2=0)  # it never moves, which marks its results
    runs, budget = 5, int(paper.rng.integers(600, 900))

    def trial(seed):
        bowls = [Counted(0), Counted(1000)]
        with blamed("compare"):
            return compare(list(rivals), list(bowls), [(-5, 5)] * 3, runs, budget, seed), bowls

    answer, bowls = trial(7)
    values = numbers_in(
        [np.ravel(as_table(answer, 2, 3))] if passes(as_table, answer, 2, 3) else answer
    )

    def layout():
        table = as_table(answer, 2, 3)
        require(table.shape[2] == runs, "There should be one value for each of the runs.")
        for row, bowl in zip(table, bowls, strict=True):
            advice = "Some values are not the best that a run found on that function."
            require(np.isin(row, bowl.values).all() and row.min() == min(bowl.values), advice)
            last = np.median(row, axis=1).argmax()
            require(last == 1, "The results are not those of the rivals as given, in order.")

    def budgets():
        allowed = runs * sum(budget // size * size for size in sizes)
        spent = {len(bowl.values) for bowl in bowls}
        require(spent == {allowed}, "Not every run gets the whole moves that its budget allows.")

    def independence():
        distinct = len(np.unique(values[values < 500]))
        require(distinct > len(rivals) * (runs - 2), "The runs repeat each other.")

    def seeding():
        def results(seed):
            return np.sort(np.concatenate([bowl.values for bowl in trial(seed)[1]]))

        first = results(7)
        require(same(first, results(7)), "The same seed gives different results.")
        require(not same(first, results(8000)), "Another seed gives the same results.")

    return {
        "The table": layout,
        "Equal budgets": budgets,
        "Independent runs": independence,
        "The seed": seeding,
    }


def q3(paper):
    for label, check in harness_parts(paper).items():
        with paper.part(1, label):
            check()


def rerun(paper, settings, runs=25):
    chosen, box, budget = bench(paper.work)
    options = {"max_evaluations": budget, "seed": 0, "vectorized": True, "progress": False}
    with blamed("my_rule"):
        return [psolab.repeat(f, box, runs, settings, **options).fun for f in taller(chosen)]


def own_results(paper):
    """my_results with their own rule first, even if its labels put the rival there."""
    answer = paper.value("my_results")
    table = as_table(answer, 3, 2)
    labels = getattr(answer, "rules", None) or labelled(parts_of(answer)[0]) or labelled(answer)
    names = (label[-1] if isinstance(label, tuple) else label for label in labels or ())
    named = [bool(RIVAL.fullmatch(str(name))) for name in names]
    return table[:, ::-1] if named[:2] == [True, False] else table


def could_be(given, ours):
    """Whether each function's runs could be like ours. Theirs may have been rounded."""

    def alike(theirs, own):
        places = next((k for k in range(2, 9) if (np.round(theirs, k) == theirs).all()), None)
        own = own if places is None else np.round(own, places)
        copies = 2 * len(set(theirs)) <= len(theirs) and len(set(own)) == len(own)
        return not (copies or stats.mannwhitneyu(theirs, own).pvalue < UNLIKELY)

    return all(map(alike, given, ours))


def q5(paper):
    table = own_results(paper)

    def follows_from_own_harness(column):
        """Whether these come from a compare with one fault, which question 3 has paid for."""
        with suppress(Exception):
            if sum(not passes(check) for check in harness_parts(paper).values()) == 1:
                chosen, box, budget = bench(paper.work)
                pair = [own_settings(paper), presets.CONSTRICTION]
                again = as_table(
                    paper.value("compare")(pair, taller(chosen), box, 15, budget, 0), 3, 2
                )
                repeated = len(np.unique(again[:, 1])) <= 3
                return repeated or could_be(table[:, column], again[:, column])
        return False

    def check(column, settings, whose):
        given, ours = table[:, column], rerun(paper, settings)
        copied = len(np.unique(given)) <= 3 and len(np.unique(ours)) > 40  # one run, many times
        sound = not copied and could_be(given, ours)
        advice = (
            f"These do not look like independent runs of {whose} on your bench. Check the "
            "functions, the budget and the seeds, and that your own rule comes first."
        )
        require(sound or follows_from_own_harness(column), advice)

    with paper.part(1, "Your rule's runs"):
        require(table.shape[2] >= 15, "Make 15 runs or more of each.")
        check(0, own_settings(paper), "my_settings")
    with paper.part(1, "The rival's runs"):
        require(table.shape[2] >= 5, "Make 15 runs or more of each.")
        check(1, presets.CONSTRICTION, "the textbook swarm")


def right_verdicts(results):
    tests = [stats.mannwhitneyu(ours, theirs) for ours, theirs in results]
    half = results.shape[2] ** 2 / 2
    return [
        ("better" if test.statistic < half else "worse")
        if test.pvalue < 0.05 / len(tests)
        else "undecided"
        for test in tests
    ]


def q6(paper):
    verdicts, rng = paper.function("verdicts"), paper.rng

    def pair(low, high, sign):
        """Runs with a p-value in this range. One disaster gives their means the wrong order."""
        while True:
            runs = rng.lognormal([[0], [rng.uniform(0, 3)]], 1, (2, 20))
            runs[0, runs[0].argmax()] = 1e6
            if (
                low < stats.mannwhitneyu(*runs).pvalue < high
                and np.diff(np.median(runs, axis=1)) > 0
            ):
                return runs[::sign]

    def said(pairs):
        words = entries_in(verdicts(np.array(pairs)))
        return [" ".join(re.findall("[a-z]+", str(word).lower())) for word in words]

    with paper.part(1, "Clear cases"):
        pairs = [pair(0, 1e-4, 1), pair(0.3, 1, 1), pair(0, 1e-4, -1), pair(0.3, 1, -1)]
        require(said(pairs) == right_verdicts(np.array(pairs)), "A clear case gets the wrong word.")
        # The first wins nearly three pairings in four, and yet has the higher median.
        odd = np.repeat([[0, 2], [3, 1]], [19, 21], axis=1) + rng.random((2, 40)) / 2
        require(said([odd]) == ["better"], "The medians need not point the way that the test does.")
    with paper.part(1, "The threshold"):
        for count in 2, 6:
            edge = 0.05 / count
            ranges = [(0.6 * edge, 0.85 * edge), (1.2 * edge, 1.7 * edge)] * (count // 2)
            pairs = [
                pair(*limits, sign)
                for limits, sign in zip(ranges, [1, 1, -1, -1, 1, 1], strict=False)
            ]
            undecided = [word == "undecided" for word in said(pairs)]
            advice = "A difference should count exactly when its two-sided p is below 0.05/k."
            require(undecided == [False, True] * (count // 2), advice)


def q4_reference(paper):
    chosen, box, budget = bench(paper.work)
    yield f"The bench: {', '.join(map(str, chosen))}; {len(box)} dimensions, {budget} evaluations."


def q7_reference(paper):
    yield from q4_reference(paper)
    try:
        table = own_results(paper)
    except Exception:
        yield "There are no usable results from question 5."
        return
    for f, runs, word in zip(bench(paper.work)[0], table, right_verdicts(table), strict=True):
        ours, theirs = np.median(runs, axis=1)
        yield f"{f}: their own medians are {ours:.3g} against the rival's {theirs:.3g}: {word}."
    with suppress(Exception):  # question 5 allows so much for chance that it passes some slips
        again = [rerun(paper, settings) for settings in (own_settings(paper), presets.CONSTRICTION)]
        words = ", ".join(right_verdicts(np.stack(again, axis=1)))
        yield f"For comparison, 25 fresh runs of their rule on the true bench give: {words}."
