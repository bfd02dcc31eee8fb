"""The energy of a tensor product of rows, and its one-dimensional sums. Paper's tensor order."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from math import comb, isqrt
from operator import add

import numpy as np

from sage_kmn._support.limits import available_memory
from sage_kmn._support.progress import tracked
from sage_kmn.formulas.row import Row
from sage_kmn.formulas.tables import energy_table
from sage_kmn.kernels.integers import Vector
from sage_kmn.kernels.transfer import COST_ENTRY_BYTES, Transfer, require_states

#: Factors of a product: each with its row, and the energy that appending it added.
Prefix = list[tuple[Row, Vector, int]]


def _added_energy(prefix: Prefix, row: Row, y: Vector) -> int:
    """Return the local energies that y meets as R carries it to the front, and its own there."""
    total = 0
    for other, x, added in reversed(prefix):
        total += other.sage_energy(x, row, y)
        if other.width == row.width:  # R is the identity, so y goes on as x did
            return total + added
        y = other.r_matrix(x, row, y)[0]
    top = row.highest(row.width)
    return total + row.sage_energy(row.sharp, row, y) - row.sage_energy(row.sharp, row, top)


def product_energy(rows: Sequence[Row], factors: Sequence[Vector]) -> int:
    """Return Sage's energy D of a tensor product."""
    prefix: Prefix = []
    for row, y in zip(rows, factors):
        prefix.append((row, y, _added_energy(prefix, row, y)))
    return sum(added for _, _, added in prefix)


def _admissible(row: Row, bound: Vector) -> list[Vector]:
    most = isqrt(available_memory() // COST_ENTRY_BYTES) if row.elements.size > 1000 else 1000
    found = list(islice(row.admissible(bound), most + 1))
    if len(found) > most:
        raise ValueError(
            f"this sum cannot fit in memory: more than {most:,} elements can stand at one "
            "position; take narrower rows or fewer of them"
        )
    return found


def _highest_prefixes(rows: Sequence[Row], n: int) -> Iterator[tuple[Prefix, Vector]]:
    """Yield the classically highest elements of a product, with their weights."""
    pending: list[tuple[Prefix, Vector]] = [([], (0,) * n)]
    while pending:
        prefix, weight = pending.pop()
        if len(prefix) == len(rows):
            yield prefix, weight
            continue
        row = rows[len(prefix)]
        for y in _admissible(row, weight):
            longer = [*prefix, (row, y, _added_energy(prefix, row, y))]
            pending.append((longer, tuple(map(add, weight, row.weight(y)[1:]))))


def _require_room(rows: Sequence[Row]) -> None:
    """Refuse a sum for which even a low estimate of its weights and degrees is too much."""
    widths = sorted(row.width for row in rows)
    parts, movable = min(rows[0].n, len(rows)), sum(widths[:-1])
    degrees = sum(width * place for place, width in enumerate(reversed(widths))) + 1
    require_states(comb(movable // parts + parts, parts), degrees, 1 + len(rows) // 8)


def one_dimensional_sums(rows: Sequence[Row]) -> dict[Vector, list[int]]:
    """Return for each classical highest weight the number of components of each energy."""
    _require_room(rows)
    # R keeps the energy, so the factors may stand in any order. The commonest width goes last,
    # where the transfer recursion handles all its copies; only the others are grown one by one.
    copies = Counter(row.width for row in rows)
    row = max(rows, key=lambda row: (copies[row.width], -row.width))
    count = copies[row.width]
    others = sorted((r for r in rows if r.width != row.width), key=lambda r: -r.width)

    numbers: dict[Vector, int] = {}
    start: dict[tuple[Vector, int], Counter[int]] = defaultdict(Counter)
    for prefix, weight in tracked(_highest_prefixes(others, row.n), "highest elements", None):
        energy = sum(added for _, _, added in prefix)
        for y in _admissible(row, weight):
            state = tuple(map(add, weight, row.weight(y)[1:])), numbers.setdefault(y, len(numbers))
            start[state][energy + count * _added_energy(prefix, row, y)] += 1

    # The degree E is never negative and its heights telescope, so H_X adds up to at least -s
    # along any run of factors. That bounds Sage's local energies, which are c - H_X.
    highest = row.normalising_constant * comb(count, 2) + row.width * (count - 1)
    terms = max(map(max, start.values())) + highest + 1
    transfer = Transfer(terms, row.elements.size, start)
    last = list(numbers)
    for remaining in tracked(range(count - 1, 0, -1), "factors", count - 1):
        following = _admissible(row, tuple(map(max, zip(*transfer.weights))))
        local = row.normalising_constant - energy_table(row, last, following, np.dtype(np.int64))
        transfer.step(
            remaining * local,
            [row.epsilon(y)[1:] for y in following],
            [row.weight(y)[1:] for y in following],
        )
        last = following
    return transfer.totals()
