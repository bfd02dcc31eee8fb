"""Sets that are chosen entry by entry, each from a range that the earlier entries give."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_seconds
from sage_kmn.formulas.listing import last_at_most
from sage_kmn.kernels.integers import Array, Vector

#: The entries by their places; each is an integer or an array.
Values = dict[tuple[int, int], Any]


def cofactors(rows: list[list[int]]) -> list[int]:
    """Return, up to one sign, the cofactors of a missing last row, by Bareiss's elimination."""
    size = len(rows) + 1
    work = [*rows, *([int(i == j) for j in range(size)] for i in range(size))]
    free, previous = list(range(size)), 1
    for i, pivots in enumerate(rows):
        column = next(c for c in free if pivots[c])
        free.remove(column)
        for row in work[i + 1 :]:
            for c in free:
                row[c] = (row[c] * pivots[column] - row[column] * pivots[c]) // previous
        previous = pivots[column]
    return [row[free[0]] for row in work[size - 1 :]]


class Interlacing(ABC):
    """The order is lexicographic in the entries, and no range is empty."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    @property
    @abstractmethod
    def _cells(self) -> list[tuple[int, int]]:
        """The places of the entries, in order."""

    @abstractmethod
    def _range(self, values: Values, row: int, place: int, /) -> tuple[Any, Any, int]:
        """Return the least and the greatest value of an entry, and the step between them."""

    @abstractmethod
    def _below(self, values: Values, row: int, place: int, /) -> Callable[[int], int]:
        """Return how many elements have the earlier ``values``, and here one of the least v."""

    @abstractmethod
    def _values(self, x: Vector) -> Values: ...

    @abstractmethod
    def _counts(self, values: Values) -> tuple[Any, ...]:
        """Return the coordinates."""

    @abstractmethod
    def _effort(self) -> tuple[int, float, int]:
        """Return the rank, the size of the determinants in the counts, and the width."""

    def _require_ranking(self) -> None:
        n, size, width = self._effort()
        seconds = 1.5e-7 * (n * size) ** 2 * (2 + width.bit_length()) ** 1.6  # fitted to timings
        advice = "take a lower rank or width, or reach an element by the operators"
        require_seconds(seconds, "to rank or draw an element of this crystal", advice)

    def rank(self, x: Vector) -> int:
        values, index = self._values(x), 0
        for cell in self._cells:
            least, _, step = self._range(values, *cell)
            if offset := (values[cell] - least) // step:
                self._require_ranking()
                index += self._below(values, *cell)(offset)
        return index

    def unrank(self, index: int) -> Vector:
        values: Values = {}
        for cell in self._cells:
            least, greatest, step = self._range(values, *cell)
            offset = 0
            if index and least < greatest:
                self._require_ranking()
                below = self._below(values, *cell)
                offset = last_at_most(below, index, (greatest - least) // step)
                index -= below(offset)
            values[cell] = least + step * offset
        return self._counts(values)

    def random(self, random: Random) -> Vector:
        self._require_ranking()
        return self.unrank(random.randrange(self.size))

    def scattered(self, random: Random) -> Vector:
        """Return a random element that is not uniform, without any count."""
        values: Values = {}
        for cell in self._cells:
            least, greatest, step = self._range(values, *cell)
            values[cell] = random.randrange(least, greatest + 1, step)
        return self._counts(values)

    def sort_key(self, x: Vector) -> Vector:
        return tuple(map(self._values(x).__getitem__, self._cells))

    def __iter__(self) -> Iterator[Vector]:
        values: Values = {}
        place = -1
        while True:
            for cell in self._cells[place + 1 :]:
                values[cell] = self._range(values, *cell)[0]
            yield self._counts(values)
            for place in reversed(range(len(self._cells))):
                _, greatest, step = self._range(values, *(cell := self._cells[place]))
                if values[cell] < greatest:
                    values[cell] += step
                    break
            else:
                return

    def columns(self, dtype: np.dtype[Any]) -> Array:
        values: Values = {}
        parent = np.zeros(1, int)
        for cell in self._cells:
            least, greatest, step = self._range(values, *cell)
            choices = np.broadcast_to((greatest - least) // step + 1, len(parent))
            parent = np.repeat(np.arange(len(choices)), choices)
            first = step * (np.cumsum(choices) - choices) - least
            if len(parent) > len(choices):
                values = {earlier: entries[parent] for earlier, entries in values.items()}
            values[cell] = step * np.arange(len(parent)) - first[parent]
        return np.array(self._counts(values), dtype)
