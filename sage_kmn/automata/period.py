"""The period of a ring of boxes with one colour, by Kuniba, Takagi and Takenouchi."""

from __future__ import annotations

from collections import defaultdict
from math import gcd

from sage.all import QQ, Integer, divisors, matrix, vector

from sage_kmn._support.lazy import np
from sage_kmn._support.progress import tracked
from sage_kmn.automata.carrier import occupied
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.kernels.integers import Array


def balls_of(cell: KRCrystal, cells: Array) -> Array | None:
    """Return whether each box holds a ball, if the ring behaves as one of type A_1^(1)."""
    if (cells[:, -1] > 1).any():
        return None
    kinds, is_type_a = set(map(tuple, cells[:, :-1].tolist())), cell.affine_type.family == "A_n^(1)"
    has_two_letters = is_type_a and cell.r == 1 and len(kinds) <= 2
    # Otherwise the vacuum and one more cell must be a whole string at the node r.
    vacuum, r = cell.maximal, cell.r
    is_string = cell.n > 1 and cell.phi(vacuum, r) == 1 and kinds <= {vacuum, cell.f(vacuum, r)}
    if has_two_letters or is_string:
        balls = occupied(cells, tuple(cells[0].tolist()))
        return balls if 2 * balls.sum() <= len(balls) else ~balls  # The steps commute with this.
    return None


def _riggings(balls: Array) -> dict[int, list[int]]:
    """Return the rising riggings of the rows of each length, by Kerov, Kirillov and Reshetikhin."""
    rows: dict[int, list[int]] = defaultdict(list)
    boxes = [0]  # in the first j columns
    for size in tracked((np.flatnonzero(balls) + 1).tolist(), "balls"):
        singular = (j for j, J in rows.items() if J and J[-1] == size - 1 - 2 * boxes[j])
        if length := max(singular, default=0):
            rows[length].pop()
        boxes += boxes[-1:] * (length + 2 - len(boxes))
        boxes[length + 1 :] = [count + 1 for count in boxes[length + 1 :]]
        rows[length + 1].append(size - 2 * boxes[length + 1])
    return {j: J for j, J in rows.items() if J}


def _symmetry(J: list[int], p: int) -> int:
    """Return the greatest g with J_(a + m/g) = J_a + p/g, where J_(a + m) = J_a + p."""
    m, longer = len(J), J + [a + p for a in J]
    return max(
        g for g in map(int, divisors(gcd(m, p))) if longer[m // g :][:m] == [a + p // g for a in J]
    )


def one_colour_period(balls: Array, capacity: int) -> Integer:
    # Turn the ring until no initial segment has more balls than empty boxes.
    rows = _riggings(np.roll(balls, -1 - int(np.cumsum(1 - 2 * balls).argmin())))
    p = {j: len(balls) - 2 * sum(min(j, k) * len(J) for k, J in rows.items()) for j in rows}
    g = {j: _symmetry(J, p[j]) for j, J in rows.items()}
    F = [[(p[i] * (i == j) + 2 * min(i, j) * len(rows[j])) // g[j] for j in rows] for i in rows]
    h = vector(QQ, [min(i, capacity) for i in rows])
    return Integer(matrix(QQ, F).solve_right(h).denominator() if rows else 1)
