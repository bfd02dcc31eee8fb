"""The algorithms for the local energy and the R-matrix of two crystals, in Sage's order."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Protocol

from sage.categories.loop_crystals import KirillovReshetikhinCrystals, LocalEnergyFunction

from sage_kmn._support.caches import cached
from sage_kmn._support.progress import Progress
from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import Adapter, CoordinateAdapter
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.rigged import ByRiggedConfigurations
from sage_kmn.adapters.sage_methods import default_tensor_order, tensor_element
from sage_kmn.formulas.pairs import pair_of


class Algorithm(Protocol):
    #: How a map says that it is computed.
    name: str

    def energy(self, a: Any, b: Any) -> int: ...

    def r_matrix(self, a: Any, b: Any) -> list[Any]: ...


class InClosedForm:
    name = "in closed form"

    def __init__(self, first: Adapter, second: Adapter) -> None:
        self.first, self.second = first, second
        #: In the paper's order.
        self.pair = pair_of(second.crystal, first.crystal)

    def energy(self, a: Any, b: Any) -> int:
        return self.pair.energy(self.second.coordinates(b), self.first.coordinates(a))

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        first, second = self.first, self.second
        y, x = self.pair.r_matrix(second.coordinates(b), first.coordinates(a))
        return [second.element(x), first.element(y)]


class BySageSearch:
    """Sage's search of the crystal graph."""

    name = "by Sage's own method"

    def __init__(self, first: Any, second: Any) -> None:
        self._first, self._second = first, second
        self._has_sage_methods = hasattr(first, "R_matrix") and not isinstance(
            adapter_of(first), CoordinateAdapter
        )

    @cached_property
    def _r_matrix(self) -> Any:
        if self._has_sage_methods:
            return self._first.R_matrix(self._second)
        return KirillovReshetikhinCrystals().parent_class.R_matrix.f(self._first, self._second)

    @cached_property
    def _energy(self) -> Any:
        if self._has_sage_methods:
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


@cached()
def algorithm_for(first: Any, second: Any) -> Algorithm:
    """Return the fastest algorithm for two crystals of one type."""
    left, right = adapter_of(first), adapter_of(second)
    if left is None or right is None:
        return BySageSearch(first, second)
    return (
        InClosedForm if left.has_closed_form and right.has_closed_form else ByRiggedConfigurations
    )(left, right)
