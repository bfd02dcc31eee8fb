"""The finite type that is left of an affine diagram without one node, and its characters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

import sage.env
from sage.all import CartanType, Integer, WeylCharacterRing

from sage_kmn._support.caches import cached
from sage_kmn._support.limits import (
    address_space_of,
    available_memory,
    has_address_limit,
    require_memory,
)
from sage_kmn._support.progress import Progress, announced, tracked
from sage_kmn.adapters.cartan import sage_type
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.classical_roots import Graded
from sage_kmn.cartan.diagrams import Diagram, untwisted
from sage_kmn.kernels.integers import Vector

_GAP_BYTES = 1 << 28
_LEAST_RANK = {"A": 1, "B": 2, "C": 2, "D": 4}
_EXCEPTIONAL = {6: "E", 7: "E", 8: "E", 4: "F", 2: "G"}


def matching(diagram: Diagram, nodes: Sequence[int], matrix: Any) -> list[int] | None:
    """Return the first order of ``nodes`` in which they have this Cartan matrix."""
    roots = diagram.simple_roots
    pending: list[list[int]] = [[]] if len(nodes) == len(matrix) else []
    while pending:
        order = pending.pop()
        if (k := len(order)) == len(nodes):
            return order
        for i in reversed(nodes):
            if all(
                (roots[j][i], roots[i][j]) == (matrix[k][m], matrix[m][k])
                for m, j in enumerate(order)
            ):
                pending.append([*order, i])
    return None


def _components(diagram: Diagram, node: int) -> list[list[int]]:
    found, seen = [], {node}
    for start in range(diagram.n + 1):
        component = [] if start in seen else [start]
        for j in component:  # grows as it is read
            seen.add(j)
            component += (i for i, _ in diagram.columns[j] if i not in seen)
        found += [sorted(component)] * bool(component)
    return found


def _classified(diagram: Diagram, nodes: list[int]) -> tuple[list[int], str]:
    rank = len(nodes)
    letters = [a for a, least in _LEAST_RANK.items() if rank >= least] + [
        *_EXCEPTIONAL.get(rank, "")
    ]
    options = []
    for letter in letters:
        matrix = list(zip(*untwisted(letter, rank).simple_roots[1:]))[1:]
        if order := matching(diagram, nodes, matrix):
            options.append((order, letter))
    return min(options)


@contextmanager
def _small_gap() -> Iterator[None]:
    """GAP reserves up to 4 GiB of address space if it can. Leave most of that to the user."""
    advice = "raise ulimit -v, or take the command 'character', which needs no ring"
    require_memory(_GAP_BYTES * 3 // 2, "GAP, which Sage's character ring starts,", advice)
    pool = max(_GAP_BYTES, 1 << (available_memory() // 8).bit_length() - 1)
    if not hasattr(sage.env, "SAGE_GAP_MEMORY"):  # In SageMath 9.5 it halves until it fits.
        from sage.libs.gap.libgap import libgap

        with address_space_of(pool * 3 // 2):
            libgap(0)
        yield
        return
    chosen = sage.env.SAGE_GAP_MEMORY
    sage.env.SAGE_GAP_MEMORY = chosen or f"{pool >> 20}m"
    try:
        yield
    finally:
        sage.env.SAGE_GAP_MEMORY = chosen


def _weyl_character_ring(cartan_type: Any) -> Any:
    name = f"Sage's Weyl character ring of rank {cartan_type.rank()}"
    with _small_gap() if has_address_limit() else nullcontext(), Progress(name):
        return WeylCharacterRing(cartan_type, style="coroots")


class Levi(NamedTuple):
    """A finite type in Sage's standard labels, with the affine node behind each of its own."""

    cartan_type: Any
    order: list[int]

    @announced("weights")
    def highest_weights(self, graded: Graded) -> dict[Any, Vector]:
        """Return the keys of ``graded``, by their weights in the ambient space."""
        space, places = self.cartan_type.root_system().ambient_space(), sorted(self.order)
        fundamental = dict(zip(self.order, space.fundamental_weights()))
        basis = [fundamental[node] for node in places]
        return {
            space.linear_combination(zip(basis, highest)).coerce_to_sl(): highest
            for highest in tracked(graded, "weights", len(graded))
        }

    def characters(self, graded: Graded, terms: int, ring: Any = None) -> list[Any]:
        if ring is None:
            ring = _weyl_character_ring(self.cartan_type)
        keys, scalar = self.highest_weights(graded), ring.base_ring()
        rho = ring.space().rho()  # Sage takes the irreducibles off from the highest down.
        keys = {
            key: keys[key] for key in sorted(keys, key=lambda x: (x.inner_product(rho), x))[::-1]
        }
        return [
            ring._from_dict(
                {
                    key: scalar(graded[highest][d])
                    for key, highest in keys.items()
                    if graded[highest][d]
                }
            )
            for d in range(terms)
        ]

    def texts(self, graded: Graded, terms: int) -> list[str]:
        """Return the characters as they print. At a high rank their ring is slow to build."""
        name = "x".join(f"{part[0]}{part[1]}" for part in _parts(self.cartan_type))
        keys, place = self.highest_weights(graded), sorted(self.order).index
        named = [
            (f"{name}({','.join(str(keys[key][place(i)]) for i in self.order)})", graded[keys[key]])
            for key in sorted(keys)
        ]
        return [
            " + ".join(f"{c[d]}*" * (c[d] > 1) + text for text, c in named if c[d]) or "0"
            for d in range(terms)
        ]


def _parts(cartan_type: Any) -> list[Any]:
    return [cartan_type] if cartan_type.is_atomic() else cartan_type.component_types()


@cached(64)
def levi(affine_type: AffineType, node: int) -> Levi:
    diagram, classical = affine_type.diagram, sage_type(affine_type.standard).classical()
    if not node and not hasattr(classical, "_relabelling"):
        return Levi(classical, list(range(1, diagram.n + 1)))
    parts = [_classified(diagram, nodes) for nodes in _components(diagram, node)]
    types = [CartanType([letter, Integer(len(order))]) for order, letter in parts]
    return Levi(
        CartanType(types) if types[1:] else types[0], [i for order, _ in parts for i in order]
    )


def for_ring(
    affine_type: AffineType, node: int, ring: Any, sequence: Mapping[Any, Any] | None
) -> Levi:
    """Return how the other nodes lie in a user's ring; ``sequence`` maps them to its own."""
    finite, diagram = ring.cartan_type(), affine_type.diagram
    matrix = [list(line) for line in finite.cartan_matrix()]
    labels = [label for label, i in affine_type.nodes.items() if i != node]
    if sequence is not None:
        labels.sort(key=lambda label: finite.index_set().index(sequence[label]))
    nodes = [affine_type.nodes[label] for label in labels]
    order = matching(diagram, nodes, matrix)
    if order is None or (sequence is not None and order != nodes):
        raise ValueError(
            f"without that node the diagram has type {levi(affine_type, node).cartan_type}, and "
            f"its nodes do not match those of {finite}; leave out the ring and the sequence"
        )
    return Levi(finite, order)
