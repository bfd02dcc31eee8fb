"""The forms whose coordinates count letters, and whose energy is the greatest of a few sums."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import add
from typing import Any

from sage_kmn.formulas.closed_form import ClosedForm, Condition, Element
from sage_kmn.formulas.coordinate_sets import CoordinateSet, Elements
from sage_kmn.kernels.arithmetic import INTEGERS, Term, Terms
from sage_kmn.kernels.integers import Vector


class LetterCounts(ClosedForm):
    #: For each coordinate, the letter that it counts and twice the height of that letter's weight.
    letters: Sequence[int]
    doubled_heights: Sequence[int]
    #: The sum of the coordinates in a row falls short of the width by a multiple of this.
    boxes = 0
    #: What the paper subtracts from the degree E so that it is 0 along a ground state.
    degree_offset: Term = 0
    #: Whether the letters 1, 2, ... have the basis of Sage's ambient space as their weights.
    orthonormal = True

    @cached_property
    def subscripts(self) -> Sequence[str]:  # type: ignore[override]
        return [str(letter).replace("-", "b") for letter in self.letters]

    @abstractmethod
    def word(self, x: Vector) -> list[int]:
        """Return the letters of the tableau by columns, each from the bottom up."""

    @cached_property
    def _positions(self) -> dict[tuple[int, Any], int]:
        return {(0, letter): p for p, letter in enumerate(self.letters)}

    def counts(self, word: Sequence[Any]) -> Vector:
        """Undo :meth:`word`. A letter that cannot stand in its row is not counted."""
        x = [0] * (len(self.letters) + 1)
        for place, letter in enumerate(word):
            x[self._positions.get((~place % self.r, letter), -1)] += 1
        return tuple(x[:-1])

    @abstractmethod
    def left_parts(self, x: Terms) -> list[Term]:
        """Return what x adds to each candidate for the maximum H_X(x (x) y)."""

    @abstractmethod
    def right_parts(self, y: Terms) -> list[Term]:
        """Return what y adds to each candidate."""

    def candidate_count(self, other: ClosedForm) -> int:
        """Bound the number of parts, beside a crystal of any width."""
        return 2 * len(self.letters)

    @abstractmethod
    def local_left_parts(self, x: Terms, other: ClosedForm) -> list[Term]:
        """Return what x adds to each candidate for the maximum that is minus Sage's energy."""

    def local_right_parts(self, other: ClosedForm, y: Terms) -> list[Term]:
        """Return what y adds. It adds nothing to a last candidate, which may go unused."""
        return [*counted(other).right_parts(y), 0]

    # The principal degree

    def doubled_height(self, x: Terms) -> Term:
        return sum(height * entry for height, entry in zip(self.doubled_heights, x))

    @cached_property
    def doubled_kappa(self) -> int:
        """Twice the height of delta/d_0: f_0 subtracts it, and a root of height 1."""
        form = self.over(INTEGERS, 1 + (self.boxes == 2))
        lowered = form.lowering[0].apply(form.sharp)
        return 2 + form.doubled_height(lowered) - form.doubled_height(form.sharp)

    def degree_parts(self, x: Terms) -> list[Term]:
        """Return what p_k = x adds to each candidate for the maximum E(p_k, p_(k+1))."""
        # Each doubled candidate is even, so one part may be rounded down and the other up.
        shift, half = self.doubled_height(x) + 2 * self.degree_offset, self.arithmetic.half
        return [half(self.doubled_kappa * part - shift) for part in self.right_parts(x)]

    def next_degree_parts(self, x: Terms) -> list[Term]:
        """Return what p_(k+1) = x adds to each candidate."""
        shift, half = self.doubled_height(x) + 1, self.arithmetic.half
        return [half(self.doubled_kappa * part + shift) for part in self.left_parts(x)]

    def degree(self, x: Terms, x_next: Terms) -> Term:
        """Return the paper's E(p_k, p_(k+1))."""
        rise = self.doubled_height(x_next) - self.doubled_height(x)
        doubled = self.doubled_kappa * self.energy(x_next, x) + rise
        return self.arithmetic.half(doubled) - self.degree_offset


def counted(form: ClosedForm, what: str = "this") -> LetterCounts:
    """Return a form as one that counts letters, or refuse ``what``."""
    if not isinstance(form, LetterCounts):
        raise NotImplementedError(
            f"{what} is known only for rows, and for the rectangles of type A_n^(1); take r = 1, "
            "or the values of the energy, which every crystal has"
        )
    return form


class Row(LetterCounts):
    """The crystal B^{1,s}."""

    r = 1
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
        found: list[Condition] = []
        if self.excluded:
            a, b = self.excluded
            names = self.name(a), self.name(b)
            if a == b:
                found.append((1 - x[a], lambda: f"{names[0]} must be 0 or 1, not {x[a]}"))
            else:
                both = self.arithmetic.minimum(x[a], x[b])
                found.append((-both, lambda: "one of {} and {} must be 0".format(*names)))
        total, width = sum(x), self.width
        room = width - total
        if not self.boxes:
            gap = self.arithmetic.absolute(room)
            return [*found, (-gap, lambda: f"the sum must be {width}, not {total}")]
        found.append((room, lambda: f"the sum must be at most {width}, not {total}"))
        if self.boxes == 2:
            odd = room - 2 * self.arithmetic.half(room)
            text = "the sum must be {} like the width, not {}"
            found.append((-odd, lambda: text.format(("even", "odd")[width % 2], total)))
        return found

    def _repeated(self, position: int, count: Term) -> Element:
        return tuple(count if p == position else 0 for p in range(len(self.letters)))

    def highest(self, total: Term) -> Element:
        return self._repeated(self.alphabet[0], total)

    @property
    def maximal(self) -> Element:
        return self.highest(self.width)

    def tops(self) -> Iterator[Vector]:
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
        rules, totals, elements = self.raising[1:], self.totals, self.elements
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
                    if all(rule.length(longer) <= most for rule, most in zip(rules, bound)):
                        pending.append((longer, place))

    def candidates(self, x: Terms, other: ClosedForm, y: Terms) -> list[Term]:
        return list(map(add, self.left_parts(x), counted(other).right_parts(y)))

    def energy(self, x: Terms, y: Terms) -> Term:
        return self.arithmetic.greatest(self.candidates(x, self, y))

    def sage_energy(self, x: Terms, other: ClosedForm, y: Terms) -> Term:
        parts = self.local_left_parts(x, other), self.local_right_parts(other, y)
        return -self.arithmetic.greatest(map(add, *parts))

    def intrinsic_energy(self, y: Vector) -> int:
        return (self.width - sum(y)) // self.boxes if self.boxes else 0
