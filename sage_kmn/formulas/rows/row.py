"""The rows B^{1,s}: their tableaux and their order. Their sets and operators are in ``paper``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import comb
from operator import add

from sage_kmn.formulas.crystal import Condition, Element, KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.formulas.listing import Elements
from sage_kmn.formulas.paper import sets
from sage_kmn.formulas.rows.coordinate_sets import CoordinateSet
from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector


class Row(LetterCounts):
    """The crystal B^{1,s}."""

    has_few_candidates = True
    #: The positions of the coordinates, from the least letter to the greatest.
    alphabet: Sequence[int]
    #: Two coordinates that are not both positive; or, twice, one that is at most 1.
    excluded: tuple[int, int] | None = None

    @cached_property
    def elements(self) -> Elements:
        return CoordinateSet(len(self.letters), self.totals, self.excluded)

    @cached_property
    def totals(self) -> range:
        """The number of boxes in each classical component."""
        least = self.width % self.boxes if self.boxes else self.width
        return range(least, self.width + 1, self.boxes or 1)

    def conditions(self, x: Terms) -> list[Condition]:
        return sets.conditions(self, x)

    def weight(self, x: Terms) -> Element:
        """Return wt(b), by (2.4) and (2.19)."""
        return tuple(self.phi(x, i) - self.epsilon(x, i) for i in range(self.n + 1))

    def _repeated(self, position: int, count: Term) -> Element:
        return tuple(count if p == position else 0 for p in range(len(self.letters)))

    def highest(self, total: Term) -> Element:
        return self._repeated(self.alphabet[0], total)

    @property
    def maximal(self) -> Element:
        return self.highest(self.width)

    def highest_elements(self) -> Iterator[Vector]:
        return map(self.highest, self.totals)

    @cached_property
    def sharp(self) -> Vector:
        return self._repeated(self.alphabet[-1], self.totals[0])

    def word(self, x: Vector) -> list[int]:
        return [self.letters[p] for p in self.alphabet for _ in range(x[p])]

    def lusztig_involution(self, x: Vector) -> Vector:
        return x[::-1]

    def admissible(self, bound: Vector) -> Iterator[Vector]:
        # A row is a tensor product of its letters, the greatest first. So epsilon_i never falls as
        # lesser letters are added, and the letter 1 leaves it alone.
        order = self.alphabet[:0:-1]
        totals, elements = self.totals, self.elements
        assert isinstance(elements, CoordinateSet)
        pending = [((0,) * elements.length, 0)]
        while pending:
            x, first = pending.pop()
            used = sum(x)
            y = list(x)
            for total in totals[max(0, -((totals[0] - used) // totals.step)) :]:
                y[self.alphabet[0]] = total - used
                yield tuple(y)
            for place in range(first, len(order)):
                y, position = list(x), order[place]
                y[position] += 1
                if y[position] <= elements.cap(y, position, x[position] + self.width - used):
                    longer = tuple(y)
                    if all(self.epsilon(longer, i) <= most for i, most in enumerate(bound, 1)):
                        pending.append((longer, place))

    def local_energy(self, x: Terms, other: KRCrystal, y: Terms) -> Term:
        if not isinstance(other, Row):
            return super().local_energy(x, other, y)
        parts = self.local_left_parts(x, other), self.local_right_parts(other, y)
        return -self.arithmetic.greatest(map(add, *parts))

    def intrinsic_energy(self, y: Vector) -> int:
        """Return the number of boxes, or of dominoes, that the row lacks."""
        return (self.width - sum(y)) // self.boxes if self.boxes else 0

    def greatest_energy(self, count: int) -> int:
        # The degree E is never negative and its heights telescope, so H_X adds up to at least -s
        # along any run of factors. Sage's local energies are the normalising constant less H_X.
        return int(self.normalising_constant * comb(count, 2) + self.width * (count - 1))
