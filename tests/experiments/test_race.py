import numpy as np
import pytest
from scipy import stats

from psolab import Settings, functions, race
from psolab.presets import BARE_BONES, CONSTRICTION
from psolab.racing.standings import holm

QUICK = {"dimensions": 3, "runs": 8, "max_evaluations": 600, "seed": 1}
STILL = Settings(c1=0, c2=0)


def test_holm_on_a_published_example():
    """That of R's p.adjust for these four values."""
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_the_table_follows_from_the_runs():
    rules = {"usual": CONSTRICTION, "<b>still": STILL, "twin": CONSTRICTION, "small": Settings(7)}
    result = race(rules, **QUICK)
    assert len(result.functions) == 6 and not result.notes
    for row, function in enumerate(result.functions):
        runs = [result[function, rule] for rule in rules]
        assert [each.nfev for each in runs] == [600, 600, 600, 595]
        medians = np.maximum([np.median(each.fun) for each in runs], 1e-8)
        assert result.ranks[row].tolist() == stats.rankdata(medians).tolist()
    assert (result.verdicts[:, 1] == -1).all() and not result.verdicts[:, 2].any()
    assert result.mean_ranks["<b>still"] == 4 and len(result.table()["fun"]) == 6 * 4 * 8
    page = result._repr_html_()
    assert "&lt;b&gt;still" in page and "<b>" not in page and "<img" in page


def test_a_rule_gets_the_same_runs_whoever_else_races():
    two, three = (
        race([*others, CONSTRICTION], **QUICK) for others in ([STILL], [STILL, Settings(9)])
    )
    assert (
        np.array_equal(two.medians[:, -1], three.medians[:, -1]) and two.rules[-1] == "CONSTRICTION"
    )


def test_own_functions_rules_and_ties():
    def wander(move):
        return move.r1 - 0.5

    arenas = {
        "flat": lambda x: 1.0,
        "nowhere": (lambda x: np.nan, [(0, 1)]),
        "bowl": lambda x: x @ x,
    }
    result = race([BARE_BONES, wander], arenas, [(-1, 2)] * 2, runs=2, max_evaluations=300, seed=1)
    assert result.ranks.tolist() == [[1.5, 1.5], [1.5, 1.5], [1, 2]] and not result.verdicts.any()
    assert result.rules == ["BARE_BONES", "wander"] and "too few" in repr(result)


def test_a_flattering_bench_is_pointed_out():
    notes = " ".join(race([CONSTRICTION, STILL], [functions.sphere], **QUICK).notes)
    assert "the centre in sphere" in notes and "rotated" in notes


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_only_whole_functions_are_kept(error):
    calls = iter(range(25))

    def breaks(x):
        if next(calls, None) is None:
            raise error
        return x[:, 0]

    try:
        result = race(
            [CONSTRICTION, STILL],
            [functions.sphere, breaks],
            [(-1, 1)] * 3,
            vectorized=True,
            **QUICK,
        )
    except ZeroDivisionError as raised:
        result = raised.psolab_result
        assert "on 'breaks'" in raised.__notes__[-2]
    assert result.functions == ["sphere"] and "cut short" in repr(result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rules": [CONSTRICTION]}, "two rules"),
        ({"rules": CONSTRICTION}, "a list"),
        ({"rules": [CONSTRICTION, "CLPSO"]}, "Settings or a rule"),
        ({"functions": [abs]}, "has no box"),
        ({"functions": [functions.rastrigin.shifted(9)]}, "outside its box"),
        ({"functions": [functions.sphere.rotated(2)]}, "2 dimensions"),
        ({"bounds": [(0, 1)]}, "dimensions is 3"),
        ({"runs": 1}, "at least 2"),
        ({"max_evaluations": 5}, "cannot even"),
        ({"iterations": 5}, "no option 'iterations'"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_bad_input_is_named(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        race(**{"rules": [CONSTRICTION, STILL]} | QUICK | changes)
