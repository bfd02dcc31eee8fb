"""Passing Cartan types and weights between Sage's objects and our tuples."""

from __future__ import annotations

from contextlib import suppress
from operator import mul
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, CartanType, UniqueRepresentation
from sage.categories.highest_weight_crystals import HighestWeightCrystals
from sage.combinat.root_system import type_dual
from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.combinat.root_system.root_system import RootSystem
from sage.combinat.root_system.weight_space import WeightSpaceElement
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement

from sage_kmn._support.caches import cached
from sage_kmn.cartan.affine_type import AffineType, from_parts
from sage_kmn.cartan.numbers import integers
from sage_kmn.cartan.type_text import from_text
from sage_kmn.cartan.weight_text import weight_from_text
from sage_kmn.kernels.integers import Vector


def sage_value(value: Any) -> Any:
    """Return a Python integer as Sage's, and anything else as it is."""
    return ZZ(value) if isinstance(value, int) else value


@cached()
def sage_type(affine_type: AffineType) -> Any:
    # Sage's unique objects keep their first caller's arguments, so these must be its own integers.
    standard = CartanType(list(map(sage_value, affine_type.kac)))
    if affine_type.dual:
        standard = standard.dual()
    labels = affine_type.relabelling
    return standard.relabel(dict(enumerate(map(sage_value, labels)))) if labels else standard


def stored_type(affine_type: AffineType) -> Any:
    """Return what a pickle holds of a type."""
    if affine_type.relabelling:
        return sage_type(affine_type)
    return str(affine_type) if affine_type.dual else affine_type.kac


def _from_sage(cartan_type: Any) -> AffineType:
    if cartan_type.is_finite():
        raise ValueError(
            f"{cartan_type} is a finite type; take an affine one, such as its .affine()"
        )
    if not cartan_type.is_affine():
        raise ValueError(
            "this Cartan type is indefinite or decomposable; take an affine one, such as 'D4~'"
        )
    if relabelling := getattr(cartan_type, "_relabelling", None):
        labels = {old: int(new) if new in ZZ else new for old, new in relabelling.items()}
        return _from_sage(cartan_type._type).relabelled(labels)
    if isinstance(cartan_type, type_dual.CartanType):
        return _from_sage(cartan_type.dual()).dualised()
    with suppress(TypeError, NotImplementedError):
        return from_parts(*cartan_type)
    raise NotImplementedError(f"the type {cartan_type} is not supported; give it by its name")


_of_unique = cached()(_from_sage)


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
        known = value.cartan_type() if hasattr(value, "cartan_type") else value
        return (_of_unique if isinstance(known, UniqueRepresentation) else _from_sage)(known)
    raise TypeError(f"{value!r} is not an affine type; write it like ['D', 4, 1] or 'D_4^(1)'")


def in_basis(lattice: Any, coefficients: Any, first: int = 0) -> Any:
    """Return the sum of ``coefficients`` times the basis vectors from ``first`` on."""
    return _in_lattice(lattice, enumerate(coefficients, first))


def _in_lattice(lattice: Any, terms: Any) -> Any:
    ring = lattice.base_ring()
    return lattice._from_dict({i: ring(c) for i, c in terms if c}, remove_zeros=False)


@cached()
def _extended(affine_type: AffineType, integral: bool) -> Any:
    system = sage_type(affine_type).root_system()
    return (system.weight_lattice if integral else system.weight_space)(extended=True)


class Weight(NamedTuple):
    """An affine weight: its coefficients of the standard Lambda_i, and of Sage's ``delta``."""

    affine_type: AffineType
    coefficients: Vector
    delta: Any = 0

    @property
    def level(self) -> int:
        return sum(map(mul, self.affine_type.diagram.comarks, self.coefficients))

    def listed(self) -> Vector:
        """Return the coefficients in the order of the index set, as users give them."""
        return tuple(self.coefficients[i] for i in self.affine_type.nodes.values())

    def to_sage(self, lattice: Any = None) -> Any:
        """Return it in the extended weight lattice, or space if the delta part is fractional."""
        if lattice is None:
            lattice = _extended(self.affine_type, type(self.delta) is int or self.delta in ZZ)
        terms = zip(self.affine_type.labels, self.coefficients)
        return _in_lattice(lattice, [*terms, ("delta", self.delta)])


