"""The isomorphism onto Sage's crystal, the R-matrix and the local energy, as Sage maps."""

from __future__ import annotations

from functools import lru_cache
from operator import methodcaller
from typing import Any

from sage.all import ZZ, Hom, Integer
from sage.categories.crystals import CrystalMorphism
from sage.categories.map import Map
from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn.crystals.models import Model, models_of
from sage_kmn.kernels.integers import Vector


class _Canonical:
    """A map that its class, domain and codomain determine."""

    domain: Any
    codomain: Any
    _call_: Any

    def __call__(self, x: Any) -> Any:
        # Sage would wrap any object at all as a tensor, so `_call_` checks what it is given.
        return None if x is None else self._call_(x)

    def _key(self) -> tuple[Any, ...]:
        return type(self), self.domain(), self.codomain()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Canonical) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key())

    def __bool__(self) -> bool:
        return True


class _Isomorphism(_Canonical, CrystalMorphism):
    def is_isomorphism(self) -> bool:
        """Check on every element that this is a bijection that commutes with the operators."""
        sizes_agree = self.domain().cardinality() == self.codomain().cardinality()
        return bool(sizes_agree and self.is_embedding() and self.is_strict())

    def __invert__(self) -> Any:
        return self.inverse()


class RowIsomorphism(_Isomorphism):
    r"""
    The isomorphism between a coordinate crystal and Sage's `B^{1,s}`, in either direction.

    EXAMPLES::

        sage: from sage_kmn import PerfectCrystal
        sage: psi = PerfectCrystal('A2~', 2).isomorphism(); psi
        ['A', 2, 1] Crystal morphism:
          From: Coordinate crystal B^{1,2} of type A_2^(1)
          To:   Kirillov-Reshetikhin crystal of type ['A', 2, 1] with (r,s)=(1,2)
          Defn: each coordinate counts one letter of the row
        sage: psi.is_isomorphism()
        True
    """

    def __init__(self, source: Model, target: Model) -> None:
        self._source, self._target = source, target
        CrystalMorphism.__init__(self, Hom(source.crystal, target.crystal))

    def _repr_defn(self) -> str:
        return "each coordinate counts one letter of the row"

    def _call_(self, x: Any) -> Any:
        if isinstance(x, (list, tuple)) and self._is_forward():
            x = self.domain()(x)
        if parent(x) is not self.domain():
            raise ValueError(f"{x!r} is not an element of the {self.domain()}")
        return self._target.element(self._source.coordinates(x))

    def _is_forward(self) -> bool:
        return type(self._source) is Model

    def inverse(self) -> RowIsomorphism:
        r"""
        Return the inverse isomorphism.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: psi = PerfectCrystal('A2~', 2).isomorphism()
            sage: psi.inverse()(psi.codomain()(1, 3))
            (1,1,0)
        """
        return RowIsomorphism(self._target, self._source)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_forward():
            return methodcaller("isomorphism"), (self.domain(),)
        return methodcaller("inverse"), (self.inverse(),)


class _OnPairs(_Canonical):
    """A map on Sage's ``tensor([first, second])``, which is the paper's second (x) first."""

    _first: Model
    _second: Model

    def _in_paper_order(self, pair: Any) -> tuple[Vector, Vector]:
        if not (
            isinstance(pair, TensorProductOfCrystalsElement)
            and len(pair) == 2
            and parent(pair[0]) is self._first.crystal
            and parent(pair[1]) is self._second.crystal
        ):
            raise ValueError(
                f"{pair!r} is not an element of the tensor product of the {self._first.crystal} "
                f"and the {self._second.crystal}; build one with .domain()(b, b2), in this order"
            )
        return self._second.coordinates(pair[1]), self._first.coordinates(pair[0])


class RMatrix(_OnPairs, _Isomorphism):
    """The combinatorial R-matrix of two rows."""

    def __init__(self, first: Model, second: Model) -> None:
        self._first, self._second = first, second
        a, b = first.crystal, second.crystal
        CrystalMorphism.__init__(self, Hom(a.tensor(b), b.tensor(a)))

    def _repr_defn(self) -> str:
        return "the combinatorial R-matrix, in closed form"

    def _call_(self, pair: Any) -> Any:
        x, y = self._in_paper_order(pair)
        y, x = self._second.row.r_matrix(x, self._first.row, y)
        target = self.codomain()
        return target.element_class(target, [self._second.element(x), self._first.element(y)])

    def inverse(self) -> RMatrix:
        """Return the R-matrix of the two crystals in the other order."""
        return _cached_map(RMatrix, self._second, self._first)

    def __reduce__(self) -> tuple[Any, ...]:
        return R_matrix, (self._first.crystal, self._second.crystal)


class LocalEnergy(_OnPairs, Map):
    """The local energy function of two rows."""

    def __init__(self, first: Model, second: Model) -> None:
        self._first, self._second = first, second
        Map.__init__(self, Hom(first.crystal.tensor(second.crystal), ZZ))

    def _repr_(self) -> str:
        return f"Local energy function of {self._first.crystal} tensor {self._second.crystal}"

    def _call_(self, pair: Any) -> Integer:
        x, y = self._in_paper_order(pair)
        return Integer(self._second.row.sage_energy(x, self._first.row, y))

    def __reduce__(self) -> tuple[Any, ...]:
        return local_energy_function, (self._first.crystal, self._second.crystal)


@lru_cache(maxsize=64)
def _cached_map(kind: Any, first: Model, second: Model) -> Any:
    return kind(first, second)


@public
def R_matrix(K: Any, K2: Any) -> Any:
    r"""
    Return the combinatorial `R`-matrix, as ``K.R_matrix(K2)`` does, in closed form.

    This is the crystal isomorphism `K \otimes K_2 \to K_2 \otimes K`, in Sage's tensor order.
    One value costs `O(n)` operations on coordinates, and no crystal is walked.

    INPUT:

    - ``K``, ``K2`` -- rows `B^{1,s}` of one type: coordinate crystals, or Sage's
      ``crystals.KirillovReshetikhin(type, 1, s)``

    EXAMPLES::

        sage: from sage_kmn import R_matrix
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 1, 1)
        sage: K2 = crystals.KirillovReshetikhin(['D', 4, 1], 1, 2)
        sage: R = R_matrix(K, K2)
        sage: x = R.domain()(K(-2), K2(1, 2))
        sage: R(x)
        [[[1, -2]], [[2]]]
        sage: R(x) == K.R_matrix(K2)(x)
        True
    """
    return _cached_map(RMatrix, *models_of(K, K2))


@public
def local_energy_function(K: Any, K2: Any) -> Any:
    r"""
    Return the local energy, as ``K.local_energy_function(K2)`` does, in closed form.

    This is the map `K \otimes K_2 \to \mathbb{Z}`, in Sage's tensor order, that is constant on
    classical components and 0 on the product of the maximal vectors.

    INPUT:

    - ``K``, ``K2`` -- rows `B^{1,s}` of one type: coordinate crystals, or Sage's
      ``crystals.KirillovReshetikhin(type, 1, s)``

    EXAMPLES::

        sage: from sage_kmn import local_energy_function
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 1, 1)
        sage: K2 = crystals.KirillovReshetikhin(['D', 4, 1], 1, 2)
        sage: H = local_energy_function(K, K2)
        sage: x = H.domain()(K(-1), K2(1, 2))
        sage: H(x), K.local_energy_function(K2)(x)
        (2, 2)
    """
    return _cached_map(LocalEnergy, *models_of(K, K2))
