"""The affine Dynkin diagrams, with Sage's numbers on their nodes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from math import lcm

from sage_kmn.kernels.integers import Vector

#: The entries a_ij = <alpha_j, h_i> off the diagonal that are not 0.
Bonds = dict[tuple[int, int], int]


class Diagram:
    """An affine Cartan matrix, with the special node 0."""

    def __init__(self, n: int, bonds: Bonds) -> None:
        self.n, self.bonds = n, bonds
        #: For each simple root, the pairs (i, its coefficient of Lambda_i) that are not 0.
        self.columns = [[(j, 2)] for j in range(n + 1)]
        for (i, j), entry in bonds.items():
            self.columns[j].append((i, entry))

    @cached_property
    def dual(self) -> Diagram:
        return Diagram(self.n, {(j, i): entry for (i, j), entry in self.bonds.items()})

    @cached_property
    def simple_roots(self) -> list[Vector]:
        """alpha_0, ..., alpha_n without their delta part, by their coefficients of the Lambda_i."""
        return [tuple(c.get(i, 0) for i in range(self.n + 1)) for c in map(dict, self.columns)]

    @cached_property
    def marks(self) -> Vector:
        """The null root. Adding a simple root where the pairing is negative never passes it."""
        marks, pairings, pending = [0] * (self.n + 1), [0] * (self.n + 1), [0]
        while pending:
            j = pending.pop()
            if pairings[j] < 0 or not marks[0]:
                marks[j] += 1
                for i, entry in self.columns[j]:
                    pairings[i] += entry
                    pending.append(i)
        return tuple(marks)

    @property
    def comarks(self) -> Vector:
        """The levels of the fundamental weights."""
        return self.dual.marks

    @cached_property
    def norms(self) -> Vector:
        """The pairings (Lambda_i, alpha_i), in the least scale that makes them integers."""
        scale = lcm(*self.marks)
        norms = [scale * comark // mark for mark, comark in zip(self.marks, self.comarks)]
        least = min(norms)
        return tuple(norm // least for norm in norms)

    @cached_property
    def twist(self) -> int:
        """The least multiple of the null root that carries each real root to another."""
        return 2 if 4 in self.norms else max(self.norms) // self.norms[0]

    def descent(self, weight: Sequence[int], nodes: Iterable[int]) -> tuple[list[int], Vector]:
        """Reflect in the least of ``nodes`` where a weight is positive, until there is none."""
        x, word, allowed = list(weight), [], set(nodes)
        pending = sorted(i for i in allowed if x[i] > 0)
        while pending:
            if (c := x[i := heappop(pending)]) > 0:
                word.append(i)
                for j, entry in self.columns[i]:
                    x[j] -= c * entry
                    if x[j] > 0 and j in allowed:
                        heappush(pending, j)
        return word, tuple(x)

    def heights(self, degrees: Sequence[int]) -> list[Fraction]:
        """Return the heights of the classical parts of the Lambda_i, given those of the alpha_i."""
        rows = [{i - 1: entry for i, entry in column if i} for column in self.columns[1:]]
        return [Fraction(0), *solve_sparse(rows, degrees[1:])]

    @cached_property
    def doubled_heights(self) -> Vector:
        """Twice the :meth:`heights`, where each simple root has height 1."""
        return tuple(int(2 * height) for height in self.heights((1,) * (self.n + 1)))

    @cached_property
    def doubled_kappa(self) -> int:
        """Twice the height of delta / d_0, which is the kappa_X of (5.1)."""
        return 2 * sum(self.marks) // self.marks[0]

    def imaginary_multiplicity(self, j: int) -> int:
        """Return the multiplicity of j times the null root."""
        return self.n if j % self.twist == 0 or 4 in self.norms else self.norms[1:].count(1)


def solve_sparse(matrix: Sequence[Mapping[int, int]], right: Sequence[int]) -> list[Fraction]:
    """Solve a system with the shape of a finite Cartan matrix, given by the entries of its rows."""
    rows = [{b: Fraction(entry) for b, entry in row.items()} for row in matrix]
    values = list(map(Fraction, right))
    for a, row in enumerate(rows):
        for b in [b for b in row if b > a]:
            factor = rows[b].pop(a) / row[a]
            values[b] -= factor * values[a]
            for c in (c for c in row if c > a):
                rows[b][c] = rows[b].get(c, 0) - factor * row[c]
    for a, row in reversed(list(enumerate(rows))):
        values[a] = (values[a] - sum(row[b] * values[b] for b in row if b > a)) / row[a]
    return values


def _bonds(edges: list[tuple[int, int]], *arrows: tuple[int, int, int]) -> Bonds:
    """Join each pair of ``edges``, and then give each (short, long, times) its arrow."""
    bonds = {pair: -1 for i, j in edges for pair in ((i, j), (j, i))}
    return {**bonds, **{(short, long): -times for short, long, times in arrows}}


def untwisted(letter: str, n: int) -> Diagram:
    """Return the diagram that Sage writes ``[letter, n, 1]``, or ``['BC', n, 2]``."""
    chain = [(i, i + 1) for i in range(n)]
    if n == 1:
        return Diagram(
            1, _bonds(chain, *([(0, 1, 4)] if letter == "BC" else [(0, 1, 2), (1, 0, 2)]))
        )
    fork = [(0, 2), *chain[1:]]
    bonds = {
        "A": lambda: _bonds([*chain, (n, 0)]),
        "B": lambda: _bonds(fork, (n, n - 1, 2), *[(2, 0, 2)] * (n == 2)),
        "C": lambda: _bonds(chain, (1, 0, 2), (n - 1, n, 2)),
        "BC": lambda: _bonds(chain, (0, 1, 2), (n - 1, n, 2)),
        "D": lambda: _bonds([*fork[:-1], (n - 2, n), *[(0, 3)] * (n == 3)]),
        "E": lambda: _bonds([(1, 3), (2, 4), *chain[3:], (0, {6: 2, 7: 1, 8: 8}[n])]),
        "F": lambda: _bonds(chain, (3, 2, 2)),
        "G": lambda: _bonds(fork, (1, 2, 3)),
    }
    return Diagram(n, bonds[letter]())
