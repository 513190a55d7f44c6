"""The browser's swarm against the engine, step for step, and the views that it drives."""

import itertools

import numpy as np
import pytest
from playwright.sync_api import expect

import psolab
from psolab import functions, show, stability, worked
from psolab.engine.settings import CHOICES
from psolab.show import pages

BOX = [[-5, 5], [-2, 7]]
FLY = """([name, bounds, settings, seed]) => {
  const run = fly(FUNCTIONS[name], bounds, settings, 30, generator(description.seeds[seed]));
  return { ...run, positions: run.positions.map(state => [...state]) };
}"""


@pytest.fixture
def load(page, tmp_path):
    errors = []
    page.on("pageerror", errors.append)

    def opened(thing):
        view = hasattr(thing, "view") and thing.view()
        html = pages.page(view["name"], view) if view else thing._page
        (tmp_path / "view.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "view.html").as_uri())
        return page

    yield opened
    assert errors == []


def picture(page):
    return page.evaluate("canvas.toDataURL()")


def test_the_swarm_makes_the_engines_run_from_the_same_seed(load):
    page = load(show.playground())
    names = itertools.cycle(functions.BY_NAME)
    cases = itertools.product(CHOICES["walls"], CHOICES["topology"])
    for seed, (walls, topology) in enumerate(cases):
        settings = {"particles": [1, 2, 7, 20, 33][seed % 5], "walls": walls, "topology": topology}
        settings |= {"inertia": [0.73, 1.1, 0.4][seed % 3], "c1": 1.2, "c2": 2.5}
        settings |= {"velocity_limit": 2} if seed % 6 == 5 else {}
        name = next(names) if seed % 7 else "rastrigin"
        theirs = page.evaluate(FLY, [name, BOX, settings, 3 * seed])
        options = {"iterations": 30, "seed": 3 * seed, "record": True}
        ours = psolab.minimize(functions.BY_NAME[name], BOX, psolab.Settings(**settings), **options)
        assert np.array_equal(theirs["positions"], ours.history.positions.reshape(31, -1)), settings
        assert theirs["curve"] == pytest.approx(ours.history.gbest_values, rel=1e-9, abs=1e-13)


def test_the_printed_line_of_python_repeats_what_the_playground_shows(load):
    page = load(show.playground(functions.sphere, settings=psolab.Settings(c1=0.123)))
    seen = {picture(page)}
    for name, value in (
        ("inertia", "0.5"),
        ("particles", "9"),
        ("velocity_limit", "3"),
        ("seed", "99"),
    ):
        page.locator(f"#{name}").fill(value)
        seen.add(picture(page))
    for name, label in ("function", "ackley"), ("topology", "random"):
        page.locator(f"#{name}").select_option(label=label)
        seen.add(picture(page))
    result = eval(page.locator("#code").text_content())
    assert len(seen) == 7 and "c1=0.123" in page.locator("#code").text_content()
    shown = page.locator("#outcome").text_content().split()[3]
    assert float(shown) == pytest.approx(result.fun, rel=0.006)


@pytest.mark.parametrize(
    "options",
    [
        {"f": lambda x: x @ x, "bounds": BOX},
        {"settings": psolab.presets.BARE_BONES},
        {"bounds": BOX[:1], "f": functions.sphere},
    ],
)
def test_what_the_browser_cannot_fly_stays_a_still(options):
    assert show.playground(**options).for_browser() is None


def test_the_stability_explorer_says_and_draws_what_python_does(load):
    page = load(show.stability_explorer())
    cases = np.random.default_rng(1).uniform([-1.1, 0, 0], [1.1, 3, 3], (300, 3)).round(2).tolist()
    cases += [[0, 0, 0], [0, 1, 1], [1, 0, 1]]
    said = page.evaluate("all => all.map(([inertia, c1, c2]) => reading({inertia, c1, c2}))", cases)
    assert said == [stability.reading(*case) for case in cases]
    paths = page.evaluate("lonePaths({inertia: 0.6, c1: 1, c2: 2}, 50, 20, generator(seeds[5]))")
    assert np.array_equal(np.transpose(paths), stability.paths(0.6, 1, 2, 50, 20, seed=5))
    before = picture(page)
    page.locator("#pull").fill("7")
    expect(page.locator("#reading")).to_contain_text("not even the mean")
    assert picture(page) != before


def test_the_inspector_shows_the_printed_numbers_only_after_a_click(load):
    page = load(show.inspector(worked.source("mahanty").problem, particle=5, hide=True))
    body, before = page.locator("body"), picture(page)
    expect(page.locator("#terms")).to_contain_text("0.7 × (−0.3292)")
    assert "0.1919" not in body.inner_text()
    page.locator("#answer").click()
    expect(page.locator("#outcome")).to_contain_text("= −0.1919")
    assert picture(page) != before
    page.locator("#particle").select_option(label="2")
    assert "2.2550" not in body.inner_text()
    page.locator("#answer").click()
    expect(page.locator("#state tr[style*=background]")).to_contain_text("2.2550")


@pytest.mark.parametrize("dimensions", [1, 3])
def test_the_front_grows_as_it_plays(load, dimensions):
    def f(x):
        return x @ x, (x - 1) @ (x - 1), np.nan if x[0] > 4 else x[0]

    front = psolab.pareto(f, [(-5, 5)] * dimensions, iterations=8, seed=1, record=True)
    page = load(show.play(front))
    before = picture(page)
    page.keyboard.press("End")
    expect(page.locator("#move")).to_have_text("move 8 of 8")
    drawn = page.evaluate("pointsOf({box: [0, 1, 1, -1]}, panels[1].layers[1], 8)")
    low, high = np.transpose(page.evaluate("panels[1].limits"))
    shown = np.sort(low + np.array(drawn) * (high - low), axis=0)
    assert shown == pytest.approx(np.sort(front.fun[:, :2], axis=0), abs=1e-3 * (high - low).max())
    assert picture(page) != before and "2 of 3 objectives" in page.locator("#note").text_content()


def test_the_tour_ends_round_the_square(load):
    corners = np.array([[0, 0], [1, 1], [0, 1], [1, 0]])

    def length(keys):
        route = corners[keys.argsort(kind="stable")]
        return np.linalg.norm(route - np.roll(route, 1, axis=0), axis=1).sum()

    start = {"positions": [[0.1, 0.2, 0.3, 0.4]], "velocities": [[0, 0.07, 0, 0]]}
    run = psolab.minimize(
        length, None, psolab.Settings(c1=0, c2=0), **start, iterations=9, record=True
    )
    page = load(show.tour(run, corners))
    assert page.evaluate("panels[0].titles") == ["length 4.82843", "length 4", "length 4"]
    with pytest.raises(ValueError, match="each of the 3 cities"):
        show.tour(run, corners[:3])
