"""
Rows with coordinates (x_1, ..., x_n | xb_n, ..., xb_1), perhaps with x_0 in the middle.

The six families differ only at the two ends of the Dynkin diagram. x_r is ``x[r - 1]`` and xb_r
is ``x[-r]``, so reversing a tuple exchanges the barred and the plain letters.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from itertools import accumulate
from typing import Any

from sage_kmn.formulas.coordinate_sets import CoordinateSet
from sage_kmn.formulas.families.tropical import Signed, tropical_r
from sage_kmn.formulas.nodes import Arrow, Rule, ThroughEmpty, ThroughZero, TwoArrows
from sage_kmn.formulas.row import INTEGRAL, Arithmetic, Row, max_free_maximum
from sage_kmn.kernels.integers import Vector


class NodeZero(IntEnum):
    """The end of the diagram at node 0. The value is the number of boxes that f_0 can add."""

    FORK = 0
    SHORT = 1
    LONG = 2


class LastNode(IntEnum):
    """The end of the diagram at node n. The value is twice the height of the letter n."""

    FORK = 0
    LONG = 1
    SHORT = 2


class BarredRow(Row):
    def __init__(
        self,
        node_zero: NodeZero,
        last_node: LastNode,
        n: int,
        width: int,
        order: type[CoordinateSet] = CoordinateSet,
    ) -> None:
        self.n, self.width = n, width
        self._forks_first = node_zero is NodeZero.FORK
        self._forks_last = last_node is LastNode.FORK
        self._has_zero = last_node is LastNode.SHORT
        self.gamma = 2 if node_zero is NodeZero.SHORT else 1
        self._folding_scale = 2 if self._has_zero else self.gamma

        first: Rule
        if self._forks_first:
            first, totals = TwoArrows(-1, 1, -2, 0), range(width, width + 1)
        else:
            boxes = int(node_zero)
            first, totals = (
                ThroughEmpty(-1, 0, boxes, width),
                range(width % boxes, width + 1, boxes),
            )
        endings: dict[LastNode, tuple[Rule, tuple[int, int] | None]] = {
            LastNode.FORK: (TwoArrows(n - 2, -n, n - 1, 1 - n), (n - 1, n)),
            LastNode.LONG: (Arrow(n - 1, -n), None),
            LastNode.SHORT: (ThroughZero(n - 1, n, -n), (n, n)),
        }
        last, excluded = endings[last_node]
        self.lowering = [first, *(TwoArrows(i - 1, i, -i - 1, -i) for i in range(1, n)), last]

        middle = [0] * self._has_zero
        self.letters = [*range(1, n + 1), *middle, *range(-n, 0)]
        self.subscripts = [str(letter).replace("-", "b") for letter in self.letters]
        heights = [2 * (n - r) + last_node for r in range(1, n + 1)]
        self.doubled_heights = [*heights, *middle, *(-height for height in reversed(heights))]
        self.alphabet = range(len(self.letters))
        self.bars = range(n, n + 1 + self._has_zero)
        self.elements = order(len(self.letters), totals, excluded)

    def _branches(self, x: Sequence[Any], arithmetic: Arithmetic) -> tuple[list[Any], list[Any]]:
        """Return the parts of Delta + Gamma alpha_r and of -Delta + Gamma beta_r that hold x."""
        n, zero = self.n, 0 * x[0]
        alpha = list(accumulate(x[:-n:-1], initial=zero))
        beta = list(accumulate(x[: n - 1], initial=zero))
        ends = [arithmetic.positive_part(x[-r] - x[r - 1]) for r in range(1, n + 1)]
        if self._forks_last:
            ends[-1] = x[n - 1]
            beta[-1] = beta[-1] + x[n - 1]
        if self._forks_first:
            ends[0], slack = x[-1] - x[0], zero
        else:
            slack = arithmetic.half(self.gamma * (self.width - sum(x)))
        return (
            [slack + self.gamma * (total + end) for total, end in zip(alpha, ends)],
            [-slack - self.gamma * total for total in beta],
        )

    def left_parts(self, x: Sequence[Any], arithmetic: Arithmetic = INTEGRAL) -> list[Any]:
        alpha, beta = self._branches(x, arithmetic)
        return alpha + beta

    def right_parts(self, y: Sequence[Any], arithmetic: Arithmetic = INTEGRAL) -> list[Any]:
        beta, alpha = self._branches(y[::-1], arithmetic)
        return alpha + beta

    def recursive_energy(self, x: Vector, y: Vector) -> int:
        alpha, beta, a, b = [], [], 0, 0
        for r in range(1, self.n + 1):
            u, v = x[-r] - x[r - 1], y[r - 1] - y[-r]
            if r == self.n and self._forks_last:
                u, v = x[r - 1] - y[-r], y[-r] - x[r - 1]
            elif r > 1 or not self._forks_first:
                u, v = (u + abs(u)) // 2, (v + abs(v)) // 2
            alpha.append(a + u)
            beta.append(b + v)
            a += x[-r] - y[-r]
            b += y[r - 1] - x[r - 1]
        u, v = max_free_maximum(alpha), max_free_maximum(beta)
        doubled_delta = self.gamma * (sum(y) - sum(x))
        return (self.gamma * (u + v) + abs(doubled_delta + self.gamma * (u - v))) // 2

    def sage_energy(self, x: Vector, other: Row, y: Vector) -> int:
        candidates = self.candidates(x, other, y)
        u, v = max(candidates[: self.n]), max(candidates[self.n :])
        if not self._forks_first:
            u, v = max(u, 0), max(v, 0)
        return min(self.normalising_constant - u, other.normalising_constant - v)

    def _unfolded(self, x: Vector) -> Signed:
        """Embed x in a row of type D."""
        n, scale = self.n, self._folding_scale
        plain, barred = [scale * a for a in x[:n]], [scale * a for a in x[: -n - 1 : -1]]
        shared, last = x[n] * self._has_zero, 0
        if self._forks_last:
            shared = barred.pop()
            last = plain.pop() - shared
        plain[-1] += shared
        barred[-1] += shared
        front = [] if self._forks_first else [scale * (self.width - sum(x)) // 2]
        return Signed(front + plain, front + barred, last)

    def _folded(self, signed: Signed) -> Vector:
        """Undo :meth:`_unfolded`."""
        start, scale = int(not self._forks_first), self._folding_scale
        plain, barred = signed.plain[start:], signed.barred[start:]
        if self._forks_last:
            shared = max(-signed.last, 0)
            middle = [signed.last + shared, shared]
        else:
            shared = plain[-1] % scale
            middle = [shared] * self._has_zero
        plain[-1] -= shared
        barred[-1] -= shared
        return (*(a // scale for a in plain), *middle, *(a // scale for a in reversed(barred)))

    def r_matrix(self, x: Vector, other: Row, y: Vector) -> tuple[Vector, Vector]:
        assert isinstance(other, BarredRow)
        first, second = tropical_r(self._unfolded(x), other._unfolded(y))
        return other._folded(first), self._folded(second)

    def minimal_elements(self, weight: Vector) -> tuple[Vector, Vector]:
        plain, middle = list(weight[1:]), []
        if self._forks_last:
            plain[-2:] = [shared := min(weight[-2:])]
            middle = [weight[-1] - shared, weight[-2] - shared]
        elif self._has_zero:
            plain[-1], odd = divmod(weight[-1], 2)
            middle = [odd]
        x = (*plain, *middle, *plain[:0:-1], weight[0] if self._forks_first else plain[0])
        return x, x[::-1]
