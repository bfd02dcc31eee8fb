"""
The tensor product rule (1.2), in the paper's order, for any number of factors.

Write epsilon_i signs - and then phi_i signs + for each factor, and cancel each + against the next
free - on its right. Then e_i turns the rightmost - that is left, and f_i the leftmost +.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage_kmn.formulas.operators import Operators
from sage_kmn.kernels.arithmetic import INTEGERS, Arithmetic, Term, Terms


def uncancelled(ar: Arithmetic, signs: Terms, opposite: Terms) -> list[Term]:
    """Return how many ``signs`` of each factor are left by the ``opposite`` ones before it."""
    found, free, maximum = [signs[0]], opposite[0], ar.maximum
    for own, other in zip(signs[1:], opposite[1:]):
        found.append(left := maximum(excess := own - free, 0))
        free = left - excess + other
    return found


def powers(ar: Arithmetic, left: Terms, k: Term) -> list[Term]:
    """Return how many of k operators act on each factor; they take the last signs ``left``."""
    found, minimum = [], ar.minimum
    for count in left[:0:-1]:
        found.append(share := minimum(k, count))
        k = k - share
    return [k, *reversed(found)]


class TensorProduct(Operators):
    """Its elements are tuples, with one element of each factor."""

    def __init__(self, factors: Sequence[Operators], arithmetic: Arithmetic = INTEGERS) -> None:
        self.factors, self.arithmetic = factors, arithmetic

    def lengths(self, x: Terms, i: int) -> tuple[Terms, Terms]:
        """Return the epsilon_i of each factor, and the phi_i."""
        pairs = list(zip(self.factors, x))
        return [B.epsilon(b, i) for B, b in pairs], [B.phi(b, i) for B, b in pairs]

    def minuses(self, x: Terms, i: int) -> list[Term]:
        return uncancelled(self.arithmetic, *self.lengths(x, i))

    def pluses(self, x: Terms, i: int) -> list[Term]:
        """Return the uncancelled + of each factor, from right to left."""
        epsilons, phis = self.lengths(x, i)
        return uncancelled(self.arithmetic, phis[::-1], epsilons[::-1])

    def epsilon(self, x: Terms, i: int) -> Term:
        return sum(self.minuses(x, i))

    def phi(self, x: Terms, i: int) -> Term:
        return sum(self.pluses(x, i))

    def f(self, x: Terms, i: int, k: Term = 1) -> tuple[Any, ...]:
        counts = reversed(powers(self.arithmetic, self.pluses(x, i), k))
        return tuple(
            [b if _is_zero(c) else B.f(b, i, c) for B, b, c in zip(self.factors, x, counts)]
        )

    def e(self, x: Terms, i: int, k: Term = 1) -> tuple[Any, ...]:
        counts = powers(self.arithmetic, self.minuses(x, i), k)
        return tuple(
            [b if _is_zero(c) else B.e(b, i, c) for B, b, c in zip(self.factors, x, counts)]
        )


def _is_zero(count: Term) -> bool:
    return type(count) is int and not count
