"""The category of coordinate crystals, which gives their tensor products the closed forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import Integer, cached_method
from sage.categories.category_singleton import Category_singleton
from sage.categories.loop_crystals import KirillovReshetikhinCrystals
from sage.categories.tensor import TensorProductsCategory

from sage_kmn._support.limits import readable, require_memory, require_walk
from sage_kmn.adapters.sage_methods import guarded, tensor_element, walked_to_end
from sage_kmn.cartan.numbers import integer
from sage_kmn.crystals.enumeration import EnumerationMethods, listed_length
from sage_kmn.sums import energy
from sage_kmn.sums import one_dimensional as sums

_SAGE_CATEGORY = KirillovReshetikhinCrystals().TensorProducts()


def _require_tensors(count: int) -> None:
    advice = "iterate over it, or take random_element() or one_dimensional_sums()"
    require_memory(200 * int(count), f"a list of {readable(count)} tensors", advice)


def _listing(name: str) -> Any:
    def guard(product: Any, *arguments: Any, **options: Any) -> None:
        if [*arguments, options.get("subset", options.get("X"))][0] is None:
            _require_tensors(product.cardinality())

    return guarded(_SAGE_CATEGORY.parent_class, name, guard)


def _require_factors(product: Any) -> None:
    size = max(int(B.cardinality()) for B in product.crystals)
    advice = "count them with one_dimensional_sums()"
    require_memory(400 * size, f"a list of the {readable(size)} elements of a factor", advice)


def _reflection_length(x: Any, i: Any) -> Any:
    return abs(x.phi(i) - x.epsilon(i))


def _stepping(name: str, count: Callable[[Any, Any], Any]) -> Any:
    """Guard a method that takes at least ``count`` steps at its node, or at some node."""

    def guard(x: Any, *arguments: Any, **options: Any) -> None:
        given = [*arguments, options.get("i")][0]
        nodes = x.index_set() if given is None else [given]
        steps = max((count(x, i) for i in nodes), default=0)
        require_walk(steps, f"{name}()", "take a lower level, or work on one factor at a time")

    return guarded(_SAGE_CATEGORY.element_class, name, guard)


class CoordinateCrystals(Category_singleton):
    def super_categories(self) -> list[Any]:
        return [KirillovReshetikhinCrystals()]

    def additional_structure(self) -> None:
        return None

    class TensorProducts(TensorProductsCategory):
        class ParentMethods:
            digraph = _listing("digraph")
            dot_tex = _listing("dot_tex")
            dual_equivalence_graph = _listing("dual_equivalence_graph")
            classically_highest_weight_vectors = cached_method(
                guarded(
                    _SAGE_CATEGORY.parent_class,
                    "classically_highest_weight_vectors",
                    _require_factors,
                )
            )

            def __len__(self: Any) -> int:
                return listed_length(int(self.cardinality()))

            def maximal_vector(self: Any) -> Any:
                """Return the product of the maximal vectors."""
                return tensor_element(self, (B.maximal_vector() for B in self.crystals))

            def random_element(self: Any) -> Any:
                """Return a uniformly random element."""
                return tensor_element(self, (B.random_element() for B in self.crystals))

            def unrank(self: Any, index: int) -> Any:
                """Return the element with this index; the last factor varies fastest."""
                if (index := integer(index, "an index", least=0)) >= self.cardinality():
                    raise ValueError("index out of range: the tensor product has fewer elements")
                factors = []
                for B in reversed(self.crystals):
                    index, place = divmod(index, int(B.cardinality()))
                    factors.append(B.unrank(place))
                return tensor_element(self, reversed(factors))

            def rank(self: Any, x: Any) -> Integer:
                """Return the index of an element."""
                if x not in self:
                    raise ValueError(f"{x!r} is not an element of this tensor product")
                index = Integer(0)
                for B, b in zip(self.crystals, x):
                    index = index * B.cardinality() + B.rank(b)
                return index

            next, last = EnumerationMethods.next, EnumerationMethods.last
            iterator_range = EnumerationMethods.iterator_range
            unrank_range = EnumerationMethods.unrank_range

            def _require_elements(self: Any, count: int) -> None:
                _require_tensors(count)

            def list(self: Any) -> Any:
                """Return the elements."""
                if hasattr(self, "crystals"):  # A subcrystal counts itself by this list.
                    _require_tensors(self.cardinality())
                return [*iter(self)]

            def one_dimensional_configuration_sum(
                self: Any, q: Any = None, group_components: bool = True
            ) -> Any:
                """Return :func:`sage_kmn.one_dimensional_configuration_sum` of the factors."""
                return sums.one_dimensional_configuration_sum(self, q)

        class ElementMethods:
            s = _stepping("s", _reflection_length)
            demazure_operator_simple = _stepping("demazure_operator_simple", _reflection_length)
            e_string_to_ground_state = _stepping(
                "e_string_to_ground_state", lambda x, i: x.epsilon(i) + x.phi(i)
            )

            def to_highest_weight(self: Any, index_set: Any = None) -> Any:
                """Return the highest element above this one, and the nodes that lead there."""
                return walked_to_end(self, index_set, upwards=True)

            def to_lowest_weight(self: Any, index_set: Any = None) -> Any:
                """Return the lowest element below this one, and the nodes that lead there."""
                return walked_to_end(self, index_set, upwards=False)

            def energy_function(self, algorithm: str | None = None) -> Integer:
                """Return :func:`sage_kmn.energy_function` of this element."""
                return energy.energy_function(self, algorithm)
