"""How finely a table was worked, judged from the way its numbers are written."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from .problem import Problem
from .table import Cell, Table, decimals, is_bit, is_given

#: Past this, digits are floating-point noise.
FINEST = 12
#: A column of copies tells the precision of the column that it copies.
FAMILY = {"x+v": "x", "pbest": "x", "gbest": "x", "f(pbest)": "f", "f(gbest)": "f"}


def usual(places: Iterable[int]) -> int:
    """The upper quartile, not the median: spreadsheets and people drop trailing zeros."""
    ordered = sorted(places)
    return ordered[3 * len(ordered) // 4] if ordered else 0


def padded(written: Decimal, places: int) -> Decimal:
    """The same number with trailing zeros up to so many decimals."""
    return written if decimals(written) >= places else Decimal(f"{written:.{places}f}")


def with_exact_bits(problem: Problem, table: Table) -> Table:
    """A bit that is written 1 stands for 1.0000, and a chance for 1.0, not for all from 0.5 up."""
    return {
        cell: padded(number, 4 if is_bit(cell, problem) else int(cell.quantity == "S(v)"))
        for cell, number in table.items()
    }


class Precision:
    """The decimals of each kind of number in a table, leaving aside those that were given."""

    def __init__(self, problem: Problem, table: Table) -> None:
        self._table = table
        #: The fewest decimals of a number that is not written. One would decide a bit too loosely.
        self._unwritten = 2 if problem.binary else 0
        families = defaultdict(list)
        for cell, written in table.items():
            copied = cell.iteration == problem.first_iteration and self._family(cell) == "x"
            if not (copied or is_given(cell, problem) or is_bit(cell, problem)):
                families[self._family(cell)].append(min(decimals(written), FINEST))
        self._usual = {name: usual(places) for name, places in families.items()}
        self._finest = {name: max(places) for name, places in families.items()}
        self._finest_anywhere = max(self._finest.values(), default=0)
        #: The decimals of the table as a whole.
        self.overall = usual(place for places in families.values() for place in places)

    @staticmethod
    def _family(cell: Cell) -> str:
        return FAMILY.get(cell.quantity, cell.quantity)

    def usual(self, cell: Cell) -> int:
        """The decimals that numbers of this kind mostly have."""
        return self._usual.get(self._family(cell), self.overall)

    def finest(self, cell: Cell) -> int:
        """The most decimals that any number of this kind has."""
        return self._finest.get(self._family(cell), self.overall)

    def working(self, cell: Cell) -> int:
        """The decimals to which the steps on the way to a cell may have been rounded."""
        own = decimals(self._table[cell]) if cell in self._table else self._unwritten
        return min(max(own, self.usual(cell), 1), FINEST)

    def inner(self, places: int) -> int:
        """The decimals of a factor. Whoever writes two anywhere does not multiply with one."""
        return max(places, min(self._finest_anywhere, 2))
