"""The character of L(lambda) on plain integers, by paths or by Freudenthal's formula."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import comb
from operator import mul, sub

from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import announced, tracked
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.classical_roots import (
    MAX_DOMINANT_WEIGHTS,
    ClassicalRoots,
    Graded,
    levi_roots,
    minus,
)
from sage_kmn.cartan.levels import count_at_least
from sage_kmn.cartan.weights import MaximalWeight, String
from sage_kmn.characters import decompositions
from sage_kmn.characters.freudenthal import Module, require_convolution
from sage_kmn.formulas.registry import has_crystals, perfect_crystal
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths import series
from sage_kmn.paths.kyoto import Paths

ALGORITHMS = ("paths", "freudenthal")

_MAX_GRADED_ENTRIES = 10**7


class _PathModule(Module):
    """A module whose multiplicities come from the classically highest paths."""

    def __init__(self, affine_type: AffineType, highest: Vector) -> None:
        super().__init__(affine_type.diagram, highest)
        self.paths = Paths(perfect_crystal(affine_type, self.level), highest)
        self._deepest: tuple[int, Graded] = 0, {}

    def irreducibles(self, terms: int) -> Graded:
        if terms > self._deepest[0]:
            self._deepest = terms, series.branching(self.paths, levi_roots(self.diagram), terms)
        return _truncated(self._deepest[1], terms)

    def extend(self, depths: Mapping[String, int]) -> None:
        step = self.diagram.marks[0]
        if short := {mu: depth for mu, depth in depths.items() if depth >= len(mu.counts)}:
            terms = 1 + max(mu.offset[0] + step * depth for mu, depth in short.items())
            floor = next(iter(short)).weight[1:] if len(short) == 1 else None
            table = levi_roots(self.diagram).multiplicities(self.irreducibles(terms), floor)
            for mu in short:
                mu.counts = list(table[mu.weight[1:]][mu.offset[0] :: step])


def _truncated(graded: Graded, terms: int) -> Graded:
    return {maximal: counts[:terms] for maximal, counts in graded.items() if any(counts[:terms])}


class Character:
    """Nodes are the standard ones, and ``algorithm`` is one of ``ALGORITHMS`` or ``None``."""

    def __init__(self, affine_type: AffineType, highest: Vector) -> None:
        self._type, self.diagram, self.highest = affine_type.standard, affine_type.diagram, highest
        self._module = Module(self.diagram, highest)
        self.level = self._module.level
        #: Whether the paths can be the quicker algorithm.
        self.has_paths = (
            has_crystals(affine_type)
            and self.level > 0
            and perfect_crystal(self._type, 1).has_few_candidates
        )
        self._branchings: dict[tuple[int, str | None], tuple[int, Graded]] = {}

    @property
    def roots(self) -> ClassicalRoots:
        return levi_roots(self.diagram)

    @cached_property
    def _by_paths(self) -> _PathModule:
        if not has_crystals(self._type):
            raise NotImplementedError(
                f"the type {self._type} has no coordinate crystal, and so no paths; take "
                "algorithm='freudenthal'"
            )
        return _PathModule(self._type, self.highest)

    def _source(self, algorithm: str | None) -> Module:
        # For multiplicities the paths need the classical Freudenthal formula too, and never win.
        return self._by_paths if algorithm == "paths" and self.level else self._module

    def below_highest(self, weight: Vector, grade: int = 0) -> list[Fraction]:
        """Return the coordinates of lambda - weight in alpha_1, ..., alpha_n."""
        gap = minus(tuple(map(sub, self.highest, weight)), grade, self.diagram.simple_roots[0])
        return self.roots.root_coordinates(gap[1:])

    def offset(self, weight: Vector, grade: int) -> Vector | None:
        """Return the coordinates of lambda - weight, if it is in the root lattice."""
        below = self.below_highest(weight, grade)
        if sum(map(mul, weight, self.diagram.comarks)) != self.level:
            return None
        return None if any(c.denominator > 1 for c in below) else (grade, *map(int, below))

    def classical_norm(self, weight: Vector) -> Fraction:
        """Return the square of the classical part, in Kac's normalisation."""
        scales = map(Fraction, self.diagram.comarks[1:], self.diagram.marks[1:])
        return Fraction(
            sum(map(mul, map(mul, weight[1:], scales), self.roots.root_coordinates(weight[1:])))
        )

    def is_extremal(self, offset: Vector) -> bool:
        return self._module.place(offset) == (self._module.maximal.string, 0)

    def string(self, offset: Vector | None, depth: int, algorithm: str | None = None) -> list[int]:
        """Return the multiplicities of a weight and the next ``depth`` - 1 below it."""
        require_memory(40 * depth, "this string", "take a lower depth")
        module = self._source(algorithm)
        if offset is None:
            return [0] * depth
        if not self.level:
            return [int(not any(minus(offset, -d, self.diagram.marks))) for d in range(depth)]
        if not depth or not (place := module.place(minus(offset, 1 - depth, self.diagram.marks))):
            return [0] * depth
        string, last = place
        if last >= len(string.counts):
            module.extend({string: last})
        return [0] * (depth - 1 - last) + string.counts[max(0, last + 1 - depth) : last + 1]

    @announced("maximal weights")
    def maximal_weights(self, depth: int, complete: bool, algorithm: str | None) -> list[String]:
        """Return the dominant maximal weights, each with at least ``depth`` multiplicities."""
        n, module = self.diagram.n, self._source(algorithm)
        # The root lattice has index at most n + 1, or 4; and a root string grows with the level.
        count = count_at_least(self.diagram.comarks, self.level) // max(n + 1, 4) + 1
        require_convolution(count, depth, self.level // (4 * sum(self.diagram.marks)) * bool(depth))
        found = [
            maximal.string
            for maximal in tracked(module.maximal_weights(range(n + 1)), "maximal weights")
        ]
        if not complete:
            found = [string for string in found if string.offset[0] % self.diagram.marks[0] == 0]
        module.extend(dict.fromkeys(found, depth - 1) if depth else {})
        return found

    def _dominant(self, node: int, terms: int, most: int) -> list[MaximalWeight]:
        """Return up to ``most`` + 1 weights below grade ``terms``, dominant off ``node``."""
        nodes = [i for i in range(self.diagram.n + 1) if i != node]
        return list(
            tracked(
                islice(self._module.maximal_weights(nodes, node, terms - 1), most + 1), "weights"
            )
        )

    def _all_dominant(self, node: int, terms: int, algorithm: str | None) -> list[MaximalWeight]:
        most = min(MAX_DOMINANT_WEIGHTS, _MAX_GRADED_ENTRIES // terms)
        if len(maxima := self._dominant(node, terms, most)) > most:
            raise _too_many(most, terms)
        if (module := self._source(algorithm)) is self._module:
            return maxima
        return [maximal._replace(string=module.locate(*maximal[:3])[0]) for maximal in maxima]

    def multiplicities(self, terms: int, algorithm: str | None) -> Graded:
        """Return the classically dominant weights, with their multiplicities in each grade."""
        if not terms:
            return {}
        maxima = self._all_dominant(0, terms, algorithm)
        return decompositions.dominant_multiplicities(self._source(algorithm), maxima, 0, terms)

    def _paths_are_cheaper(self, terms: int) -> bool:
        """Compare two estimates in microseconds, whose constants are fitted to timings."""
        n, paths = self.diagram.n, self._by_paths.paths
        length = series.degree_bound(paths, self.roots, (terms,) + (0,) * n, terms - 1)
        near = min(paths.crystal.elements.size, comb(length + n + 1, n + 1))
        nodes, most = range(1, n + 1), _MAX_GRADED_ENTRIES // terms
        # An irreducible of grade d lies within d roots of the highest weight.
        reach = comb(2 * terms - 2 + n, n)
        maxima = self._module.maximal_weights(nodes, 0, terms - 1)
        for weights, _ in enumerate(tracked(maxima, "weights"), 1):
            if min(weights, reach) > most:
                raise _too_many(most, terms)
            by_paths = length * (300 + min(weights, reach) * (100 + near) // 120) + near**2 // 20
            terms_each = min(self.roots.weyl_order, 200 + weights)
            # More weights only favour the paths. Counting on is for refusing a great depth at once.
            is_cheaper = by_paths < weights * (50 + terms_each * (3 + terms // 40))
            if weights > MAX_DOMINANT_WEIGHTS or (is_cheaper and min(reach, 100 * terms) < most):
                return True
        return is_cheaper

    @announced("branching")
    def branching(self, node: int, terms: int, algorithm: str | None) -> Graded:
        """Return the irreducibles off ``node``, with their multiplicities in each grade there."""
        if terms > self._branchings.get((node, algorithm), (0,))[0]:
            require_convolution(1, terms)
            if (
                not node
                and self.level
                and (
                    algorithm == "paths"
                    or (not algorithm and self.has_paths and self._paths_are_cheaper(terms))
                )
            ):
                found = self._by_paths.irreducibles(terms)
            else:
                maxima = self._all_dominant(node, terms, algorithm)
                found = decompositions.branching(self._source(algorithm), maxima, node, terms)
            self._branchings[node, algorithm] = terms, found
        return _truncated(self._branchings[node, algorithm][1], terms)

    def tensor_product(self, other: Vector, terms: int, algorithm: str | None) -> Graded:
        """Return the highest weights of the product with L(other), by grade."""
        n = self.diagram.n
        # By timings: the Weyl group is small up to rank 3, and the paths need a small crystal.
        if not algorithm and self.has_paths and n > 3:
            algorithm = (
                "paths" if self._by_paths.paths.crystal.elements.size <= 100 * n * n else None
            )
        if self.level and algorithm == "paths":
            return series.restricted_sum(self._by_paths.paths, self.roots, other, terms)
        require_convolution(1, terms)
        return decompositions.tensor_product(self._module, other, terms)


def _too_many(most: int, terms: int) -> ValueError:
    return ValueError(
        f"{terms:,} grades with more than {most:,} dominant weights are past the limit that keeps "
        "a character within memory; ask for fewer grades, or for strings()"
    )
