"""
The crystals B^{r,s} with r > 1 whose classical type is B, C or D.

An element is the shape c of its classical component, and its Lusztig data: how often each positive
root is taken off the highest weight. The data are differences in a pattern of Zhelobenko's, or of
Gelfand and Tsetlin's. Node 0 follows Schilling, and Fourier, Okado and Schilling.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate

from sage_kmn.formulas.crystal import Condition, Element, Folding, KRCrystal
from sage_kmn.formulas.paper.barred import BarredRow
from sage_kmn.formulas.patterns.layout import Kind, layout_of
from sage_kmn.formulas.patterns.pattern_set import PatternSet
from sage_kmn.formulas.strings import ByStrings, String
from sage_kmn.kernels.arithmetic import Term, Terms
from sage_kmn.kernels.integers import Vector

#: For each family, the letter of the classical type and the kind of its rows.
KINDS = {
    "A_2n^(2)": ("C", Kind.SHORT),
    "D_(n+1)^(2)": ("B", Kind.SHORT),
    "C_n^(1)": ("C", Kind.LONG),
    "A_(2n-1)^(2)": ("C", Kind.FORK),
    "D_n^(1)": ("D", Kind.FORK),
    "B_n^(1)": ("B", Kind.FORK),
    "A_2n^(2)*": ("B", Kind.LONG),
}


def _filled(r: int, rims: Terms, middles: Terms) -> tuple[list[Term], list[Term], list[Term]]:
    """Return a shape and the two halves of its first block, from N_1, ... and m_0, m_1, ...."""
    shape = [*(middles[t - 1 + (r - t) % 2] for t in range(1, r + 1)), 0]
    minus = [m - c for m, c in zip(middles[1:], shape[1:])]
    return shape[:-1], minus, [m - rim for m, rim in zip(middles[1:], rims)]


class Pattern(ByStrings):
    entry_bound = 2

    def _set_up(self, r: int, width: Term) -> None:
        self.layout = layout = layout_of(*KINDS[self.affine_type.family], r, self.n)
        self.kind, self.subscripts, self.bars = layout.kind, layout.subscripts, layout.bars
        #: The greatest length of a row of the shape, and whether a spin column stands before it.
        self.side, self.odd = width, 0
        if self._has_spin_columns():
            self.side = self.arithmetic.half(width)
            self.odd = self.arithmetic.within(width - 2 * self.side, 1)

    @property
    def normalising_constant(self) -> Term:
        return (1 + (self.layout.kind_of_rows is Kind.SHORT)) * self.r * self.width

    def _has_spin_columns(self) -> bool:
        return (self.layout.letter, self.kind, self.r) == ("B", Kind.FORK, self.n)

    def name(self, position: int) -> str:
        return self.layout.names[position]

    # The set

    @cached_property
    def elements(self) -> PatternSet:
        return PatternSet(self.layout, self.width, self.side, self.odd)

    def conditions(self, x: Terms) -> list[Condition]:
        return self.elements.conditions(self.arithmetic, x)

    def _highest_element(self, shape: Terms) -> Element:
        return *shape, *[0] * len(self.layout.positions)

    @property
    def maximal(self) -> Element:
        return self._highest_element([self.side] * self.layout.shape_length)

    def highest_elements(self) -> Iterator[Vector]:
        return map(self._highest_element, self.elements.shapes())

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        # The element with epsilon = l has as its phi the entries of l, moved along `tau`.
        n, r, tau = self.n, self.r, list(range(self.n + 1))
        if self.kind is Kind.FORK and r % 2:
            tau[:2] = 1, 0
            if self.layout.letter == "D":
                tau[-2:] = n, n - 1
        elif self.kind in (Kind.SINGLE, Kind.SPIN):
            tau.reverse()
            if self.kind is Kind.SPIN:
                u = 2 * n - 1 - r
                tau[0], tau[1], tau[r], tau[u] = r, u, n % 2, 1 - n % 2
        return self._with_epsilon([weight[i] for i in tau]), self._with_epsilon(weight)

    def _with_epsilon(self, m: Terms) -> Element:
        n, r, letter, kind = self.n, self.r, self.layout.letter, self.kind
        last = n - (letter == "D")
        end = {"B": m[n], "C": 2 * m[n], "D": m[n - 1] + m[n]}[letter]
        tails = [*reversed([*accumulate((2 * a for a in m[last - 1 :: -1]), initial=end)]), 0, 0]
        data = {(a, j): m[abs(j) - 1] if j else m[n] for a, j in self.layout.positions}
        for a in range(max(1, n - r), n) if letter == "D" else ():
            data[a, n if (n - a) % 2 else -n] = m[n]
        if kind in (Kind.SINGLE, Kind.SPIN):
            raised = self._spin_roots()[0] if kind is Kind.SPIN else None
            kept = data.get(raised or (0, 0), 0) + sum(m[1 : n - 1])
            for a, j in data:
                if 0 < abs(j) <= n + 1 - a:
                    data[a, j] = sum(m[a : n + 1 - a]) if j == n + 1 - a else 0
            if raised:
                data.update({(1, n): 0, raised: kept})
            return tuple(data.values())
        for a in range(1, last - r + 1):
            data[a, -a - r] += tails[a + r]
        x = (*tails[1 : r + 1], *data.values())
        if kind is not Kind.FORK:
            return x
        rims = tails[2 : min(r, n - 1) + 2]
        return self._with_first_block(x, rims, [self.side, *(a + b for a, b in zip(rims, m[1:]))])

    # The operators

    def pairing(self, x: Terms, i: int) -> Term:
        coroot, taken = self.layout.coroot(i)
        if shape := x[: self.layout.shape_length]:
            highest = sum(h * shape[a - 1] for a, h in coroot.items() if a <= self.r)
            highest = highest + self.odd * (sum(coroot.values()) // 2)
        else:
            highest = self.width * ((i == self.r) - (i == 0))
        for place, value in taken:
            highest = highest - x[place] * value if value > 0 else highest + x[place] * -value
        return highest

    def string(self, x: Terms, i: int) -> String:
        ar, kind = self.arithmetic, self.kind
        if i:
            return self.layout.moves(i).string(ar, x)
        if kind is Kind.SINGLE:
            place = self.layout.positions[1, 0]
            epsilon = ar.within(x[place] - self.pairing(x, 0), 1)
            return epsilon, lambda k: (*x[:place], ar.within(x[place] - k, 1), *x[place + 1 :])
        if kind is Kind.LONG:
            return self._long_string(x, self.width, 1)
        if kind is Kind.SHORT:
            epsilon, doubled = self._long_string([a + a for a in x], 2 * self.width, 2)
            return epsilon, lambda k: tuple(map(ar.half, doubled(k)))
        there, home = (self._sigma,) * 2 if kind is Kind.FORK else self._to_other_spin()
        epsilon, moved = self.layout.moves(1).string(ar, there(x))
        return epsilon, lambda k: home(moved(k))

    def _spin_roots(self) -> Sequence[tuple[int, int]]:
        return [(1, self.n), (1, -self.n)][:: 1 if self.r == self.n else -1]

    def _to_other_spin(self) -> tuple[Callable[[Terms], Element], Callable[[Terms], Element]]:
        def turned(p: int, q: int, x: Terms) -> Element:
            y = list(x)
            y[p], y[q] = 0, self.arithmetic.within(self.width - x[p], 1)
            return tuple(y)

        p, q = map(self.layout.positions.__getitem__, self._spin_roots())
        return partial(turned, p, q), partial(turned, q, p)

    def _reflected(
        self, side: Term, shape: Terms, minus: Terms, plus: Terms, times: int
    ) -> tuple[list[Term], list[Term]]:
        """Return the N_t, which sigma keeps, and the m_t of the image."""
        within = self.arithmetic.within
        rims = [within(c + a - b, times) for c, a, b in zip([*shape[1:], 0], minus, plus)]
        return rims, [side, *(within(rim - b, times) for rim, b in zip([side, *rims], plus))]

    def _first_block(self) -> tuple[list[int], list[int]]:
        later, positions = range(2, min(self.r + 1, self.n) + 1), self.layout.positions
        return [positions[1, -j] for j in later], [positions[1, j] for j in later]

    def _with_first_block(self, x: Terms, rims: Terms, middles: Terms) -> Element:
        shape, *halves = _filled(self.r, rims, middles)
        y = [*shape, *x[self.r :]]
        for places, half in zip(self._first_block(), halves):
            for place, value in zip(places, half):
                y[place] = self.arithmetic.within(value, 1)
        return tuple(y)

    def _sigma(self, x: Terms) -> Element:
        """The involution that exchanges the nodes 0 and 1 of a fork."""
        minus, plus = ([x[place] for place in places] for places in self._first_block())
        rims, middles = self._reflected(self.side, x[: self.r], minus, plus, 1)
        y = list(x)
        if (place := self.layout.positions.get((1, 0))) is not None:
            room = 2 * rims[-1] + self.odd if self.layout.letter == "B" else rims[-1]
            y[place] = self.arithmetic.within(room - x[place], 1)
        return self._with_first_block(y, rims, middles)

    def _long_string(self, x: Terms, width: Term, times: int) -> String:
        """The crystal lies in a fork of rank n + 1, as the elements that sigma fixes."""
        ar, r, size, moves = self.arithmetic, self.r, len(x), self.layout.moves(0)

        def lifted(y: Terms, rims: Terms, middles: Terms) -> tuple[list[Term], String]:
            upper, minus, plus = _filled(r, rims, middles)
            block = (ar.within(value, times) for value in minus + plus)
            return upper, moves.string(ar, (*y[:size], *block), times)

        def read(upper: Terms, y: Terms) -> tuple[list[Term], list[Term]]:
            return self._reflected(width, upper, y[size : size + r], y[size + r :], times)

        means = (ar.half(a + b) for a, b in zip([width, *x], x[:r]))
        upper, (epsilon, first) = lifted(x, x[:r], [width, *means])

        def moved(k: Term) -> Element:
            y = first(k)
            mirrored, (_, second) = lifted(y, *read(upper, y))
            return *read(mirrored, z := second(k))[0], *z[r:size]

        return epsilon, moved

    # The energies; R and the local energy are derived

    def folding(self) -> Folding | None:
        """By triality, a spin crystal of type D_4^(1) is a row with the nodes 1 and r exchanged."""
        if self.kind is not Kind.SPIN or self.n != 4:
            return None
        row = BarredRow(self.affine_type, 1, self.width, self.arithmetic)
        nodes = [{1: self.r, self.r: 1}.get(i, i) for i in range(5)]

        def embed(x: Terms) -> Element:
            _, steps = self.raise_along(x, [nodes[i] for i in (1, 2, 3, 4, 2, 1)])
            return row.lower_back(row.maximal, [(nodes[i], k) for i, k in steps])

        return Folding(row, embed, [([i], 1) for i in nodes])

    def energy(self, x: Terms, y: Terms) -> Term:
        if not (folding := self.folding()):
            return super().energy(x, y)
        row, embed, _ = folding  # The solver can follow this formula, and not the word.
        return row.energy(embed(x), embed(y)) + self.normalising_constant - row.normalising_constant

    def intrinsic_energy(self, y: Vector) -> int:
        count = self.layout.shape_length
        return (count * self.side - sum(y[:count])) // (1 if self.kind is Kind.SHORT else 2)

    def cost(self, other: KRCrystal) -> int:
        return 50 * self.n * (self.r + other.r) ** 2
