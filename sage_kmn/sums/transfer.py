"""
The energy of a tensor product, and its one-dimensional sums by a transfer over the factors.

The tensor order is the paper's.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import comb, inf, isqrt, prod
from operator import add, mul
from typing import Any, Union

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import available_memory, require_walk
from sage_kmn._support.progress import tracked
from sage_kmn.adapters import rigged
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.algorithms import algorithm_for
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.pairs import pair_of
from sage_kmn.formulas.tables import energy_table
from sage_kmn.kernels.integers import Array, Vector
from sage_kmn.kernels.transfer import COST_ENTRY_BYTES, Transfer, require_states
from sage_kmn.sums.fermionic import Shape

#: A closed form, or else the adapter of one of Sage's crystals.
Factor = Union[KRCrystal, Adapter]
#: Takes a factor and its element that has arrived at the front, and returns its energy there.
FrontEnergy = Callable[[Any, Any], int]
#: Factors of a product: each with its element, and the energy that appending it added.
Prefix = list[tuple[Factor, Any, int]]

#: Up to this size it costs little to list a factor whole.
SMALL_FACTOR = 200


class _PairOfAdapters:
    """Two of Sage's crystals in the paper's order, with the methods of a ``Pair``."""

    def __init__(self, left: Adapter, right: Adapter) -> None:
        self._algorithm = algorithm_for(right.parent, left.parent)

    def energy(self, x: Any, y: Any) -> int:
        return self._algorithm.energy(y, x)

    def exchange(self, x: Any, y: Any) -> tuple[Any, int]:
        return self._algorithm.r_matrix(y, x)[1], self.energy(x, y)


def _pair(left: Any, right: Any) -> Any:
    return (_PairOfAdapters if isinstance(left, Adapter) else pair_of)(left, right)


def intrinsic_energy(factor: Factor, y: Any) -> int:
    if isinstance(factor, Adapter):
        return rigged.product_energy((factor,), [y])
    return factor.intrinsic_energy(y)


def _shape(factor: Factor) -> Shape:
    return factor.r, factor.width


def _added_energy(prefix: Prefix, factor: Factor, y: Any, front: FrontEnergy) -> int:
    """Return the local energies that y meets as R carries it to the front, and its own there."""
    total = 0
    for other, x, added in reversed(prefix):
        both = _pair(other, factor)
        if other.width == factor.width and other.r == factor.r:
            return total + both.energy(x, y) + added  # R is the identity, so y goes on as x did
        y, energy = both.exchange(x, y)
        total += energy
    return total + front(factor, y)


def product_energy(factors: Sequence[KRCrystal], elements: Sequence[Vector]) -> int:
    """Return Sage's energy D of a tensor product."""
    prefix: Prefix = []
    for factor, y in zip(factors, elements):
        prefix.append((factor, y, _added_energy(prefix, factor, y, intrinsic_energy)))
    return sum(added for _, _, added in prefix)


