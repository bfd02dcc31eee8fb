"""Passing Cartan types and weights between Sage and the formulas."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, CartanType, UniqueRepresentation
from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.combinat.root_system.root_system import RootSystem
from sage.combinat.root_system.weight_space import WeightSpaceElement
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement

from sage_kmn.formulas.families import FAMILIES
from sage_kmn.kernels.integers import Vector, integers
from sage_kmn.notation.affine_type import EXCEPTIONAL, SUPPORTED, AffineType, from_parts, from_text
from sage_kmn.sums.classical import ClassicalRoots


@lru_cache(maxsize=256)
def sage_type(affine_type: AffineType) -> Any:
    return CartanType(list(affine_type.kac))


@lru_cache(maxsize=256)
def comarks(affine_type: AffineType) -> Vector:
    """Return the levels of the fundamental weights."""
    marks = sage_type(affine_type).dual().a()
    return tuple(int(marks[i]) for i in range(affine_type.n + 1))


def _from_sage(cartan_type: Any) -> AffineType:
    if cartan_type.is_finite():
        raise ValueError(
            f"{cartan_type} is a finite type; take an affine one, such as its .affine()"
        )
    if cartan_type.is_affine():
        n = int(cartan_type.rank()) - 1
        for family in FAMILIES:
            candidate = AffineType(family, n)
            try:
                found = sage_type(candidate) == cartan_type
            except ValueError:  # Sage has no such type at this rank.
                continue
            if found:
                return from_parts(*candidate.kac)
        if cartan_type.classical().type() in ("E", "F", "G"):
            raise NotImplementedError(EXCEPTIONAL)
        if "relabelled" in repr(cartan_type):
            raise NotImplementedError(
                f"the relabelled type {cartan_type} is not supported; take Sage's standard labels"
            )
    raise NotImplementedError(f"the type {cartan_type} is not supported; {SUPPORTED}")


def read_type(value: Any) -> AffineType:
    """Return the type that a user means. No text reaches Sage, which would evaluate it."""
    if isinstance(value, AffineType):
        return value
    if isinstance(value, str):
        return from_text(value)
    if isinstance(value, (list, tuple)):
        if len(value) == 1:
            return read_type(value[0])
        if len(value) in (2, 3) and isinstance(value[0], str):
            return from_parts(*value)
    elif isinstance(value, (CartanType_abstract, RootSystem)):
        # Dynkin diagrams, Cartan matrices and root systems know their type.
        return _from_sage(value.cartan_type() if hasattr(value, "cartan_type") else value)
    raise TypeError(f"{value!r} is not an affine type; write it like ['D', 4, 1] or 'D_4^(1)'")


def in_basis(lattice: Any, coefficients: Any, first: int = 0) -> Any:
    """Return the sum of ``coefficients`` times the basis vectors from ``first`` on."""
    ring = lattice.base_ring()
    return lattice._from_dict(
        {i: ring(c) for i, c in enumerate(coefficients, first) if c}, remove_zeros=False
    )


class Weight(NamedTuple):
    """An affine weight: its type, and its coefficients of the Lambda_i and of Sage's ``delta``."""

    affine_type: AffineType
    coefficients: Vector
    delta: Any = 0

    @property
    def level(self) -> int:
        return sum(c * m for c, m in zip(comarks(self.affine_type), self.coefficients))

    def to_sage(self) -> Any:
        """Return it in the extended weight lattice, or space if the delta part is fractional."""
        system = sage_type(self.affine_type).root_system()
        realization = system.weight_lattice if self.delta in ZZ else system.weight_space
        lattice = realization(extended=True)
        delta = lattice.base_ring()(self.delta) * lattice.monomial("delta")
        return in_basis(lattice, self.coefficients) + delta


def read_weight(value: Any, expected: AffineType | None = None) -> Weight:
    """Return an integral weight, from a Sage weight or from coefficients for ``expected``."""
    if not isinstance(value, WeightSpaceElement):
        if expected is None or isinstance(value, IndexedFreeModuleElement):
            raise TypeError(
                f"{value!r} is not an element of an affine weight lattice or weight space; give "
                "one, or a type and the coefficients of Lambda_0, ..., Lambda_n"
            )
        coefficients = integers(value, "the coefficients of an integral weight")
        if len(coefficients) != expected.n + 1:
            raise ValueError(
                f"wrong length: a weight of {expected} has {expected.n + 1} coefficients, "
                f"not {len(coefficients)}"
            )
        return Weight(expected, coefficients)
    system = value.parent().root_system
    affine_type = read_type(system)
    if system.dual_side:
        raise TypeError(f"{value} is a coweight; give an element of a weight lattice or space")
    if expected not in (None, affine_type):
        raise ValueError(f"the weight {value} is of type {affine_type}, not of type {expected}")
    coefficients = tuple(value[i] for i in range(affine_type.n + 1))
    if not all(c in ZZ for c in coefficients):
        raise ValueError(f"the weight {value} is not integral: its coefficients must be integers")
    delta = QQ(value["delta"])
    return Weight(affine_type, tuple(map(int, coefficients)), int(delta) if delta in ZZ else delta)


def dominant_weight(value: Any, expected: AffineType | None = None) -> Weight:
    """Return a dominant integral weight of positive level."""
    weight = read_weight(value, expected)
    if min(weight.coefficients) < 0:
        raise ValueError(
            f"the weight {weight.to_sage()} is not dominant: no coefficient may be negative"
        )
    if not weight.level:
        raise ValueError("the weight has level 0; give one with a positive coefficient")
    return weight


class OfHighestWeight(UniqueRepresentation):
    """One object for each dominant weight, given as Sage's or by a type and its coefficients."""

    _weight: Weight

    @staticmethod
    def __classcall__(cls: Any, weight: Any, coefficients: Any = None) -> Any:
        if coefficients is not None:
            weight = dominant_weight(coefficients, read_type(weight))
        elif not isinstance(weight, Weight):
            weight = dominant_weight(weight)
        return UniqueRepresentation.__classcall__(cls, weight)

    def __reduce__(self) -> tuple[Any, ...]:
        affine_type, coefficients, delta = self._weight
        # Not `type(self)`, which for a parent is a class that Sage has made.
        public_class = next(c for c in type(self).__mro__ if OfHighestWeight in c.__bases__)
        return public_class, (self._weight.to_sage(),) if delta else (affine_type.kac, coefficients)


@lru_cache(maxsize=32)
def classical_roots(affine_type: AffineType) -> ClassicalRoots:
    return ClassicalRoots(affine_type.row(1))
