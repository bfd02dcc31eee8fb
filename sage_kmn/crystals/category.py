"""The category of coordinate crystals, which gives their tensor products the closed forms."""

from __future__ import annotations

from typing import Any

from sage.all import Integer
from sage.categories.category_singleton import Category_singleton
from sage.categories.loop_crystals import KirillovReshetikhinCrystals
from sage.categories.tensor import TensorProductsCategory

from sage_kmn.crystals import tensor_products
from sage_kmn.crystals.sage_methods import tensor_element
from sage_kmn.notation.numbers import integer


class CoordinateCrystals(Category_singleton):
    def super_categories(self) -> list[Any]:
        return [KirillovReshetikhinCrystals()]

    def additional_structure(self) -> None:
        return None

    class TensorProducts(TensorProductsCategory):
        class ParentMethods:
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
                index = Integer(0)
                for B, b in zip(self.crystals, x):
                    index = index * B.cardinality() + B.rank(b)
                return index

            def last(self: Any) -> Any:
                """Return the last element."""
                return self.unrank(self.cardinality() - 1)

            def one_dimensional_configuration_sum(
                self: Any, q: Any = None, group_components: bool = True
            ) -> Any:
                """Return :func:`sage_kmn.one_dimensional_configuration_sum` of the factors."""
                return tensor_products.one_dimensional_configuration_sum(self, q)

        class ElementMethods:
            def energy_function(self, algorithm: str | None = None) -> Integer:
                """Return :func:`sage_kmn.energy_function` of this element."""
                return tensor_products.energy_function(self, algorithm)
