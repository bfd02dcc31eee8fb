"""
The patterns of one crystal: their conditions, their number, and their order.

Row 2a - 2 is L^a and row 2a - 1 is M^a. Places count from 1, entries are doubled, and those that
must be 0 are left out. Below a row lie as many patterns as a formula of Weyl's says, which is a
determinant with a row for each entry. So summing over an entry's range is summing that row, and
summing over the shapes gives a Pfaffian, after de Bruijn, Okada and Stembridge.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate, combinations, count, islice
from math import comb, prod
from operator import mul
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_seconds
from sage_kmn.formulas.crystal import Condition
from sage_kmn.formulas.interlacing import Interlacing, Values, cofactors
from sage_kmn.formulas.patterns.layout import Kind, Layout
from sage_kmn.kernels.arithmetic import INTEGERS, Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Array, Vector

# For an L and an M: what Weyl's formula adds to an entry, and whether it is a factor itself.
_WEYL = {"B": ((1, 1), (0, 0)), "C": ((2, 1), (1, 0)), "D": ((0, 0), (1, 1))}


def _continued(
    sums: Iterable[Array], degree: int, period: int, most: int
) -> Callable[[int], Array]:
    """Return a sequence up to ``most``, which is a polynomial on each class of the period."""
    known = list(islice(sums, min(most + 1, period * (degree + 1))))
    tables = []
    for start in range(period if most >= len(known) else 0):
        table = np.array(known[start::period])
        for j in range(1, len(table)):
            table[j:] = table[j:] - table[j - 1 : -1]
        tables.append(table.reshape(len(table), -1))

    def at(index: int) -> Array:
        if index < len(known):
            return known[index]
        steps, start = divmod(index, period)  # Newton's forward formula
        binomials = accumulate(range(degree), lambda b, j: b * (steps - j) // (j + 1), initial=1)
        return (np.array(list(binomials), object) @ tables[start]).reshape(known[0].shape)

    return at


def _pfaffian(matrix: list[list[int]]) -> int:
    """Return the absolute value, by an elimination without fractions."""
    rest, pivot = list(range(len(matrix))), 1
    while rest:
        a = rest.pop()
        if (b := next((j for j in rest if matrix[a][j]), None)) is None:
            return 0
        rest.remove(b)
        first, second, before, pivot = matrix[a], matrix[b], pivot, matrix[a][b]
        for i, j in combinations(rest, 2):
            entry = (pivot * matrix[i][j] - first[i] * second[j] + first[j] * second[i]) // before
            matrix[i][j], matrix[j][i] = entry, -entry
    return abs(pivot)


class PatternSet(Interlacing):
    def __init__(self, layout: Layout, width: Term, side: Term, odd: Term) -> None:
        self._layout, self._width, self._side = layout, width, side
        self._letter, self._n, self._kind = layout.letter, layout.n, layout.kind
        #: How many entries of a row need not be 0.
        self._breadth = layout.shape_length or layout.n
        self._odd = odd
        self.length = len(layout.names)

    def _row_length(self, row: int) -> int:
        return self._n - (row + (self._letter == "D")) // 2

    def _places(self, row: int) -> range:
        return range(1, min(self._breadth, self._row_length(row)) + 1)

    @cached_property
    def _cells(self) -> list[tuple[int, int]]:
        return [(row, t) for row in range(2 * self._n) for t in self._places(row)]

    def _whole_weight(self) -> list[Term]:
        entries = [self._width * (1 + (self._letter == "C"))] * self._n
        return entries if self._layout.r == self._n else [*entries[1:], -self._width]

    # From the data to the pattern, and back

    def _pattern(self, ar: Arithmetic, x: Terms) -> Values:
        positions, shape = self._layout.positions, x[: self._layout.shape_length]
        highest = [c + c + self._odd for c in shape] or self._whole_weight()
        values: Values = {(0, t): entry for t, entry in enumerate(highest, 1)}
        for a in range(1, self._n + 1):
            for t in self._places(row := 2 * a - 1):
                if a + t > self._n:
                    values[row, t] = x[positions[a, 0]] * (1 + (self._letter == "C"))
                    continue
                minus, plus = x[positions[a, -a - t]], x[positions[a, a + t]]
                above = values.get((row - 1, t + 1), 0)
                values[row + 1, t] = below = above + 2 * (minus - plus)
                outer = ar.maximum(ar.absolute(above), ar.absolute(below))
                values[row, t] = outer + 2 * ar.minimum(minus, plus)
        return values

    def _values(self, x: Vector) -> Values:
        return self._pattern(INTEGERS, x)

    def _counts(self, values: Values) -> tuple[Any, ...]:
        x = [values[0, t + 1] // 2 for t in range(self._layout.shape_length)]
        for a, j in self._layout.positions:
            if not j:
                x.append(values[2 * a - 1, self._n + 1 - a] // (1 + (self._letter == "C")))
                continue
            t = abs(j) - a
            above, below = values.get((2 * a - 2, t + 1), 0), values[2 * a, t]
            # This is M - max(|above|, |below|), and the positive part of the change, doubled.
            change = below - above if j < 0 else above - below
            x.append((2 * values[2 * a - 1, t] - abs(above + below) + change) // 4)
        return tuple(x)

    def conditions(self, ar: Arithmetic, x: Terms) -> list[Condition]:
        found: list[Condition] = []
        shape, r = [self._side, *x[: self._layout.shape_length]], self._layout.r
        for t, (above, c) in enumerate(zip(shape, shape[1:]), 1):
            bound = f"c_{t - 1}" if t > 1 else "the width of the shape"
            text = partial(f"c_{t} must {{}} {bound}, which is {{}}, but it is {{}}".format)
            found.append((above - c, partial(text, "not exceed", above, c)))
            if self._kind is Kind.FORK and (r - t) % 2 == 0:
                found.append((c - above, partial(text, "equal", above, c)))
            elif self._kind is Kind.LONG:
                gap = above - c
                found.append(
                    (2 * ar.half(gap) - gap, partial(text, "have the parity of", above, c))
                )
        values = self._pattern(ar, x)
        text = partial("the pattern must interlace, but M^{}_{} exceeds L^{}_{}".format)
        for (row, t), entry in values.items():
            if row % 2:
                a = (row + 1) // 2
                found.append((values[row - 1, t] - entry, partial(text, a, t, a, t)))
                if t > 1:
                    found.append(
                        (values[row + 1, t - 1] - entry, partial(text, a, t, a + 1, t - 1))
                    )
        return found

    # The ranges

    @cached_property
    def _parity(self) -> int:
        return self._odd if self._layout.shape_length else self._whole_weight()[0] % 2

    def _range(self, values: Values, row: int, t: int) -> tuple[Any, Any, int]:
        if not row:
            return self._shape_range(values, t)
        greatest, following = values[row - 1, t], values.get((row - 1, t + 1), 0)
        if row % 2:
            is_fine = self._letter == "B" and t == self._row_length(row)
            return abs(following), greatest, 2 - is_fine
        if self._letter == "D" and t == self._row_length(row):
            return -greatest, greatest, 2
        return following + (following + self._parity) % 2, greatest, 2

    def _shape_range(self, values: Values, t: int) -> tuple[Any, Any, int]:
        if not self._layout.shape_length:
            return (entry := self._whole_weight()[t - 1]), entry, 2
        above = values.get((0, t - 1), 2 * self._side + self._odd)
        if self._kind is Kind.LONG:
            return 2 * (self._width % 2), above, 4
        is_tied = self._kind is Kind.FORK and (self._layout.r - t) % 2 == 0
        return above if is_tied else self._odd, above, 2

    def shapes(self, start: Vector = ()) -> Iterator[Vector]:
        if (t := len(start)) == self._layout.shape_length:
            yield tuple(entry // 2 for entry in start)
            return
        least, greatest, step = self._shape_range({(0, t): start[-1]} if t else {}, t + 1)
        for entry in range(least, greatest + 1, step):
            yield from self.shapes((*start, entry))

    @property
    def components(self) -> int:
        free = self._layout.shape_length // (1 + (self._kind is Kind.FORK))
        return comb(self._side // (1 + (self._kind is Kind.LONG)) + free, free)

    # The counts

    def _effort(self) -> tuple[int, float, int]:
        return self._n, self._layout.shape_length or 0.4 * self._n, self._width

    def _weyl(self, row: int, fixed: Sequence[int]) -> tuple[int, int, Callable[[int, int], Array]]:
        """
        Return Weyl's formula for a row that starts with ``fixed``, as a fraction times the
        determinant of the other entries' rows; and the row of a value in a place.
        """
        (shift, power), k = _WEYL[self._letter][row % 2], self._row_length(row)
        breadth = len(self._places(row))
        zeros = [2 * (k - t) + shift for t in range(1, k + 1)]

        def factor(u: int, others: Iterable[int]) -> int:
            return u**power * prod(u * u - other * other for other in others)

        def product(entries: list[int]) -> int:
            return prod(factor(u, entries[:t] + zeros[breadth:]) for t, u in enumerate(entries))

        placed = [entry + zero for entry, zero in zip(fixed, zeros)]

        def row_of_matrix(value: int, t: int) -> Array:
            u = value + (value + self._parity) % 2 + zeros[t - 1]
            first = factor(u, placed + zeros[breadth:])
            return np.array([first * u ** (2 * p) for p in range(breadth - len(fixed))], object)

        return abs(product(placed)), abs(product(zeros[:breadth])), row_of_matrix

    def _below(self, values: Values, row: int, t: int) -> Callable[[int], int]:
        fixed = [values[row, place] for place in range(1, t)]
        least, greatest, step = self._range(values, row, t)
        if not row:
            count_up_to = self._with_shapes(fixed, greatest)
            return lambda v: v and count_up_to(least + step * (v - 1))
        above, below, row_of_matrix = self._weyl(row, fixed)

        def summed(place: int) -> tuple[Callable[[int], Array], int]:
            least, greatest, step = self._range(values, row, place)
            lines = (row_of_matrix(value, place) for value in count(least, step))
            sums = accumulate(lines, initial=0 * row_of_matrix(least, place))
            terms = (greatest - least) // step + 1
            return _continued(sums, 2 * self._row_length(row), 3 - step, terms), terms

        (own, _), *others = map(summed, self._places(row)[t - 1 :])
        minors = cofactors([sums(terms).tolist() for sums, terms in others])
        return lambda v: abs(sum(map(mul, minors, own(v)))) * above // below

    def _with_shapes(self, fixed: Sequence[int], most: int) -> Callable[[int], int]:
        """Return how many elements have a shape that starts so, and goes on with at most y."""
        (above, below, row_of_matrix), r = self._weyl(0, fixed), self._layout.r
        free, is_long = r - len(fixed), self._kind is Kind.LONG

        def matrices() -> Iterator[Array]:
            # The last row and column hold the sums of single rows, for an odd number of entries.
            total = np.zeros((free + 1, free + 1), object)
            partners = np.array([0] * free + [1], object)
            for z in count():
                yield total
                own = np.append(row_of_matrix(2 * z + self._odd, r), 0)
                is_lower = not is_long or (z - self._width) % 2 == 0
                mates = partners.copy()
                if is_long:
                    mates[:-1] *= not is_lower
                    mates[-1] = int(is_lower)
                total = total + np.outer(own, mates) - np.outer(mates, own)
                if is_lower:
                    partners[:-1] = own[:-1] + partners[:-1] * (self._kind is not Kind.FORK)

        at = _continued(matrices(), 4 * self._n + 2, 1 + is_long, most // 2 + free)
        size = free + free % 2
        return lambda y: _pfaffian(at(y // 2 + free)[:size, :size].tolist()) * above // below

    @cached_property
    def size(self) -> int:
        if not self._layout.shape_length:
            above, below, _ = self._weyl(0, self._whole_weight())
            return above // below
        n, r, bits = self._n, self._layout.r, self._width.bit_length()
        # The Pfaffian, and the differences of its entries; fitted to timings.
        seconds = 3e-13 * r**5 * (n * bits) ** 2
        seconds += 1e-6 * (r * min(n, self._width // 2)) ** 2 * (1 + n * bits / 3000)
        require_seconds(seconds, "to count this crystal", "take a lower rank, r or width")
        highest = 2 * self._side + self._odd
        return self._with_shapes(
            [highest] * (self._kind is Kind.FORK and self._layout.r % 2), highest
        )(highest)
