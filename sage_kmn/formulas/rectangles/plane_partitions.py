"""
Counting, ranking and listing the semistandard tableaux of a rectangle, by their counts of letters.

Here rows and letters count from 0. Let L(t, a) be the number of letters up to t + a in row t. For
a < k these numbers are a plane partition in an r by k by s box. The order is lexicographic in
them, by falling letter and then by rising row.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import comb, prod
from operator import mul
from typing import Any

from sage_kmn.formulas.interlacing import Interlacing, Values, cofactors
from sage_kmn.kernels.integers import Vector


@dataclass(frozen=True)
class PlanePartitions(Interlacing):
    r: int
    k: int
    width: int
    components = 1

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

    def _effort(self) -> tuple[int, float, int]:
        return self.r + self.k, 0.6 * min(self.r, 2 * self.k), self.width

    def _range(self, sums: Values, t: int, a: int) -> tuple[Any, Any, int]:
        """Return the least and greatest L(t, a), given those of the next letter."""
        if a >= self.k:
            return self.width, self.width, 1
        return sums.get((t + 1, a), 0), sums.get((t, a + 1), self.width), 1

    def _values(self, x: Vector) -> Values:
        rows = (x[t * (self.k + 1) :][: self.k] for t in range(self.r))
        return {(t, a): v for t, row in enumerate(rows) for a, v in enumerate(accumulate(row))}

    def _counts(self, sums: Values) -> tuple[Any, ...]:
        return tuple(
            sums.get((t, a), self.width) - sums.get((t, a - 1), 0)
            for t in range(self.r)
            for a in range(self.k + 1)
        )

    def _below(self, sums: Values, t: int, a: int) -> Callable[[int], int]:
        """
        Weyl's formula for a shape is a determinant with a row for each part, so summing over a
        range of one part is summing that row.
        """
        letters = t + a + 1
        rows = range(min(self.r, letters))

        def matrix_row(u: int, low: int, high: int) -> list[int]:
            shift = letters - 1 - u
            return [
                comb(high + 1 + shift, letters - p) - comb(low + shift, letters - p) for p in rows
            ]

        def bounds(u: int) -> tuple[int, int]:
            cell = u, t + a - u
            return (sums[cell],) * 2 if u < t and cell in sums else self._range(sums, *cell)[:2]

        least = bounds(t)[0]
        minors = cofactors([matrix_row(u, *bounds(u)) for u in rows if u != t])
        return lambda v: abs(sum(map(mul, minors, matrix_row(t, least, least + v - 1))))
