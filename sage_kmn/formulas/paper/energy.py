"""The energy function H_X of Section 3, in all seven families at once."""

from __future__ import annotations

from abc import abstractmethod

from sage_kmn.formulas.rows.row import Row
from sage_kmn.kernels.arithmetic import Term, Terms


class PaperRow(Row):
    """One of the paper's perfect crystals. Here b_1 has the coordinates x, and b_2 has y."""

    has_recursive_form = True

    @abstractmethod
    def alpha_beta(self, x: Terms, y: Terms) -> tuple[list[Term], list[Term]]:
        """Return the alpha_r and the beta_r of (3.3), for r in the index set J_X of (3.1)."""

    @abstractmethod
    def delta_gamma(self, x: Terms, y: Terms) -> tuple[Term, int]:
        """Return Delta_X and Gamma_X of (3.5)."""

    def energy(self, x: Terms, y: Terms) -> Term:
        """Return H_X(x (x) y), by equation (3.6) and Theorem 3.3."""
        alpha, beta = self.alpha_beta(x, y)  # (3.3)
        delta, gamma = self.delta_gamma(x, y)  # (3.5)
        U, V = self.arithmetic.greatest(alpha), self.arithmetic.greatest(beta)  # (3.4)
        return self.arithmetic.maximum(delta + gamma * U, -delta + gamma * V)

    def recursive_energy(self, x: Terms, y: Terms) -> Term:
        """Return H_X(x (x) y) without a maximum, by Theorem 3.4."""
        ar = self.arithmetic.max_free()  # Its `greatest` is the recursion (3.10) and (3.11).
        U, V = map(ar.greatest, self.over(ar).alpha_beta(x, y))  # (3.13), or (3.12) in type A
        delta, gamma = self.delta_gamma(x, y)
        return ar.half(gamma * (U + V) + ar.absolute(2 * delta + gamma * (U - V)))

    def candidates(self, x: Terms, y: Terms) -> list[Term]:
        """Return the terms of (3.6) with U and V written out; in type A, each only once."""
        (alpha, beta), (delta, gamma) = self.alpha_beta(x, y), self.delta_gamma(x, y)
        second = [] if beta is alpha else [-delta + gamma * b for b in beta]
        return [delta + gamma * a for a in alpha] + second

    # Each candidate is a function of x plus a function of y, and vanishes at (0, 0).

    def left_parts(self, x: Terms) -> list[Term]:
        return self.candidates(x, (0,) * len(x))

    def right_parts(self, y: Terms) -> list[Term]:
        return self.candidates((0,) * len(y), y)
