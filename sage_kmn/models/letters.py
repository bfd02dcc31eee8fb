"""Passing between Lusztig data and Sage's tableaux, by whole strings on their letters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement

from sage_kmn.formulas.nodes import back, classical, to_end
from sage_kmn.kernels.integers import Vector
from sage_kmn.models.graph import Graph, Vertex, lowered, raised
from sage_kmn.models.model import Model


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
    """An arrow of the crystal is ``scale`` arrows on the letters of its ``tableaux``."""

    def __init__(self, model: Model, tops: list[Any], scale: int) -> None:
        self._model, self._form, self._scale = model, model.form, scale
        self._graph = Graph(model.n)
        by_weight = {self._form.weight(top)[1:]: top for top in self._form.tops()}
        self._from_letters: dict[tuple[Any, ...], Vector] = {}
        self._tableaux: dict[Vector, tuple[Any, tuple[Vertex, ...]]] = {}
        for tableau in tops:
            letters = self._vertices(tableau)
            counts = Counter(letters).items()
            weight = (
                sum(k * (v.lengths[2 * i] - v.lengths[2 * i + 1]) for v, k in counts) // scale
                for i in range(1, model.n + 1)
            )
            self._from_letters[tuple(_letters(tableau))] = top = by_weight[tuple(weight)]
            self._tableaux[top] = tableau, letters

    def _vertices(self, tableau: Any) -> tuple[Vertex, ...]:
        return tuple(map(self._graph.__getitem__, _letters(tableau)))

    def read(self, tableau: Any) -> Vector:
        letters = self._vertices(tableau)
        top, word = raised(letters) if letters else ((), [])
        top = tuple(vertex.element for vertex in top)  # The graph may have forgotten a vertex.
        if top not in self._from_letters or any(count % self._scale for _, count in word):
            raise self._model.foreign([vertex.element for vertex in letters])
        steps = [(i, count // self._scale) for i, count in word]
        return back(classical(self._form.lowering), self._from_letters[top], steps)

    def write(self, x: Vector) -> Any:
        top, word = to_end(classical(self._form.raising), x)
        tableau, letters = self._tableaux[top]
        if not word:
            return tableau
        letters = lowered(letters, [(i, count * self._scale) for i, count in word])
        return _refilled(tableau, (vertex.element for vertex in letters))
