"""
The lambda-paths ... (x) p_1 (x) p_0 of Proposition 4.3, on plain tuples.

A path is stored as (p_0, p_1, ...) up to its last factor that differs from the ground state.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

from sage_kmn.cartan.classical_roots import minus
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.operators import Operators
from sage_kmn.formulas.paper.ground_states import ground_state
from sage_kmn.formulas.tensor import TensorProduct
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths.specialisation import specialisation

Path = tuple[Vector, ...]


class Paths(Operators):
    """The set P(lambda) of (4.4), in a perfect crystal of the level of ``weight``."""

    def __init__(self, crystal: KRCrystal, weight: Vector) -> None:
        self.crystal, self.highest_weight, self.n = crystal, weight, crystal.n
        #: The ground state g_0, g_1, ..., over its least period.
        self.period = ground_state(crystal, weight)

    def ground(self, k: int) -> Vector:
        return self.period[k % len(self.period)]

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

    def _corrected_energies(self, path: Path) -> list[int]:
        """Return the terms (4.2)."""
        energy, ground = self.crystal.energy, self._ground_energies
        return [
            energy(self.factor(path, k + 1), x) - ground[k % len(ground)]
            for k, x in enumerate(path)
        ]

    @cached_property
    def _ground_energies(self) -> list[int]:
        return [self.crystal.energy(self.ground(k + 1), g) for k, g in enumerate(self.period)]

    def depth(self, path: Path) -> int:
        """Return the multiple of delta / d_0 that the weight has lost, by (4.5) in Theorem 4.4."""
        return sum(k * energy for k, energy in enumerate(self._corrected_energies(path), 1))

    def parts(self, path: Path, s: Vector | None = None) -> list[int]:
        """Return each pi_k. For the principal s they add up to the degree of Proposition 5.2."""
        B = self.crystal
        weights = [minus(B.weight(x), 1, B.weight(self.ground(k))) for k, x in enumerate(path)]
        weights.append((0,) * (self.n + 1))
        rule = specialisation(B.affine_type.diagram, s).difference
        differences = list(map(rule, self._corrected_energies(path), weights, weights[1:]))
        return list(accumulate(reversed(differences)))[::-1]

    def blocks(self, path: Path) -> list[list[int]]:
        """Return for each factor the nodes of the f_i that acted on it, the first one first."""
        columns: list[list[int]] = [[] for _ in path]
        while path:  # Raise the path, always at the least node.
            i = next(i for i in range(self.n + 1) if self.epsilon(path, i))
            before, path = path, self.e(path, i)
            columns[next(k for k, x in enumerate(before) if x != self.factor(path, k))].append(i)
        return [column[::-1] for column in columns]
