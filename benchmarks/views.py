"""Time the player and the sliders in a real browser: ``python -m benchmarks.views``."""

import statistics
import tempfile
from pathlib import Path

import nbformat

import psolab
from psolab import show
from psolab.show import pages
from tools.browser import chromium, command, jupyter_lab, offline_page, open_notebook

# Reading a pixel back makes the browser finish the drawing, not just queue it.
SCRUB = """() => [...Array(201).keys()].map(frame => {
  const started = performance.now();
  goTo(frame);
  pen.getImageData(0, 0, 1, 1);
  return performance.now() - started;
})"""

SLIDE = """() => [...Array(100).keys()].map(step => {
  const slider = element('inertia'), started = performance.now();
  slider.value = step / 100;
  slider.dispatchEvent(new Event('input'));
  pen.getImageData(0, 0, 1, 1);
  return performance.now() - started;
})"""

# From the slider's value changing to the new picture being decoded.
NUDGE = """async (card, key) => {
  const image = card.querySelector('img'), started = performance.now();
  const loaded = new Promise(done => image.addEventListener('load', done, { once: true }));
  card.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', { key }));
  await loaded;
  return performance.now() - started;
}"""

# A new value every 10 ms, which is faster than any answer. How long until the last is shown?
DRAG = """async (card, steps) => {
  const handle = card.querySelector('.noUi-handle');
  const pause = ms => new Promise(go => setTimeout(go, ms));
  for (let step = 0; step < steps; step++) {
    await pause(10);
    handle.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight' }));
  }
  const released = performance.now(), wanted = `inertia=${steps / 100},`;
  while (!card.querySelector('code').textContent.includes(wanted)) {
    if (performance.now() - released > 30000) throw new Error('the last value was never shown');
    await pause(2);
  }
  return performance.now() - released;
}"""


def time_player(page, scratch):
    f = psolab.functions.rastrigin
    run = psolab.minimize(f, f.bounds(2), psolab.Settings(100), iterations=200, seed=1, record=True)
    show.play(run, f, particle=1, max_bytes=2_000_000).save(scratch / "player.html")
    page.goto((scratch / "player.html").as_uri())
    frame = page.frames[1]
    frame.get_by_text("move 0 of 200").wait_for()
    assert frame.evaluate("states.length") == 201, "the run was thinned"
    times = sorted(frame.evaluate(SCRUB))
    print(
        f"Player, 100 particles and 200 moves: a frame takes {statistics.median(times):.1f} ms "
        f"(median), and {times[190]:.1f} ms at the 95th percentile. Target: 16 ms."
    )


def time_without_a_kernel(page, scratch):
    views = {
        "playground": show.playground(),
        "playground, 100 particles": show.playground(settings=psolab.Settings(100)),
        "stability explorer": show.stability_explorer(),
    }
    for name, widget in views.items():
        view = widget.view()
        (scratch / "live.html").write_text(pages.page(view["name"], view), encoding="utf-8")
        page.goto((scratch / "live.html").as_uri())
        times = sorted(page.evaluate(SLIDE))
        print(
            f"On the site, {name}: a slider is answered in {statistics.median(times):.1f} ms "
            f"(median), and {times[95]:.1f} ms at the 95th percentile. Target: 16 ms."
        )


def time_playground(page, scratch):
    cell = nbformat.v4.new_code_cell("from psolab import show\nshow.playground()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), scratch / "try.ipynb")
    with jupyter_lab(["jupyterlab", f"--ServerApp.root_dir={scratch}"], scratch) as address:
        open_notebook(page, address, "try.ipynb")
        command(page, "notebook:run-all-cells")
        card = page.locator(".psolab-card")
        card.locator("code").wait_for()
        times = []
        for key in ["ArrowLeft"] * 20 + ["ArrowRight"] * 20:
            page.wait_for_timeout(150)
            times.append(card.evaluate(NUDGE, key))
        median = statistics.median(times)
        print(f"Playground: a slider is answered in {median:.0f} ms (median). Target: 100 ms.")
        for steps in 20, 90:
            card.evaluate(NUDGE, "Home")
            lag = card.evaluate(DRAG, steps)
            print(
                f"After a drag of {steps} steps it catches up in {lag / median:.1f} answer times."
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        time_player(offline_page(browser, []), Path(folder))
        time_without_a_kernel(offline_page(browser, []), Path(folder))
        time_playground(offline_page(browser, []), Path(folder))
