"""R and the local energy on two rows of type A_n^(1), of any widths, in time linear in the rank."""

from __future__ import annotations

from itertools import accumulate

from sage_kmn.formulas.crystal import Element, KRCrystal
from sage_kmn.formulas.rectangles.insertion import Tableau, TypeA
from sage_kmn.formulas.rows.row import Row
from sage_kmn.kernels.arithmetic import Term, Terms


class WithCyclicR(TypeA, Row):
    """Beside a rectangle, a row is a tableau like any other."""

    def tableau(self, x: Terms) -> Tableau:
        return [[*x[1:], x[0]]]

    def from_tableau(self, rows: Tableau) -> Element:
        return rows[0][-1], *rows[0][:-1]

    def local_energy(self, x: Terms, other: KRCrystal, y: Terms) -> Term:
        if other.r > 1:
            return super().local_energy(x, other, y)
        return other.width - self.energy(x, y)  # (3.6) does not need equal widths here.

    def r_matrix(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        if other.r > 1:
            return super().r_matrix(x, other, y)
        # The rule of Hatayama, Hikami, Inoue, Kuniba, Takagi and Tokihiro. Their Q_i is a minimum
        # over the candidates, read round the cycle from i on; those that wrap gain `gap`.
        candidates, maximum = self.candidates(x, y), self.arithmetic.maximum
        gap = other.width - self.width
        best = list(accumulate(reversed(candidates), maximum))[::-1]
        for i, wrapped in enumerate(accumulate(candidates[:-1], maximum), 1):
            best[i] = maximum(best[i], wrapped + gap)
        partial_sums = accumulate((b - a for a, b in zip(x[1:], y[1:])), initial=0)
        q = [total - greatest for total, greatest in zip(partial_sums, best)]
        flow = [q[i] - q[i - 1] for i in range(self.n + 1)]
        return tuple(b - d for b, d in zip(y, flow)), tuple(a + d for a, d in zip(x, flow))
