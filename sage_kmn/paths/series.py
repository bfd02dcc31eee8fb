"""
Sums over Kyoto paths, by the transfer recursion from the ground-state tail down to p_0.

Two bounds make them finite and exact; ``docs/characters.rst`` proves both.

- In a path of principal degree D, the factor p_k is at most D // (k + 1) arrows from g_k.
- :func:`degree_bound` bounds the principal degree of a highest weight by its degree in q.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb, isqrt
from operator import add

import numpy as np

from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.cartan.classical_roots import ClassicalRoots
from sage_kmn.formulas.tables import degree_table, energy_table
from sage_kmn.kernels.integers import Array, Vector
from sage_kmn.kernels.transfer import COST_ENTRY_BYTES, Transfer, require_states
from sage_kmn.paths.kyoto import Paths


def _require_costs(entries: int) -> None:
    require_memory(
        entries * COST_ENTRY_BYTES,
        "the transfer matrix of this sum",
        "ask for fewer terms, or take a lower level or rank",
    )


class Neighbourhoods:
    """The factors that a path of principal degree at most ``degree`` can have at each position."""

    def __init__(self, paths: Paths, degree: int) -> None:
        self._paths, self._degree = paths, degree
        period = len(paths.period)
        #: For each position of the period, the elements in the order of their distance.
        self.elements: list[list[Vector]] = [[] for _ in range(period)]
        self._within: list[list[int]] = [[] for _ in range(period)]
        for k in range(period):
            self._explore(k)
        _require_costs(self.size(0) * self.size(1))

    def _explore(self, k: int) -> None:
        B, found, within = self._paths.crystal, self.elements[k], self._within[k]
        sphere = [self._paths.ground(k)]
        seen = set(sphere)
        while sphere:
            found += sphere
            within.append(len(found))
            # Position 1 reaches half as far as position 0, so this stops a hopeless search early.
            _require_costs(len(found) * within[min(len(within) - 1, self._degree // 2)])
            if len(within) > self._degree // (k + 1):
                break
            lowered = (B.f(x, i) for x in sphere for i in range(B.n + 1) if B.phi(x, i))
            sphere = [y for y in dict.fromkeys(lowered) if y not in seen]
            seen.update(sphere)

    def size(self, k: int) -> int:
        within = self._within[k % len(self._within)]
        return within[min(self._degree // (k + 1), len(within) - 1)]

    def at(self, k: int) -> list[Vector]:
        return self.elements[k % len(self.elements)][: self.size(k)]

    def costs(self, local: Callable[[int], Array]) -> Callable[[int], Array]:
        """Return k -> (k + 1) ``local(k)``, where ``local`` is only asked over one period."""
        tables = [local(k) for k in range(len(self.elements))]
        return lambda k: (
            (k + 1) * tables[k % len(tables)][: self.size(k + 1), : self.size(k)].astype(np.int64)
        )


def _path_sum(
    length: int,
    terms: int,
    cost: Callable[[int], Array],
    last: int = 0,
    weight: Vector = (),
    rules: Callable[[int], tuple[Sequence[Vector], Sequence[Vector]]] = lambda k: ((), ()),
) -> dict[Vector, list[int]]:
    """
    Sum over p_(length - 1), ..., p_0, where p_length is the factor number ``last``.

    ``cost(k)`` is indexed by p_(k+1) and p_k, and may be negative. So each state is charged in
    advance the least cost of getting from it to p_0: then no step is negative, and a term that
    has passed the precision cannot come back.
    """
    least = [np.zeros(cost(0).shape[1], np.int64)]
    for k in tracked(range(length), "bounds"):
        least.append((cost(k) + least[k]).min(axis=1))
    transfer = Transfer(terms, max(map(len, least)), {(weight, last): {int(least[-1][last]): 1}})
    for k in tracked(reversed(range(length)), "positions"):
        transfer.step(cost(k) + least[k] - least[k + 1][:, None], *rules(k))
    return transfer.totals()


def principal_sum(paths: Paths, terms: int, degrees: Array | None = None) -> list[int]:
    """
    Return the sum side of Theorem 5.3 and (5.31): the number of paths of each principal degree.

    ``degrees`` replaces the degree matrix of the whole crystal; it must not be negative.
    """
    if not terms:
        return []
    require_states(2, terms)
    B = paths.crystal
    if degrees is not None:
        # Nothing is known of this matrix but that each position past `terms` costs too much.
        require_states(len(degrees), terms)
        last = B.elements.rank(paths.ground(terms))
        totals = _path_sum(terms, terms, lambda k: (k + 1) * degrees.T, last)
        return totals.get((), [0] * terms)
    near = Neighbourhoods(paths, terms - 1)
    require_states(near.size(0), terms)
    cost = near.costs(lambda k: degree_table(B, near.at(k), near.at(k + 1)).T)
    return _path_sum(terms - 1, terms, cost)[()]


def degree_bound(paths: Paths, roots: ClassicalRoots, other: Vector, depth: int) -> int:
    """Bound the principal degree of the highest weights of L(lambda) (x) L(other) to ``depth``."""
    kappa = paths.crystal.affine_type.diagram.doubled_kappa
    heights = [roots.doubled_height(weight[1:]) for weight in (paths.highest_weight, other)]
    return min((kappa * depth + sum(heights)) // 2, (kappa - 1) * depth + min(heights))


def restricted_sum(
    paths: Paths, roots: ClassicalRoots, other: Vector, terms: int
) -> dict[Vector, list[int]]:
    """
    Count the paths of (4.6) with epsilon <= ``other``, by their weight plus ``other`` and their depth.

    These are the highest weight elements of B(other) (x) B(lambda).
    """
    if not terms:
        return {}
    B = paths.crystal
    # A low estimate of the dominant weights: partitions in a box that fits in the paraboloid
    # of the weights, and within the level that `other` allows.
    side = min(isqrt(B.width * terms // B.n), terms // B.n, sum(other) // 2)
    require_states(2 * comb(side + B.n, B.n), terms)
    length = degree_bound(paths, roots, other, terms - 1)
    require_states(length, 1)
    near = Neighbourhoods(paths, length)
    require_states(near.size(0), terms)

    def corrected_energy(k: int) -> Array:
        table = energy_table(B, near.at(k + 1), near.at(k))
        # Entry (0, 0) is the ground state's. The difference is small, even where both are not.
        wide: Array = table if table.dtype.hasobject else table.astype(np.int64)
        return wide - wide[0, 0]

    needs = [list(map(B.epsilons, elements)) for elements in near.elements]
    gains = [list(map(B.weight, elements)) for elements in near.elements]

    def rules(k: int) -> tuple[list[Vector], list[Vector]]:
        return needs[k % len(needs)][: near.size(k)], gains[k % len(gains)][: near.size(k)]

    weight = tuple(map(add, B.phis(paths.ground(length)), other))
    return _path_sum(length, terms, near.costs(corrected_energy), 0, weight, rules)


def branching(paths: Paths, roots: ClassicalRoots, terms: int) -> dict[Vector, list[int]]:
    """Return the multiplicity of each classical irreducible in the grades below ``terms``."""
    # No path of these grades has epsilon_0 as large as this, so node 0 restricts nothing.
    counts = restricted_sum(paths, roots, (terms,) + (0,) * paths.crystal.n, terms)
    return {weight[1:]: series for weight, series in counts.items()}
