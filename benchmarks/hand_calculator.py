"""A simulated student, with a pocket calculator and at most one slip.

It shares no code with the checker: it works in decimal arithmetic, from the problem's numbers.
"""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

#: The slips of the first figure, by the checker's names for them.
SLIPS = (
    "social_sign",
    "cognitive_sign",
    "momentum_sign",
    "move_sign",
    "r_swapped",
    "inertia_left_out",
    "momentum_left_out",
    "old_velocity",
    "wall_forgotten",
    "limit_forgotten",
    "pbest_overwritten",
    "wrong_direction",
    "gbest_mid_sweep",
)


@dataclass(frozen=True)
class Student:
    places: int = 4
    rounding: str = ROUND_HALF_UP
    #: Which steps are rounded: "every" product, each "term", each "cell", or "none" until written.
    steps: str = "every"
    slip: str = ""
    #: The (iteration, particle) where the slip is made, with 0 for gbest. None is everywhere.
    where: tuple[int, int] | None = None

    def round(self, value, step):
        order = ("every", "term", "cell", "none")
        if order.index(step) < order.index(self.steps):
            return value
        return value.quantize(Decimal(10) ** -self.places, self.rounding)

    def work(self, problem):
        """The table, by (iteration, quantity, particle, component), row by row."""
        settings, table = problem.settings, {}
        w, c1, c2 = exact([settings.inertia, settings.c1, settings.c2])
        x, v = exact(problem.positions.tolist()), exact(problem.velocities.tolist())
        everyone = range(problem.particles)

        def slips(name):
            return self.slip == name and self.where in (None, row)

        def write(quantity, values):
            for component, value in enumerate(values, start=1):
                table[row[0], quantity, row[1], component] = self.round(value, "none")

        def better(new, old):
            return new > old if problem.maximize != slips("wrong_direction") else new < old

        def best_of(bests):
            best = bests[0]
            for other in bests:
                best = other if better(other[1], best[1]) else best
            return best

        pbest, gbest = [], []
        for t in range(problem.moves + 1):
            for i in everyone:
                row = t, i + 1
                if t:
                    guide = best_of([*gbest, *pbest]) if slips("gbest_mid_sweep") else gbest[0]
                    r1, r2 = exact([problem.r1[t - 1, i].tolist(), problem.r2[t - 1, i].tolist()])
                    if slips("r_swapped"):
                        r1, r2 = r2, r1
                    weight = (
                        1 if slips("inertia_left_out") else 0 if slips("momentum_left_out") else w
                    )
                    used = []
                    for d, (at, old) in enumerate(zip(x[i][:], v[i][:], strict=True)):
                        terms = {
                            "momentum": weight * old,
                            "cognitive": self.round(c1 * r1[d], "every") * (pbest[i][0][d] - at),
                            "social": self.round(c2 * r2[d], "every") * (guide[0][d] - at),
                        }
                        new = sum(
                            self.round(-term if slips(f"{name}_sign") else term, "term")
                            for name, term in terms.items()
                        )
                        if settings.velocity_limit and not slips("limit_forgotten"):
                            limit = exact(settings.velocity_limit)
                            new = max(-limit, min(limit, new))
                        new = v[i][d] = self.round(new, "cell")
                        used.append(new)
                        step = old if slips("old_velocity") else -new if slips("move_sign") else new
                        x[i][d] = self.round(at + step, "cell")
                        if problem.bounds is not None and not slips("wall_forgotten"):
                            low, high = exact(problem.bounds[d].tolist())
                            if not low <= x[i][d] <= high:
                                x[i][d] = max(low, min(high, x[i][d]))
                                v[i][d] = Decimal(0) if settings.walls == "stop" else new
                write("v", used if t else v[i])
                write("x", x[i])
                here = x[i][:], self.evaluate(problem.f, x[i])
                write("f", [here[1]])
                if not t:
                    pbest.append(here)
                elif better(here[1], pbest[i][1]) or slips("pbest_overwritten"):
                    pbest[i] = here
                write("pbest", pbest[i][0])
                write("f(pbest)", [pbest[i][1]])
            row = t, 0
            gbest = [best_of([*gbest, *pbest])]
            write("gbest", gbest[0][0])
            write("f(gbest)", [gbest[0][1]])
        return table

    def evaluate(self, f, point):
        total = exact(f.constant)
        for at, linear, square in zip(point, exact(f.linear), exact(f.square), strict=True):
            total += self.round(linear * at, "term")
            total += self.round(square * self.round(at * at, "every"), "term")
        return self.round(total, "cell")


def exact(numbers):
    if isinstance(numbers, list | tuple):
        return [exact(number) for number in numbers]
    return Decimal(repr(float(numbers)))
