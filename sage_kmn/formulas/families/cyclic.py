"""Rows of type A_n^(1), with coordinates (x_0, x_1, ..., x_n); x_0 counts the letter n + 1."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from sage_kmn.formulas.coordinate_sets import CoordinateSet
from sage_kmn.formulas.nodes import Arrow
from sage_kmn.formulas.row import INTEGRAL, Arithmetic, Row, max_free_maximum
from sage_kmn.kernels.integers import Vector


class CyclicRow(Row):
    def __init__(self, n: int, width: int) -> None:
        self.n, self.width = n, width
        self.elements = CoordinateSet(n + 1, range(width, width + 1))
        self.lowering = [Arrow(i, (i + 1) % (n + 1)) for i in range(n + 1)]
        self.letters = [n + 1, *range(1, n + 1)]
        self.subscripts = [str(i) for i in range(n + 1)]
        self.doubled_heights = [2 * (n + 1 - letter) for letter in self.letters]
        self.alphabet = [*range(1, n + 1), 0]
        self.degree_offset = width

    def left_parts(self, x: Sequence[Any], arithmetic: Arithmetic = INTEGRAL) -> list[Any]:
        return [-total for total in accumulate(x[1:], initial=0 * x[0])]

    def right_parts(self, y: Sequence[Any], arithmetic: Arithmetic = INTEGRAL) -> list[Any]:
        return list(accumulate([*y[1:], y[0]]))

    def recursive_energy(self, x: Vector, y: Vector) -> int:
        t = [y[1]]
        for j in range(1, self.n + 1):
            t.append(t[-1] + y[(j + 1) % (self.n + 1)] - x[j])
        return max_free_maximum(t)

    def sage_energy(self, x: Vector, other: Row, y: Vector) -> int:
        return other.width - max(self.candidates(x, other, y))

    def r_matrix(self, x: Vector, other: Row, y: Vector) -> tuple[Vector, Vector]:
        # The rule of Hatayama, Hikami, Inoue, Kuniba, Takagi and Tokihiro. Their Q_i is a minimum
        # over the candidates, read round the cycle from i on; those that wrap gain `gap`.
        candidates = self.candidates(x, other, y)
        gap = other.width - self.width
        best = list(accumulate(reversed(candidates), max))[::-1]
        for i, wrapped in enumerate(accumulate(candidates[:-1], max), 1):
            best[i] = max(best[i], wrapped + gap)
        partial_sums = accumulate((b - a for a, b in zip(x[1:], y[1:])), initial=0)
        q = [total - top for total, top in zip(partial_sums, best)]
        flow = [q[i] - q[i - 1] for i in range(self.n + 1)]
        return tuple(b - d for b, d in zip(y, flow)), tuple(a + d for a, d in zip(x, flow))

    def minimal_elements(self, weight: Vector) -> tuple[Vector, Vector]:
        return weight, (weight[-1], *weight[:-1])
