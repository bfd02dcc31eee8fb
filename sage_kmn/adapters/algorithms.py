"""The algorithms for the local energy and the R-matrix of two crystals, in Sage's order."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Protocol

from sage.categories.loop_crystals import KirillovReshetikhinCrystals, LocalEnergyFunction

from sage_kmn._support.caches import by_identity, cached
from sage_kmn._support.progress import Progress
from sage_kmn.adapters.adapter import Adapter, CoordinateAdapter
from sage_kmn.adapters.graph import from_highest_pairs
from sage_kmn.adapters.listed import known_size, listed_adapter
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.rigged import ByRiggedConfigurations
from sage_kmn.adapters.sage_methods import default_tensor_order, tensor_element
from sage_kmn.adapters.tableaux import has_tableaux
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.formulas.pairs import pair_of
from sage_kmn.formulas.search import require_search, search
from sage_kmn.kernels.integers import Array

_FEW_ELEMENTS = 64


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


class OnFewPairs(InClosedForm):
    """Two small crystals of Sage's. Walking to the few highest pairs spares the recording."""

    def __init__(self, first: Adapter, second: Adapter) -> None:
        super().__init__(first, second)
        closed_form = super().energy
        self._energy = from_highest_pairs(
            (first.graph, second.graph), lambda a, b: closed_form(a.element, b.element)
        )
        self._first, self._second = (by_identity(m.vertex) for m in (first, second))

    def energy(self, a: Any, b: Any) -> int:
        return self._energy(self._first(a), self._second(b))


class ByArraySearch:
    name = "by a search of the listed crystals"

    def __init__(self, first: Any, second: Any) -> None:
        require_search(known_size(first) or 1, known_size(second) or 1)
        self.first, self.second = listed_adapter(first), listed_adapter(second)
        require_search(self.first.crystal.width, self.second.crystal.width)

    @cached_property
    def tables(self) -> tuple[Array, Array]:
        """R and the local energy, with a row for each element of the second crystal."""
        return search(self.second.crystal, self.first.crystal)

    def _entry(self, table: int, a: Any, b: Any) -> int:
        return int(self.tables[table][self.second.coordinates(b) + self.first.coordinates(a)])

    def energy(self, a: Any, b: Any) -> int:
        return self._entry(1, a, b)

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        y, x = divmod(self._entry(0, a, b), self.second.crystal.width)
        return [self.second.element((x,)), self.first.element((y,))]


class BySageSearch:
    """Sage's search of the crystal graph, for two crystals that have an ``R_matrix`` method."""

    name = "by Sage's own method"

    def __init__(self, first: Any, second: Any) -> None:
        self._first, self._second = first, second
        # The methods of a coordinate crystal would lead back here.
        self._has_sage_methods = not isinstance(adapter_of(first), CoordinateAdapter)

    @cached_property
    def _r_matrix(self) -> Any:
        if self._has_sage_methods:
            return self._first.R_matrix(self._second)
        return KirillovReshetikhinCrystals().parent_class.R_matrix.f(self._first, self._second)

    @cached_property
    def _energy(self) -> Any:
        if self._has_sage_methods:
            return self._first.local_energy_function(self._second)
        return LocalEnergyFunction(self._first, self._second)

    def _value(self, name: str, a: Any, b: Any) -> Any:
        with default_tensor_order(), Progress("Sage's search of the crystal"):
            function = getattr(self, name)
            return function(tensor_element(function.domain(), (a, b)))

    def energy(self, a: Any, b: Any) -> int:
        return self._value("_energy", a, b)

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        return list(self._value("_r_matrix", a, b))


def _is_small(adapter: Adapter) -> bool:
    """Whether it is a small crystal of Sage's, whose formula is a long one."""
    if isinstance(adapter, CoordinateAdapter) or isinstance(adapter.crystal, LetterCounts):
        return False
    return adapter.width == 1 and adapter.n < 8 and adapter.size <= _FEW_ELEMENTS


@cached()
def algorithm_for(first: Any, second: Any) -> Algorithm:
    """Return the fastest algorithm for two crystals of one type."""
    left, right = adapter_of(first), adapter_of(second)
    if left and right:
        if left.has_closed_form and right.has_closed_form:
            is_few = all(map(_is_small, (left, right)))
            return (OnFewPairs if is_few else InClosedForm)(left, right)
        if not (lacking := [adapter for adapter in (left, right) if not has_tableaux(adapter)]):
            return ByRiggedConfigurations(left, right)
        if wide := [a for a in lacking if a.width > 1 and not isinstance(a, CoordinateAdapter)]:
            raise NotImplementedError(
                f"Sage has neither tableaux nor 0-arrows for {wide[0].name}, and so there is no "
                "R-matrix or local energy here; take width 1, or two crystals in closed form, or "
                "energy_function of a rigged configuration"
            )
    try:
        algorithm = ByArraySearch(first, second)
    except ValueError:
        if hasattr(first, "R_matrix") and hasattr(second, "R_matrix") and not (left and right):
            return BySageSearch(first, second)  # It need not list the whole product.
        raise
    algorithm.tables  # noqa: B018  (A crystal without an energy function is refused now.)
    return algorithm
