"""Where a swarm starts: positions and velocities, given or drawn."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..box import Box, read_bounds
from ..running.layout import Layout
from ..settings import Settings, require_settings, swarm_size
from . import checks
from .integers import box_for_integers, read_integrality, rounded


class Start:
    """A checked description of the start. Nothing large is made until :meth:`draw`."""

    def __init__(
        self,
        bounds: Any,
        settings: Settings,
        positions: Any = None,
        velocities: Any = None,
        integrality: Any = None,
        x0: Any = None,
    ) -> None:
        self.settings = settings = require_settings(settings)
        self.box = None if bounds is None else read_bounds(bounds)
        self.positions = None if positions is None else _read_rows("positions", positions)
        self.velocities = None if velocities is None else _read_rows("velocities", velocities)
        self.x0 = None if x0 is None else _read_guess(x0, self.box, positions)
        if self.positions is not None:
            self.particles, self.dimensions = self.positions.shape
            if self.box is not None:
                _check_inside(self.positions, self.box)
        elif (region := self._region()) is not None:
            self.dimensions = len(region.low)
            self.particles = swarm_size(settings, self.dimensions)
        else:
            raise ValueError(
                "The swarm has nowhere to start. Pass bounds=[(low, high), ...], "
                "x0=... or positions=..."
            )
        self._check_velocities()
        if integrality is None:
            integrality = getattr(settings.rule, "integrality", None)
        #: Which variables are whole numbers, or None if none is.
        self.integers = read_integrality(integrality, self.dimensions)
        if self.integers is not None and self.box is not None:
            self.box = box_for_integers(self.box, self.integers)
            if self.positions is not None:
                self.positions = np.clip(self.positions, self.box.low, self.box.high)
            if self.x0 is not None:
                self.x0 = np.clip(self.x0, self.box.low, self.box.high)

    def _region(self) -> Box | None:
        """Where particles are drawn: in the box, or with no box, round the guess."""
        if self.box is not None or self.x0 is None:
            return self.box
        reach = np.maximum(np.abs(self.x0), 1.0)
        return Box(self.x0 - reach, self.x0 + reach)

    def _check_velocities(self) -> None:
        shape = (self.particles, self.dimensions)
        if self.velocities is not None and self.velocities.shape != shape:
            raise ValueError(
                f"velocities has shape {self.velocities.shape}, but the positions have shape "
                f"{shape}. Give one row for each particle."
            )
        drawn = self.velocities is None and self.settings.start_velocity != "zero"
        if drawn and self._region() is None:
            raise ValueError(
                f"start_velocity={self.settings.start_velocity!r} draws from the box, but bounds "
                "is None. Pass bounds or velocities, or use start_velocity='zero'."
            )
        limit = self.settings.velocity_limit
        if isinstance(limit, tuple) and len(limit) != self.dimensions:
            raise ValueError(
                f"velocity_limit has {len(limit)} entries for {self.dimensions} dimensions. "
                "Give one number, or one for each dimension."
            )

    def draw(self, layout: Layout, generator: np.random.Generator) -> tuple[Array, Array]:
        """Starting positions and velocities. Given ones are shared by all runs."""

        def uniform() -> Array:
            return layout.draw(generator, layout.zeros())

        def for_each_run(rows: Array) -> Array:
            return rows[:, None] if layout.run_shape else rows

        box, settings = self._region(), self.settings
        boxed_guess = self.x0 is not None and self.box is not None
        if self.positions is not None:
            x = for_each_run(self.positions)
        else:
            assert box is not None
            x = box.scale(uniform())
            if settings.start == "normal":
                normal = generator.standard_normal(layout.shape)
                inside = (box.low <= normal) & (normal <= box.high)
                allowed = box.width > 0 if settings.walls == "none" and not boxed_guess else inside
                x = np.where(allowed, normal, x)

        if self.velocities is not None:
            v = for_each_run(self.velocities)
        elif box is None or settings.start_velocity == "zero":
            v = np.zeros(self.dimensions)
        elif settings.start_velocity == "uniform":
            v = (2 * uniform() - 1) * box.width
        else:
            v = (box.scale(uniform()) - x) / (2 if settings.start_velocity == "halfway" else 1)
        if box is not None:
            v = np.where(box.width > 0, v, 0.0)  # low == high fixes a variable
        whole = getattr(settings.rule, "integrality", False)  # such a rule expects whole numbers
        if boxed_guess and self.integers is not None:
            x = rounded(x, self.integers)
        if self.x0 is not None:
            x[0] = self.x0
        if whole and self.integers is not None:
            x = rounded(x, self.integers)
        return layout.filled(x), layout.filled(v)


def _read_guess(x0: Any, box: Box | None, positions: Any) -> Array:
    if positions is not None:
        raise ValueError("x0 is the first particle and positions is all of them. Give only one.")
    guess = np.atleast_1d(checks.finite_array("x0", x0))
    if guess.ndim > 1 or guess.size == 0:
        raise ValueError(
            f"x0 has shape {guess.shape}. Give one number for each variable, or pass a row for "
            "every particle as positions."
        )
    if box is not None and len(guess) != len(box.low):
        raise ValueError(f"x0 has {len(guess)} numbers, but bounds has {len(box.low)}. Match them.")
    if box is not None and ((guess < box.low) | (guess > box.high)).any():
        raise ValueError(f"x0 = {guess.tolist()} is outside the bounds. Move it, or widen them.")
    return guess


def _read_rows(name: str, values: Any) -> Array:
    rows = checks.finite_array(name, values)
    if rows.ndim not in (1, 2) or rows.size == 0:
        raise ValueError(
            f"{name} has shape {rows.shape}. Give one row for each particle, or a flat list for "
            "particles in one dimension."
        )
    return rows.reshape(len(rows), -1)


def _check_inside(positions: Array, box: Box) -> None:
    if positions.shape[1] != len(box.low):
        raise ValueError(
            f"positions holds {len(positions)} particle(s) in {positions.shape[1]} dimension(s), "
            f"but bounds has {len(box.low)} pair(s). Give each particle a row with one number for "
            "each pair. A flat list means particles in one dimension."
        )
    for particle, variable in np.argwhere((positions < box.low) | (positions > box.high))[:1]:
        raise ValueError(
            f"positions[{particle}][{variable}] = {positions[particle, variable]} is outside its "
            f"bounds ({box.low[variable]}, {box.high[variable]}). Move it inside, widen the "
            "bounds, or pass bounds=None."
        )
