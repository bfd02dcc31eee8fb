"""The crystals whose coordinates count letters, and whose energy is the greatest of a few sums."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from operator import add
from typing import Any

from sage_kmn.formulas.crystal import Element, KRCrystal
from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector


class LetterCounts(KRCrystal):
    """
    Each candidate for the maximum H is a function of x plus a function of y, called its two parts.
    So a table of energies is a (max, +) product.
    """

    #: For each coordinate, the letter that it counts and twice the height of that letter's weight.
    letters: Sequence[int]
    doubled_heights: Sequence[int]
    #: The sum of the coordinates in a row falls short of the width by a multiple of this.
    boxes = 0
    #: The paper's Gamma_X.
    gamma = 1
    doubled_degree_offset: Term = 0
    #: Whether the letters 1, 2, ... have the basis of Sage's ambient space as their weights.
    orthonormal = True

    @cached_property
    def subscripts(self) -> Sequence[str]:  # type: ignore[override]
        return [str(letter).replace("-", "b") for letter in self.letters]

    @property
    def normalising_constant(self) -> Term:
        return self.gamma * self.r * self.width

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

    def candidates(self, x: Terms, y: Terms) -> list[Term]:
        return list(map(add, self.left_parts(x), self.right_parts(y)))

    def candidate_count(self, other: KRCrystal) -> int:
        """Bound the number of parts, beside a crystal of any width."""
        return 2 * len(self.letters)

    @abstractmethod
    def local_left_parts(self, x: Terms, other: KRCrystal) -> list[Term]:
        """Return what x adds to each candidate for the maximum that is minus Sage's energy."""

    def local_right_parts(self, other: KRCrystal, y: Terms) -> list[Term]:
        """Return what y adds. It adds nothing to a last candidate, which may go unused."""
        return [*counted(other).right_parts(y), 0]

    def exchange(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element, Term]:
        if not isinstance(other, LetterCounts):
            return super().exchange(x, other, y)
        return *self.r_matrix(x, other, y), self.local_energy(x, other, y)

    def doubled_height(self, x: Terms) -> Term:
        """Return twice the sum over the letters that stands in (5.3) to (5.9)."""
        return sum(height * entry for height, entry in zip(self.doubled_heights, x))

    def cost(self, other: KRCrystal) -> int:
        return 30 * self.n * self.r * other.r


def counted(crystal: KRCrystal, what: str = "this") -> LetterCounts:
    """Return a crystal as one that counts letters, or refuse ``what``."""
    if not isinstance(crystal, LetterCounts):
        raise NotImplementedError(
            f"{what} is known only for rows, and for the rectangles of type A_n^(1); take such "
            "a crystal, or the values of the energy, which every crystal has"
        )
    return crystal