class Highest:
    """Which factor may follow a weight, and what it adds: here so that the product is highest."""

    def __init__(self, n: int) -> None:
        self.start: Vector = (0,) * n
        self.allowed = cached()(self._allowed)

    def needs(self, factor: Factor, y: Any) -> Vector:
        return factor.epsilons(y)[1:]

    def gains(self, factor: Factor, y: Any) -> Vector:
        return factor.weight(y)[1:]

    def _candidates(self, factor: Factor, bound: Vector) -> Iterator[Any]:
        return factor.admissible(bound)

    def _allowed(self, factor: Factor, bound: Vector) -> list[tuple[Any, Vector, Vector]]:
        """Return the elements that may follow a weight below ``bound``, with needs and gains."""
        elements = self._candidates(factor, bound)
        found = list(islice(elements, 1000))
        if len(found) == 1000:
            most = isqrt(available_memory() // COST_ENTRY_BYTES)
            found += islice(elements, most)
            if len(found) > most:
                raise ValueError(
                    f"this sum cannot fit in memory: more than {most:,} elements can stand at one "
                    "position; take narrower rows or fewer of them"
                )
        return [(y, self.needs(factor, y), self.gains(factor, y)) for y in found]


class Restricted(Highest):
    """The same at every node, from a dominant weight on; its coefficient of Lambda_0 comes last."""

    def __init__(self, weight: Vector, comarks: Vector) -> None:
        super().__init__(0)
        self.start, self._comarks = (*weight[1:], weight[0]), (*comarks[1:], comarks[0])
        self._tried = 0

    def _level(self, weight: Vector) -> int:
        return sum(map(mul, weight, self._comarks))

    def needs(self, factor: Factor, y: Any) -> Vector:
        zero = factor.epsilon_zero(y) if isinstance(factor, Adapter) else factor.epsilon(y, 0)
        return *super().needs(factor, y), zero

    def gains(self, factor: Factor, y: Any) -> Vector:
        classical = super().gains(factor, y)
        return *classical, -self._level(classical) // self._comarks[-1]

    def _candidates(self, factor: Factor, bound: Vector) -> Iterator[Any]:
        level = self._level(self.start)
        for tried, y in enumerate(factor.admissible(bound[:-1])):
            self._tried += factor.width > SMALL_FACTOR
            require_walk(max(tried, self._tried), "to list the factors", "take narrower ones")
            if (needs := self.needs(factor, y))[-1] <= bound[-1] and self._level(needs) <= level:
                yield y


def _highest_prefixes(
    factors: Sequence[Factor], rule: Highest, front: FrontEnergy
) -> Iterator[tuple[Prefix, Vector]]:
    """Yield the elements of a product that a rule allows, with their weights."""
    pending: list[tuple[Prefix, Vector]] = [([], rule.start)]
    while pending:
        prefix, weight = pending.pop()
        if len(prefix) == len(factors):
            yield prefix, weight
            continue
        factor = factors[len(prefix)]
        for y, _, gain in rule.allowed(factor, weight):
            longer = [*prefix, (factor, y, _added_energy(prefix, factor, y, front))]
            pending.append((longer, tuple(map(add, weight, gain))))


def least_size(n: int, shapes: Sequence[Shape], components: int) -> tuple[int, int]:
    """Return a low estimate of the number of weights of a sum, and of its degrees."""
    widths = sorted(s for _, s in shapes)
    parts, movable = min(n, len(shapes)), sum(widths[:-1])
    degrees = sum(width * place for place, width in enumerate(reversed(widths))) + components
    return max(comb(movable // parts + parts, parts), components), degrees


def require_room(n: int, shapes: Sequence[Shape], components: int, ends: float = inf) -> None:
    """Refuse a sum for which even :func:`least_size` is too much."""
    weights, degrees = least_size(n, shapes, components)
    require_states(int(min(weights, ends)), degrees, 1 + len(shapes) // 8)


def _commonest(shapes: Sequence[Shape]) -> Shape:
    copies = Counter(shapes)
    return max(copies, key=lambda shape: (copies[shape], -prod(shape)))


def rarer(shapes: Sequence[Shape]) -> list[Shape]:
    """Return the shapes that the transfer takes one by one."""
    common = _commonest(shapes)
    return [shape for shape in shapes if shape != common]


def is_cheaper(shapes: Sequence[Shape]) -> bool:
    """
    Whether the transfer should beat the fermionic formula; the constants are fitted to timings.

    It is polynomial in the copies of one shape, and exponential in the other factors. The fermionic
    formula is the reverse: its states grow with the number of factors in one column.
    """
    others = rarer(shapes)
    boxes = sum(map(prod, [_commonest(shapes), *others]))
    return len(others) <= 4 and 2 * (len(shapes) - len(others)) >= 12 + boxes


def _local_energies(factor: Factor, last: Sequence[Any], following: Sequence[Any]) -> Array:
    if isinstance(factor, KRCrystal):
        return factor.normalising_constant - energy_table(
            factor, last, following, np.dtype(np.int64)
        )
    energy = _pair(factor, factor).energy
    return np.array([[energy(x, y) for y in following] for x in last], np.int64)


def one_dimensional_sums(
    adapters: Sequence[Adapter], rule: Highest, boundary: tuple[Adapter, Any] | None = None
) -> dict[Vector, list[int]]:
    """Return for each last weight the number of elements of each energy that the rule allows."""
    is_closed = all(a.has_closed_form for a in (*adapters, *(boundary or ())[:1]))
    one_each = {(a.r, a.width): a.crystal if is_closed else a for a in adapters}
    factors: list[Any] = [one_each[a.r, a.width] for a in adapters]
    most, front = max(adapter.size for adapter in {*adapters}), intrinsic_energy
    if boundary:
        end, c = (
            (boundary[0].crystal, boundary[0].coordinates(boundary[1])) if is_closed else boundary
        )

        def front(factor: Factor, y: Any) -> int:
            return _pair(end, factor).energy(c, y)

    # R keeps the energy, so the factors may stand in any order. The commonest shape goes last,
    # where the transfer recursion handles all its copies; only the others are grown one by one.
    shape = _commonest(list(map(_shape, factors)))
    factor = next(factor for factor in factors if _shape(factor) == shape)
    others = sorted((r for r in factors if _shape(r) != shape), key=lambda r: (-r.width, r.r))
    count = len(factors) - len(others)

    numbers: dict[Any, int] = {}
    start: dict[tuple[Vector, int], Counter[int]] = defaultdict(Counter)
    for prefix, weight in tracked(_highest_prefixes(others, rule, front), "highest elements"):
        energy = sum(added for _, _, added in prefix)
        for y, _, gain in rule.allowed(factor, weight):
            state = tuple(map(add, weight, gain)), numbers.setdefault(y, len(numbers))
            start[state][energy + count * _added_energy(prefix, factor, y, front)] += 1
    if not start:
        return {}

    if isinstance(factor, Adapter):  # No local energy exceeds 2 n times the boxes of a tableau.
        highest = 2 * factor.n * factor.r * factor.width * comb(count, 2)
    else:
        highest = factor.greatest_energy(count)
    transfer = Transfer(max(map(max, start.values())) + highest + 1, most, start)
    last: Sequence[Any] = list(numbers)
    between = None
    for remaining in tracked(range(count - 1, 0, -1), "factors"):
        bound = tuple(map(max, zip(*transfer.weights)))
        if most <= SMALL_FACTOR:  # One list and one table then serve every step.
            bound = (SMALL_FACTOR,) * len(bound)
        if not (bound and (allowed := rule.allowed(factor, bound))):
            return {}
        following, needs, gains = zip(*allowed)
        if between != (last, following):
            between, table = (last, following), _local_energies(factor, last, following)
        transfer.step(remaining * table, needs, gains)
        last = following
    return transfer.totals()
