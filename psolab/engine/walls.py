"""What happens to a component that leaves the box."""

import numpy as np

from .arrays import Array, Coefficient, Indices
from .box import Box

#: With fewer than one component in this many outside, it is quicker to mend them by index.
FEW = 16
SMALL = 2000


class Walls:
    """One of the wall rules of :class:`Settings`, other than "none"."""

    def __init__(self, rule: str, box: Box, generator: np.random.Generator) -> None:
        self.rule = rule
        self.box = box
        self._generator = generator
        self._low, self._high = _plain(box.low), _plain(box.high)
        self._floor, self._ceiling = max(box.low.tolist()), min(box.high.tolist())

    def apply(self, x: Array, v: Array) -> None:
        """Bring ``x`` back inside and change ``v`` as the rule says, both in place."""
        # For a small swarm, two look-ups are the quickest way to see that all is well.
        if (
            x.size < SMALL
            and self._floor <= x.item(x.argmin())
            and x.item(x.argmax()) <= self._ceiling
        ):
            return
        inside = x >= self._low
        inside &= x <= self._high
        strays = inside.size - np.count_nonzero(inside)
        if strays == 0:
            return
        outside = ~inside
        if self.rule == "stop" and strays * FEW < x.size and _unbroken(x):
            self._stop_a_few(x, v, outside.ravel("K").nonzero()[0])
            return
        if self.rule == "stop":
            np.copyto(v, 0.0, where=outside)
        elif self.rule == "rebound":
            np.copyto(v, -0.5 * v, where=outside)
        elif self.rule == "resample":
            np.copyto(x, self.box.scale(self._generator.random(x.shape)), where=outside)
        elif self.rule != "clip":
            width = np.where(self.box.width > 0, self.box.width, 1.0)
            crossings, rest = np.divmod(x - self.box.low, width)
            if self.rule == "reflect":
                turned = outside & (crossings % 2 == 1)
                rest = np.where(turned, width - rest, rest)
                np.copyto(v, -v, where=turned)
            np.copyto(x, self.box.low + rest, where=outside)
        # Every rule ends with this clip, which also catches rounding and NaN.
        np.fmax(x, self._low, out=x)
        np.fmin(x, self._high, out=x)

    def _stop_a_few(self, x: Array, v: Array, strays: Indices) -> None:
        """The usual case, made quick by touching only the components that left."""
        variables = strays // (x.strides[-1] // x.itemsize) % x.shape[-1]
        x, v = x.ravel("K"), v.ravel("K")  # views, in the order of memory
        low, high = self.box.low[variables], self.box.high[variables]
        x[strays] = np.fmin(np.fmax(x[strays], low), high)
        v[strays] = 0.0


def _unbroken(x: Array) -> bool:
    """Whether the array is one stretch of memory, in either layout of ``running/layout.py``."""
    return x.flags.c_contiguous or (x.ndim == 3 and x.transpose(2, 0, 1).flags.c_contiguous)


def _plain(bound: Array) -> Coefficient:
    """One number if all variables share the bound, which NumPy compares much faster."""
    return np.array(bound[0]) if (bound == bound[0]).all() else bound
