"""
Perfect crystals of every level in the exceptional types, from the Cartan matrix alone.

An element is (k | x_1, ..., x_L), of classical weight k omega_r - the sum of x_t alpha_(i_t). Here
i_1, ..., i_L is a word that takes omega_r to its lowest weight, and x is the image under the
embedding of Kashiwara, and of Nakashima and Zelevinsky. If r is the *adjoint* node, next to node 0,
there is a classical component for each 0 <= k <= s. At a *minuscule* node k = s is left out.

The rule at node 0 was found by computation. It is checked, and not proved: see ``docs/formulas``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import comb
from random import Random

from sage_kmn._support.caches import cached
from sage_kmn.cartan.classical_roots import minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.formulas.crystal import Condition, Element
from sage_kmn.formulas.listing import Listing
from sage_kmn.formulas.strings import ByStrings, String
from sage_kmn.kernels.arithmetic import INTEGERS, Term, Terms
from sage_kmn.kernels.integers import Vector

#: The nodes r of each type, with that of the smallest crystals first.
NODES = {
    "E_6^(1)": [1, 6, 2],
    "E_7^(1)": [7, 1],
    "E_8^(1)": [8],
    "F_4^(1)": [1],
    "G_2^(1)": [2],
    "E_6^(2)": [1],
}

#: What each of the five moves of f_0 adds to k, q, t, p and u.
_MOVES = (
    (-1, -1, -2, -1, -1),
    (0, 0, -1, -1, -1),
    (0, -1, 0, 0, -1),
    (0, -1, -1, 0, 0),
    (1, 0, 0, 0, 0),
)


def _combination(terms: Terms, coefficients: Sequence[int], total: Term = 0) -> Term:
    for term, c in zip(terms, coefficients):
        if c:
            total = total + term if c == 1 else total - term if c == -1 else total + c * term
    return total


class Word:
    """The word of the node r, and all else that is free of the width."""

    def __init__(self, diagram: Diagram, r: int) -> None:
        roots, nodes = diagram.simple_roots, range(diagram.n + 1)
        (a,) = (i for i in nodes[1:] if roots[0][i])
        others = [i for i in nodes[1:] if i != a]
        self.is_adjoint = r == a
        #: omega_r, at level 0.
        self.highest: Vector = (-diagram.comarks[r], *(int(i == r) for i in nodes[1:]))
        if self.is_adjoint:  # The word is a U a U' a, where U and U' descend on the other nodes.
            weight, self.letters = self.highest, list[int]()
            for _ in range(3):
                descent, weight = diagram.descent(minus(weight, weight[a], roots[a]), others)
                self.letters += [a, *descent]
        else:
            self.letters = diagram.descent(self.highest, nodes[1:])[0]
        #: A longest word of the nodes that commute with node 0.
        self.commuting = diagram.descent([1] * len(nodes), others)[0]
        #: For each node i, the place of each x_t with <h_i, alpha_(i_t)> != 0, and that number.
        places = list(enumerate(self.letters, self.is_adjoint))[::-1]
        self.bonds = [[(t, roots[j][i]) for t, j in places if roots[j][i]] for i in nodes]
        #: The strings g_1, ..., g_L of the lowest element of B(omega_r).
        self.lowest, weight = list[int](), self.highest
        for i in self.letters:
            self.lowest.append(weight[i])
            weight = minus(weight, weight[i], roots[i])
        #: The first places of each letter i, as many as alpha_i has in the highest root.
        self.theta = [
            int(self.letters[:t].count(i) < diagram.marks[i]) for t, i in enumerate(self.letters)
        ]


_word = cached()(Word)


class Exceptional(ByStrings):
    def _set_up(self, r: int, width: Term) -> None:
        self.word = word = _word(self.affine_type.diagram, r)
        self.subscripts = ["k"] * word.is_adjoint + [str(t + 1) for t in range(len(word.letters))]
        self.bars = [1] * word.is_adjoint
        self.entry_bound, self.string_bound = max(word.lowest), max(2, *word.lowest)

    def name(self, position: int) -> str:
        return "k" if self.subscripts[position] == "k" else super().name(position)

    # The set

    def _component(self, x: Terms) -> Term:
        return x[0] if self.word.is_adjoint else self.width

    def highest_element(self, k: Term) -> Element:
        return *[k] * self.word.is_adjoint, *[0] * len(self.word.letters)

    @property
    def maximal(self) -> Element:
        return self.highest_element(self.width)

    def highest_elements(self) -> Iterator[Vector]:
        least = 0 if self.word.is_adjoint else self.width
        return map(self.highest_element, range(least, self.width + 1))

    @cached_property
    def elements(self) -> Components:
        return Components(self)

    def conditions(self, x: Terms) -> list[Condition]:
        """Whole strings along the word, from its end, must raise x to a highest weight element."""
        slacks = []
        for i in reversed(self.word.letters):
            epsilon, power = self.string(x, i)
            slacks += [epsilon, epsilon + self.pairing(x, i)]
            x = power(-epsilon)
            slacks += [x[t] for t, bond in self.word.bonds[i] if bond == 2]
        slacks += [-entry for entry in x[self.word.is_adjoint :]]
        advice = "it cannot be raised to a highest weight element; reach one by the operators"
        return [
            (self.width - self._component(x), lambda: f"k must be at most {self.width}"),
            *((slack, lambda: advice) for slack in slacks),
        ]

    def _with_epsilon(self, weight: Terms) -> Element:
        x, k, roots = [], self.width - weight[0], self.affine_type.diagram.simple_roots
        for i in reversed(self.word.letters):
            x.append(weight[i])
            weight = [c - weight[i] * a for c, a in zip(weight, roots[i])]
        return *[k] * self.word.is_adjoint, *x[::-1]

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        # phi permutes the entries of epsilon, so the weight (0, 1, ..., n) shows how.
        nodes = range(self.n + 1)
        B = self.over(INTEGERS, _combination(nodes, self.affine_type.diagram.comarks))
        moved = B.phis(B._with_epsilon(nodes))
        return self._with_epsilon([weight[moved.index(i)] for i in nodes]), self._with_epsilon(
            weight
        )

    # The operators

    def pairing(self, x: Terms, i: int) -> Term:
        places, bonds = zip(*self.word.bonds[i])
        taken = _combination([x[t] for t in places], bonds)
        return _combination([self._component(x)], [self.word.highest[i]]) - taken

    def string(self, x: Terms, i: int) -> String:
        if not i:
            y, steps = self.raise_along(x, self.word.commuting)
            epsilon, moved = (self._adjoint if self.word.is_adjoint else self._minuscule)(y)
            return epsilon, lambda c: self.lower_back(moved(c), steps)
        # sigma_j is x_t, at the j-th place t of the letter i, plus <h_i, the later x_u alpha>.
        ar, places, sigmas, later = self.arithmetic, list[int](), list[Term](), 0
        for t, bond in self.word.bonds[i]:
            if bond == 2:
                places.append(t)
                sigmas.append(sigma := x[t] + later)
                later = sigma + x[t]
            else:
                later = later - x[t] if bond == -1 else later + bond * x[t]
        from_right = list(accumulate(sigmas, ar.maximum))

        def power(c: Term) -> Element:
            """The formula of Berenstein and Kazhdan: x_t gains T_j - T_(j-1)."""
            y, before, from_left = list(x), from_right[-1], sigmas[-1]
            for j in reversed(range(len(places))):
                from_left = ar.maximum(from_left, sigmas[j])
                T = ar.maximum(c + from_left, from_right[j - 1]) if j else c + from_left
                y[places[j]], before = ar.within(x[places[j]] + T - before, 1), T
            return tuple(y)

        return from_right[-1], power

    def _minuscule(self, y: Terms) -> String:
        """Return the 0-string of an element that is highest for the commuting nodes."""
        ar = self.arithmetic
        return ar.half(self.pairing(y, self.r) - self.pairing(y, 0)), lambda c: tuple(
            ar.within(entry - c, 1) if is_moved else entry
            for entry, is_moved in zip(y, self.word.theta)
        )

    def _adjoint(self, y: Terms) -> String:
        """Likewise, by five moves on k and on the strings d along the word a U a U' a."""
        ar, letters, roots = (
            self.arithmetic,
            self.word.letters,
            self.affine_type.diagram.simple_roots,
        )
        d = [ar.within(length, 1) for _, length in self.raise_along(y, letters[::-1])[1]][::-1]
        middle = len(d) // 2
        in_u_prime = slice(middle + 1, -1)
        P = _combination(d[in_u_prime], [-roots[i][self.r] for i in letters[in_u_prime]])

        def candidates(Dk: Term, Dq: Term, Dt: Term, Dp: Term, Du: Term) -> list[Term]:
            k, q, t, u = y[0] + Dk, d[0] + Dq, d[middle] + Dt, d[-1] + Du
            return [-k, -t, t - q - (P + 3 * Dp), -q - u, k - q - t - u]

        def power(c: Term) -> Element:
            """f_0 makes the move of the last greatest candidate, and e_0 undoes the first one's."""
            D: Terms = [0] * 5
            for sign, order in ((1, [0, 1, 2, 3, 4]), (-1, [4, 3, 2, 1, 0])):
                left = ar.plus(sign * c)
                for place, j in enumerate(order):
                    A, count = candidates(*D), left
                    if later := [A[other] for other in order[place + 1 :]]:
                        count = ar.minimum(left, ar.plus(A[j] - ar.greatest(later)))
                    count = ar.within(count, 1)
                    left = left - count
                    D = [_combination([count], [sign * m], sum_) for m, sum_ in zip(_MOVES[j], D)]
            Dk, Dq, Dt, Dp, Du = D
            g = self.word.lowest
            added = [*(Dq * a for a in g[:middle]), Dt, *(Dp * a for a in g[in_u_prime]), Du]
            steps = [(i, ar.within(a + b, 1)) for i, a, b in zip(letters, d, added)]
            return self.lower_back(self.highest_element(ar.within(y[0] + Dk, 1)), steps[::-1])

        return self.width + ar.greatest(candidates(0, 0, 0, 0, 0)), power

    # The energies; R and the local energy are derived

    @property
    def normalising_constant(self) -> Term:
        return (2 if self.word.is_adjoint else self.word.letters.count(self.r)) * self.width

    def intrinsic_energy(self, y: Vector) -> int:
        return int(self.width - self._component(y))

    def greatest_energy(self, count: int) -> int:
        return int(self.normalising_constant * comb(count, 2))


class Components(Listing):
    """The elements of the classical components B(k omega_r), counted without a loop over k."""

    _crystal: Exceptional

    @cached_property
    def components(self) -> int:
        return int(self._crystal.width + 1) if self._crystal.word.is_adjoint else 1

    @cached_property
    def size(self) -> int:
        """Weyl's dimension is a polynomial in k of degree L, so Newton's formula sums it."""
        B, total = self._crystal, 0
        if not B.word.is_adjoint:
            return self._dimension(B.maximal)
        values = [self._dimension(B.highest_element(k)) for k in range(min(B.width + 1, B.length))]
        for j in range(len(values)):
            total += values[0] * comb(B.width + 1, j + 1)
            values = [b - a for a, b in zip(values, values[1:])]
        return total

    def scattered(self, random: Random) -> Vector:
        """Return a random element that is not uniform, without any list."""
        B = self._crystal
        x = B.highest_element(random.randint(0, B.width))
        for i in B.word.letters:
            x = B.f(x, i, random.randint(-B.epsilon(x, i), B.phi(x, i)))
        return x
