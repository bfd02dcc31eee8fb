"""
Sums over Kyoto paths, by the transfer recursion from the ground-state tail down to p_0.

Two kinds of bounds make them finite and exact; ``docs/paths.rst`` proves them.

- In a path of principal degree D, the factor p_k is at most D // (k + 1) arrows from g_k.
- The size of a path in another grading bounds its principal degree.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb, isqrt
from operator import add

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.cartan.classical_roots import ClassicalRoots
from sage_kmn.formulas import tables
from sage_kmn.kernels.integers import Array, Vector
from sage_kmn.kernels.transfer import COST_ENTRY_BYTES, Transfer, require_states
from sage_kmn.paths.kyoto import Paths
from sage_kmn.paths.specialisation import Specialisation, specialisation

#: Takes a position k, and returns a new array of the costs, with a row for each p_(k+1).
Costs = Callable[[int], Array]
#: Takes a position, and returns what each factor there needs of the weight, and adds to it.
Rules = Callable[[int], tuple[Sequence[Vector], Sequence[Vector]]]


def _require_costs(entries: int) -> None:
    require_memory(
        entries * COST_ENTRY_BYTES,
        "the transfer matrix of this sum",
        "ask for fewer terms, or take a lower level or rank",
    )


class Neighbourhoods:
    """The factors that a path of principal degree at most ``degree`` can have at each position."""

    def __init__(self, paths: Paths, degree: int) -> None:
        require_states(degree, 1)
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
            if len(found).bit_length() > (len(found) - len(sphere)).bit_length():  # on doubling
                _require_costs(len(found) * within[min(len(within) - 1, self._degree // 2)])
            if len(within) > self._degree // (k + 1):
                break
            sphere = [y for y in dict.fromkeys(tables.lowered(B, sphere)) if y not in seen]
            seen.update(sphere)

    def size(self, k: int) -> int:
        within = self._within[k % len(self._within)]
        return within[min(self._degree // (k + 1), len(within) - 1)]

    def at(self, k: int) -> list[Vector]:
        return self.elements[k % len(self.elements)][: self.size(k)]

    def costs(self, s: Specialisation) -> Costs:
        """Return k -> (k + 1) D_k. The bounds on the positions need E >= 0, so test that."""
        paths, found = self._paths, []
        for k in range(len(self.elements)):
            current, following = self.at(k), self.at(k + 1)
            energies = tables.energy_table(paths.crystal, following, current)
            weights = tuple(tables.weights(paths.crystal, side) for side in (current, following))
            degrees = specialisation(s.diagram, None).table(energies, weights)
            if degrees.min() < 0:
                raise ValueError(
                    f"the degree E is negative on some pair of {paths.crystal}, so no bound on "
                    "the length of a path is known; take another perfect crystal"
                )
            found.append((degrees if s.is_principal else s.table(energies, weights)).T)
        return lambda k: np.multiply(
            found[k % len(found)][: self.size(k + 1), : self.size(k)],
            k + 1,
            dtype=np.int64,
            casting="unsafe",
        )

    def by_position(self, function: Callable[[Vector], Vector]) -> Callable[[int], list[Vector]]:
        values = [list(map(function, elements)) for elements in self.elements]
        return lambda k: values[k % len(values)][: self.size(k)]


def charged_in_advance(length: int, cost: Costs) -> tuple[Costs, list[Array]]:
    """
    Return costs that are not negative, and for each position what its factors have paid so far.

    Each factor is charged in advance the least cost of going on from it to p_0. Then a term that
    has passed the precision cannot come back.
    """
    least = [np.zeros(cost(0).shape[1], np.int64)]
    for k in tracked(range(length), "bounds"):
        least.append((cost(k) + least[k]).min(axis=1))

    def charged(k: int) -> Array:
        costs = cost(k)  # a new array
        costs += least[k]
        costs -= least[k + 1][:, None]
        return costs

    return charged, least


def _path_sum(
    length: int,
    terms: int,
    cost: Costs,
    last: int = 0,
    weight: Vector = (),
    rules: Rules = lambda k: ((), ()),
) -> dict[Vector, list[int]]:
    """Sum over p_(length - 1), ..., p_0, where p_length is the factor number ``last``."""
    charged, least = charged_in_advance(length, cost)
    transfer = Transfer(terms, max(map(len, least)), {(weight, last): {int(least[-1][last]): 1}})
    for k in tracked(reversed(range(length)), "positions"):
        transfer.step(charged(k), *rules(k))
    return transfer.totals()


def specialised_sum(
    paths: Paths, s: Specialisation, terms: int, with_weights: bool = False
) -> dict[Vector, list[int]]:
    """
    Return the number of paths of each size below ``terms``, by classical weight or all at ().

    For the principal specialisation this is the sum side of Theorem 5.3 and (5.31).
    """
    if not terms:
        return {}
    require_states(2, terms)
    length = s.degree_bound(paths.highest_weight, terms - 1)
    near, B = Neighbourhoods(paths, length), paths.crystal
    require_states(near.size(0), terms)
    if not with_weights:
        return _path_sum(length, terms, near.costs(s))
    gains = near.by_position(lambda x: B.weight(x)[1:])
    weight = B.phis(paths.ground(length))[1:]
    return _path_sum(length, terms, near.costs(s), 0, weight, lambda k: ((), gains(k)))


def sum_with_degrees(paths: Paths, terms: int, degrees: Array) -> dict[Vector, list[int]]:
    """Return the principal sum with a user's matrix in place of E; it must not be negative."""
    # Nothing is known of this matrix but that each position past `terms` costs too much.
    require_states(len(degrees), terms)
    last = paths.crystal.elements.rank(paths.ground(terms))
    return _path_sum(terms, terms, lambda k: (k + 1) * degrees.T, last) if terms else {}


