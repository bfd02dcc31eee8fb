"""Passing between Lusztig data and Sage's tableaux, by whole strings on their letters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement

from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.graph import Graph, GraphProduct, Vertex
from sage_kmn.kernels.integers import Vector


def _letters(tensor: Any) -> Iterator[Any]:
    """Yield the letters of a tableau, after its spin column if it has one."""
    for factor in (
        tensor if isinstance(tensor, (tuple, TensorProductOfCrystalsElement)) else [tensor]
    ):
        yield from (
            _letters(factor) if isinstance(factor, TensorProductOfCrystalsElement) else [factor]
        )


def _refilled(tensor: Any, letters: Iterator[Any]) -> Any:
    if not isinstance(tensor, TensorProductOfCrystalsElement):
        return next(letters)
    return type(tensor)(tensor.parent(), list=[_refilled(factor, letters) for factor in tensor])


class Transport:
    """Given the ``highest`` tableaux. One arrow of the crystal is ``scale`` arrows on letters."""

    def __init__(self, adapter: Adapter, highest: list[Any], scale: int) -> None:
        self._adapter, self._crystal, self._scale = adapter, adapter.crystal, scale
        self._graph = Graph(adapter.n)
        by_weight = {self._crystal.weight(x)[1:]: x for x in self._crystal.highest_elements()}
        self._from_letters: dict[tuple[Any, ...], Vector] = {}
        self._tableaux: dict[Vector, tuple[Any, tuple[Vertex, ...]]] = {}
        for tableau in highest:
            letters = self._vertices(tableau)
            counts, nodes = Counter(letters).items(), self._crystal.classical_nodes
            weight = (sum(k * (v.phi[i] - v.epsilon[i]) for v, k in counts) // scale for i in nodes)
            self._from_letters[tuple(_letters(tableau))] = x = by_weight[tuple(weight)]
            self._tableaux[x] = tableau, letters

    def _vertices(self, tableau: Any) -> tuple[Vertex, ...]:
        return tuple(map(self._graph.vertex, _letters(tableau)))

    def read(self, tableau: Any) -> Vector:
        letters = self._vertices(tableau)
        highest, steps = GraphProduct([self._graph] * len(letters)).raised(letters)
        x = self._from_letters.get(tuple(vertex.element for vertex in highest))
        if x is None or any(k % self._scale for _, k in steps):
            raise self._adapter.foreign([vertex.element for vertex in letters])
        return self._crystal.lower_back(x, [(i, k // self._scale) for i, k in steps])

    def write(self, x: Vector) -> Any:
        highest, steps = self._crystal.to_highest(x, self._crystal.classical_nodes)
        tableau, letters = self._tableaux[highest]
        if not steps:
            return tableau
        product = GraphProduct([self._graph] * len(letters))
        letters = product.lowered(letters, [(i, k * self._scale) for i, k in steps])
        return _refilled(tableau, (vertex.element for vertex in letters))
