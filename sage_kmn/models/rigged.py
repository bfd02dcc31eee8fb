"""
The energy and the R-matrix of any of Sage's B^{r,s}, through rigged configurations.

Both commute with the classical operators, so a product is first raised to its classically highest
element. There the energy is the cocharge of the complemented rigging, and the R-matrix leaves the
rigged configuration as it is. Factors are in Sage's order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations

from sage_kmn.formulas.nodes import strings
from sage_kmn.models.graph import Vertex, lowered, operators, raised
from sage_kmn.models.model import Model, remembered
from sage_kmn.models.tableaux import filled_product, from_filled, to_filled

_REMEMBERED_PAIRS = 1 << 17


def energy_of(configuration: Any) -> int:
    top = configuration.to_highest_weight(
        configuration.parent().cartan_type().classical().index_set()
    )
    return int(top[0].complement_rigging().cocharge())


@lru_cache(maxsize=256)
def _configuration(models: tuple[Model, ...], top: tuple[Vertex, ...]) -> Any:
    tableaux = [to_filled(model, vertex.element) for model, vertex in zip(models, top)]
    return filled_product(tableaux).to_rigged_configuration()


def _is_maximal(models: Sequence[Model], top: Sequence[Vertex]) -> bool:
    return all(v.element == m.maximal for m, v in zip(models, top))


@lru_cache(maxsize=256)
def _top_energies(models: tuple[Model, ...]) -> Callable[[tuple[Vertex, ...]], int]:
    return remembered(
        lambda top: 0 if _is_maximal(models, top) else energy_of(_configuration(models, top))
    )


def _vertices(models: Sequence[Model], elements: Sequence[Any]) -> tuple[Vertex, ...]:
    for model, b in zip(models, elements):
        model.address(b)  # refuses what is not an element
    return tuple([model.graph[b] for model, b in zip(models, elements)])


def product_energy(models: tuple[Model, ...], elements: Sequence[Any]) -> int:
    return _top_energies(models)(raised(_vertices(models, elements))[0])


class RiggedWay:
    name = "through rigged configurations"

    def __init__(self, first: Model, second: Model) -> None:
        self._models = first, second
        self._exchanged = remembered(self._exchanged_top)
        self._energies: dict[tuple[Vertex, ...], int] = {}

    def _exchanged_top(self, top: tuple[Vertex, ...]) -> tuple[Vertex, ...]:
        first, second = self._models
        if first is second:
            return top
        if _is_maximal(self._models, top):
            return top[::-1]
        configuration = _configuration(self._models, top)
        home = configuration.parent()
        exchanged = RiggedConfigurations(home.cartan_type(), home.dims[::-1])(
            partition_list=[list(partition) for partition in configuration],
            rigging_list=[list(partition.rigging) for partition in configuration],
        )
        tableaux = exchanged.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        return tuple(m.graph[from_filled(m, b)] for m, b in zip((second, first), tableaux))

    def _energy_of_top(self, top: tuple[Vertex, ...]) -> int:
        first, second = self._models
        own = product_energy((second,), [top[1].element])
        if first.layers > 1:
            own += product_energy((first,), [self._exchanged(top)[1].element])
        return _top_energies(self._models)(top) - own

    def energy(self, a: Any, b: Any) -> int:
        known, met = self._energies, [_vertices(self._models, (a, b))]
        ascent = strings(operators(self._models[0].n, True), met[0])
        while (value := known.get(met[-1])) is None and (step := next(ascent, None)):
            met.append(step[2])
        if value is None:
            value = self._energy_of_top(met[-1])
        if len(known) > _REMEMBERED_PAIRS:
            known.clear()
        known.update(dict.fromkeys(met, value))
        return value

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        top, word = raised(_vertices(self._models, (a, b)))
        return [vertex.element for vertex in lowered(self._exchanged(top), word)]
