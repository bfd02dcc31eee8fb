"""
The energy and the R-matrix of any of Sage's B^{r,s}, through rigged configurations.

Both commute with the classical operators, so a product is first raised to its classically highest
element. There the energy is the cocharge of the complemented rigging, and the R-matrix leaves the
rigged configuration as it is. Factors are in Sage's order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from operator import le
from typing import Any

from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableaux
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.combinat.rigged_configurations.tensor_product_kr_tableaux import (
    TensorProductOfKirillovReshetikhinTableaux,
)

from sage_kmn._support.limits import readable, require_memory
from sage_kmn.crystals.cartan import read_type
from sage_kmn.crystals.models import is_tableaux, model_of
from sage_kmn.crystals.sage_methods import tensor_element
from sage_kmn.kernels.integers import Vector

_remembered = lru_cache(maxsize=1 << 16)

#: Whole strings of operators: the place of the node among the classical ones, and the length.
_Word = list[tuple[int, int]]


@lru_cache(maxsize=256)
def is_rigged(crystal: Any) -> bool:
    """Whether Sage's bijection with rigged configurations covers a crystal."""
    if not is_tableaux(crystal):
        return model_of(crystal) is not None
    affine_type = read_type(crystal.cartan_type())
    return not affine_type.relabelling and (affine_type.has_crystals or affine_type.n > 1)


class Factor:
    """One crystal, with its classical operators remembered."""

    def __init__(self, crystal: Any) -> None:
        self.crystal, self.cartan_type = crystal, crystal.cartan_type()
        self.r, self.width = int(crystal.r()), int(crystal.s())
        self.n = len(crystal.index_set()) - 1
        nodes = range(1, self.n + 1)
        self._epsilon = _remembered(lambda b: tuple(int(b.epsilon(i)) for i in nodes))
        self._phi = _remembered(lambda b: tuple(int(b.phi(i)) for i in nodes))
        self.e = _remembered(lambda b, place: b.e(place + 1))
        self.f = _remembered(lambda b, place: b.f(place + 1))
        self.checked = _remembered(self._checked)
        self.to_tableau = _remembered(lambda b: self._carried(b, self._tableaux))
        self.from_tableau = _remembered(lambda t: self._tableaux._carried(t, self))
        self._own_energy = _remembered(lambda top: _cocharge([self], [top]))

    @cached_property
    def _tableaux(self) -> Factor:
        if not is_tableaux(self.crystal):
            self.crystal.kirillov_reshetikhin_crystal()  # refuses a width that is too much for Sage
        return factor_of(KirillovReshetikhinTableaux(self.cartan_type, self.r, self.width))

    @cached_property
    def _highest(self) -> Sequence[Any]:
        if isinstance(self.crystal, KirillovReshetikhinTableaux):
            return self.crystal.module_generators
        return self.crystal.classically_highest_weight_vectors()

    @cached_property
    def _tops(self) -> dict[Vector, Any]:
        return {self._phi(top): top for top in self._highest}

    def highest_weights(self) -> list[Vector]:
        return list(map(self._phi, self._highest))

    def _checked(self, b: Any) -> tuple[Any, _Word]:
        """Return the top of an element and the way there. Sage builds tableaux without a check."""
        (top,), word = raised([self], [b])
        if top not in self._highest:
            raise ValueError(
                f"the letters {list(getattr(b, 'value', b))} are not an element of the "
                f"{self.crystal}; Sage builds such tableaux without checking them"
            )
        return top, word

    def _carried(self, b: Any, other: Factor) -> Any:
        """Return the element of another model with the same way to the same classical weight."""
        return b if other is self else other.at(*self.address(b))

    def address(self, b: Any) -> tuple[Vector, _Word]:
        """Return plain data that names an element in any model and any version of Sage."""
        top, word = self.checked(b)
        return self._phi(top), word

    def at(self, weight: Vector, word: _Word) -> Any:
        return lowered([self], [self._tops[tuple(weight)]], word)[0]

    def intrinsic_energy(self, b: Any) -> int:
        return self._own_energy(self.checked(b)[0])

    # With these three, the transfer recursion takes a factor as it takes a row.

    def epsilon(self, b: Any) -> Vector:
        return 0, *self._epsilon(b)

    def weight(self, b: Any) -> Vector:
        return 0, *(p - e for p, e in zip(self._phi(b), self._epsilon(b)))

    def admissible(self, bound: Vector) -> Iterator[Any]:
        return (b for b, epsilon in self._listed if all(map(le, epsilon, bound)))

    @cached_property
    def _listed(self) -> list[tuple[Any, Vector]]:
        size = int(self.crystal.cardinality())
        advice = "take algorithm='fermionic', which lists none"
        require_memory(2000 * size, f"a list of {readable(size)} elements", advice)
        return [(b, self._epsilon(b)) for b in self.crystal]


