"""
The row crystal B^{1,s} on plain tuples: what every family has in common.

Tensor products are in the paper's order here: x (x) y is Sage's ``T(y, x)``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from operator import add, sub
from typing import Any, NamedTuple

from sage_kmn.formulas.coordinate_sets import CoordinateSet
from sage_kmn.formulas.nodes import Rule
from sage_kmn.kernels.integers import Vector


class Arithmetic(NamedTuple):
    """The two operations of the energy formula that symbols spell in another way than integers."""

    positive_part: Callable[[Any], Any]
    half: Callable[[Any], Any]


# These serve Python integers and NumPy arrays alike.
INTEGRAL = Arithmetic(lambda a: a * (a > 0), lambda a: a // 2)


def max_free_maximum(values: Sequence[int]) -> int:
    """Return the paper's M(z_1, ..., z_N), from sums and positive parts."""
    running = values[0]
    for value in values[1:]:
        running += (value - running + abs(value - running)) // 2
    return running


class Row(ABC):
    """A crystal of coordinate vectors, of rank ``n`` and width ``width``."""

    n: int
    width: int
    elements: CoordinateSet
    #: The rule of f_i, for i = 0, ..., n.
    lowering: Sequence[Rule]
    #: For each coordinate: the letter that it counts, its subscript ("1", "b1", "0"), and twice
    #: the height of that letter's weight.
    letters: Sequence[int]
    subscripts: Sequence[str]
    doubled_heights: Sequence[int]
    #: The positions of the coordinates, from the least letter to the greatest.
    alphabet: Sequence[int]
    #: The positions before which a printed element has a bar.
    bars: Sequence[int] = ()
    #: The paper's Gamma_X.
    gamma: int = 1
    #: What the paper subtracts from the degree E so that it is 0 along a ground state.
    degree_offset: int = 0

    @abstractmethod
    def left_parts(self, x: Sequence[Any], arithmetic: Arithmetic = INTEGRAL) -> list[Any]:
        """Return what x adds to each candidate for the maximum H_X(x (x) y)."""

    @abstractmethod
    def right_parts(self, y: Sequence[Any], arithmetic: Arithmetic = INTEGRAL) -> list[Any]:
        """Return what y adds to each candidate."""

    @abstractmethod
    def recursive_energy(self, x: Vector, y: Vector) -> int:
        """Return H_X by the max-free form. As a check on the parts, it must not use them."""

    @abstractmethod
    def sage_energy(self, x: Vector, other: Row, y: Vector) -> int:
        """Return the local energy of x (x) y, for y in ``other``, normalised as in Sage."""

    @abstractmethod
    def r_matrix(self, x: Vector, other: Row, y: Vector) -> tuple[Vector, Vector]:
        """Return R(x (x) y), for y in ``other``; its first factor lies in ``other``."""

    @abstractmethod
    def minimal_elements(self, weight: Vector) -> tuple[Vector, Vector]:
        """Return the elements with phi = ``weight`` and with epsilon = ``weight``."""

    @cached_property
    def raising(self) -> Sequence[Rule]:
        return [rule.mirror() for rule in self.lowering]

    def f(self, x: Vector, i: int) -> Vector | None:
        rule = self.lowering[i]
        return rule.apply(x) if rule.length(x) else None

    def e(self, x: Vector, i: int) -> Vector | None:
        rule = self.raising[i]
        return rule.apply(x) if rule.length(x) else None

    def phi(self, x: Vector) -> Vector:
        return tuple(rule.length(x) for rule in self.lowering)

    def epsilon(self, x: Vector) -> Vector:
        return tuple(rule.length(x) for rule in self.raising)

    def weight(self, x: Vector) -> Vector:
        """Return the coefficients of Lambda_0, ..., Lambda_n."""
        return tuple(f.length(x) - e.length(x) for f, e in zip(self.lowering, self.raising))

    def _repeated(self, position: int, count: int) -> Vector:
        return tuple(count * (p == position) for p in range(self.elements.length))

    def highest(self, total: int) -> Vector:
        """Return the row of ``total`` letters 1, the top of a classical component."""
        return self._repeated(self.alphabet[0], total)

    @cached_property
    def sharp(self) -> Vector:
        """The element whose phi is the least multiple of Lambda_0."""
        return self._repeated(self.alphabet[-1], self.elements.totals[0])

    @cached_property
    def simple_roots(self) -> list[Vector]:
        """alpha_0, ..., alpha_n without their delta part: what each f_i takes off a weight."""
        rows = [self._repeated(position, self.width) for position in self.alphabet]
        roots = []
        for rule in self.lowering:
            x = next(x for x in rows if rule.length(x) and not self.broken_rule(x))
            roots.append(tuple(map(sub, self.weight(x), self.weight(rule.apply(x)))))
        return roots

    def broken_rule(self, x: Vector) -> str | None:
        """Return the rule of the coordinate set that ``x`` breaks, if any."""
        names = ["x" + subscript for subscript in self.subscripts]
        if len(x) != len(names):
            return f"the length must be {len(names)}, not {len(x)}"
        for name, entry in zip(names, x):
            if entry < 0:
                return f"no coordinate may be negative, but {name} is {entry}"
        if self.elements.excluded:
            a, b = self.elements.excluded
            if a == b and x[a] > 1:
                return f"{names[a]} must be 0 or 1, not {x[a]}"
            if a != b and x[a] and x[b]:
                return f"one of {names[a]} and {names[b]} must be 0"
        total, totals = sum(x), self.elements.totals
        if total in totals:
            return None
        if totals.step == 1 and self.elements.layers == 1:
            return f"the sum must be {self.width}, not {total}"
        if total > self.width:
            return f"the sum must be at most {self.width}, not {total}"
        return f"the sum must be {('even', 'odd')[self.width % 2]} like the width, not {total}"

    def text(self, x: Sequence[Any], bar: str = "|") -> str:
        cuts = [0, *self.bars, len(x)]
        return "(" + bar.join(",".join(map(str, x[a:b])) for a, b in zip(cuts, cuts[1:])) + ")"

    def latex(self, x: Sequence[Any]) -> str:
        return self.text(x, r" \mid ")

    def candidates(self, x: Vector, other: Row, y: Vector) -> list[int]:
        return list(map(add, self.left_parts(x), other.right_parts(y)))

    def energy(self, x: Vector, y: Vector) -> int:
        """Return the paper's H_X(x (x) y)."""
        return max(self.candidates(x, self, y))

    @property
    def normalising_constant(self) -> int:
        """The sum of H_X and Sage's local energy."""
        return self.gamma * self.width

    def doubled_height(self, x: Sequence[Any]) -> Any:
        return sum(height * entry for height, entry in zip(self.doubled_heights, x))

    @cached_property
    def doubled_kappa(self) -> int:
        """Twice the height of delta/d_0: f_0 subtracts it, and a root of height 1."""
        lowered = self.lowering[0].apply(self.sharp)
        return int(2 + self.doubled_height(lowered) - self.doubled_height(self.sharp))

    def degree_parts(self, x: Sequence[Any]) -> list[Any]:
        """Return what p_k = x adds to each candidate for the maximum E(p_k, p_(k+1))."""
        # Each doubled candidate is even, so one part may be rounded down and the other up.
        shift = self.doubled_height(x) + 2 * self.degree_offset
        return [(self.doubled_kappa * part - shift) // 2 for part in self.right_parts(x)]

    def next_degree_parts(self, x: Sequence[Any]) -> list[Any]:
        """Return what p_(k+1) = x adds to each candidate."""
        shift = self.doubled_height(x) + 1
        return [(self.doubled_kappa * part + shift) // 2 for part in self.left_parts(x)]

    def degree(self, x: Vector, x_next: Vector) -> int:
        """Return the paper's E(p_k, p_(k+1))."""
        return int(max(map(add, self.degree_parts(x), self.next_degree_parts(x_next))))

    def admissible(self, bound: Vector) -> Iterator[Vector]:
        """
        Yield the elements with epsilon_i <= ``bound[i - 1]`` for i = 1, ..., n, and visit no other.

        A row is a tensor product of its letters, the greatest first. So epsilon_i never falls as
        lesser letters are added, and the letter 1 leaves it alone.
        """
        order = self.alphabet[:0:-1]
        rules, totals = self.raising[1:], self.elements.totals
        pending = [((0,) * self.elements.length, 0)]
        while pending:
            x, first = pending.pop()
            used = sum(x)
            y = list(x)
            for total in totals[max(0, -((totals[0] - used) // totals.step)) :]:
                y[self.alphabet[0]] = total - used
                yield tuple(y)
            for place in range(first, len(order)):
                y, position = list(x), order[place]
                y[position] += 1
                if y[position] <= self.elements.cap(y, position, x[position] + self.width - used):
                    longer = tuple(y)
                    if all(rule.length(longer) <= most for rule, most in zip(rules, bound)):
                        pending.append((longer, place))
