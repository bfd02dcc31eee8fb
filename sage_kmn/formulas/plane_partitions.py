"""
Counting, ranking and listing the semistandard tableaux of a rectangle, by their counts of letters.

Here rows and letters count from 0. Let L(t, a) be the number of letters up to t + a in row t. For
a < k these numbers are a plane partition in an r by k by s box. The order is lexicographic in
them, by falling letter and then by rising row.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import comb, prod
from operator import mul
from random import Random
from typing import Any

import numpy as np

from sage_kmn.formulas.coordinate_sets import last_at_most
from sage_kmn.kernels.integers import Array, Vector

#: L(t, a), by (t, a).
_Sums = dict[tuple[int, int], Any]


def _cofactors(lines: list[list[int]]) -> list[int]:
    """Return, up to one sign, the cofactors of a missing last line, by Bareiss's elimination."""
    size = len(lines) + 1
    work = [*lines, *([int(i == j) for j in range(size)] for i in range(size))]
    free, previous = list(range(size)), 1
    for i, pivots in enumerate(lines):
        column = next(c for c in free if pivots[c])
        free.remove(column)
        for line in work[i + 1 :]:
            for c in free:
                line[c] = (line[c] * pivots[column] - line[column] * pivots[c]) // previous
        previous = pivots[column]
    return [line[free[0]] for line in work[size - 1 :]]


@dataclass(frozen=True)
class PlanePartitions:
    r: int
    k: int
    width: int
    layers = 1

    @property
    def length(self) -> int:
        return self.r * (self.k + 1)

    @cached_property
    def size(self) -> int:
        """MacMahon's product, gathered along the shorter side."""
        short, long = sorted((self.r, self.k))
        above = prod(comb(self.width + long + t, long) for t in range(short))
        return above // prod(comb(long + t, long) for t in range(short))

    @cached_property
    def _cells(self) -> list[tuple[int, int]]:
        cells = ((t, a) for t in range(self.r) for a in range(self.k))
        return sorted(cells, key=lambda cell: (-sum(cell), cell[0]))

    def _range(self, sums: _Sums, t: int, a: int) -> tuple[Any, Any]:
        """Return the least and greatest L(t, a), given those of the next letter."""
        if a >= self.k:
            return self.width, self.width
        return sums.get((t + 1, a), 0), sums.get((t, a + 1), self.width)

    def _sums(self, x: Vector) -> _Sums:
        rows = (x[t * (self.k + 1) :][: self.k] for t in range(self.r))
        return {(t, a): v for t, row in enumerate(rows) for a, v in enumerate(accumulate(row))}

    def _counts(self, sums: _Sums) -> tuple[Any, ...]:
        return tuple(
            sums.get((t, a), self.width) - sums.get((t, a - 1), 0)
            for t in range(self.r)
            for a in range(self.k + 1)
        )

    def _below(self, sums: _Sums, t: int, a: int) -> Callable[[int], int]:
        """
        Return how many elements agree with ``sums`` before (t, a), and there lie in the least v
        values of the range; as a function of v.

        Weyl's formula for a shape is a determinant with a line for each row, so summing over a
        range of one row's length is summing that line.
        """
        letters = t + a + 1
        rows = range(min(self.r, letters))

        def line(u: int, low: int, high: int) -> list[int]:
            shift = letters - 1 - u
            return [
                comb(high + 1 + shift, letters - p) - comb(low + shift, letters - p) for p in rows
            ]

        def bounds(u: int) -> tuple[int, int]:
            cell = u, t + a - u
            return (sums[cell],) * 2 if u < t and cell in sums else self._range(sums, *cell)

        least, greatest = bounds(t)
        if least == greatest:
            return lambda v: 0
        cofactors = _cofactors([line(u, *bounds(u)) for u in rows if u != t])
        return lambda v: abs(sum(map(mul, cofactors, line(t, least, least + v - 1))))

    def rank(self, x: Vector) -> int:
        sums = self._sums(x)
        offsets = ((cell, sums[cell] - self._range(sums, *cell)[0]) for cell in self._cells)
        return sum(self._below(sums, *cell)(offset) for cell, offset in offsets if offset)

    def unrank(self, index: int) -> Vector:
        sums: _Sums = {}
        for cell in self._cells:
            sums[cell], greatest = self._range(sums, *cell)
            if index:
                below = self._below(sums, *cell)
                offset = last_at_most(below, index, greatest - sums[cell])
                index -= below(offset)
                sums[cell] += offset
        return self._counts(sums)

    def random(self, random: Random) -> Vector:
        return self.unrank(random.randrange(self.size))

    def sort_key(self, x: Vector) -> Vector:
        return tuple(map(self._sums(x).__getitem__, self._cells))

    def __iter__(self) -> Iterator[Vector]:
        sums: _Sums = {}
        place = -1
        while True:
            for cell in self._cells[place + 1 :]:
                sums[cell] = self._range(sums, *cell)[0]
            yield self._counts(sums)
            for place in reversed(range(len(self._cells))):
                cell = self._cells[place]
                if sums[cell] < self._range(sums, *cell)[1]:
                    sums[cell] += 1
                    break
            else:
                return

    def columns(self, dtype: np.dtype[Any]) -> Array:
        sums: _Sums = {}
        for cell in self._cells:
            least, greatest = self._range(sums, *cell)
            choices = np.atleast_1d(greatest - least + 1)
            parent = np.repeat(np.arange(len(choices)), choices)
            first = np.cumsum(choices) - choices - least
            sums = {earlier: values[parent] for earlier, values in sums.items()}
            sums[cell] = np.arange(len(parent)) - first[parent]
        return np.array(self._counts(sums), dtype)