factor_of: Callable[[Any], Factor] = lru_cache(maxsize=64)(Factor)


def raised(factors: Sequence[Factor], elements: Sequence[Any]) -> tuple[list[Any], _Word]:
    """Return the classically highest element above a product, and the way there."""
    elements, word, n = list(elements), [], factors[0].n
    place = idle = 0
    while idle < n:
        phi = length = 0
        for k in reversed(range(len(elements))):
            factor, b = factors[k], elements[k]
            excess = factor._epsilon(b)[place] - phi
            phi = max(-excess, 0) + factor._phi(b)[place]
            for _ in range(excess):
                elements[k], length = factor.e(elements[k], place), length + 1
        if length:
            word.append((place, length))
        place, idle = (place + 1) % n, 1 if length else idle + 1
    return elements, word


def lowered(factors: Sequence[Factor], elements: Sequence[Any], word: _Word) -> list[Any]:
    """Undo :func:`raised`."""
    elements = list(elements)
    for place, length in reversed(word):
        epsilon, free = 0, []
        for factor, b in zip(factors, elements):
            free.append(factor._phi(b)[place] - epsilon)
            epsilon = max(-free[-1], 0) + factor._epsilon(b)[place]
        for k in reversed(range(len(elements))):
            for _ in range(min(length, free[k])):
                elements[k], length = factors[k].f(elements[k], place), length - 1
    return elements


def _shapes(factors: Sequence[Factor]) -> list[tuple[int, int]]:
    return [(factor.r, factor.width) for factor in factors]


def _configuration(factors: Sequence[Factor], top: Sequence[Any]) -> Any:
    product = TensorProductOfKirillovReshetikhinTableaux(factors[0].cartan_type, _shapes(factors))
    tableaux = (factor.to_tableau(b) for factor, b in zip(factors, top))
    return tensor_element(product, tableaux).to_rigged_configuration()


def _cocharge(factors: Sequence[Factor], top: Sequence[Any]) -> int:
    return int(_configuration(factors, top).complement_rigging().cocharge())


def _checked_top(factors: Sequence[Factor], elements: Sequence[Any]) -> tuple[list[Any], _Word]:
    for factor, b in zip(factors, elements):
        factor.checked(b)
    return raised(factors, elements)


def product_energy(crystals: Sequence[Any], elements: Sequence[Any]) -> int:
    factors = list(map(factor_of, crystals))
    return _cocharge(factors, _checked_top(factors, elements)[0])


class RiggedWay:
    name = "through rigged configurations"

    def __init__(self, first: Any, second: Any) -> None:
        self._factors = factor_of(first), factor_of(second)
        self._exchanged = _remembered(self._exchanged_top)
        self._energy_of_top = _remembered(self._top_energy)
        self.energy = _remembered(self._energy)

    def _exchanged_top(self, a: Any, b: Any) -> list[Any]:
        first, second = self._factors
        if first is second:
            return [a, b]
        configuration = _configuration(self._factors, (a, b))
        exchanged = RiggedConfigurations(first.cartan_type, _shapes([second, first]))(
            partition_list=[list(partition) for partition in configuration],
            rigging_list=[list(partition.rigging) for partition in configuration],
        )
        left, right = exchanged.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        return [second.from_tableau(left), first.from_tableau(right)]

    def _top_energy(self, a: Any, b: Any) -> int:
        first, second = self._factors
        own = second.intrinsic_energy(b) + first.intrinsic_energy(self._exchanged(a, b)[1])
        return _cocharge(self._factors, (a, b)) - own

    def _energy(self, a: Any, b: Any) -> int:
        return self._energy_of_top(*_checked_top(self._factors, (a, b))[0])

    def r_matrix(self, a: Any, b: Any) -> list[Any]:
        top, word = _checked_top(self._factors, (a, b))
        return lowered(self._factors[::-1], self._exchanged(*top), word)