def _highest_weight(value: Any) -> Any:
    """Return the highest weight of a character, an identity or a crystal; else ``value``."""
    if isinstance(value, OfHighestWeight):
        return value._weight
    if hasattr(value, "highest_weight"):
        return value.highest_weight()
    if hasattr(value, "highest_weight_vector") and value in HighestWeightCrystals():
        return value.highest_weight_vector().weight()
    return value


def _exact(delta: Any) -> Any:
    return int(delta) if delta in ZZ else delta


def read_weight(value: Any, expected: AffineType | None = None) -> Weight:
    """Return an integral weight: Sage's, or text or coefficients for the type ``expected``."""
    if isinstance(value := _highest_weight(value), WeightSpaceElement):
        system = value.parent().root_system
        affine_type = read_type(system)
        if system.dual_side:
            raise TypeError(f"{value} is a coweight; give an element of a weight lattice or space")
        coefficients = [value[label] for label in affine_type.labels]
        if expected in (None, affine_type) and not all(c in ZZ for c in coefficients):
            raise ValueError(
                f"the weight {value} is not integral: its coefficients must be integers"
            )
        value = Weight(affine_type, tuple(map(int, coefficients)), _exact(QQ(value["delta"])))
    if isinstance(value, Weight):
        if expected not in (None, value.affine_type):
            raise ValueError(f"the weight is of type {value.affine_type}, not of type {expected}")
        return value
    if expected is None or isinstance(value, IndexedFreeModuleElement):
        raise TypeError(
            f"{value!r} is not an element of an affine weight lattice or weight space; give "
            "one, or a type and the coefficients of Lambda_0, ..., Lambda_n"
        )
    if isinstance(value, str):
        standard, delta = weight_from_text(value, expected)
        return Weight(expected, standard, _exact(QQ((delta.numerator, delta.denominator))))
    listed = integers(value, "the coefficients of an integral weight")
    return Weight(expected, expected.standard_order(listed))


def dominant_weight(value: Any, expected: AffineType | None = None, least_level: int = 1) -> Weight:
    """Return a dominant integral weight."""
    weight = read_weight(value, expected)
    if min(weight.coefficients) < 0:
        cause = f"has the negative level {weight.level}, and " * (weight.level < 0)
        raise ValueError(
            f"the weight {weight.to_sage()} {cause}is not dominant: no coefficient may be negative"
        )
    if weight.level < least_level:
        raise ValueError("the weight has level 0; give one with a positive coefficient")
    return weight


def weight_or_type(weight, coefficients=None):  # type: ignore[no-untyped-def]
    """The arguments of an :class:`OfHighestWeight`."""


class OfHighestWeight(UniqueRepresentation):
    """One object for each dominant weight, given as Sage's or by a type and its coefficients."""

    _weight: Weight
    _least_level = 1

    @staticmethod
    def __classcall__(cls: Any, weight: Any, coefficients: Any = None) -> Any:
        given, of_type = (
            (weight, None) if coefficients is None else (coefficients, read_type(weight))
        )
        checked = dominant_weight(given, of_type, cls._least_level)
        return UniqueRepresentation.__classcall__(cls, checked)

    def __reduce__(self) -> tuple[Any, ...]:
        weight = self._weight
        # Not `type(self)`, which for a parent is a class that Sage has made.
        public_class = next(c for c in type(self).__mro__ if OfHighestWeight in c.__bases__)
        if weight.delta:
            return public_class, (weight.to_sage(),)
        return public_class, (stored_type(weight.affine_type), weight.listed())
