"""
Rows with coordinates (x_1, ..., x_n | xb_n, ..., xb_1), perhaps with x_0 in the middle.

These families differ only at the two ends of the Dynkin diagram. x_r is ``x[r - 1]`` and xb_r
is ``x[-r]``, so reversing a tuple exchanges the barred and the plain letters.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from itertools import accumulate

from sage_kmn.formulas.closed_form import ClosedForm, Element, Folding
from sage_kmn.formulas.coordinate_sets import CoordinateSet, Elements, ZeroFirstSet
from sage_kmn.formulas.counts import Row
from sage_kmn.formulas.families.demazure import exchanged
from sage_kmn.formulas.families.pattern import Pattern
from sage_kmn.formulas.families.tropical import Signed, tropical_r
from sage_kmn.formulas.nodes import Arrow, Rule, ThroughEmpty, ThroughZero, TwoArrows
from sage_kmn.kernels.arithmetic import INTEGERS, Arithmetic, Term, Terms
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
        width: Term,
        arithmetic: Arithmetic = INTEGERS,
    ) -> None:
        super().__init__(n, width, ar := arithmetic, node_zero, last_node)
        self._forks_first = node_zero is NodeZero.FORK
        self._forks_last = last_node is LastNode.FORK
        self._has_zero = last_node is LastNode.SHORT
        self.boxes = int(node_zero)
        self.gamma = 2 if node_zero is NodeZero.SHORT else 1
        self._folding_scale = 2 if self._has_zero else self.gamma

        first: Rule = TwoArrows(ar, -1, 1, -2, 0)
        if self.boxes:
            first = ThroughEmpty(ar, -1, 0, self.boxes, width)
        endings: dict[LastNode, tuple[Rule, tuple[int, int] | None]] = {
            LastNode.FORK: (TwoArrows(ar, n - 2, -n, n - 1, 1 - n), (n - 1, n)),
            LastNode.LONG: (Arrow(n - 1, -n), None),
            LastNode.SHORT: (ThroughZero(ar, n - 1, n, -n), (n, n)),
        }
        last, self.excluded = endings[last_node]
        self.lowering = [first, *(TwoArrows(ar, i - 1, i, -i - 1, -i) for i in range(1, n)), last]

        middle = [0] * self._has_zero
        self.letters = [*range(1, n + 1), *middle, *range(-n, 0)]
        heights = [2 * (n - r) + last_node for r in range(1, n + 1)]
        self.doubled_heights = [*heights, *middle, *(-height for height in reversed(heights))]
        self.alphabet = range(len(self.letters))
        self.bars = range(n, n + 1 + self._has_zero)

    @cached_property
    def elements(self) -> Elements:
        order = ZeroFirstSet if self._forks_first and self._has_zero else CoordinateSet
        return order(len(self.letters), self.totals, self.excluded)

    def lusztig_involution(self, x: Vector) -> Vector:
        n, y = self.n, x[::-1]
        # In D_n of odd rank the longest element fixes the letters n and -n.
        return (*y[: n - 1], *x[n - 1 : n + 1], *y[n + 1 :]) if self._forks_last and n % 2 else y

    def _branches(self, x: Terms) -> tuple[list[Term], list[Term]]:
        """Return the parts of Delta + Gamma alpha_r and of -Delta + Gamma beta_r that hold x."""
        n, gamma, maximum = self.n, self.gamma, self.arithmetic.maximum
        alpha = accumulate(x[:-n:-1], initial=0)
        beta = list(accumulate(x[: n - 1], initial=0))
        ends = [maximum(x[-r] - x[r - 1], 0) for r in range(1, n + 1)]
        if self._forks_last:
            ends[-1] = x[n - 1]
            beta[-1] = beta[-1] + x[n - 1]
        if self._forks_first:
            ends[0], slack = x[-1] - x[0], 0
        else:
            slack = self._in_boxes(self.width - sum(x), gamma)
        return (
            [slack + gamma * (total + end) for total, end in zip(alpha, ends)],
            [-slack - gamma * total for total in beta],
        )

    def _in_boxes(self, room: Term, scale: int) -> Term:
        """Return ``room`` times half the scale, which is 1 or 2."""
        return room if scale == 2 else self.arithmetic.half(room)

    def left_parts(self, x: Terms) -> list[Term]:
        alpha, beta = self._branches(x)
        return alpha + beta

    def right_parts(self, y: Terms) -> list[Term]:
        beta, alpha = self._branches(y[::-1])
        return alpha + beta

    def recursive_energy(self, x: Terms, y: Terms) -> Term:
        ar = self.arithmetic.max_free()
        alpha, beta, a, b = [], [], 0, 0
        for r in range(1, self.n + 1):
            u, v = x[-r] - x[r - 1], y[r - 1] - y[-r]
            if r == self.n and self._forks_last:
                u, v = x[r - 1] - y[-r], y[-r] - x[r - 1]
            elif r > 1 or not self._forks_first:
                u, v = ar.maximum(u, 0), ar.maximum(v, 0)
            alpha.append(a + u)
            beta.append(b + v)
            a, b = a + x[-r] - y[-r], b + y[r - 1] - x[r - 1]
        u, v = ar.greatest(alpha), ar.greatest(beta)
        doubled_delta = self.gamma * (sum(y) - sum(x))
        spread = self.arithmetic.absolute(doubled_delta + self.gamma * (u - v))
        return ar.half(self.gamma * (u + v) + spread)

    def local_left_parts(self, x: Terms, other: ClosedForm) -> list[Term]:
        alpha, beta = self._branches(x)
        own, others = self.normalising_constant, other.normalising_constant
        cap = [] if self._forks_first else [-self.arithmetic.minimum(own, others)]
        return [part - own for part in alpha] + [part - others for part in beta] + cap

    def _unfolded(self, x: Terms) -> Signed:
        """Embed x in a row of type D."""
        n, scale = self.n, self._folding_scale
        plain, barred = [scale * a for a in x[:n]], [scale * a for a in x[: -n - 1 : -1]]
        shared, last = x[n] if self._has_zero else 0, 0
        if self._forks_last:
            shared = barred.pop()
            last = plain.pop() - shared
        plain[-1], barred[-1] = plain[-1] + shared, barred[-1] + shared
        front = [] if self._forks_first else [self._in_boxes(self.width - sum(x), scale)]
        return Signed(front + plain, front + barred, last)

    def _folded(self, signed: Signed) -> Element:
        """Undo :meth:`_unfolded`."""
        start, half = int(not self._forks_first), self.arithmetic.half
        plain, barred = signed.plain[start:], signed.barred[start:]
        if self._forks_last:
            shared = self.arithmetic.maximum(-signed.last, 0)
            middle = [signed.last + shared, shared]
            plain[-1], barred[-1] = plain[-1] - shared, barred[-1] - shared
        else:
            middle = [plain[-1] - 2 * half(plain[-1])] if self._has_zero else []
        if self._folding_scale == 2:
            return *map(half, plain), *middle, *map(half, reversed(barred))
        return *plain, *middle, *reversed(barred)

    def folding(self) -> Folding | None:
        if self._folding_scale == 1:
            return None
        shift = int(not self._forks_first)
        rank = self.n + 1 + shift
        whole = BarredRow(NodeZero.FORK, LastNode.FORK, rank, 2 * self.width, self.arithmetic)
        operators: list[tuple[Sequence[int], int]] = [(range(1 + shift), self.boxes or 2)]
        operators += [([i + shift], 2) for i in range(1, self.n)]
        operators.append(([rank - 1, rank], 2 - self._has_zero))
        return Folding(whole, lambda x: whole._folded(self._unfolded(x)), operators)

    def r_matrix(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element]:
        if not isinstance(other, BarredRow):
            return self.exchange(x, other, y)[:2]
        first, second = tropical_r(self.arithmetic, self._unfolded(x), other._unfolded(y))
        return other._folded(first), self._folded(second)

    def sage_energy(self, x: Terms, other: ClosedForm, y: Terms) -> Term:
        return super().sage_energy(x, other, y) if other.r == 1 else self.exchange(x, other, y)[2]

    def exchange(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element, Term]:
        if not isinstance(other, Pattern):
            return super().exchange(x, other, y)
        return exchanged(self, other, x, y, other.word_with(self))

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        plain, middle = list(weight[1:]), []
        if self._forks_last:
            plain[-2:] = [shared := self.arithmetic.minimum(*weight[-2:])]
            middle = [weight[-1] - shared, weight[-2] - shared]
        elif self._has_zero:
            plain[-1] = self.arithmetic.half(weight[-1])
            middle = [weight[-1] - 2 * plain[-1]]
        x = (*plain, *middle, *plain[:0:-1], weight[0] if self._forks_first else plain[0])
        return x, x[::-1]
