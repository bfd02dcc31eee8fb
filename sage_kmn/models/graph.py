"""The classical arrows of Sage's elements, remembered, and whole strings on their products."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from sage_kmn.formulas.nodes import Rule, Word, back, to_end
from sage_kmn.kernels.integers import Vector

_MAX_VERTICES = 1 << 15


class Vertex:
    """An element with its epsilon and phi, in which node 0 counts as 0."""

    __slots__ = ("element", "graph", "lengths", "neighbours")

    def __init__(self, element: Any, graph: Graph) -> None:
        self.element, self.graph, nodes = element, graph, range(1, graph.n + 1)
        #: At 2 i + 1 that of e_i, and at 2 i that of f_i.
        self.lengths = [
            0,
            0,
            *(int(m) for i in nodes for m in (element.phi(i), element.epsilon(i))),
        ]
        self.neighbours: dict[int, Vertex] = {}

    @property
    def epsilon(self) -> Vector:
        return tuple(self.lengths[1::2])

    @property
    def phi(self) -> Vector:
        return tuple(self.lengths[::2])

    def neighbour(self, arrow: int) -> Vertex:
        if (found := self.neighbours.get(arrow)) is None:
            step = self.element.e if arrow % 2 else self.element.f
            found = self.neighbours[arrow] = self.graph[step(arrow // 2)]
        return found


class Graph(dict[Any, Vertex]):
    """The vertices met so far, by their elements."""

    def __init__(self, n: int) -> None:
        self.n = n

    def __missing__(self, element: Any) -> Vertex:
        if len(self) >= _MAX_VERTICES:
            for vertex in self.values():
                vertex.neighbours.clear()
            self.clear()
        return self.setdefault(element, Vertex(element, self))


class _Signature:
    """An operator on a product of vertices in Sage's order, where e_i begins on the left."""

    def __init__(self, arrow: int) -> None:
        self._arrow = arrow

    def _unshielded(self, x: Sequence[Vertex]) -> list[tuple[int, int]]:
        arrow, opposite, shield, found = self._arrow, self._arrow ^ 1, 0, []
        for place in reversed(range(len(x))) if arrow % 2 else range(len(x)):
            lengths = x[place].lengths
            if (shield := shield - lengths[arrow]) < 0:
                found.append((place, -shield))
                shield = 0
            shield += lengths[opposite]
        return found

    def length(self, x: Sequence[Vertex]) -> int:
        return sum([count for _, count in self._unshielded(x)])

    def apply(self, x: Sequence[Vertex], k: int = 1) -> tuple[Vertex, ...]:
        y = list(x)
        for place, count in reversed(self._unshielded(x)):
            for _ in range(min(k, count)):
                y[place], k = y[place].neighbour(self._arrow), k - 1
        return tuple(y)

    def mirror(self) -> Rule:
        return _Signature(self._arrow ^ 1)


@lru_cache(maxsize=64)
def operators(n: int, upwards: bool) -> dict[int, Rule]:
    return {i: _Signature(2 * i + upwards) for i in range(1, n + 1)}


def raised(x: Sequence[Vertex]) -> tuple[tuple[Vertex, ...], Word]:
    """Return the classically highest element above a product, and the way there."""
    return to_end(operators(x[0].graph.n, True), tuple(x))


def lowered(top: Sequence[Vertex], word: Word) -> tuple[Vertex, ...]:
    """Undo :func:`raised`."""
    return back(operators(top[0].graph.n, False), tuple(top), word)
