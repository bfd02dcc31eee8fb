"""
The energy of a tensor product, and its one-dimensional sums by a transfer over the factors.

The tensor order is the paper's. A factor is a ``Row``, or anything that answers like one.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import comb, isqrt, prod
from operator import add
from typing import Any, Protocol

import numpy as np

from sage_kmn._support.limits import available_memory
from sage_kmn._support.progress import tracked
from sage_kmn.formulas.pairs import pair_of
from sage_kmn.formulas.row import Row
from sage_kmn.formulas.tables import energy_table
from sage_kmn.kernels.integers import Array, Vector
from sage_kmn.kernels.transfer import COST_ENTRY_BYTES, Transfer, require_states
from sage_kmn.sums.fermionic import Shape


class Factor(Protocol):
    n: int
    r: int
    width: int

    def admissible(self, bound: Vector) -> Iterator[Any]: ...

    def epsilon(self, x: Any) -> Vector: ...

    def weight(self, x: Any) -> Vector: ...

    def intrinsic_energy(self, y: Any) -> int: ...


#: Gives for two factors an object with the ``energy`` and the ``r_matrix`` of a ``Pair``.
Pairing = Callable[[Any, Any], Any]
#: Factors of a product: each with its element, and the energy that appending it added.
Prefix = list[tuple[Factor, Any, int]]


def _shape(row: Factor) -> Shape:
    return row.r, row.width


def _added_energy(prefix: Prefix, row: Factor, y: Any, pairing: Pairing) -> int:
    """Return the local energies that y meets as R carries it to the front, and its own there."""
    total = 0
    for other, x, added in reversed(prefix):
        pair = pairing(other, row)
        total += pair.energy(x, y)
        if other.width == row.width and other.r == row.r:
            return total + added  # R is the identity, so y goes on as x did
        y = pair.r_matrix(x, y)[0]
    return total + row.intrinsic_energy(y)


def product_energy(rows: Sequence[Row], factors: Sequence[Vector]) -> int:
    """Return Sage's energy D of a tensor product."""
    prefix: Prefix = []
    for row, y in zip(rows, factors):
        prefix.append((row, y, _added_energy(prefix, row, y, pair_of)))
    return sum(added for _, _, added in prefix)


def _admissible(row: Factor, bound: Vector) -> list[Any]:
    elements = row.admissible(bound)
    found = list(islice(elements, 1000))
    if len(found) == 1000:
        most = isqrt(available_memory() // COST_ENTRY_BYTES)
        found += islice(elements, most)
        if len(found) > most:
            raise ValueError(
                f"this sum cannot fit in memory: more than {most:,} elements can stand at one "
                "position; take narrower rows or fewer of them"
            )
    return found


def _highest_prefixes(
    rows: Sequence[Factor], n: int, pairing: Pairing
) -> Iterator[tuple[Prefix, Vector]]:
    """Yield the classically highest elements of a product, with their weights."""
    pending: list[tuple[Prefix, Vector]] = [([], (0,) * n)]
    while pending:
        prefix, weight = pending.pop()
        if len(prefix) == len(rows):
            yield prefix, weight
            continue
        row = rows[len(prefix)]
        for y in _admissible(row, weight):
            longer = [*prefix, (row, y, _added_energy(prefix, row, y, pairing))]
            pending.append((longer, tuple(map(add, weight, row.weight(y)[1:]))))


def require_room(n: int, shapes: Sequence[Shape], layers: int) -> None:
    """Refuse a sum for which even a low estimate of its weights and degrees is too much."""
    widths = sorted(s for _, s in shapes)
    parts, movable = min(n, len(shapes)), sum(widths[:-1])
    degrees = sum(width * place for place, width in enumerate(reversed(widths))) + layers
    weights = max(comb(movable // parts + parts, parts), layers)
    require_states(weights, degrees, 1 + len(shapes) // 8)


def _commonest(shapes: Sequence[Shape]) -> Shape:
    copies = Counter(shapes)
    return max(copies, key=lambda shape: (copies[shape], -prod(shape)))


def transfer_is_cheaper(shapes: Sequence[Shape]) -> bool:
    """
    Whether the transfer should beat the fermionic formula; the constants are fitted to timings.

    It is polynomial in the copies of one shape, and exponential in the other factors. The fermionic
    formula is the reverse: its states grow with the number of factors in one column.
    """
    common = _commonest(shapes)
    others = [shape for shape in shapes if shape != common]
    boxes = sum(map(prod, [common, *others]))
    return len(others) <= 4 and 2 * (len(shapes) - len(others)) >= 12 + boxes


def _local_energies(row: Factor, last: list[Any], following: list[Any], pairing: Pairing) -> Array:
    if isinstance(row, Row):
        return row.normalising_constant - energy_table(row, last, following, np.dtype(np.int64))
    energy = pairing(row, row).energy
    return np.array([[energy(x, y) for y in following] for x in last], np.int64)


def one_dimensional_sums(
    rows: Sequence[Factor], most: int, pairing: Pairing = pair_of
) -> dict[Vector, list[int]]:
    """
    Return for each classical highest weight the number of components of each energy.

    No factor may have more than ``most`` elements.
    """
    # R keeps the energy, so the factors may stand in any order. The commonest shape goes last,
    # where the transfer recursion handles all its copies; only the others are grown one by one.
    shape = _commonest(list(map(_shape, rows)))
    row = next(row for row in rows if _shape(row) == shape)
    others = sorted((r for r in rows if _shape(r) != shape), key=lambda r: (-r.width, r.r))
    count = len(rows) - len(others)

    numbers: dict[Any, int] = {}
    start: dict[tuple[Vector, int], Counter[int]] = defaultdict(Counter)
    for prefix, weight in tracked(_highest_prefixes(others, row.n, pairing), "highest elements"):
        energy = sum(added for _, _, added in prefix)
        for y in _admissible(row, weight):
            state = tuple(map(add, weight, row.weight(y)[1:])), numbers.setdefault(y, len(numbers))
            start[state][energy + count * _added_energy(prefix, row, y, pairing)] += 1

    if isinstance(row, Row) and row.r == 1:
        # The degree E is never negative and its heights telescope, so H_X adds up to at least -s
        # along any run of factors. That bounds Sage's local energies, which are c - H_X.
        highest = row.normalising_constant * comb(count, 2) + row.width * (count - 1)
    else:  # No local energy exceeds twice the number of boxes in a factor.
        highest = 2 * row.r * row.width * comb(count, 2)
    transfer = Transfer(max(map(max, start.values())) + highest + 1, most, start)
    last = list(numbers)
    for remaining in tracked(range(count - 1, 0, -1), "factors"):
        following = _admissible(row, tuple(map(max, zip(*transfer.weights))))
        transfer.step(
            remaining * _local_energies(row, last, following, pairing),
            [row.epsilon(y)[1:] for y in following],
            [row.weight(y)[1:] for y in following],
        )
        last = following
    return transfer.totals()
