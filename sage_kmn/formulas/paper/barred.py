"""
The six perfect crystals with barred coordinates, of Section 2.2.

An element is b = (x_1, ..., x_n | xb_n, ..., xb_1), where xb is the paper's x with a bar. Two
families have an x_0 in the middle. The families differ only at the two ends of the Dynkin diagram.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from itertools import accumulate

from sage_kmn.formulas.crystal import Element
from sage_kmn.formulas.paper.energy import PaperRow
from sage_kmn.formulas.rows.folding import FoldedRow
from sage_kmn.kernels.arithmetic import Term, Terms


class NodeZero(IntEnum):
    """The root at node 0. The value is the number of boxes that f_0 adds or removes."""

    FORK, SHORT, LONG = range(3)


class LastNode(IntEnum):
    """The root at node n. The value is twice the height of the letter n."""

    FORK, LONG, SHORT = range(3)


ENDS = {
    "A_2n^(2)": (NodeZero.SHORT, LastNode.LONG),
    "D_(n+1)^(2)": (NodeZero.SHORT, LastNode.SHORT),
    "C_n^(1)": (NodeZero.LONG, LastNode.LONG),
    "A_(2n-1)^(2)": (NodeZero.FORK, LastNode.LONG),
    "D_n^(1)": (NodeZero.FORK, LastNode.FORK),
    "B_n^(1)": (NodeZero.FORK, LastNode.SHORT),
    "A_2n^(2)*": (NodeZero.LONG, LastNode.SHORT),  # not in the paper, but its two ends are
}

Position = Callable[[int], int]


def x(r: int) -> int:
    """Return the position of x_r in an element."""
    return r - 1


def xb(r: int) -> int:
    """Return the position of xb_r, from the end. That of x_0 is n."""
    return -r


def _changed(b: Terms, changes: dict[int, Term]) -> Element:
    new = list(b)
    for position, change in changes.items():
        new[position] = b[position] + change
    return tuple(new)


class BarredRow(PaperRow, FoldedRow):
    def _set_up(self, r: int, width: Term) -> None:
        n, (first, last) = self.n, ENDS[self.affine_type.family]
        self.forks_first, self.forks_last = first is NodeZero.FORK, last is LastNode.FORK
        self.has_zero, self.boxes = last is LastNode.SHORT, int(first)
        self.gamma = 2 if first is NodeZero.SHORT else 1  # (3.5)
        self.excluded = (n - 1, n) if self.forks_last else (n, n) if self.has_zero else None
        middle = [0] * self.has_zero
        self.letters = [*range(1, n + 1), *middle, *range(-n, 0)]
        heights = [2 * (n - j) + last for j in range(1, n + 1)]  # (5.4) to (5.9)
        self.doubled_heights = [*heights, *middle, *(-height for height in reversed(heights))]
        self.alphabet, self.bars = range(len(self.letters)), range(n, n + 1 + self.has_zero)

    def _barred_steps(self, excess: Term, k: Term) -> Term:
        """Return how many of k steps take the case of a positive ``excess``, which each lowers."""
        return self.arithmetic.plus(excess) - self.arithmetic.plus(excess - k)

    def f(self, b: Terms, i: int, k: Term = 1) -> Element:
        """Return f_i^k b. Of the k steps, t take one case of the rule, and k - t the other."""
        n = self.n
        if 0 < i < n:  # (2.11); at node n - 1 of type D_n^(1) this is (2.17b)
            t = self._barred_steps(b[xb(i + 1)] - b[x(i + 1)], k)
            return _changed(b, {x(i): t - k, x(i + 1): k - t, xb(i + 1): -t, xb(i): t})
        if i == 0 and self.forks_first:  # f_0 in (2.16), (2.17) and (2.18)
            t = self._barred_steps(b[xb(2)] - b[x(2)], k)
            return _changed(b, {x(2): k - t, xb(1): t - k, x(1): t, xb(2): -t})
        if i == 0:  # f_0 in (2.13) and (2.14); that in (2.15) takes two such steps
            t = self._barred_steps(b[xb(1)] - b[x(1)], self.boxes * k)
            return _changed(b, {x(1): self.boxes * k - t, xb(1): -t})
        if self.forks_last:  # f_n in (2.17)
            t = self._barred_steps(b[x(n)] - b[xb(n)], k)
            return _changed(b, {x(n): -t, xb(n - 1): t, x(n - 1): t - k, xb(n): k - t})
        if self.has_zero:  # f_n in (2.14) and (2.18), whose two cases alternate
            t = self.arithmetic.half(k - b[n] + 1)
            return _changed(b, {x(n): -t, n: 2 * t - k, xb(n): k - t})
        return _changed(b, {x(n): -k, xb(n): k})  # f_n in (2.13), (2.15) and (2.16)

    def _phi(self, b: Terms, i: int, x: Position, xb: Position) -> Term:
        n, plus = self.n, self.arithmetic.plus
        if self.forks_last and i >= n - 1:  # (2.17)
            return b[x(n - 1)] + b[x(n) if i == n else xb(n)]
        if 0 < i < n:  # (2.12)
            return b[x(i)] + plus(b[xb(i + 1)] - b[x(i + 1)])
        if i == n:  # (2.14) and (2.18); or (2.13), (2.15) and (2.16)
            return 2 * b[x(n)] + b[n] if self.has_zero else b[x(n)]
        if self.forks_first:  # (2.16), (2.17) and (2.18)
            return b[xb(1)] + plus(b[xb(2)] - b[x(2)])
        # (2.13) and (2.14), where Gamma is 2; and (2.15), where it is 1
        return self._room(b, self.gamma) + self.gamma * plus(b[xb(1)] - b[x(1)])

    def phi(self, b: Terms, i: int) -> Term:
        return self._phi(b, i, x, xb)

    def epsilon(self, b: Terms, i: int) -> Term:
        """In each of those equations, epsilon_i is phi_i with x and xb exchanged."""
        return self._phi(b, i, xb, x)

    def minimal_elements(self, m: Terms) -> tuple[Element, Element]:
        """Return b_lambda and b^lambda, by Lemma 2.1 (2) to (7)."""
        plain, middle = list(m[1:]), []
        if self.forks_last:
            plain[-2:] = [a := self.arithmetic.minimum(*m[-2:])]
            middle = [m[-1] - a, m[-2] - a]
        elif self.has_zero:
            plain[-1] = self.arithmetic.half(m[-1])
            middle = [m[-1] - 2 * plain[-1]]
        b = (*plain, *middle, *plain[:0:-1], m[0] if self.forks_first else plain[0])
        return b, b[::-1]

    def alpha_beta(self, b1: Terms, b2: Terms) -> tuple[list[Term], list[Term]]:
        n, plus, J = self.n, self.arithmetic.plus, self.classical_nodes  # J is (3.1)
        x, xb, y, yb = ((0, *half) for half in (b1, b1[::-1], b2, b2[::-1]))  # indexed from 1
        A = list(accumulate((xb[j] - yb[j] for j in J), initial=0))  # (3.2)
        B = list(accumulate((y[j] - x[j] for j in J), initial=0))
        alpha = [A[r - 1] + plus(xb[r] - x[r]) for r in J]  # (3.3)
        beta = [B[r - 1] + plus(y[r] - yb[r]) for r in J]
        if self.forks_first:
            alpha[0], beta[0] = xb[1] - x[1], y[1] - yb[1]
        if self.forks_last:
            alpha[-1], beta[-1] = A[n - 1] + x[n] - yb[n], B[n - 1] + yb[n] - x[n]
        return alpha, beta

    def delta_gamma(self, b1: Terms, b2: Terms) -> tuple[Term, int]:
        if self.forks_first:
            return 0, 1
        # Delta_A, Delta_D or Delta_C of (3.5), in a form whose halves are exact at an odd width too
        return self._room(b1, self.gamma) - self._room(b2, self.gamma), self.gamma
