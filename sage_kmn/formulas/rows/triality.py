"""
Rows of type D_4^(3), the crystals of Kashiwara, Misra, Okado and Yamada (arXiv math/0610873).

The coordinates count the letters 1, 2, 3, 0, -3, -2, -1. In those authors' x_3 and xb_3, each
letter 3 or -3 counts twice and the letter 0 once on either side. The formulas here are in
(x_1, x_2, x_3, h, xb_2, xb_1), with h = (xb_3 - x_3) / 2, and so need no condition of parity.
The energy and the R-matrix are ours: they were fitted to computed values, and then proved.
"""

from __future__ import annotations

from functools import reduce
from itertools import accumulate
from operator import add

from sage_kmn.formulas.crystal import Element, KRCrystal
from sage_kmn.formulas.rows.row import Row
from sage_kmn.kernels.arithmetic import Term, Terms

# f_0 adds row j, for the least j at which A_j is greatest.
_MOVES = (
    (1, 0, 0, 0, 0, 0),
    (0, 0, 1, 0, 0, -1),
    (0, 0, 2, -1, -1, 0),
    (0, 1, 0, -1, 0, 0),
    (1, 0, -1, 0, 0, 0),
    (0, 0, 0, 0, 0, -1),
)
# For each of the nine terms of R on highest pairs, the multiple of s1 - s2 in P, Q_0, Q_1, Q_2.
_SLOPES = (
    (1, 0, 0, 0, -1, -1, -1, -1, -1),
    (1, 1, 1, 1, -1, 0, 0, 0, 1),
    (1, 0, 1, 1, -1, -1, 0, 0, 0),
    (1, 0, 0, 1, -1, -1, -1, 0, 0),
)


def _six(x: Terms) -> Element:
    return x[0], x[1], 2 * x[2] + x[3], x[4] - x[2], x[5], x[6]


def _gaps(x: Terms, change: Terms = (0,) * 6) -> tuple[Term, Term, Term, Term]:
    """Return z_1, z_2, z_3 and h, perhaps after a change."""
    x1, x2, x3, h, xb2, xb1 = map(add, _six(x), change)
    return xb1 - x1, xb2 - x3 - 2 * h, x3 - x2, h


def _partial_sums(z1: Term, z2: Term, z3: Term, h: Term) -> list[Term]:
    """Return A_0, ..., A_5."""
    return list(accumulate([z1, z2, 3 * h, z3, z1], initial=0))


