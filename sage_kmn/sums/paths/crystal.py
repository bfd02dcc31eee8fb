"""
Kyoto paths ... (x) p_1 (x) p_0 on plain tuples.

A path is stored as (p_0, p_1, ...) up to its last factor that differs from the ground state.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from sage_kmn.formulas.counts import Row
from sage_kmn.kernels.integers import Vector

Path = tuple[Vector, ...]


class Signature(NamedTuple):
    """epsilon_i and phi_i of a path, and the positions where e_i and f_i act."""

    epsilon: int
    phi: int
    e_position: int
    f_position: int


class Paths:
    """The paths of a dominant ``weight`` in the perfect crystal ``row`` of its level."""

    def __init__(self, row: Row, weight: Vector) -> None:
        self.row, self.highest_weight = row, weight
        #: The ground state g_0, g_1, ..., over its least period.
        self.period = [row.minimal_elements(weight)[0]]
        while (following := row.epsilon(self.period[-1])) != weight:
            self.period.append(row.minimal_elements(following)[0])

    def ground(self, k: int) -> Vector:
        return self.period[k % len(self.period)]

    def ground_energy(self, k: int) -> int:
        return self.row.energy(self.ground(k + 1), self.ground(k))

    def factor(self, path: Path, k: int) -> Vector:
        return path[k] if k < len(path) else self.ground(k)

    def trimmed(self, factors: Sequence[Vector]) -> Path:
        length = len(factors)
        while length and factors[length - 1] == self.ground(length - 1):
            length -= 1
        return tuple(factors[:length])

    def signature(self, path: Path, i: int) -> Signature:
        lowering, raising = self.row.lowering[i], self.row.raising[i]
        # In the tail each factor cancels the one before, and only the last phi is left.
        e_position = f_position = len(path)
        epsilon, phi = 0, lowering.length(self.ground(len(path)))
        for k in reversed(range(len(path))):
            excess = raising.length(path[k]) - phi
            if excess >= 0:
                f_position = k
            if excess > 0:
                e_position = k
                epsilon += excess
            phi = max(-excess, 0) + lowering.length(path[k])
        return Signature(epsilon, phi, e_position, f_position)

    def _replaced(self, path: Path, k: int, x: Vector) -> Path:
        return self.trimmed((*path[:k], x, *path[k + 1 :]))

    def f(self, path: Path, i: int) -> Path | None:
        _, phi, _, k = self.signature(path, i)
        return (
            self._replaced(path, k, self.row.lowering[i].apply(self.factor(path, k)))
            if phi
            else None
        )

    def e(self, path: Path, i: int) -> Path | None:
        epsilon, _, k, _ = self.signature(path, i)
        return self._replaced(path, k, self.row.raising[i].apply(path[k])) if epsilon else None

    def power(self, path: Path, i: int, k: int) -> Path:
        """Return f_i^k, or e_i^-k for a negative k, which must be defined on the path."""
        lowering, raising = self.row.lowering[i], self.row.raising[i]
        factors = [*path, self.ground(len(path))]
        # phi_i of the part of the path from each position on.
        phis = [lowering.length(factors[-1])]
        for x in reversed(path):
            phis.append(max(phis[-1] - raising.length(x), 0) + lowering.length(x))
        phis = [*phis[::-1], raising.length(factors[-1])]
        for place, x in enumerate(factors):
            excess = raising.length(x) - phis[place + 1]
            if (
                k < 0
            ):  # e_i takes the unmatched epsilons from p_0 on, and f_i the phis from the tail
                factors[place] = raising.apply(x, steps := min(-k, max(excess, 0)))
                k += steps
            else:
                beyond = min(k, max(-excess, 0))
                factors[place], k = lowering.apply(x, k - beyond), beyond
        return self.trimmed(factors)

    def weight(self, path: Path) -> Vector:
        """Return the coefficients of Lambda_0, ..., Lambda_n."""
        tail = self.row.phi(self.ground(len(path)))
        return tuple(map(sum, zip(tail, *map(self.row.weight, path))))

    def depth(self, path: Path) -> int:
        """Return the multiple of delta/d_0 that the weight has lost."""
        return sum(
            (k + 1) * (self.row.energy(self.factor(path, k + 1), x) - self.ground_energy(k))
            for k, x in enumerate(path)
        )

    def parts(self, path: Path) -> list[int]:
        """Return pi_k, the sum of E(p_j, p_(j+1)) over j >= k; they add up to the degree."""
        degrees = [self.row.degree(x, self.factor(path, k + 1)) for k, x in enumerate(path)]
        return list(accumulate(reversed(degrees)))[::-1]
