"""The elements of a crystal in a fixed order, and how to list them from the operators alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any, Protocol

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.cartan.classical_roots import levi_roots
from sage_kmn.kernels.arithmetic import ARRAYS
from sage_kmn.kernels.integers import Array, Vector

if TYPE_CHECKING:
    from sage_kmn.formulas.crystal import KRCrystal


class Elements(Protocol):
    """A set of coordinate vectors in a fixed order, of any size."""

    @property
    def length(self) -> int:
        """The number of coordinates."""

    @property
    def components(self) -> int:
        """The number of classical components."""

    @property
    def size(self) -> int: ...

    def rank(self, x: Vector) -> int: ...

    def unrank(self, index: int) -> Vector: ...

    def sort_key(self, x: Vector) -> Vector: ...

    def random(self, random: Random) -> Vector: ...

    def __iter__(self) -> Iterator[Vector]: ...

    def columns(self, dtype: np.dtype[Any]) -> Array:
        """Return all the elements, in order, as the columns of an array."""


def last_at_most(count: Callable[[int], int], bound: int, high: int) -> int:
    """Return the last k <= high with count(k) <= bound, for a rising count with count(0) = 0."""
    low = 0
    while low < high:
        middle = (low + high + 1) // 2
        if count(middle) <= bound:
            low = middle
        else:
            high = middle - 1
    return low


class Listing:
    """The elements by classical component, then by falling height, then lexicographically."""

    def __init__(self, crystal: KRCrystal) -> None:
        self._crystal, self.length = crystal, crystal.length

    @cached_property
    def components(self) -> int:
        return sum(1 for _ in self._crystal.highest_elements())

    def _dimension(self, highest: Vector) -> int:
        B = self._crystal
        return levi_roots(B.affine_type.diagram).dimension(B.weight(highest)[1:])

    @cached_property
    def size(self) -> int:
        return sum(map(self._dimension, self._crystal.highest_elements()))

    def sort_key(self, x: Vector) -> Vector:
        B = self._crystal
        return *B.to_highest(x, B.classical_nodes)[0], -B.doubled_height(x), *x

    def __iter__(self) -> Iterator[Vector]:
        B, nodes = self._crystal, self._crystal.classical_nodes
        for highest in B.highest_elements():
            layer = [highest]
            while layer:
                yield from layer
                layer = sorted({B.f(x, i) for x in layer for i in nodes if B.phi(x, i)})

    def _component(self, highest: Vector) -> Array:
        """Grow a Demazure crystal along a longest word: add whole strings to their upper ends."""
        B, x = self._crystal.over(ARRAYS), np.array(highest, np.int32)[:, None]
        for i in B.affine_type.diagram.descent(B.weight(highest), B.classical_nodes)[0]:
            x = x[:, B.epsilon(tuple(x), i) == 0]
            counts = B.phi(tuple(x), i) + 1
            k = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
            x = np.array(B.f(tuple(x.repeat(counts, axis=1)), i, k.astype(np.int32)), np.int32)
        return x[:, np.lexsort([*x[::-1], -B.doubled_height(tuple(x))])]

    @cached_property
    def _columns(self) -> Array:
        require_memory(
            20 * self.length * self.size,
            f"the list of {readable(self.size)} elements, which ranks and samples need,",
            "take a lower level, or reach an element by the operators",
        )
        highest = tracked(self._crystal.highest_elements(), "classical components")
        return np.hstack([self._component(x) for x in highest])

    def columns(self, dtype: np.dtype[Any]) -> Array:
        return self._columns.astype(dtype)

    def rank(self, x: Vector) -> int:
        places = np.flatnonzero(self._columns[0] == x[0])
        for row, entry in zip(self._columns, x):
            places = places[row[places] == entry]
        return int(places[0])

    def unrank(self, index: int) -> Vector:
        return tuple(self._columns[:, index].tolist()) if index else next(iter(self))

    def random(self, random: Random) -> Vector:
        return self.unrank(random.randrange(self.size))
