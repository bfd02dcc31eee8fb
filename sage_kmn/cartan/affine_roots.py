"""The real roots of an affine diagram, and the products over all its positive roots."""

from __future__ import annotations

from collections import Counter
from operator import ge, mul
from typing import NamedTuple

from sage_kmn._support.caches import cached
from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.kernels.integers import Vector


class Factor(NamedTuple):
    """The symbol (t^start; t^modulus)_inf, to a power."""

    start: int
    modulus: int
    power: int = 1


class Root(NamedTuple):
    coordinates: Vector
    #: The coefficients of the Lambda_i.
    weight: Vector
    #: For each simple reflection that lowers it to a positive root, the node and that root.
    lowered: list[tuple[int, Root]]


@cached(16)
def base_roots(diagram: Diagram) -> list[Root]:
    """Return the positive real roots up to multiples of twist times delta, by rising height."""
    n, period = diagram.n, [diagram.twist * mark for mark in diagram.marks]
    require_memory(64 * n**3, f"the roots of rank {n}", "take a lower rank")
    units = (tuple(int(i == j) for i in range(n + 1)) for j in range(n + 1))
    roots = [Root(unit, weight, []) for unit, weight in zip(units, diagram.simple_roots)]
    known = {root.coordinates: root for root in roots}
    for root in tracked(roots, "roots"):  # grows as it is read
        for i, c in enumerate(root.weight):
            if c < 0:
                image = (*root.coordinates[:i], root.coordinates[i] - c, *root.coordinates[i + 1 :])
                if image not in known:
                    if all(map(ge, image, period)):
                        continue
                    weight = list(root.weight)
                    for j, entry in diagram.columns[i]:
                        weight[j] -= c * entry
                    known[image] = Root(image, tuple(weight), [])
                    roots.append(known[image])
                known[image].lowered.append((i, root))
    return sorted(roots, key=lambda root: sum(root.coordinates))


def root_classes(diagram: Diagram, fixed: tuple[bool, ...]) -> list[tuple[Root, int]]:
    """Gather the base roots that the reflections at the ``fixed`` nodes carry into each other."""
    leaders: dict[int, int] = {}
    roots = base_roots(diagram)
    for place, root in enumerate(roots):
        for i, lower in root.lowered:
            if fixed[i]:
                place = leaders[id(lower)]
                break
        leaders[id(root)] = place
    return [(roots[place], count) for place, count in Counter(leaders.values()).items()]


def denominator(diagram: Diagram, degrees: Vector) -> list[Factor]:
    """Return the product of 1 - t^degree over the positive roots, given the simple degrees."""
    null, twist = sum(map(mul, degrees, diagram.marks)), diagram.twist
    starts = (sum(map(mul, degrees, root.coordinates)) for root in base_roots(diagram))
    return [
        *(Factor(start, twist * null) for start in starts),
        *(
            Factor(j * null, twist * null, diagram.imaginary_multiplicity(j))
            for j in range(1, twist + 1)
        ),
    ]
