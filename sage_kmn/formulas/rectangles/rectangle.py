"""
The rectangles B^{r,s} of type A_n^(1), for r > 1.

With k = n + 1 - r, row t can hold only the letters t, ..., t + k. The coordinates are their counts,
row after row.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from sage_kmn._support.limits import require_walk
from sage_kmn.formulas.crystal import Condition, Element
from sage_kmn.formulas.listing import Elements
from sage_kmn.formulas.rectangles.insertion import Tableau, TypeA
from sage_kmn.formulas.rectangles.plane_partitions import PlanePartitions
from sage_kmn.formulas.tensor import powers, uncancelled
from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector


class Rectangle(TypeA):
    def _set_up(self, r: int, width: Term) -> None:
        n = self.n
        self._k = n + 1 - r
        cells = [(t, t + 1 + a) for t in range(r) for a in range(self._k + 1)]
        self._positions = {cell: p for p, cell in enumerate(cells)}
        self.letters = [letter for _, letter in cells]
        self.subscripts = [f"{t + 1}_{letter}" for t, letter in cells]
        self.doubled_heights = [2 * (n + 1 - letter) for letter in self.letters]
        self.bars = range(self._k + 1, len(cells), self._k + 1)
        self.doubled_degree_offset = 2 * r * r * width

    # A tableau is the tensor product of its rows, from the top down. Node 0 is node 1 under
    # promotion, after Shimozono.

    def _places(self, i: int) -> list[tuple[int | None, int | None]]:
        """Return the positions of the letters i + 1 and i, in each row that can hold one."""
        rows, position = range(max(0, i - 1 - self._k), min(self.r, i + 1)), self._positions.get
        return [(position((t, i + 1)), position((t, i))) for t in rows]

    def _signs(self, x: Terms, i: int, upwards: bool) -> tuple[list[Any], list[Term]]:
        """Return the positions between which e_i or f_i moves letters, and how many it can move."""
        places = self._places(i) if upwards else [pair[::-1] for pair in self._places(i)[::-1]]
        own, opposite = ([0 if p is None else x[p] for p in side] for side in zip(*places))
        return places, uncancelled(self.arithmetic, own, opposite)

    def _moved(self, x: Terms, i: int, k: Term, upwards: bool) -> Element:
        if not i:
            return self.promotion(self._moved(self.promotion(x), 1, k, upwards), inverse=True)
        (places, left), y = self._signs(x, i, upwards), list(x)
        for (source, target), count in zip(places, powers(self.arithmetic, left, k)):
            if source is not None and target is not None:
                y[source], y[target] = x[source] - count, x[target] + count
        return tuple(y)

    def epsilon(self, x: Terms, i: int) -> Term:
        return sum(self._signs(x if i else self.promotion(x), i or 1, upwards=True)[1])

    def phi(self, x: Terms, i: int) -> Term:
        return sum(self._signs(x if i else self.promotion(x), i or 1, upwards=False)[1])

    def f(self, x: Terms, i: int, k: Term = 1) -> Element:
        return self._moved(x, i, k, upwards=False)

    def e(self, x: Terms, i: int, k: Term = 1) -> Element:
        return self._moved(x, i, k, upwards=True)

    def weight(self, x: Terms) -> Element:
        counts = list(map(sum, zip(*self.tableau(x))))
        return tuple(counts[i - 1] - counts[i] for i in range(self.n + 1))

    def energy(self, x: Terms, y: Terms) -> Term:
        return self.normalising_constant - self.local_energy(x, self, y)

    def intrinsic_energy(self, y: Vector) -> int:
        return 0

    @cached_property
    def elements(self) -> Elements:
        return PlanePartitions(self.r, self._k, self.width)

    def _rows(self, x: Terms) -> list[Terms]:
        return [x[start : start + self._k + 1] for start in (0, *self.bars)]

    def tableau(self, x: Terms) -> Tableau:
        return [[0] * t + list(row) + [0] * (self.r - 1 - t) for t, row in enumerate(self._rows(x))]

    def from_tableau(self, rows: Tableau) -> Element:
        return tuple(count for t, row in enumerate(rows) for count in row[t : t + self._k + 1])

    def conditions(self, x: Terms) -> list[Condition]:
        sums = [list(accumulate(row)) for row in self._rows(x)]
        found: list[Condition] = []
        for t, row in enumerate(sums, 1):
            explain = partial("the sum of row {} must be {}, not {}".format, t, self.width, row[-1])
            found.append((-self.arithmetic.absolute(row[-1] - self.width), explain))
        text = (
            "the columns must increase, but row {} has more letters up to {} than row {} up to {}"
        )
        for t, (upper, lower) in enumerate(zip(sums, sums[1:]), 1):
            for j, (above, below) in enumerate(zip(upper, lower), t):
                found.append((above - below, partial(text.format, t + 1, j + 1, t, j)))
        return found

    @property
    def maximal(self) -> Element:
        return (self.width, *[0] * self._k) * self.r

    @cached_property
    def sharp(self) -> Vector:
        return self.maximal[::-1]

    def word(self, x: Vector) -> list[int]:
        rows = [
            [t + a for a, count in enumerate(row) for _ in range(count)]
            for t, row in enumerate(self._rows(x), 1)
        ]
        return [letter for column in zip(*reversed(rows)) for letter in column]

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        def with_epsilon(m: Terms) -> Element:
            k = self._k
            cuts = range(k + 1, k + 1 + self.r)
            return tuple(v for c in cuts for v in (m[0] + sum(m[c:]), *m[1:k], sum(m[k:c])))

        return with_epsilon([*weight[self.r :], *weight[: self.r]]), with_epsilon(weight)

    def admissible(self, bound: Vector) -> Iterator[Vector]:
        # Take the letters in the order of their weight on epsilon: the top row first, and in it
        # the greatest first. Adding a later one never lowers epsilon.
        k = self._k
        pending = [((0,) * len(self.letters), 0, k, self.width)]
        while pending:
            x, t, a, room = pending.pop()
            if t == self.r:
                yield x
                continue
            position, above = t * (k + 1) + a, (t - 1) * (k + 1)
            least = max(room - sum(x[above : above + a]), 0) if t else 0
            for count in range(least if a else room, room + 1):
                require_walk(len(pending), "to list the factors", "take narrower ones")
                y = (*x[:position], count, *x[position + 1 :])
                if t + a and self.epsilon(y, t + a) > bound[t + a - 1]:
                    break
                pending.append((y, t, a - 1, room - count) if a else (y, t + 1, k, self.width))

    def left_parts(self, x: Terms) -> list[Term]:
        return [part + self.normalising_constant for part in self.local_left_parts(x, self)]

    def right_parts(self, y: Terms) -> list[Term]:
        return self.local_right_parts(self, y)
