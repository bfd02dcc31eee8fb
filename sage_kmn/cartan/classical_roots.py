"""
A finite root system inside an affine one, and the weight multiplicities of graded characters.

Weights are their coefficients off one node. Sage's Weyl character rings apply
Freudenthal's formula to one irreducible at a time, in the ambient space; here it runs for all the
irreducibles of a graded character at once, which is what makes string functions fast.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from operator import add, mul, sub
from typing import NamedTuple

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.kernels.integers import Array, Vector

#: For each dominant weight, its multiplicity in each grade.
Graded = Mapping[Vector, Sequence[int]]

_MULTIPLICITY_BYTES = 40
_LISTED_WEIGHT_BYTES = 600
MAX_DOMINANT_WEIGHTS = 50_000


def _dot(a: Iterable[int], b: Iterable[int]) -> int:
    return int(sum(map(mul, a, b)))


def minus(weight: Vector, times: int, root: Vector) -> Vector:
    return tuple([a - times * b for a, b in zip(weight, root)])


class _Root(NamedTuple):
    weight: Vector
    coroot: Vector
    #: For each simple reflection that raises the root, the node and the image.
    raised: list[tuple[int, Vector]]


class ClassicalRoots:
    def __init__(self, simple_roots: list[Vector]) -> None:
        self._simple = simple_roots
        self._positive = self._positive_roots()
        # The form sums <a, h> <b, h> over the positive coroots h: invariant, and integral.
        self.coroots = [root.coroot for root in self._positive]
        coroots = np.array(self.coroots)
        self._gram = (coroots.T @ coroots).tolist()
        self._doubled_heights = coroots.sum(axis=0).tolist()
        self._simple_norms = [self._norm(root) for root in self._simple]
        self._root_classes: dict[tuple[bool, ...], list[tuple[Vector, Vector, int]]] = {}

    def _positive_roots(self) -> list[_Root]:
        n = len(self._simple)
        require_memory(16 * n**3, f"the roots of rank {n}", "take a lower rank")
        coroots = {a: tuple(int(i == j) for j in range(n)) for i, a in enumerate(self._simple)}
        weights, roots = list(coroots), []
        for weight in weights:  # grows as it is read
            coroot = coroots[weight]
            raised = [(i, minus(weight, c, self._simple[i])) for i, c in enumerate(weight) if c < 0]
            for i, image in raised:
                if image not in coroots:
                    moved = coroot[i] - _dot(self._simple[i], coroot)
                    coroots[image] = (*coroot[:i], moved, *coroot[i + 1 :])
                    weights.append(image)
            roots.append(_Root(weight, coroot, raised))
        return sorted(roots, key=lambda root: -sum(root.coroot))

    def _pairings(self, weight: Vector) -> Vector:
        return tuple(_dot(row, weight) for row in self._gram)

    def _norm(self, weight: Vector) -> int:
        return _dot(self._pairings(weight), weight)

    def doubled_height(self, weight: Vector) -> int:
        return _dot(self._doubled_heights, weight)

    def root_coordinates(self, weight: Vector) -> list[Fraction]:
        """Return the coefficients of alpha_1, ..., alpha_n."""
        return [Fraction(2 * p, q) for p, q in zip(self._pairings(weight), self._simple_norms)]

    def dominant(self, weight: Vector) -> Vector:
        while (least := min(weight)) < 0:
            weight = minus(weight, least, self._simple[weight.index(least)])
        return weight

    def orbit_size(self, weight: Vector) -> int:
        heights = [sum(root.coroot) for root in self._positive if _dot(weight, root.coroot)]
        return prod(height + 1 for height in heights) // prod(heights)

    def dimension(self, highest: Vector) -> int:
        above = prod(_dot(highest, coroot) + sum(coroot) for coroot in self.coroots)
        return above // prod(map(sum, self.coroots))

    @cached_property
    def weyl_order(self) -> int:
        return self.orbit_size((1,) * len(self._simple))

    def require_orbits(self, weights: Iterable[Vector], copies: int) -> None:
        count = sum(map(self.orbit_size, weights))
        require_memory(
            count * copies * _LISTED_WEIGHT_BYTES,
            f"a character with {readable(count)} weights",
            "ask for its highest weights alone, with branch() or one_dimensional_sums()",
        )

    def orbit(self, weight: Vector) -> dict[Vector, Vector]:
        """Return the images of a dominant weight, each with the simple roots taken off."""
        lowered = {weight: (0,) * len(weight)}
        pending = [weight]
        while pending:
            current = pending.pop()
            for i, c in enumerate(current):
                if c > 0 and (image := minus(current, c, self._simple[i])) not in lowered:
                    taken = lowered[current]
                    lowered[image] = (*taken[:i], taken[i] + c, *taken[i + 1 :])
                    pending.append(image)
        return lowered

    def _dominant_weights(
        self, highest_weights: Iterable[Vector], floor: Vector | None
    ) -> list[Vector]:
        """Return the dominant weights between ``floor`` and some highest weight, from above."""
        weights = list(highest_weights)
        seen, breadth = set(weights), len(weights)
        for weight in weights:  # grows as it is read
            for root in self._positive:
                lower = tuple(map(sub, weight, root.weight))
                if min(lower) >= 0 and lower not in seen and self._reaches(lower, floor):
                    seen.add(lower)
                    weights.append(lower)
            if len(weights) > MAX_DOMINANT_WEIGHTS:
                raise ValueError(
                    f"the character has more than {MAX_DOMINANT_WEIGHTS:,} dominant weights, "
                    "which is the limit; ask for its highest weights alone, with branch() or "
                    "one_dimensional_sums()"
                )
        _require_table(len(weights), breadth)
        return sorted(weights, key=self.doubled_height, reverse=True)

    def _reaches(self, weight: Vector, floor: Vector | None) -> bool:
        return floor is None or min(self._pairings(tuple(map(sub, weight, floor)))) >= 0

    def _classes(self, weight: Vector) -> list[tuple[Vector, Vector, int]]:
        """Return the positive roots up to the stabiliser of ``weight``: root, pairings, count."""
        fixed = tuple(c == 0 for c in weight)
        if fixed not in self._root_classes:
            leaders: dict[Vector, Vector] = {}
            for root in self._positive:
                images = (leaders[image] for i, image in root.raised if fixed[i])
                leaders[root.weight] = next(images, root.weight)
            self._root_classes[fixed] = [
                (root, self._pairings(root), count)
                for root, count in Counter(leaders.values()).items()
            ]
        return self._root_classes[fixed]

    def multiplicities(self, character: Graded, floor: Vector | None = None) -> Graded:
        """
        Return the dominant weights of a sum of irreducibles, given by their highest weights.

        With a ``floor``, the weights that do not lie above it are left out.
        """
        highest_weights = {
            highest: i for i, highest in enumerate(w for w in character if self._reaches(w, floor))
        }
        terms = max(map(len, character.values()), default=0)
        grades = np.array(
            [[*character[w], *[0] * (terms - len(character[w]))] for w in highest_weights], object
        )
        return {
            weight: (row[present] @ grades[present]).tolist()
            for weight, row, present in self._rows(
                highest_weights, self._dominant_weights(highest_weights, floor)
            )
        }

    def decomposition(self, multiplicities: Graded) -> dict[Vector, list[int]]:
        """Undo :meth:`multiplicities`, by taking off the irreducibles from the highest down."""
        weights = sorted(multiplicities, key=self.doubled_height, reverse=True)
        _require_table(len(weights), len(weights))
        highest_weights = {weight: i for i, weight in enumerate(weights)}
        grades = np.array([multiplicities[weight] for weight in weights], object)
        for weight, row, present in self._rows(highest_weights, weights):
            if len(above := present[:-1]):
                grades[highest_weights[weight]] -= row[above] @ grades[above]
        return {weight: counts for weight, counts in zip(weights, grades.tolist()) if any(counts)}

    def _rows(
        self, highest_weights: dict[Vector, int], weights: list[Vector]
    ) -> Iterator[tuple[Vector, Array, Array]]:
        """Yield each weight, its multiplicity in each irreducible, and those that have it."""
        casimir = {weight: self._norm(tuple(c + 1 for c in weight)) for weight in weights}
        highest_casimirs = np.array([casimir[highest] for highest in highest_weights], object)
        table: dict[Vector, Array] = {}
        for weight in tracked(weights, "weights"):
            terms: Counter[Vector] = Counter()
            for root, pairings, count in self._classes(weight):
                higher = tuple(map(add, weight, root))
                while (image := self.dominant(higher)) in table:
                    terms[image] += 2 * count * _dot(pairings, higher)
                    higher = tuple(map(add, higher, root))
            row = sum(
                (c * table[w] for w, c in terms.items()), np.zeros(len(highest_weights), object)
            )
            present = np.flatnonzero(row)
            row[present] //= highest_casimirs[present] - casimir[weight]
            if weight in highest_weights:
                row[highest_weights[weight]] = 1
                present = np.append(present, highest_weights[weight])
            table[weight] = row
            yield weight, row, present


def _require_table(weights: int, irreducibles: int) -> None:
    size = weights * irreducibles * _MULTIPLICITY_BYTES
    require_memory(size, "the table of weight multiplicities", "ask for fewer terms")


@cached(32)
def levi_roots(diagram: Diagram, node: int = 0) -> ClassicalRoots:
    """Return the root system of a diagram without one node."""
    roots = [root[:node] + root[node + 1 :] for root in diagram.simple_roots]
    return ClassicalRoots(roots[:node] + roots[node + 1 :])