def degree_bound(paths: Paths, roots: ClassicalRoots, other: Vector, depth: int) -> int:
    """Bound the principal degree of the highest weights of L(lambda) (x) L(other) to ``depth``."""
    kappa = paths.crystal.affine_type.diagram.doubled_kappa
    heights = [roots.doubled_height(weight[1:]) for weight in (paths.highest_weight, other)]
    return min((kappa * depth + sum(heights)) // 2, (kappa - 1) * depth + min(heights))


def restricted_sum(
    paths: Paths, roots: ClassicalRoots, other: Vector, terms: int
) -> dict[Vector, list[int]]:
    """
    Count the paths of (4.6) with epsilon <= ``other``, by their weight plus it and their depth.

    These are the highest weight elements of B(other) (x) B(lambda).
    """
    if not terms:
        return {}
    B = paths.crystal
    # A low estimate of the dominant weights: partitions in a box that fits in the paraboloid
    # of the weights, and within the level that `other` allows.
    side = min(isqrt(B.level() * terms // B.n), terms // B.n, sum(other) // 2)
    require_states(2 * comb(side + B.n, B.n), terms)
    length = degree_bound(paths, roots, other, terms - 1)
    near = Neighbourhoods(paths, length)
    require_states(near.size(0), terms)
    # The homogeneous D_k is the corrected energy (4.2).
    cost = near.costs(specialisation(B.affine_type.diagram, (1,) + (0,) * B.n))
    needs, gains = near.by_position(B.epsilons), near.by_position(B.weight)
    weight = tuple(map(add, B.phis(paths.ground(length)), other))
    return _path_sum(length, terms, cost, 0, weight, lambda k: (needs(k), gains(k)))


def branching(paths: Paths, roots: ClassicalRoots, terms: int) -> dict[Vector, list[int]]:
    """Return the multiplicity of each classical irreducible in the grades below ``terms``."""
    # No path of these grades has epsilon_0 as large as this, so node 0 restricts nothing.
    counts = restricted_sum(paths, roots, (terms,) + (0,) * paths.crystal.n, terms)
    return {weight[1:]: series for weight, series in counts.items()}
