"""
R and the local energy on two rows with barred coordinates, of any widths.

Each such row embeds into a row of type D_N^(1), where R is known. The local energy has the
candidates of (3.6), shifted by the widths; that formula is ours, and ``prove_R_matrix`` proves it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.formulas.crystal import Element, Folding, KRCrystal
from sage_kmn.formulas.listing import Elements
from sage_kmn.formulas.rows.coordinate_sets import CoordinateSet, ZeroFirstSet
from sage_kmn.formulas.rows.row import Row
from sage_kmn.formulas.rows.tropical import Signed, tropical_r
from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector


class FoldedRow(Row):
    #: Whether the Dynkin diagram forks at node 0, and at node n; whether there is an x_0.
    forks_first: bool
    forks_last: bool
    has_zero: bool

    @cached_property
    def elements(self) -> Elements:
        order = ZeroFirstSet if self.forks_first and self.has_zero else CoordinateSet
        return order(len(self.letters), self.totals, self.excluded)

    def lusztig_involution(self, x: Vector) -> Vector:
        n, y = self.n, x[::-1]
        # In D_n of odd rank the longest element fixes the letters n and -n.
        return (*y[: n - 1], *x[n - 1 : n + 1], *y[n + 1 :]) if self.forks_last and n % 2 else y

    def _room(self, x: Terms, scale: int) -> Term:
        """Return the width less the sum of x, times half the scale, which is 1 or 2."""
        room = self.width - sum(x)
        return room if scale == 2 else self.arithmetic.half(room)

    def local_left_parts(self, x: Terms, other: KRCrystal) -> list[Term]:
        assert isinstance(other, FoldedRow)
        parts, own, others = (
            self.left_parts(x),
            self.normalising_constant,
            other.normalising_constant,
        )
        shift = 0 if self.forks_first else self._room((), self.gamma) - other._room((), self.gamma)
        alpha = [part + shift - own for part in parts[: self.n]]
        beta = [part - shift - others for part in parts[self.n :]]
        return alpha + beta + ([] if self.forks_first else [-self.arithmetic.minimum(own, others)])

    @property
    def _folding_scale(self) -> int:
        return 2 if self.has_zero else self.gamma

    def _unfolded(self, x: Terms) -> Signed:
        """Embed x in a row of type D."""
        n, scale = self.n, self._folding_scale
        plain, barred = [scale * a for a in x[:n]], [scale * a for a in x[: -n - 1 : -1]]
        shared, last = x[n] if self.has_zero else 0, 0
        if self.forks_last:
            shared = barred.pop()
            last = plain.pop() - shared
        plain[-1], barred[-1] = plain[-1] + shared, barred[-1] + shared
        front = [] if self.forks_first else [self._room(x, scale)]
        return Signed(front + plain, front + barred, last)

    def _folded(self, signed: Signed) -> Element:
        """Undo :meth:`_unfolded`."""
        start, half = int(not self.forks_first), self.arithmetic.half
        plain, barred = signed.plain[start:], signed.barred[start:]
        if self.forks_last:
            shared = self.arithmetic.maximum(-signed.last, 0)
            middle = [signed.last + shared, shared]
            plain[-1], barred[-1] = plain[-1] - shared, barred[-1] - shared
        else:
            middle = [plain[-1] - 2 * half(plain[-1])] if self.has_zero else []
        if self._folding_scale == 2:
            return *map(half, plain), *middle, *map(half, reversed(barred))
        return *plain, *middle, *reversed(barred)

    def folding(self) -> Folding | None:
        if self._folding_scale == 1:
            return None
        shift = int(not self.forks_first)
        rank = self.n + 1 + shift
        whole = type(self)(AffineType("D", rank, 1), 1, 2 * self.width, self.arithmetic)
        operators: list[tuple[Sequence[int], int]] = [(range(1 + shift), self.boxes or 2)]
        operators += [([i + shift], 2) for i in range(1, self.n)]
        operators.append(([rank - 1, rank], 2 - self.has_zero))
        return Folding(whole, lambda x: whole._folded(self._unfolded(x)), operators)

    def r_matrix(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        if not isinstance(other, FoldedRow):
            return super().r_matrix(x, other, y)
        first, second = tropical_r(self.arithmetic, self._unfolded(x), other._unfolded(y))
        return other._folded(first), self._folded(second)
