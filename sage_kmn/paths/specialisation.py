"""
A specialisation s = (s_0, ..., s_n), which sends e^(-alpha_i) to t^(s_i), and its difference rule.

Let pi_k be the sum of s_i over the operators f_i that acted on p_k. By Theorem 4.4 and (5.17),
pi_k - pi_(k+1) = D_k(p_k, p_(k+1)), where

    D_k(y, x) = kappa (H(x (x) y) - H(g_(k+1) (x) g_k)) + ht(x - g_(k+1)) - ht(y - g_k).

Here ht gives alpha_i the height s_i, for i >= 1, and kappa is the degree of delta / d_0. For the
principal s = (1, ..., 1), D_k is the paper's E. The other s are those of Dousse and Konan.
"""

from __future__ import annotations

from fractions import Fraction
from math import floor, lcm
from operator import mul, sub
from typing import Any

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn.cartan.affine_roots import base_roots
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.classical_roots import minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.cartan.numbers import integers, plain
from sage_kmn.formulas.tables import with_heights
from sage_kmn.kernels.integers import Array, Vector, narrowest_dtype

_MAX_DEGREE = 10**6


def read_specialisation(given: Any, affine_type: AffineType) -> Vector | None:
    """Return s at the standard nodes, or ``None`` if it is principal."""
    n = affine_type.n
    if isinstance(given, str):
        named = {"principal": None, "homogeneous": [int(not i) for i in affine_type.nodes.values()]}
        words = plain(given).strip("()[] ").replace(",", " ").split()
        given = named.get(given.strip().lower(), words)
    if given is None:
        return None
    s = integers(given, "the specialisation")
    if len(s) != n + 1 or min(s) < 0 or not 0 < max(s) <= _MAX_DEGREE:
        raise ValueError(
            f"a specialisation of {affine_type} is {n + 1} integers from 0 to {_MAX_DEGREE:,}, not "
            f"all 0, such as {(1,) + (0,) * n}; not {s}"
        )
    return None if set(s) == {1} else affine_type.standard_order(s)


class Specialisation:
    def __init__(self, diagram: Diagram, s: Vector) -> None:
        self.diagram, self.s, self.is_principal = diagram, s, set(s) == {1}
        kappa = Fraction(sum(map(mul, s, diagram.marks)), diagram.marks[0])
        heights = diagram.heights(s)
        self._scale = lcm(*(value.denominator for value in (kappa, *heights)))
        self._kappa = int(kappa * self._scale)
        self._heights = [int(height * self._scale) for height in heights]

    def difference(self, energy: int, weight: Vector, next_weight: Vector) -> int:
        """Return D_k, from the energy and the two weights, each less the ground state's."""
        rise = sum(map(mul, self._heights, map(sub, next_weight, weight)))
        return (self._kappa * energy + rise) // self._scale

    def table(
        self, energies: Array, weights: tuple[Array, ...], g: int = 0, g_next: int = 0
    ) -> Array:
        """Return D_k with a row for each p_k; the ground state has the places g and g_next."""
        heights, next_heights = (np.array(self._heights, object) @ w for w in weights)
        ground, low, high = int(energies[g_next, g]), int(energies.min()), int(energies.max())
        wide = energies.astype(narrowest_dtype(min(low, low - high), max(high, high - low)))
        relative = heights - heights[g], next_heights - next_heights[g_next]
        return with_heights(wide - ground, self._kappa, *relative, self._scale)

    def degree_bound(self, highest: Vector, size: int) -> int:
        """Bound the principal degree of the weights of L(lambda) that have at most this size."""
        if min(self.s):
            return size // min(self.s)
        # Such a weight is one of size 0, less some roots of positive size.
        diagram, s = self.diagram, self.s
        depth = _depth(diagram, highest, [i for i, degree in enumerate(s) if not degree])
        height, degree = (
            diagram.twist * sum(map(mul, t, diagram.marks)) for t in ([1] * len(s), s)
        )
        ratio = Fraction(height, degree)
        for root in base_roots(diagram):
            own = sum(map(mul, root.coordinates, s))
            ratio = max(ratio, Fraction(sum(root.coordinates) + height * (not own), own or degree))
        return depth + floor(ratio * size)


def _depth(diagram: Diagram, highest: Vector, nodes: list[int]) -> int:
    """Return how many operators at some nodes lead from a highest weight to the lowest."""
    weight, depth = highest, 0
    for i in diagram.descent(highest, nodes)[0]:
        depth, weight = depth + weight[i], minus(weight, weight[i], diagram.simple_roots[i])
    return depth


@cached()
def specialisation(diagram: Diagram, s: Vector | None) -> Specialisation:
    return Specialisation(diagram, s or (1,) * (diagram.n + 1))
