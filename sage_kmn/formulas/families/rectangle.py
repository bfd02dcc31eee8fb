"""
The rectangles B^{r,s} of type A_n^(1), for r > 1.

With k = n + 1 - r, row t can hold only the letters t, ..., t + k. The coordinates are their counts,
row after row.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate

from sage_kmn._support.limits import require_walk
from sage_kmn.formulas.closed_form import Condition, Element
from sage_kmn.formulas.coordinate_sets import Elements
from sage_kmn.formulas.families.type_a import Tableau, TypeA
from sage_kmn.formulas.nodes import Rule
from sage_kmn.formulas.plane_partitions import PlanePartitions
from sage_kmn.kernels.arithmetic import INTEGERS, Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Vector


@dataclass
class _Signature:
    """Turns letters ``source`` into ``target``, in the rows where these can stand."""

    arithmetic: Arithmetic
    #: For each such row, in the order in which a target shields the sources of later rows, the
    #: positions of the two letters; ``None`` for one that the row cannot hold.
    rows: list[tuple[int | None, int | None]]

    def _unshielded(self, x: Terms) -> list[Term]:
        """Return how many sources are unshielded up to each row."""
        excess, found = 0, [0]
        for source, target in self.rows:
            if source is not None:
                excess = excess + x[source]
            found.append(self.arithmetic.maximum(found[-1], excess))
            if target is not None:
                excess = excess - x[target]
        return found

    def length(self, x: Terms) -> Term:
        return self._unshielded(x)[-1]

    def apply(self, x: Terms, k: Term = 1) -> Element:
        unshielded, y = self._unshielded(x), list(x)
        # The last k of the unshielded letters change.
        changed = [self.arithmetic.maximum(u, unshielded[-1] - k) for u in unshielded]
        for (source, target), before, after in zip(self.rows, changed, changed[1:]):
            if source is not None and target is not None:
                y[source], y[target] = x[source] - (after - before), x[target] + (after - before)
        return tuple(y)

    def mirror(self) -> Rule:
        return replace(self, rows=[(target, source) for source, target in reversed(self.rows)])


@dataclass
class _Promoted:
    """The rule of the node before that of ``rule``."""

    crystal: TypeA
    rule: Rule

    def length(self, x: Terms) -> Term:
        return self.rule.length(self.crystal.promotion(x))

    def apply(self, x: Terms, k: Term = 1) -> Element:
        return self.crystal.promotion(self.rule.apply(self.crystal.promotion(x), k), inverse=True)

    def mirror(self) -> Rule:
        return _Promoted(self.crystal, self.rule.mirror())


class Rectangle(TypeA):
    def __init__(self, r: int, n: int, width: Term, arithmetic: Arithmetic = INTEGERS) -> None:
        super().__init__(n, width, arithmetic, r)
        self.r, self._k = r, n + 1 - r
        cells = [(t, t + 1 + a) for t in range(r) for a in range(self._k + 1)]
        self._positions = {cell: p for p, cell in enumerate(cells)}
        self.letters = [letter for _, letter in cells]
        self.subscripts = [f"{t + 1}_{letter}" for t, letter in cells]
        self.doubled_heights = [2 * (n + 1 - letter) for letter in self.letters]
        self.bars = range(self._k + 1, len(cells), self._k + 1)
        self.degree_offset = r * r * width

        def signature(i: int) -> Rule:
            rows = reversed(range(max(0, i - 1 - self._k), min(r, i + 1)))
            position = self._positions.get
            return _Signature(arithmetic, [(position((t, i)), position((t, i + 1))) for t in rows])

        self.lowering = [_Promoted(self, signature(1)), *map(signature, range(1, n + 1))]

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
        k, rules = self._k, self.raising[1:]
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
                if rules[t + a - 1].length(y) > bound[t + a - 1] and t + a:
                    break
                pending.append((y, t, a - 1, room - count) if a else (y, t + 1, k, self.width))

    def left_parts(self, x: Terms) -> list[Term]:
        return [part + self.normalising_constant for part in self.local_left_parts(x, self)]

    def right_parts(self, y: Terms) -> list[Term]:
        return self.local_right_parts(self, y)
