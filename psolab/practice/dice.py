"""Random choices that are the same on every machine and in every version of Python and NumPy."""

import hmac
import json
from collections.abc import Sequence
from typing import TypeVar

Option = TypeVar("Option")


class Dice:
    """Each throw is HMAC-SHA256 of the labels and a count, so throws give no secret away."""

    def __init__(self, secret: str, *labels: str | int) -> None:
        self._key = hmac.digest(secret.encode(), json.dumps(labels).encode(), "sha256")
        self._throws = 0

    def choice(self, options: Sequence[Option]) -> Option:
        self._throws += 1
        digest = hmac.digest(self._key, str(self._throws).encode(), "sha256")
        return options[int.from_bytes(digest, "big") % len(options)]

    def tenths(self, low: int, high: int, rows: int, columns: int) -> list[list[float]]:
        """Rows of numbers with one decimal, from low/10 to high/10, and never 0."""
        options = [number / 10 for number in range(low, high + 1) if number]
        return [[self.choice(options) for _ in range(columns)] for _ in range(rows)]
