"""The three ways to the local energy and the R-matrix of two crystals, in Sage's tensor order."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any, Protocol

from sage.categories.loop_crystals import KirillovReshetikhinCrystals, LocalEnergyFunction

from sage_kmn._support.progress import Progress
from sage_kmn._support.typeset import the
from sage_kmn.formulas.pairs import pair_of
from sage_kmn.models.door import model_of
from sage_kmn.models.model import Model, OwnModel
from sage_kmn.models.rigged import RiggedWay
from sage_kmn.models.sage_methods import default_tensor_order, tensor_element


class Way(Protocol):
    #: Follows "computed".
    name: str

    def energy(self, a: Any, b: Any) -> int: ...

    def r_matrix(self, a: Any, b: Any) -> list[Any]: ...


class ClosedWay:
    name = "in closed form"

    def __init__(self, first: Model, second: Model) -> None:
        self.first, self.second = first, second
        #: In the paper's order.
        self.pair = pair_of(second.form, first.form)

    def energy(self, a: Any, b: Any) -> int:
        return self.pair.energy(self.second.coordinates(b), self.first.coordinates(a))

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        first, second = self.first, self.second
        y, x = self.pair.r_matrix(second.coordinates(b), first.coordinates(a))
        return [second.element(x), first.element(y)]


class SagesWay:
    """Sage's search of the crystal graph."""

    name = "by Sage's own method"

    def __init__(self, first: Any, second: Any) -> None:
        self._first, self._second = first, second
        self._is_sages = hasattr(first, "R_matrix") and not isinstance(model_of(first), OwnModel)

    @cached_property
    def _r_matrix(self) -> Any:
        if self._is_sages:
            return self._first.R_matrix(self._second)
        return KirillovReshetikhinCrystals().parent_class.R_matrix.f(self._first, self._second)

    @cached_property
    def _energy(self) -> Any:
        if self._is_sages:
            return self._first.local_energy_function(self._second)
        if not hasattr(self._first, "R_matrix"):
            raise NotImplementedError(
                f"Sage has no local energy function on {the(self._first)}; take "
                "crystals.KirillovReshetikhin in its default model"
            )
        return LocalEnergyFunction(self._first, self._second)

    def _value(self, name: str, a: Any, b: Any) -> Any:
        with default_tensor_order(), Progress("Sage's search of the crystal"):
            function = getattr(self, name)
            return function(tensor_element(function.domain(), (a, b)))

    def energy(self, a: Any, b: Any) -> int:
        return self._value("_energy", a, b)

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        return list(self._value("_r_matrix", a, b))


@lru_cache(maxsize=256)
def way_of(first: Any, second: Any) -> Way:
    """Return the fastest way for two crystals of one type."""
    left, right = model_of(first), model_of(second)
    if left is None or right is None:
        return SagesWay(first, second)
    return (ClosedWay if left.is_closed and right.is_closed else RiggedWay)(left, right)
