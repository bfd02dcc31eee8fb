"""
What rows and rectangles of type A_n^(1) share: insertion and promotion on counts of letters.

A tableau is the list of its rows from the top, each as its counts of the letters 1, ..., n + 1.
Insertion is the tropical RSK of Noumi and Yamada, and the toggles are the Bender-Knuth involutions
in the piecewise-linear form of Kirillov and Berenstein.
"""

from __future__ import annotations

from abc import abstractmethod
from itertools import accumulate
from math import comb

from sage_kmn.formulas.crystal import Element, KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector

Tableau = list[list[Term]]


class TypeA(LetterCounts):
    @abstractmethod
    def tableau(self, x: Terms) -> Tableau: ...

    @abstractmethod
    def from_tableau(self, rows: Tableau) -> Element: ...

    def lusztig_involution(self, x: Vector) -> Vector:
        return self.from_tableau([row[::-1] for row in reversed(self.tableau(x))])

    def promotion(self, x: Terms, inverse: bool = False) -> Element:
        ar, n, r = self.arithmetic, self.n, self.r
        # sums[t][j] counts the letters up to j in row t, with a full row above and none below.
        rows = (list(accumulate(row, initial=0)) for row in self.tableau(x))
        sums = [[self.width] * (n + 2), *rows, [0] * (n + 2)]
        for j in range(1, n + 1) if inverse else range(n, 0, -1):
            for t in range(max(1, j - n + r), min(r, j) + 1):
                low = ar.maximum(sums[t][j - 1], sums[t + 1][j + 1])
                high = ar.minimum(sums[t][j + 1], sums[t - 1][j - 1])
                sums[t][j] = ar.within(low + high - sums[t][j], 1)
        return self.from_tableau([[b - a for a, b in zip(row, row[1:])] for row in sums[1:-1]])

    def _bumping(self, row: list[Term], word: list[Term]) -> tuple[list[Term], list[Term]]:
        """Insert a weakly increasing word into a row; return the new row and what was bumped."""
        ar, new, bumped, waiting = self.arithmetic, [], [], 0
        for old, added in zip(row, word):
            out = ar.minimum(old, waiting)
            new.append(ar.within(old + added - out, 2))
            bumped.append(out)
            waiting = ar.within(waiting + added - out, 2)
        return new, bumped

    def _unbumping(self, new: Terms, bumped: Terms, length: Term) -> tuple[list[Term], list[Term]]:
        """Undo :meth:`_bumping`, given the length of the old row."""
        ar, row, word = self.arithmetic, [], []
        before = list(accumulate(new, initial=0))
        for j in reversed(range(len(new))):
            old = ar.within(bumped[j] + ar.maximum(length - before[j], 0), 2)
            length = ar.within(length - old, 2)
            row.append(old)
            word.append(ar.within(new[j] + bumped[j] - old, 2))
        return row[::-1], word[::-1]

    def _product(self, x: Terms, other: KRCrystal, y: Terms) -> Tableau:
        """Return the tableau of x inserted into that of y."""
        assert isinstance(other, TypeA)
        rows = other.tableau(y)
        for word in reversed(self.tableau(x)):
            for t, row in enumerate(rows):
                rows[t], word = self._bumping(row, word)
            rows.append(word)
        return rows

    def local_energy(self, x: Terms, other: KRCrystal, y: Terms) -> Term:
        # The rule of Shimozono, and of Schilling and Warnaar.
        return sum(map(sum, self._product(x, other, y)[max(self.r, other.r) :]))

    def r_matrix(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        # The one pair of the exchanged shapes with the same product: take a tableau of y's shape
        # back out of it, row by row.
        assert isinstance(other, TypeA)
        rows, taken = self._product(x, other, y), []
        lengths = [sum(row) for row in rows]
        for m in reversed(range(other.r)):
            word = rows.pop()
            for t in reversed(range(len(rows))):
                kept = lengths[t] if t < m else self.width
                length = kept if t < self.r else lengths[t + other.r - m]
                rows[t], word = self._unbumping(rows[t], word, length)
            taken.append(word)
        return other.from_tableau(taken), self.from_tableau(rows)

    def _path_sums(self, rows: Tableau, paths: int) -> dict[Vector, Term]:
        """
        Return the most letters on disjoint paths up through ``rows``, by the letters they end at.

        The paths start at the least letters, and go up or to a greater letter. By Greene's theorem
        the best sum through two tableaux is the length of the first rows of their product.
        """
        best: dict[Vector, Term] = {tuple(range(paths)): 0}
        for row in reversed(rows):
            best = {ends: total + sum(row[j] for j in ends) for ends, total in best.items()}
            for t in range(paths):
                moved: dict[Vector, Term] = {}
                for ends in sorted(best):
                    total, stop = best[ends], ends[t + 1] if t + 1 < paths else len(row)
                    for j in range(ends[t], stop):
                        key = (*ends[:t], j, *ends[t + 1 :])
                        if j > ends[t]:
                            total = total + row[j]
                            if key in best:  # which goes on from here
                                moved[key] = total
                                break
                        elif key in moved:
                            total = self.arithmetic.maximum(total, moved[key])
                        moved[key] = total
                best = moved
        return best

    def _crossings(self, other: KRCrystal) -> list[Vector]:
        """Return where max(r, r') paths can pass from the tableau of y to that of x."""
        paths, room = max(self.r, other.r), self.n + 1 - max(self.r, other.r)
        found: list[Vector] = [()]
        for t in range(paths):
            # A path moves only once the one after it has, so the first or last few stay put.
            low, high = t + room * (t >= self.r), t + room * (t >= paths - other.r)
            found = [
                (*e, j) for e in found for j in range(max(low, e[-1] + 1 if e else 0), high + 1)
            ]
        return found

    def candidate_count(self, other: KRCrystal) -> int:
        return max(comb(self.n + 1, j) for j in range(1, max(self.r, other.r) + 1))

    def local_left_parts(self, x: Terms, other: KRCrystal) -> list[Term]:
        turned = [row[::-1] for row in reversed(self.tableau(x))]
        sums = self._path_sums(turned, max(self.r, other.r))
        boxes = self.r * self.width + other.r * other.width
        return [
            sums[tuple(self.n - j for j in ends[::-1])] - boxes for ends in self._crossings(other)
        ]

    def local_right_parts(self, other: KRCrystal, y: Terms) -> list[Term]:
        assert isinstance(other, TypeA)
        sums = self._path_sums(other.tableau(y), max(self.r, other.r))
        return [sums[ends] for ends in self._crossings(other)]
