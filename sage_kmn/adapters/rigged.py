"""
The energy and the R-matrix of any of Sage's B^{r,s}, through rigged configurations.

Both commute with the classical operators, so a product is first raised to its classically highest
element. There the energy is the cocharge of the complemented rigging, and the R-matrix leaves the
rigged configuration as it is. Factors are in Sage's order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations

from sage_kmn._support.caches import MANY, cached
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.graph import GraphProduct, Vertex, from_highest_pairs
from sage_kmn.adapters.tableaux import filled_product, from_filled, to_filled


def energy_of(configuration: Any) -> int:
    highest = configuration.to_highest_weight(
        configuration.parent().cartan_type().classical().index_set()
    )
    return int(highest[0].complement_rigging().cocharge())


@cached()
def _configuration(adapters: tuple[Adapter, ...], highest: tuple[Vertex, ...]) -> Any:
    tableaux = [to_filled(adapter, vertex.element) for adapter, vertex in zip(adapters, highest)]
    return filled_product(tableaux).to_rigged_configuration()


def _is_maximal(adapters: Sequence[Adapter], highest: Sequence[Vertex]) -> bool:
    return all(v.element == m.maximal for m, v in zip(adapters, highest))


@cached()
def _highest_energies(adapters: tuple[Adapter, ...]) -> Callable[[tuple[Vertex, ...]], int]:
    return cached(MANY)(
        lambda highest: (
            0 if _is_maximal(adapters, highest) else energy_of(_configuration(adapters, highest))
        )
    )


def _vertices(adapters: Sequence[Adapter], elements: Sequence[Any]) -> tuple[Vertex, ...]:
    return tuple([adapter.vertex(b) for adapter, b in zip(adapters, elements)])


def _product(adapters: Sequence[Adapter]) -> GraphProduct:
    return GraphProduct([adapter.graph for adapter in adapters])


def product_energy(adapters: tuple[Adapter, ...], elements: Sequence[Any]) -> int:
    return _highest_energies(adapters)(_product(adapters).raised(_vertices(adapters, elements))[0])


class ByRiggedConfigurations:
    name = "through rigged configurations"

    def __init__(self, first: Adapter, second: Adapter) -> None:
        self._adapters = first, second
        self._exchanged = cached(MANY)(self._exchanged_highest)
        self._product = _product(self._adapters)
        self._energy = from_highest_pairs((first.graph, second.graph), self._energy_of_highest)

    def _exchanged_highest(self, highest: tuple[Vertex, ...]) -> tuple[Vertex, ...]:
        first, second = self._adapters
        if first is second:
            return highest
        if _is_maximal(self._adapters, highest):
            return highest[::-1]
        configuration = _configuration(self._adapters, highest)
        home = configuration.parent()
        exchanged = RiggedConfigurations(home.cartan_type(), home.dims[::-1])(
            partition_list=[list(partition) for partition in configuration],
            rigging_list=[list(partition.rigging) for partition in configuration],
        )
        tableaux = exchanged.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        return tuple(m.graph.vertex(from_filled(m, b)) for m, b in zip((second, first), tableaux))

    def _energy_of_highest(self, *highest: Vertex) -> int:
        first, second = self._adapters
        own = product_energy((second,), [highest[1].element])
        if first.components > 1:
            own += product_energy((first,), [self._exchanged(highest)[1].element])
        return _highest_energies(self._adapters)(highest) - own

    def energy(self, a: Any, b: Any) -> int:
        return self._energy(*_vertices(self._adapters, (a, b)))

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        highest, steps = self._product.raised(_vertices(self._adapters, (a, b)))
        exchanged = _product(self._adapters[::-1]).lowered(self._exchanged(highest), steps)
        return [vertex.element for vertex in exchanged]
