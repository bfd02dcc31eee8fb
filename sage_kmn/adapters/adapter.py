"""An adapter: one Sage parent B^{r,s}, with the means to read and write its elements."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from operator import attrgetter, le, sub
from typing import Any

from sage.all import Integer
from sage.combinat.crystals.kirillov_reshetikhin import KashiwaraNakashimaTableaux

from sage_kmn._support.caches import MANY, cached
from sage_kmn._support.limits import readable, require_memory
from sage_kmn.adapters.cartan import sage_type
from sage_kmn.adapters.graph import Graph, Vertex
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.classical_roots import levi_roots
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.operators import Steps
from sage_kmn.formulas.registry import has_closed_form, kr_crystal
from sage_kmn.kernels.integers import Vector

#: Sage's constructor writes out the highest tableau of each classical component, box by box.
MAX_TABLEAU_BOXES = 10**6

#: The coordinates of an element of a coordinate crystal, as Python integers.
coordinates_of: Callable[[Any], Vector] = attrgetter("_x")


class Adapter:
    """Sage's ``parent`` of a type, r and width, and our ``crystal`` if it has a closed form."""

    parent: Any
    #: These two need a closed form.
    coordinates: Callable[[Any], Vector]
    element: Callable[[Vector], Any]

    def __init__(self, affine_type: AffineType, r: int, width: int) -> None:
        self.affine_type, self.n, self.r, self.width = affine_type, affine_type.n, r, width
        self.has_closed_form = has_closed_form(affine_type, r)
        self.graph = Graph(self.n)
        self.address = cached(MANY)(self._address)

    @property
    def name(self) -> str:
        return self.affine_type.crystal_name(self.r, self.width)

    @cached_property
    def crystal(self) -> KRCrystal:
        return kr_crystal(self.affine_type, self.r, self.width)

    @property
    def components(self) -> int:
        """The number of classical components."""
        return self.crystal.elements.components if self.has_closed_form else len(self.highest)

    @cached_property
    def size(self) -> int:
        """The number of elements. Sage's ``cardinality`` would list them."""
        if self.has_closed_form:
            return self.crystal.elements.size
        dimension = levi_roots(self.affine_type.diagram).dimension
        return sum(dimension(self.graph.vertex(vertex).phi[1:]) for vertex in self.highest)

    def require_tableaux(self) -> None:
        boxes = self.r * self.width * (self.components if self.has_closed_form else 1)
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
        return self.parent.classically_highest_weight_vectors()

    @cached_property
    def _by_weight(self) -> dict[Vector, Any]:
        return {self.graph.vertex(vertex).phi[1:]: vertex for vertex in self.highest}

    @cached_property
    def maximal(self) -> Any:
        """The maximal vector, which Sage cannot find in every type."""
        return max(self.highest, key=lambda b: b.phi(self.r))

    def _address(self, b: Any) -> tuple[Vector, Steps]:
        """Return a highest weight and the steps up to it. They name an element in any model."""
        vertex, steps = self.graph.to_highest(self.graph.vertex(b), range(1, self.n + 1))
        if vertex.element not in self.highest:
            raise self.foreign(list(getattr(b, "value", b)))
        return vertex.phi[1:], steps

    def vertex(self, b: Any) -> Vertex:
        self.address(b)  # refuses what is not an element
        return self.graph.vertex(b)

    def at(self, weight: Vector, steps: Steps) -> Any:
        return self.graph.lower_back(self.graph.vertex(self._by_weight[weight]), steps).element

    # These have the names that a closed form gives them, for the transfer recursion.

    def epsilons(self, b: Any) -> Vector:
        return self.graph.vertex(b).epsilon

    def epsilon_zero(self, b: Any) -> int:
        if self.has_closed_form:
            return int(self.crystal.epsilon(self.coordinates(b), 0))
        # Sage's other models find node 0 by a conversion that raises in type E.
        return int(self._in_default_model.at(*self.address(b)).epsilon(0))

    @cached_property
    def _in_default_model(self) -> Adapter:
        other, shape = (
            Adapter(self.affine_type, self.r, self.width),
            map(Integer, (self.r, self.width)),
        )
        other.parent = KashiwaraNakashimaTableaux(sage_type(self.affine_type), *shape)
        return other

    def weight(self, b: Any) -> Vector:
        return tuple(map(sub, self.graph.vertex(b).phi, self.graph.vertex(b).epsilon))

    def admissible(self, bound: Vector) -> Iterator[Any]:
        """Yield the elements with epsilon_i <= ``bound[i - 1]``, in Sage's order."""
        return (b for b, epsilon in self._listed if all(map(le, epsilon, bound)))

    @cached_property
    def _listed(self) -> list[tuple[Any, Vector]]:
        advice = "take algorithm='fermionic', which lists none"
        require_memory(2000 * self.size, f"a list of {readable(self.size)} elements", advice)
        nodes = range(1, self.n + 1)
        return [(b, tuple(map(b.epsilon, nodes))) for b in self.parent]


class CoordinateAdapter(Adapter):
    """A coordinate crystal, whose elements store their coordinates."""

    def bind(self, parent: Any) -> None:
        self.parent, self.coordinates = parent, coordinates_of
        self.element = partial(parent.element_class, parent)
        self.maximal = self.element(self.crystal.maximal)


def coordinate_adapter(crystal: Any) -> CoordinateAdapter:
    adapter: CoordinateAdapter = crystal._adapter
    return adapter
