"""Ground states and the degree E, of Sections 4 and 5. They serve any perfect crystal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector

if TYPE_CHECKING:
    from sage_kmn.formulas.crystal import KRCrystal


def ground_state(B: KRCrystal, weight: Vector) -> list[Vector]:
    """Return g_0, g_1, ... over their least period, by (4.1); Lemma 4.2 is a special case."""
    period = [B.minimal_elements(weight)[0]]
    while (following := B.epsilons(period[-1])) != weight:
        period.append(B.minimal_elements(following)[0])
    return period


def doubled_degree(B: KRCrystal, energy: Term, height: Term, next_height: Term) -> Term:
    """Return 2 E up to its constant, from H_X(p_(k+1) (x) p_k) and the two doubled heights."""
    return B.affine_type.diagram.doubled_kappa * energy + next_height - height


def degree(B: KRCrystal, b: Terms, b_next: Terms) -> Term:
    """
    Return E(p_k, p_(k+1)) of Proposition 5.4, which is (5.3) to (5.9).

    By Proposition 5.5 it depends neither on k nor on lambda: see (5.19) to (5.23).
    """
    doubled = doubled_degree(B, B.energy(b_next, b), B.doubled_height(b), B.doubled_height(b_next))
    return B.arithmetic.half(doubled - B.doubled_degree_offset)


def doubled_offset(B: KRCrystal) -> int:
    """Return twice the constant in E, from one pair of a ground state."""
    level, comarks = B.level(), B.affine_type.diagram.comarks
    g = ground_state(B, tuple(level * (i == comarks.index(1)) for i in range(B.n + 1)))
    g_0, g_1 = g[0], g[1 % len(g)]
    return doubled_degree(B, B.energy(g_1, g_0), B.doubled_height(g_0), B.doubled_height(g_1))
