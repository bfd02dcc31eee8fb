"""
The crystals B^{r,s} with r > 1 whose classical type is B, C or D.

An element is the shape c of its classical component, and its Lusztig data: how often each positive
root is taken off the highest weight. The data are differences in a pattern of Zhelobenko's, or of
Gelfand and Tsetlin's. Node 0 follows Schilling, and Fourier, Okado and Schilling.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate

import numpy as np

from sage_kmn._support.limits import readable, require_memory
from sage_kmn.formulas.closed_form import ClosedForm, Condition, Element
from sage_kmn.formulas.families.demazure import exchanged, way_up, word_of
from sage_kmn.formulas.families.layout import Kind, Opened, layout_of
from sage_kmn.formulas.families.pattern_set import PatternSet
from sage_kmn.formulas.nodes import Rule, back, classical, to_end
from sage_kmn.kernels.arithmetic import ARRAYS, INTEGERS, Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Array, Vector


class _Node:
    """Keeps the last element that it opened, which a length and a power then share."""

    def __init__(self, opener: Callable[[Terms], Opened], pairing: Callable[[Terms], Term]) -> None:
        self._opener, self.pairing = opener, pairing
        self._last: tuple[Terms, Opened] | None = None

    def opened(self, x: Terms) -> Opened:
        if (last := self._last) is None or last[0] is not x:
            last = self._last = x, self._opener(x)
        return last[1]


@dataclass
class _Operator:
    node: _Node
    upwards: bool = False

    def length(self, x: Terms) -> Term:
        epsilon = self.node.opened(x)[0]
        return epsilon if self.upwards else epsilon + self.node.pairing(x)

    def apply(self, x: Terms, k: Term = 1) -> Element:
        if type(k) is int and not k:
            return tuple(x)
        return self.node.opened(x)[1](-k if self.upwards else k)

    def mirror(self) -> Rule:
        return replace(self, upwards=not self.upwards)


def _filled(r: int, rims: Terms, middles: Terms) -> tuple[list[Term], list[Term], list[Term]]:
    """Return a shape and the two halves of its first block, from N_1, ... and m_0, m_1, ...."""
    shape = [*(middles[t - 1 + (r - t) % 2] for t in range(1, r + 1)), 0]
    minus = [m - c for m, c in zip(middles[1:], shape[1:])]
    return shape[:-1], minus, [m - rim for m, rim in zip(middles[1:], rims)]


class Pattern(ClosedForm):
    reach = 2

    def __init__(
        self,
        letter: str,
        kind: Kind,
        r: int,
        n: int,
        width: Term,
        arithmetic: Arithmetic = INTEGERS,
    ) -> None:
        super().__init__(n, width, arithmetic, letter, kind, r)
        self.r, self.layout, self.gamma = r, layout_of(letter, kind, r, n), 1 + (kind is Kind.SHORT)
        self.kind, self.subscripts, self.bars = (
            self.layout.kind,
            self.layout.names,
            self.layout.bars,
        )
        #: The greatest length of a row of the shape, and whether a spin column stands before it.
        self.side, self.odd = width, 0
        if self._has_spin_columns():
            self.side = arithmetic.half(width)
            self.odd = arithmetic.within(width - 2 * self.side, 1)
        self.lowering = [
            _Operator(_Node(partial(self._opened, i), partial(self._pairing, i)))
            for i in range(n + 1)
        ]

    def _has_spin_columns(self) -> bool:
        return (self.layout.letter, self.kind, self.r) == ("B", Kind.FORK, self.n)

    def name(self, position: int) -> str:
        return self.subscripts[position]

    # The set

    @cached_property
    def elements(self) -> PatternSet:
        return PatternSet(self.layout, self.width, self.side, self.odd)

    def conditions(self, x: Terms) -> list[Condition]:
        return self.elements.conditions(self.arithmetic, x)

    def _top(self, shape: Terms) -> Element:
        return *shape, *[0] * len(self.layout.positions)

    @property
    def maximal(self) -> Element:
        return self._top([self.side] * self.layout.shape_length)

    def tops(self) -> Iterator[Vector]:
        return map(self._top, self.elements.shapes())

    def _lowest(self, x: Vector) -> Vector:
        return to_end(classical(self.lowering), x)[0]

    @cached_property
    def sharp(self) -> Vector:
        return self._lowest(next(self.tops()))

    def lusztig_involution(self, x: Vector) -> Vector:
        n, rules = self.n, classical(self.raising)
        top, word = to_end(rules, x)
        if self.layout.letter == "D" and n % 2:
            rules[n - 1], rules[n] = rules[n], rules[n - 1]
        return back(rules, self._lowest(top), word)

    @cached_property
    def _listed(self) -> tuple[Array, Array]:
        size = self.elements.size
        advice = "take narrower factors, or an algorithm other than 'transfer'"
        require_memory(64 * self.length * size, f"a list of {readable(size)} elements", advice)
        columns = self.elements.columns(np.dtype(np.int32))
        return columns.T, np.array(self.over(ARRAYS).epsilon(tuple(columns))[1:]).T

    def admissible(self, bound: Vector) -> Iterator[Vector]:
        elements, epsilons = self._listed
        capped = [min(most, 2 * self.width) for most in bound]
        return map(tuple, elements[(epsilons <= capped).all(axis=1)].tolist())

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

    def _pairing(self, i: int, x: Terms) -> Term:
        coroot, taken = self.layout.coroot(i)
        if shape := x[: self.layout.shape_length]:
            top = sum(h * shape[a - 1] for a, h in coroot.items() if a <= self.r)
            top = top + self.odd * (sum(coroot.values()) // 2)
        else:
            top = self.width * ((i == self.r) - (i == 0))
        for place, value in taken:
            top = top - x[place] * value if value > 0 else top + x[place] * -value
        return top

    def weight(self, x: Terms) -> Element:
        return tuple(self._pairing(i, x) for i in range(self.n + 1))

    @cached_property
    def _heights(self) -> list[int]:
        last = {"D": 0, "C": 1, "B": 2}[self.layout.letter]
        rho = {a: 2 * (self.n - a) + last for a in range(1, self.n + 1)}
        lost = (-self.layout.pairing(root, rho) for root in self.layout.positions)
        return [*(rho[t + 1] for t in range(self.layout.shape_length)), *lost]

    def doubled_height(self, x: Terms) -> Term:
        return sum(height * entry for height, entry in zip(self._heights, x))

    def _opened(self, i: int, x: Terms) -> Opened:
        ar, kind = self.arithmetic, self.kind
        if i:
            return self.layout.moves(i).opened(ar, x)
        if kind is Kind.SINGLE:
            place = self.layout.positions[1, 0]
            epsilon = ar.within(x[place] - self._pairing(0, x), 1)
            return epsilon, lambda k: (*x[:place], ar.within(x[place] - k, 1), *x[place + 1 :])
        if kind is Kind.LONG:
            return self._opened_long(x, self.width, 1)
        if kind is Kind.SHORT:
            epsilon, doubled = self._opened_long([a + a for a in x], 2 * self.width, 2)
            return epsilon, lambda k: tuple(map(ar.half, doubled(k)))
        there, home = (self._sigma,) * 2 if kind is Kind.FORK else self._to_other_spin()
        epsilon, moved = self.layout.moves(1).opened(ar, there(x))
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

    def _opened_long(self, x: Terms, width: Term, times: int) -> Opened:
        """The crystal lies in a fork of rank n + 1, as the elements that sigma fixes."""
        ar, r, size, moves = self.arithmetic, self.r, len(x), self.layout.moves(0)

        def lifted(y: Terms, rims: Terms, middles: Terms) -> tuple[list[Term], Opened]:
            upper, minus, plus = _filled(r, rims, middles)
            block = (ar.within(value, times) for value in minus + plus)
            return upper, moves.opened(ar, (*y[:size], *block), times)

        def read(upper: Terms, y: Terms) -> tuple[list[Term], list[Term]]:
            return self._reflected(width, upper, y[size : size + r], y[size + r :], times)

        means = (ar.half(a + b) for a, b in zip([width, *x], x[:r]))
        upper, (epsilon, first) = lifted(x, x[:r], [width, *means])

        def moved(k: Term) -> Element:
            y = first(k)
            mirrored, (_, second) = lifted(y, *read(upper, y))
            return *read(mirrored, z := second(k))[0], *z[r:size]

        return epsilon, moved

    # The energies and R

    def intrinsic_energy(self, y: Vector) -> int:
        count = self.layout.shape_length
        return (count * self.side - sum(y[:count])) // (1 if self.kind is Kind.SHORT else 2)

    def word_with(self, other: ClosedForm) -> list[int]:
        return word_of(self.layout, (self.r, other.r))

    def exchange(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element, Term]:
        return exchanged(self, other, x, y, self.word_with(other))

    def r_matrix(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element]:
        return self.exchange(x, other, y)[:2]

    def sage_energy(self, x: Terms, other: ClosedForm, y: Terms) -> Term:
        return self.exchange(x, other, y)[2]

    def energy(self, x: Terms, y: Terms) -> Term:
        # R is the identity, so the way down would only retrace the way up.
        steps = way_up(self, self, x, y, word := self.word_with(self))[2]
        return self.normalising_constant - sum(q - p for i, (q, p) in zip(word, steps) if not i)

    def cost(self, other: ClosedForm) -> int:
        return 50 * self.n * (self.r + other.r) ** 2
