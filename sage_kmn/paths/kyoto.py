"""
The lambda-paths ... (x) p_1 (x) p_0 of Proposition 4.3, on plain tuples.

A path is stored as (p_0, p_1, ...) up to its last factor that differs from the ground state.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.operators import Operators
from sage_kmn.formulas.paper.ground_states import degree, ground_state
from sage_kmn.formulas.tensor import TensorProduct
from sage_kmn.kernels.integers import Vector

Path = tuple[Vector, ...]


class Paths(Operators):
    """The set P(lambda) of (4.4), in a perfect crystal of the level of ``weight``."""

    def __init__(self, crystal: KRCrystal, weight: Vector) -> None:
        self.crystal, self.highest_weight, self.n = crystal, weight, crystal.n
        #: The ground state g_0, g_1, ..., over its least period.
        self.period = ground_state(crystal, weight)

    def ground(self, k: int) -> Vector:
        return self.period[k % len(self.period)]

    def ground_energy(self, k: int) -> int:
        return self.crystal.energy(self.ground(k + 1), self.ground(k))

    def factor(self, path: Path, k: int) -> Vector:
        return path[k] if k < len(path) else self.ground(k)

    def trimmed(self, factors: Sequence[Vector]) -> Path:
        length = len(factors)
        while length and factors[length - 1] == self.ground(length - 1):
            length -= 1
        return tuple(factors[:length])

    def _as_product(self, path: Path) -> tuple[TensorProduct, Path]:
        """Return the path from its first factor of the ground state on, in the paper's order."""
        return TensorProduct([self.crystal] * (len(path) + 1)), (
            self.ground(len(path)),
            *path[::-1],
        )

    def epsilon(self, path: Path, i: int) -> int:
        product, x = self._as_product(path)
        return sum(product.minuses(x, i)[1:])  # The rest of the ground state cancels the first.

    def phi(self, path: Path, i: int) -> int:
        product, x = self._as_product(path)
        return product.phi(x, i)

    def f(self, path: Path, i: int, k: int = 1) -> Path:
        product, x = self._as_product(path)
        return self.trimmed(product.directed(upwards=k < 0).e(x, i, abs(k))[::-1])

    def weight(self, path: Path) -> Vector:
        """Return the coefficients of Lambda_0, ..., Lambda_n."""
        tail = self.crystal.phis(self.ground(len(path)))
        return tuple(map(sum, zip(tail, *map(self.crystal.weight, path))))

    def depth(self, path: Path) -> int:
        """Return the multiple of delta/d_0 that the weight has lost, by (4.2) and (4.5)."""
        return sum(
            (k + 1) * (self.crystal.energy(self.factor(path, k + 1), x) - self.ground_energy(k))
            for k, x in enumerate(path)
        )

    def parts(self, path: Path) -> list[int]:
        """Return pi_k, the sum of E(p_j, p_(j+1)) over j >= k; they add up to the degree."""
        degrees = [degree(self.crystal, x, self.factor(path, k + 1)) for k, x in enumerate(path)]
        return list(accumulate(reversed(degrees)))[::-1]
