"""
Where the Lusztig data of a pattern stand, and Lusztig's moves between them.

The root (a, -j) is e_a - e_j, (a, j) is e_a + e_j, and (a, 0) is e_a in type B and 2 e_a in type C.
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from functools import cache

from sage_kmn._support.caches import cached
from sage_kmn.formulas.crystal import Element
from sage_kmn.formulas.strings import String
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms

Root = tuple[int, int]


class Kind(Enum):
    """What the classical components and node 0 are. The last two have one component."""

    FORK = auto()
    LONG = auto()
    SHORT = auto()
    SINGLE = auto()
    SPIN = auto()


class Moves:
    """The moves that bring the simple root of node ``a`` to the front."""

    def __init__(self, letter: str, n: int, r: int, a: int, positions: Mapping[Root, int]) -> None:
        b, moves = a + 1, list[tuple[Root, ...]]()
        alpha = (a, -b) if a < n else (n - 1, n) if letter == "D" else (n, 0)
        if a < n:
            later = range(b + 1, min(n, b + r) + 1)
            moves += [((b, -j), (a, b), (a, j)) for j in later]
            moves += [((b, -j), (a, -j), alpha) for j in later]
            if b + r > n and letter != "D":
                in_b, in_c = (alpha, (a, 0), (a, b), (b, 0)), ((b, 0), (a, b), (a, 0), alpha)
                moves.append(in_b if letter == "B" else in_c)
            moves += [((b, j), (a, j), alpha) for j in reversed(later)]
        roots = list(dict.fromkeys([alpha, *(root for move in moves for root in move)]))
        self._moves = [tuple(map(roots.index, move)) for move in moves]
        # A root outside the blocks starts as 0, is needed on the way, and ends as 0.
        self._places = list(map(positions.get, roots))

    @staticmethod
    def _run(ar: Arithmetic, moves: list[tuple[int, ...]], data: list[Term], times: int) -> None:
        least, within = ar.minimum, ar.within
        for move in moves:
            if len(move) == 3:
                i, j, k = move
                p, q, u = data[i], data[j], data[k]
                data[j] = m = least(p, u)
                q = q - m
                data[i], data[k] = within(p + q, times), within(u + q, times)
            else:
                p, q, u, v = (data[i] for i in move)
                first, second = p + least(q, v), u + v
                g, h = least(first, second), least(p + first, u + second)
                for i, value in zip(move, (p + q + u - g, g + g - h, h - g, q + u + second - h)):
                    data[i] = within(value, times)

    def string(self, ar: Arithmetic, x: Terms, times: int = 1) -> String:
        """No datum may exceed so many ``times`` the bound of the inputs."""
        front = [0 if place is None else x[place] for place in self._places]
        self._run(ar, self._moves, front, times)

        def moved(k: Term) -> Element:
            data, y = [ar.within(front[0] + k, times), *front[1:]], list(x)
            self._run(ar, self._moves[::-1], data, times)  # Each move is its own inverse.
            for place, value in zip(self._places, data):
                if place is not None:
                    y[place] = value
            return tuple(y)

        return front[0], moved


class Layout:
    """The flat tuple: the shape, and then a block of roots for each a."""

    def __init__(self, letter: str, kind: Kind, r: int, n: int) -> None:
        """The classical type has this ``letter``, and ``kind`` is that of its rows."""
        whole = {("D", Kind.FORK): 2, ("C", Kind.LONG): 1, ("B", Kind.SHORT): 1}.get(
            (letter, kind), 0
        )
        #: From this r on there is one classical component.
        self.least_whole, self.kind_of_rows = n + 1 - whole, kind
        if r >= self.least_whole:
            kind = Kind.SPIN if letter == "D" else Kind.SINGLE
        self.letter, self.kind, self.r, self.n = letter, kind, r, n
        self.shape_length = 0 if kind in (Kind.SINGLE, Kind.SPIN) else r
        self.positions: dict[Root, int] = {}
        self.bars = []
        for a in range(1, n + (letter != "D")):
            self.bars.append(start := self.shape_length + len(self.positions))
            self.positions.update({(a, j): p for p, j in enumerate(self._block(a), start)})
        self.bars = [place for place in self.bars if place]
        self.names = [f"c_{t}" for t in range(1, self.shape_length + 1)]
        self.names += [f"x({a}, {j})" for a, j in self.positions]
        self.subscripts = [f"c{t}" for t in range(1, self.shape_length + 1)]
        self.subscripts += [f"{a}_{j}".replace("-", "b") for a, j in self.positions]
        self.moves, self.coroot = cache(self._moves), cache(self._coroot)

    def _block(self, a: int) -> list[int]:
        later = range(a + 1, min(self.n, a + self.r) + 1)
        middle = [0] * (self.letter != "D" and a + self.r > self.n)
        return [*(-j for j in later), *middle, *reversed(later)]

    def _moves(self, i: int) -> Moves:
        """Node 0 is that of a new index 0, whose block follows the tuple."""
        positions = self.positions
        if not i:
            block = [(0, sign * t) for sign in (-1, 1) for t in range(1, self.r + 1)]
            positions = {**positions, **{root: p for p, root in enumerate(block, len(self.names))}}
        return Moves(self.letter, self.n, self.r, i, positions)

    def _coroot(self, i: int) -> tuple[dict[int, int], list[tuple[int, int]]]:
        """Return a coroot in the basis e_a, and its pairings with the roots, by their places."""
        n = self.n
        if i == n:
            h = {n - 1: 1, n: 1} if self.letter == "D" else {n: 1 + (self.letter == "B")}
        elif i:
            h = {i: 1, i + 1: -1}
        elif self.kind_of_rows is Kind.FORK:
            h = {1: -1, 2: -1}
        else:
            h = {1: -1 - (self.kind_of_rows is Kind.SHORT)}
        near = range(max(1, min(h) - self.r), max(h) + 1)
        roots = ((a, j) for a in near for j in self._block(a))
        pairings = ((root, self.pairing(root, h)) for root in roots)
        return h, [(self.positions[root], value) for root, value in pairings if value]

    def pairing(self, root: Root, h: Mapping[int, int]) -> int:
        a, j = root
        if not j:
            return h.get(a, 0) * (1 + (self.letter == "C"))
        return h.get(a, 0) + h.get(abs(j), 0) * (1 if j > 0 else -1)


layout_of = cached(64)(Layout)
