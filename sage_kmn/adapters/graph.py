"""The classical arrows of Sage's elements, remembered, and the operators on their products."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage_kmn._support.caches import MANY, cached
from sage_kmn.formulas.operators import Operators, Steps
from sage_kmn.formulas.tensor import TensorProduct


class Vertex:
    """One of Sage's elements with its epsilon_i and phi_i, which count as 0 at node 0."""

    __slots__ = ("element", "epsilon", "phi")

    def __init__(self, element: Any, n: int) -> None:
        self.element = element
        self.epsilon = (0, *(int(element.epsilon(i)) for i in range(1, n + 1)))
        self.phi = (0, *(int(element.phi(i)) for i in range(1, n + 1)))


class Graph(Operators):
    """Vertices hash by identity, which is far quicker than Sage's elements do."""

    def __init__(self, n: int) -> None:
        self.vertex = vertex = cached(MANY)(lambda element: Vertex(element, n))
        self._neighbour = cached(MANY)(lambda v, name, i: vertex(getattr(v.element, name)(i)))

    def epsilon(self, v: Vertex, i: int) -> int:
        return v.epsilon[i]

    def phi(self, v: Vertex, i: int) -> int:
        return v.phi[i]

    def f(self, v: Vertex, i: int, k: int = 1) -> Vertex:
        for _ in range(abs(k)):
            v = self._neighbour(v, "f" if k > 0 else "e", i)
        return v


class GraphProduct(TensorProduct):
    """Its own methods take the paper's order; :meth:`raised` and :meth:`lowered` take Sage's."""

    def lengths(self, x: Sequence[Vertex], i: int) -> tuple[list[int], list[int]]:
        return [v.epsilon[i] for v in x], [v.phi[i] for v in x]

    def __init__(self, graphs: Sequence[Graph]) -> None:
        super().__init__(graphs[::-1])

    def raised(self, x: Sequence[Vertex]) -> tuple[tuple[Vertex, ...], Steps]:
        """Return the classically highest element above a product, and the steps to it."""
        highest, steps = self.to_highest(tuple(x[::-1]), range(1, len(x[0].phi)) if x else ())
        return highest[::-1], steps

    def lowered(self, highest: Sequence[Vertex], steps: Steps) -> tuple[Vertex, ...]:
        """Undo :meth:`raised`."""
        return self.lower_back(tuple(highest[::-1]), steps)[::-1]


def from_highest_pairs(
    graphs: Sequence[Graph], energy: Callable[[Vertex, Vertex], int]
) -> Callable[[Vertex, Vertex], int]:
    """Extend an energy along the classical arrows, which keep it. Pairs share the steps above."""
    product = GraphProduct(graphs)

    @cached(MANY)
    def extended(a: Vertex, b: Vertex) -> int:
        for _, _, (b_above, a_above) in product.strings_up((b, a), range(1, len(a.phi))):
            return extended(a_above, b_above)
        return energy(a, b)

    return extended
