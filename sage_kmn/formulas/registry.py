"""Which crystal serves which type and node. A new family is one more line here."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from sage_kmn._support.caches import cached
from sage_kmn.cartan.affine_type import MAX_RANK, AffineType
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.exceptional import NODES, Exceptional
from sage_kmn.formulas.paper.barred import ENDS, BarredRow
from sage_kmn.formulas.paper.cyclic import CyclicRow
from sage_kmn.formulas.patterns.pattern import KINDS, Pattern
from sage_kmn.formulas.rectangles.rectangle import Rectangle
from sage_kmn.formulas.rows.triality import TrialityRow

#: A class, the families of types that it serves, and its nodes in a type.
REGISTRY: list[tuple[type[KRCrystal], Collection[str], Callable[[AffineType], Sequence[int]]]] = [
    (CyclicRow, ["A_n^(1)"], lambda X: [1]),
    (BarredRow, ENDS, lambda X: [1]),
    (TrialityRow, ["D_4^(3)"], lambda X: [1]),
    (Rectangle, ["A_n^(1)"], lambda X: range(2, X.n + 1)),
    (Pattern, KINDS, lambda X: range(2, X.n + 1)),
    (Exceptional, NODES, lambda X: NODES[X.family]),
]

_MAX_COORDINATES = 10 * MAX_RANK


def _kinds(affine_type: AffineType) -> list[tuple[type[KRCrystal], Sequence[int]]]:
    return [
        (kind, nodes(affine_type)) for kind, names, nodes in REGISTRY if affine_type.family in names
    ]


def has_crystals(affine_type: AffineType) -> bool:
    """Whether the type has a closed form at some node, at least under the standard labels."""
    return bool(_kinds(affine_type))


def has_closed_form(affine_type: AffineType, r: int) -> bool:
    return not affine_type.relabelling and any(r in nodes for _, nodes in _kinds(affine_type))


@cached()
def kr_crystal(affine_type: AffineType, r: int, width: int) -> KRCrystal:
    """Return B^{r,width}. All its users share this object, and so its recorded programs."""
    n, kinds = affine_type.n, _kinds(affine_type)
    if not kinds:
        raise ValueError(
            f"the rank of {affine_type} is too small for a coordinate crystal; take A_1^(1), which "
            "has the same Cartan matrix"
        )
    if affine_type.relabelling:
        raise NotImplementedError(
            f"the relabelled type {affine_type} has no coordinate crystal; take "
            f"{affine_type.standard}"
        )
    if r > n:
        raise ValueError(f"r must be a node from 1 to {n} of {affine_type}, not {r}")
    if r * ((1 + (affine_type.family != "A_n^(1)")) * n + 2 - r) > _MAX_COORDINATES:
        raise ValueError(f"the limit is {_MAX_COORDINATES:,} coordinates; take a lower rank")
    for kind, nodes in kinds:
        if r in nodes:
            return kind(affine_type, r, width)
    listed = ", ".join(map(str, sorted(node for _, nodes in kinds for node in nodes)))
    raise NotImplementedError(
        f"in the exceptional type {affine_type} there are coordinates only for r = {listed}; for "
        f"r = {r} take crystals.KirillovReshetikhin(..., model='RC'), which one_dimensional_sums, "
        "restricted_sums and energy_function accept, as do R_matrix and local_energy_function at "
        "width 1"
    )


def default_node(affine_type: AffineType) -> int:
    """Return the node of the smallest perfect crystals in closed form."""
    return next((nodes[0] for _, nodes in _kinds(affine_type) if nodes), 1)


def perfect_crystal(affine_type: AffineType, level: int, r: int | None = None) -> KRCrystal:
    r = r or default_node(affine_type)
    return kr_crystal(affine_type, r, affine_type.width(level, r))
