"""What our maps have in common, and the isomorphism onto Sage's crystal."""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage.all import Hom
from sage.categories.crystals import CrystalMorphism, Crystals
from sage.structure.element import parent

from sage_kmn._support.limits import require_walk
from sage_kmn._support.progress import Progress
from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import Adapter, CoordinateAdapter
from sage_kmn.adapters.sage_methods import default_tensor_order
from sage_kmn.adapters.tableaux import LSPathAdapter, has_default_model
from sage_kmn.formulas.letter_counts import LetterCounts


class Canonical:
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
        return isinstance(other, Canonical) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key())

    def __bool__(self) -> bool:
        return True


class Isomorphism(Canonical, CrystalMorphism):
    """Its predicates are checked on every element, as Sage's are."""

    def _checked(self, name: str) -> bool:
        advice = "check a sample with cross_check(samples=1000)"
        require_walk(self.domain().cardinality(), f"{name}()", advice)
        with default_tensor_order(), Progress(name):
            return bool(getattr(Crystals().morphism_class, name).f(self))

    def is_embedding(self) -> bool:
        return self._checked("is_embedding")

    def is_strict(self) -> bool:
        return self._checked("is_strict")

    def is_surjective(self) -> bool:
        return self.is_embedding() and self.domain().cardinality() == self.codomain().cardinality()

    def is_isomorphism(self) -> bool:
        return self.is_surjective() and self.is_strict()

    def __invert__(self) -> Any:
        return self.inverse()


class RowIsomorphism(Isomorphism):
    r"""
    The isomorphism between a coordinate crystal and Sage's `B^{r,s}`, in either direction.

    Where Sage's model has no 0-arrows, it is a morphism of classical crystals.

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

    def __init__(self, source: Adapter, target: Adapter) -> None:
        self._source, self._target = source, target
        cartan_type = source.parent.cartan_type()
        is_affine = has_default_model(source) or any(
            isinstance(adapter, LSPathAdapter) for adapter in (source, target)
        )
        nodes = cartan_type if is_affine else cartan_type.classical()
        CrystalMorphism.__init__(self, Hom(source.parent, target.parent), nodes)

    def _repr_type(self) -> str:
        return f"{self.cartan_type()} Crystal"

    def _repr_defn(self) -> str:
        if isinstance(self._source.crystal, LetterCounts):
            return "each coordinate counts one letter of the row"
        return "the same strings lead down from the highest weight elements"

    def _call_(self, x: Any) -> Any:
        if isinstance(x, (list, tuple, str)) and self._is_forward():
            x = self.domain()(x)
        if parent(x) is not self.domain():
            raise ValueError(f"{x!r} is not an element of {the(self.domain())}")
        return self._target.element(self._source.coordinates(x))

    def _is_forward(self) -> bool:
        return isinstance(self._source, CoordinateAdapter)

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
