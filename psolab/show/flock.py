"""A flock to watch, after Reynolds (1987): where the particle swarm came from.

The browser flies the birds, in ``web/flock.js``. The same rules here fly them for the still.
"""

import numpy as np

from .._colours import INK
from ..engine.arrays import Array
from .pages import Player, page
from .pictures import Picture, course_style, new_figure, rendered

BIRDS = 90
SKY = 960.0, 460.0
#: How far a bird sees, how near is too near, and how far it flies in a step.
SIGHT, ROOM, SPEED = 70.0, 22.0, 2.5
#: How hard each rule steers.
RULES = {"separation": 0.25, "alignment": 0.08, "cohesion": 0.1}
STILL_STEPS = 180


def fly(places: Array, headings: Array, rules: dict[str, float] = RULES) -> tuple[Array, Array]:
    """One step. The sky wraps round, and a heading has length 1."""
    sky = np.array(SKY)
    offsets = places[None] - places[:, None]
    offsets -= sky * np.round(offsets / sky)
    distances = np.linalg.norm(offsets, axis=-1, keepdims=True)
    seen = (distances > 0) & (distances < SIGHT)
    shares = seen / np.maximum(seen.sum(axis=1, keepdims=True), 1)
    crowding = np.maximum(1 - distances / ROOM, 0) / np.where(seen, distances, 1)
    steering = (
        rules["separation"] * crowding * -offsets
        + rules["alignment"] * shares * headings[None]
        + rules["cohesion"] * shares * offsets / SIGHT
    )
    headings = headings + steering.sum(axis=1)
    headings /= np.linalg.norm(headings, axis=-1, keepdims=True)
    return (places + SPEED * headings) % sky, headings


def take_off(seed: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2 * np.pi, BIRDS)
    return rng.random((BIRDS, 2)) * SKY, np.column_stack([np.cos(angles), np.sin(angles)])


def flock(*, seed: int = 1) -> Player:
    """Birds that each follow three rules, with a switch for each rule. It needs no kernel."""
    start = later = take_off(seed)
    for _ in range(STILL_STEPS):
        later = fly(*later)
    with course_style():
        drawn = new_figure(9.6, 2.8)
        titles = "at take-off", f"{STILL_STEPS} steps later"
        for ax, birds, title in zip(drawn.subplots(1, 2), (start, later), titles, strict=True):
            size = {"scale": 38, "width": 0.004, "headlength": 9, "headaxislength": 7}
            ax.quiver(*birds[0].T, *birds[1].T, color=INK, pivot="mid", headwidth=6, **size)
            ax.set(title=title, xlim=(0, SKY[0]), ylim=(0, SKY[1]), aspect="equal")
            ax.set(xticks=[], yticks=[], facecolor="#eaf2f8")
            ax.spines[:].set_visible(False)
        alt = f"{BIRDS} birds start in all directions, and gather into flocks with no leader."
        poster = Picture(rendered(drawn), alt)
    description = {
        **{"sky": SKY, "sight": SIGHT, "room": ROOM, "speed": SPEED, "rules": RULES},
        "start": np.hstack(start).tolist(),
    }
    return Player(page("flock", description), poster)