class TrialityRow(Row):
    letters = (1, 2, 3, 0, -3, -2, -1)
    doubled_heights = (6, 4, 2, 0, -2, -4, -6)
    alphabet = range(7)
    bars = (3, 4)
    longest_word = (1, 2, 1, 2, 1, 2)
    boxes, excluded, gamma, orthonormal = 1, (3, 3), 2, False

    def phi(self, x: Terms, i: int) -> Term:
        return (self._phi0, self._phi1, self._phi2)[i](x)

    def f(self, x: Terms, i: int, k: Term = 1) -> Element:
        return (self._f0, self._f1, self._f2)[i](x, k)

    # Reversing the coordinates exchanges e and f.

    def epsilon(self, x: Terms, i: int) -> Term:
        return self.phi(x[::-1], i)

    def e(self, x: Terms, i: int, k: Term = 1) -> Element:
        return self.f(x[::-1], i, k)[::-1]

    def energy(self, x: Terms, y: Terms) -> Term:
        return self.arithmetic.greatest(self.candidates(x, y))

    def _seven(self, six: Terms) -> Element:
        x1, x2, x3, h, xb2, xb1 = six
        threes = self.arithmetic.half(x3)
        counts = x1, x2, threes, x3 - 2 * threes, threes + h, xb2, xb1
        return tuple(self.arithmetic.within(count, 1) for count in counts)

    def _moved(self, x: Terms, change: Terms) -> Element:
        return self._seven(tuple(map(add, _six(x), change)))

    def _phi0(self, x: Terms) -> Term:
        return self.width - sum(x) + self.arithmetic.greatest(_partial_sums(*_gaps(x)))

    def _phi1(self, x: Terms) -> Term:
        _, z2, z3, _ = _gaps(x)
        return x[0] + self.arithmetic.plus(z3 + self.arithmetic.plus(z2))

    def _phi2(self, x: Terms) -> Term:
        return x[1] + self.arithmetic.plus(x[4] - x[2])

    def _f0(self, x: Terms, k: Term) -> Element:
        # Along a string j only falls. Each move goes on until an earlier A_i has caught up with
        # A_j, and a step closes that gap by 1, but for the three cases below.
        ar, change = self.arithmetic, [0] * 6
        for j, move in reversed(list(enumerate(_MOVES))):
            a = _partial_sums(*(gaps := _gaps(x, change)))
            steps = [a[j] - earlier for earlier in a[:j]]
            if j == 5:
                steps[0] = ar.half(steps[0] + 1)
            elif j == 4:  # The gap to A_1 stays, and is at least that to A_0.
                del steps[1]
            elif j == 3:
                steps[2] = gaps[3]
            count = ar.within(self.arithmetic.plus(reduce(ar.minimum, steps, k)), 2)
            change = [total + count * m for total, m in zip(change, move)]
            k = k - count
        return self._moved(x, change)

    def _f1(self, x: Terms, k: Term) -> Element:
        _, z2, z3, _ = _gaps(x)
        a = self.arithmetic.minimum(k, self.arithmetic.plus(z2 - self.arithmetic.plus(-z3)))
        b = self.arithmetic.minimum(k - a, self.arithmetic.plus(z3))
        c = k - a - b
        return self._moved(x, (-c, c, -b, b, -a, a))

    def _f2(self, x: Terms, k: Term) -> Element:
        a = self.arithmetic.minimum(k, self.arithmetic.plus(x[4] - x[2]))
        return self._moved(x, (0, a - k, 2 * (k - a), -k, a, 0))

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        x = self._seven((weight[1], weight[2], weight[2], 0, weight[2], weight[1]))
        return x, x

    def left_parts(self, x: Terms) -> list[Term]:
        greatest, size, a = self.arithmetic.greatest, sum(x), _partial_sums(*_gaps(x))
        _, z2, z3, h = _gaps(x)
        m = greatest([0, z2, z2 + 3 * h, z2 + 3 * h + 2 * z3])
        return [
            size,
            size - x[0],
            x[6] + m,
            greatest(a[1:5]),
            0,
            greatest(a[:4]) - x[0],
            x[6] - size + greatest([m, a[4], a[4] + z3, a[4] + z3 + z2]),
            greatest(a) - size,
        ]

    def right_parts(self, y: Terms) -> list[Term]:
        return self.left_parts(y[::-1])[::-1]

    def local_left_parts(self, x: Terms, other: KRCrystal) -> list[Term]:
        widths, least = self.width + other.width, self.arithmetic.minimum(self.width, other.width)
        return [*(part - widths for part in self.left_parts(x)), -2 * least]

    def r_matrix(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        # R commutes with the classical operators: raise the pair, exchange it there, and lower it.
        (x, y), steps = self.tensor(other).raise_along((x, y), self.longest_word)
        return other.tensor(self).lower_back(self.r_on_highest(x, other, y), steps)

    def r_on_highest(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        greatest, k, d = self.arithmetic.greatest, x[0], self.width - other.width
        y1, y2, y3, h, _, yb1 = _six(y)
        g, u, v = k - sum(y), y1 - yb1, k - y3 - 2 * h - 2 * yb1
        terms = [-g, u, u + y2 - y3, u + y2 - h, g, g + u, v + h - y3, v, v + u]
        p, q0, q1, q2 = (greatest([t + m * d for t, m in zip(terms, row)]) for row in _SLOPES)
        most = greatest([d, -d, *terms])
        change = q0 - q1, q1 - q2, q1 + q2 - p - q0, q2 - q1, 0, p + q0 - q2 - most
        return self.highest(self.arithmetic.within(k + p - most, 1)), self._moved(y, change)
