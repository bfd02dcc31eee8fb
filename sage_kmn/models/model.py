"""The one value that stands for a crystal B^{r,s} behind the door."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache, partial
from operator import attrgetter, le, sub
from typing import Any

from sage_kmn._support.limits import readable, require_memory
from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.nodes import Word
from sage_kmn.kernels.integers import Vector
from sage_kmn.models.graph import Graph, lowered, raised
from sage_kmn.notation.affine_type import AffineType
from sage_kmn.roots.classical import levi_roots

#: Sage's constructor writes out the top row of each classical component, box by box.
MAX_TABLEAU_BOXES = 10**6
remembered = lru_cache(maxsize=1 << 14)

#: The coordinates of an element of a coordinate crystal, as Python integers.
coordinates_of: Callable[[Any], Vector] = attrgetter("_x")


class Model:
    """A type, r and s, with the means to read and write the elements of one Sage parent."""

    crystal: Any
    #: These two need a closed form.
    coordinates: Callable[[Any], Vector]
    element: Callable[[Vector], Any]

    def __init__(self, affine_type: AffineType, r: int, width: int) -> None:
        self.affine_type, self.n, self.r, self.width = affine_type, affine_type.n, r, width
        self.is_closed = affine_type.has_closed_form(r)
        self.graph = Graph(self.n)
        self.address = remembered(self._address)

    @property
    def name(self) -> str:
        return self.affine_type.crystal_name(self.r, self.width)

    @cached_property
    def form(self) -> ClosedForm:
        return self.affine_type.form(self.width, self.r)

    @property
    def layers(self) -> int:
        """The number of classical components."""
        return self.form.elements.layers if self.is_closed else len(self.highest)

    @cached_property
    def size(self) -> int:
        """The number of elements. Sage's ``cardinality`` would list them."""
        if self.is_closed:
            return self.form.elements.size
        dimension = levi_roots(self.affine_type.diagram).dimension
        return sum(dimension(self.graph[top].phi[1:]) for top in self.highest)

    def require_tableaux(self) -> None:
        boxes = self.r * self.width * (self.layers if self.is_closed else 1)
        if boxes > MAX_TABLEAU_BOXES:
            raise ValueError(
                f"Sage's {self.name} is too wide: it would start with {readable(boxes)} boxes, and "
                f"the limit is {MAX_TABLEAU_BOXES:,}; work in coordinates at this width, as an "
                "automaton's states_array() does"
            )

    def foreign(self, letters: Any, cause: str = "") -> ValueError:
        return ValueError(
            f"the letters {letters} are not an element of {self.name}{cause}; Sage builds such "
            "tableaux without checking them"
        )

    # By Sage's own classical operators

    @cached_property
    def highest(self) -> Sequence[Any]:
        return self.crystal.classically_highest_weight_vectors()

    @cached_property
    def tops(self) -> dict[Vector, Any]:
        return {self.graph[top].phi[1:]: top for top in self.highest}

    @cached_property
    def maximal(self) -> Any:
        """The maximal vector, which Sage cannot find in every type."""
        return max(self.highest, key=lambda b: b.phi(self.r))

    def _address(self, b: Any) -> tuple[Vector, Word]:
        """Return a classical weight and a way down from it, which name an element in any model."""
        (top,), word = raised([self.graph[b]])
        if top.element not in self.highest:
            raise self.foreign(list(getattr(b, "value", b)))
        return top.phi[1:], word

    def at(self, weight: Vector, word: Word) -> Any:
        return lowered([self.graph[self.tops[weight]]], word)[0].element

    # With these, the transfer recursion takes a model as it takes a closed form.

    def epsilon(self, b: Any) -> Vector:
        return self.graph[b].epsilon

    def weight(self, b: Any) -> Vector:
        return tuple(map(sub, self.graph[b].phi, self.graph[b].epsilon))

    def admissible(self, bound: Vector) -> Iterator[Any]:
        """Yield the elements with epsilon_i <= ``bound[i - 1]``, in Sage's order."""
        return (b for b, epsilon in self._listed if all(map(le, epsilon, bound)))

    @cached_property
    def _listed(self) -> list[tuple[Any, Vector]]:
        advice = "take algorithm='fermionic', which lists none"
        require_memory(2000 * self.size, f"a list of {readable(self.size)} elements", advice)
        nodes = range(1, self.n + 1)
        return [(b, tuple(map(b.epsilon, nodes))) for b in self.crystal]


class OwnModel(Model):
    """A coordinate crystal, whose elements store their coordinates."""

    def bind(self, crystal: Any) -> None:
        self.crystal, self.coordinates = crystal, coordinates_of
        self.element = partial(crystal.element_class, crystal)
        self.maximal = self.element(self.form.maximal)


def own_model(crystal: Any) -> OwnModel:
    model: OwnModel = crystal._model
    return model
