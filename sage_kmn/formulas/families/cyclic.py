"""Rows of type A_n^(1), with coordinates (x_0, x_1, ..., x_n); x_0 counts the letter n + 1."""

from __future__ import annotations

from itertools import accumulate

from sage_kmn.formulas.closed_form import ClosedForm, Element
from sage_kmn.formulas.counts import Row
from sage_kmn.formulas.families.type_a import Tableau, TypeA
from sage_kmn.formulas.nodes import Arrow
from sage_kmn.kernels.arithmetic import INTEGERS, Arithmetic, Term, Terms


class CyclicRow(TypeA, Row):
    """Beside another row its formulas are linear in the rank; beside a rectangle it inserts."""

    def __init__(self, n: int, width: Term, arithmetic: Arithmetic = INTEGERS) -> None:
        super().__init__(n, width, arithmetic)
        self.lowering = [Arrow(i, (i + 1) % (n + 1)) for i in range(n + 1)]
        self.letters = [n + 1, *range(1, n + 1)]
        self.subscripts = [str(i) for i in range(n + 1)]
        self.doubled_heights = [2 * (n + 1 - letter) for letter in self.letters]
        self.alphabet = [*range(1, n + 1), 0]
        self.degree_offset = width

    def tableau(self, x: Terms) -> Tableau:
        return [[*x[1:], x[0]]]

    def from_tableau(self, rows: Tableau) -> Element:
        return rows[0][-1], *rows[0][:-1]

    def left_parts(self, x: Terms) -> list[Term]:
        return [-total for total in accumulate(x[1:], initial=0)]

    def right_parts(self, y: Terms) -> list[Term]:
        return list(accumulate([*y[1:], y[0]]))

    def recursive_energy(self, x: Terms, y: Terms) -> Term:
        t = [y[1]]
        for j in range(1, self.n + 1):
            t.append(t[-1] + y[(j + 1) % (self.n + 1)] - x[j])
        return self.arithmetic.max_free().greatest(t)

    def sage_energy(self, x: Terms, other: ClosedForm, y: Terms) -> Term:
        if other.r > 1:
            return super().sage_energy(x, other, y)
        return other.width - self.arithmetic.greatest(self.candidates(x, other, y))

    def r_matrix(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element]:
        if other.r > 1:
            return super().r_matrix(x, other, y)
        # The rule of Hatayama, Hikami, Inoue, Kuniba, Takagi and Tokihiro. Their Q_i is a minimum
        # over the candidates, read round the cycle from i on; those that wrap gain `gap`.
        candidates, maximum = self.candidates(x, other, y), self.arithmetic.maximum
        gap = other.width - self.width
        best = list(accumulate(reversed(candidates), maximum))[::-1]
        for i, wrapped in enumerate(accumulate(candidates[:-1], maximum), 1):
            best[i] = maximum(best[i], wrapped + gap)
        partial_sums = accumulate((b - a for a, b in zip(x[1:], y[1:])), initial=0)
        q = [total - top for total, top in zip(partial_sums, best)]
        flow = [q[i] - q[i - 1] for i in range(self.n + 1)]
        return tuple(b - d for b, d in zip(y, flow)), tuple(a + d for a, d in zip(x, flow))

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        return tuple(weight), (weight[-1], *weight[:-1])
