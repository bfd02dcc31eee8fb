"""
The perfect crystal of type A_n^(1), of Section 2.1.

The coordinates are (x_0, x_1, ..., x_n), with indices modulo n + 1; x_0 counts the letter n + 1.
"""

from __future__ import annotations

from itertools import accumulate

from sage_kmn.formulas.crystal import Element
from sage_kmn.formulas.paper.energy import PaperRow
from sage_kmn.formulas.rows.cyclic_r import WithCyclicR
from sage_kmn.kernels.arithmetic import Term, Terms


class CyclicRow(PaperRow, WithCyclicR):
    def _set_up(self, r: int, width: Term) -> None:
        n = self.n
        self.letters, self.alphabet = [n + 1, *range(1, n + 1)], [*range(1, n + 1), 0]
        self.subscripts = [str(i) for i in range(n + 1)]
        self.doubled_heights = [2 * (n + 1 - letter) for letter in self.letters]  # (5.19)
        self.doubled_degree_offset = 2 * width

    def f(self, x: Terms, i: int, k: Term = 1) -> Element:
        """Return f_i^k, by (2.2)."""
        y, j = list(x), (i + 1) % len(x)
        y[i], y[j] = x[i] - k, x[j] + k
        return tuple(y)

    def phi(self, x: Terms, i: int) -> Term:
        return x[i]  # (2.3)

    def epsilon(self, x: Terms, i: int) -> Term:
        return x[(i + 1) % len(x)]  # (2.3)

    def minimal_elements(self, m: Terms) -> tuple[Element, Element]:
        """Return b_lambda and b^lambda, by Lemma 2.1 (1)."""
        return tuple(m), (m[-1], *m[:-1])

    def alpha_beta(self, x: Terms, y: Terms) -> tuple[list[Term], list[Term]]:
        B = accumulate((y[j] - x[j] for j in self.classical_nodes), initial=0)  # (3.2)
        alpha = [B_r + y_next for B_r, y_next in zip(B, (*y[1:], y[0]))]  # (3.3)
        return alpha, alpha

    def delta_gamma(self, x: Terms, y: Terms) -> tuple[Term, int]:
        return 0, 1
