"""
Counting, ranking, sampling and listing coordinate vectors.

A vector is the exponent of a monomial. Both side conditions of the paper, x_0 <= 1 and
x_n * xb_n = 0, say that one monomial of degree two does not divide it. So every count is a
binomial coefficient, less a second one for the multiples of that monomial.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from math import comb
from random import Random
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn.formulas.listing import last_at_most
from sage_kmn.kernels.integers import Array, Vector


def _monomials(variables: int, degree: int) -> int:
    return comb(degree + variables - 1, variables - 1) if degree >= 0 else 0


def _random_composition(parts: int, total: int, random: Random) -> list[int]:
    bars: set[int] = set()
    for most in range(total, total + parts - 1):  # Floyd's sampling: no bound on the total
        bar = random.randrange(most + 1)
        bars.add(most if bar in bars else bar)
    ends = [-1, *sorted(bars), total + parts - 1]
    return [end - start - 1 for start, end in zip(ends, ends[1:])]


@dataclass(frozen=True)
class CoordinateSet:
    """
    The vectors with a sum in ``totals``, by rising sum and then in falling lexicographic order.

    ``totals`` is one value, or runs in steps of 1 or 2 from the least value of its class.
    ``excluded`` holds the positions a and b of the forbidden monomial: b is a or a + 1, and is
    not the last position.
    """

    length: int
    totals: range
    excluded: tuple[int, int] | None = None

    @cached_property
    def components(self) -> int:
        """The number of sums; ``len`` would overflow."""
        return (self.totals[-1] - self.totals[0]) // self.totals.step + 1

    @cached_property
    def size(self) -> int:
        return self._before_component(self.components)

    def _free_up_to(self, total: int) -> int:
        k = self.length
        if self.components == 1:
            return _monomials(k, total)
        if self.totals.step == 1:
            return _monomials(k + 1, total)
        # 1 / ((1 - t)^k (1 - t^2)) = (1 + t)^k / (1 - t^2)^(k + 1)
        odd_counts = range(total % 2, min(k, total) + 1, 2)
        return sum(comb(k, odd) * _monomials(k + 1, (total - odd) // 2) for odd in odd_counts)

    def _before_component(self, component: int) -> int:
        if component == 0:
            return 0
        total = self.totals[component - 1]
        return self._free_up_to(total) - (self._free_up_to(total - 2) if self.excluded else 0)

    def _ahead(self, start: list[int], remaining: int, rest: int) -> int:
        """Count the vectors that follow ``start`` with an entry above ``remaining - rest``."""
        position = len(start)
        variables = self.length - position
        count = _monomials(variables, rest - 1)
        if self.excluded:
            needs = {a: self.excluded.count(a) for a in self.excluded}
            if all(start[a] >= need for a, need in needs.items() if a < position):
                least_here = max(remaining - rest + 1, needs.get(position, 0))
                later = sum(need for a, need in needs.items() if a > position)
                count -= _monomials(variables, remaining - least_here - later)
        return count

    def rank(self, x: Vector) -> int:
        remaining = sum(x)
        index = self._before_component((remaining - self.totals[0]) // self.totals.step)
        start: list[int] = []
        for entry in x[:-1]:
            index += self._ahead(start, remaining, remaining - entry)
            start.append(entry)
            remaining -= entry
        return index

    def _component_of(self, index: int) -> int:
        return last_at_most(self._before_component, index, self.components - 1)

    def unrank(self, index: int) -> Vector:
        component = self._component_of(index)
        index -= self._before_component(component)
        remaining = self.totals[component]
        start: list[int] = []
        while len(start) < self.length - 1:
            ahead = partial(self._ahead, start, remaining)
            rest = last_at_most(ahead, index, remaining)
            index -= ahead(rest)
            start.append(remaining - rest)
            remaining = rest
        return (*start, remaining)

    def sort_key(self, x: Vector) -> Vector:
        return (sum(x), *(-entry for entry in x))

    def random(self, random: Random) -> Vector:
        """Return a uniform element, without the bisections of :meth:`unrank`."""
        index = random.randrange(self.size)
        component = self._component_of(index)
        total = self.totals[component]
        if not self.excluded:
            return tuple(_random_composition(self.length, total, random))
        # Either x_a = 0, or x_a is one more than in a vector with x_b = 0.
        a, b = self.excluded
        raised = index - self._before_component(component) >= _monomials(self.length - 1, total)
        x = _random_composition(self.length - 1, total - raised, random)
        x.insert(b if raised else a, 0)
        x[a] += raised
        return tuple(x)

    def cap(self, x: list[int], position: int, room: int) -> int:
        """Return the most that ``x[position]`` may be, given the other entries and the room."""
        if not self.excluded or position not in self.excluded:
            return room
        other = sum(self.excluded) - position
        if other == position:
            return min(room, 1)
        return 0 if x[other] else room

    def __iter__(self) -> Iterator[Vector]:
        last = self.length - 1
        for total in self.totals:
            x = [total] + [0] * last
            while True:
                yield tuple(x)
                position = next((p for p in reversed(range(last)) if x[p]), None)
                if position is None:
                    break
                x[position] -= 1
                room, x[last] = x[last] + 1, 0
                while room:
                    position += 1
                    x[position] = self.cap(x, position, room)
                    room -= x[position]

    def columns(self, dtype: np.dtype[Any]) -> Array:
        """Return all the vectors, in order, as the columns of an array."""
        a, b = self.excluded or (-1, -1)
        remaining = np.array(self.totals)
        entries: list[Array] = []
        parents = []
        for position in range(self.length - 1):
            most = remaining
            if position == b:
                most = np.minimum(most, 1) if a == b else most * (entries[a] == 0)
            parent = np.repeat(np.arange(len(most)), most + 1)
            entry = np.cumsum(most + 1)[parent] - 1 - np.arange(len(parent))
            remaining = remaining[parent] - entry
            entries.append(entry.astype(dtype))
            parents.append(parent)
        result = np.empty((self.length, len(remaining)), dtype)
        result[-1] = remaining
        rows = np.arange(len(remaining))
        for position in reversed(range(self.length - 1)):
            result[position] = entries[position][rows]
            rows = parents[position][rows]
        return result


class ZeroFirstSet(CoordinateSet):
    """One sum and one binary coordinate; the vectors in which it is 0 come first."""

    @cached_property
    def _position(self) -> int:
        assert self.excluded is not None
        return self.excluded[0]

    @cached_property
    def _halves(self) -> list[CoordinateSet]:
        total = self.totals[0]
        return [CoordinateSet(self.length - 1, range(t, t + 1)) for t in (total, total - 1)]

    def _joined(self, x: Vector, bit: int) -> Vector:
        return (*x[: self._position], bit, *x[self._position :])

    def rank(self, x: Vector) -> int:
        bit = x[self._position]
        others = x[: self._position] + x[self._position + 1 :]
        return bit * self._halves[0].size + self._halves[bit].rank(others)

    def unrank(self, index: int) -> Vector:
        bit = int(index >= self._halves[0].size)
        return self._joined(self._halves[bit].unrank(index - bit * self._halves[0].size), bit)

    def sort_key(self, x: Vector) -> Vector:
        return (x[self._position], *super().sort_key(x))

    def __iter__(self) -> Iterator[Vector]:
        return (self._joined(x, bit) for bit in (0, 1) for x in self._halves[bit])

    def columns(self, dtype: np.dtype[Any]) -> Array:
        halves = [half.columns(dtype) for half in self._halves]
        return np.hstack([np.insert(halves[bit], self._position, bit, axis=0) for bit in (0, 1)])
