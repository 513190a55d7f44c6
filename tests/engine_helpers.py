"""What several of the engine's test files share."""

from hypothesis import strategies as st

from psolab import Settings
from psolab.engine.settings import CHOICES

ANY_SETTINGS = (
    st.fixed_dictionaries(
        {
            "particles": st.integers(1, 9),
            "inertia": st.floats(0, 1.5),
            "c1": st.floats(0, 4),
            "c2": st.floats(0, 4),
            "scatter": st.sampled_from([0, 1]),
            "restart": st.booleans(),
            **{name: st.sampled_from(choices) for name, choices in CHOICES.items()},
        }
    )
    .map(lambda chosen: chosen | ({"topology": "global"} if chosen["guide"] == "centre" else {}))
    .map(lambda chosen: Settings(**chosen))
)


class Spy:
    def __init__(self, f, stop_at=None, error=KeyboardInterrupt):
        self.f, self.stop_at, self.error = f, stop_at, error
        self.points, self.values = [], []

    def __call__(self, x):
        if len(self.points) == self.stop_at:
            self.last = x.copy()
            raise self.error
        self.points.append(x.copy())
        self.values.append(self.f(x))
        return self.values[-1]
