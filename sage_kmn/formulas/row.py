"""
A Kirillov-Reshetikhin crystal on plain tuples: what every family has in common.

Tensor products are in the paper's order here: x (x) y is Sage's ``T(y, x)``. A method that takes
``Terms`` runs in the row's arithmetic, where the width too may be a term. One that takes a
``Vector`` is for integers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from operator import add
from typing import Any

from sage_kmn.formulas.coordinate_sets import CoordinateSet, Elements
from sage_kmn.formulas.nodes import Rule
from sage_kmn.kernels.arithmetic import INTEGERS, Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Vector

#: A term that must not be negative, and what to say if it is.
Condition = tuple[Term, Callable[[], str]]
Element = tuple[Term, ...]


class Row(ABC):
    """The crystal B^{r,s} of rank ``n`` and width s. What is not abstract here is for r = 1."""

    r = 1
    #: The rule of f_i, for i = 0, ..., n.
    lowering: Sequence[Rule]
    #: For each coordinate, the letter that it counts and twice the height of that letter's weight.
    letters: Sequence[int]
    doubled_heights: Sequence[int]
    #: The positions of the coordinates, from the least letter to the greatest.
    alphabet: Sequence[int]
    #: The positions before which a printed element has a bar.
    bars: Sequence[int] = ()
    #: The sum of the coordinates falls short of the width by a multiple of this.
    boxes = 0
    #: Two coordinates that are not both positive; or, twice, one that is at most 1.
    excluded: tuple[int, int] | None = None
    #: The paper's Gamma_X.
    gamma = 1
    #: What the paper subtracts from the degree E so that it is 0 along a ground state.
    degree_offset: Term = 0
    #: Whether the letters 1, 2, ... have the basis of Sage's ambient space as their weights.
    orthonormal = True

    def __init__(self, n: int, width: Term, arithmetic: Arithmetic, *details: Any) -> None:
        self.n, self.width, self.arithmetic = n, width, arithmetic
        #: The class and its arguments before the width. Rows of one shape share their programs.
        self.shape = (type(self), *details, n)

    def over(self, arithmetic: Arithmetic, width: Term = None) -> Row:
        """Return this row in another arithmetic, and perhaps of another width."""
        return of_shape(self.shape, self.width if width is None else width, arithmetic)

    # The set

    @cached_property
    def elements(self) -> Elements:
        return CoordinateSet(len(self.letters), self.totals, self.excluded)

    @cached_property
    def totals(self) -> range:
        """The number of boxes in a row of each classical component."""
        least = self.width % self.boxes if self.boxes else self.width
        return range(least, self.width + 1, self.boxes or 1)

    @cached_property
    def subscripts(self) -> list[str]:
        """What follows the x in the name of each coordinate; b stands for a bar."""
        return [str(letter).replace("-", "b") for letter in self.letters]

    def conditions(self, x: Terms) -> list[Condition]:
        """Return what must hold of coordinates that are not negative."""
        found: list[Condition] = []
        if self.excluded:
            a, b = self.excluded
            names = "x" + self.subscripts[a], "x" + self.subscripts[b]
            if a == b:
                found.append((1 - x[a], lambda: f"{names[0]} must be 0 or 1, not {x[a]}"))
            else:
                both = self.arithmetic.minimum(x[a], x[b])
                found.append((-both, lambda: "one of {} and {} must be 0".format(*names)))
        total, width = sum(x), self.width
        room = width - total
        if not self.boxes:
            gap = self.arithmetic.absolute(room)
            return [*found, (-gap, lambda: f"the sum must be {width}, not {total}")]
        found.append((room, lambda: f"the sum must be at most {width}, not {total}"))
        if self.boxes == 2:
            odd = room - 2 * self.arithmetic.half(room)
            text = "the sum must be {} like the width, not {}"
            found.append((-odd, lambda: text.format(("even", "odd")[width % 2], total)))
        return found

    def defect(self, x: Terms) -> Term:
        """Return 0 if ``x`` is an element, and else something positive."""
        slacks = [*x, *(slack for slack, _ in self.conditions(x))]
        return self.arithmetic.greatest([0, *(-slack for slack in slacks)])

    def broken_rule(self, x: Vector) -> str | None:
        """Return the rule of the coordinate set that ``x`` breaks, if any."""
        if len(x) != len(self.letters):
            return f"the length must be {len(self.letters)}, not {len(x)}"
        if (least := min(x)) < 0:
            name = "x" + self.subscripts[x.index(least)]
            return f"no coordinate may be negative, but {name} is {least}"
        return next((explain() for slack, explain in self.conditions(x) if slack < 0), None)

    def _repeated(self, position: int, count: Term) -> Element:
        return tuple(count if p == position else 0 for p in range(len(self.letters)))

    def highest(self, total: Term) -> Element:
        """Return the top of the classical component with ``total`` boxes in a row."""
        return self._repeated(self.alphabet[0], total)

    @cached_property
    def sharp(self) -> Vector:
        """The element whose phi is the least multiple of Lambda_0."""
        return self._repeated(self.alphabet[-1], self.totals[0])

    @abstractmethod
    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        """Return the elements with phi = ``weight`` and with epsilon = ``weight``."""

    def word(self, x: Vector) -> list[int]:
        """Return the letters of the tableau by columns, each from the bottom up."""
        return [self.letters[p] for p in self.alphabet for _ in range(x[p])]

    @cached_property
    def _positions(self) -> dict[tuple[int, Any], int]:
        return {(0, letter): p for p, letter in enumerate(self.letters)}

    def counts(self, word: Sequence[Any]) -> Vector:
        """Undo :meth:`word`. A letter that cannot stand in its row is not counted."""
        x = [0] * (len(self.letters) + 1)
        for place, letter in enumerate(word):
            x[self._positions.get((~place % self.r, letter), -1)] += 1
        return tuple(x[:-1])

    def text(self, x: Terms, bar: str = "|") -> str:
        cuts = [0, *self.bars, len(x)]
        return "(" + bar.join(",".join(map(str, x[a:b])) for a, b in zip(cuts, cuts[1:])) + ")"

    def latex(self, x: Terms) -> str:
        return self.text(x, r" \mid ")

    # The operators

    @cached_property
    def raising(self) -> Sequence[Rule]:
        return [rule.mirror() for rule in self.lowering]

    def f(self, x: Vector, i: int) -> Vector | None:
        rule = self.lowering[i]
        return rule.apply(x) if rule.length(x) else None

    def e(self, x: Vector, i: int) -> Vector | None:
        rule = self.raising[i]
        return rule.apply(x) if rule.length(x) else None

    def phi(self, x: Terms) -> Element:
        return tuple(rule.length(x) for rule in self.lowering)

    def epsilon(self, x: Terms) -> Element:
        return tuple(rule.length(x) for rule in self.raising)

    def weight(self, x: Terms) -> Element:
        """Return the coefficients of Lambda_0, ..., Lambda_n."""
        return tuple(f.length(x) - e.length(x) for f, e in zip(self.lowering, self.raising))

    def lusztig_involution(self, x: Vector) -> Vector:
        return x[::-1]

    def promotion(self, x: Terms, inverse: bool = False) -> Element:
        raise NotImplementedError("promotion turns the diagram of type A_n^(1), and of no other")

    def admissible(self, bound: Vector) -> Iterator[Vector]:
        """
        Yield the elements with epsilon_i <= ``bound[i - 1]`` for i = 1, ..., n, and visit no other.

        A row is a tensor product of its letters, the greatest first. So epsilon_i never falls as
        lesser letters are added, and the letter 1 leaves it alone.
        """
        order = self.alphabet[:0:-1]
        rules, totals, elements = self.raising[1:], self.totals, self.elements
        assert isinstance(elements, CoordinateSet)
        pending = [((0,) * elements.length, 0)]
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
                if y[position] <= elements.cap(y, position, x[position] + self.width - used):
                    longer = tuple(y)
                    if all(rule.length(longer) <= most for rule, most in zip(rules, bound)):
                        pending.append((longer, place))

    # The paper's energy, on equal widths

    @abstractmethod
    def left_parts(self, x: Terms) -> list[Term]:
        """Return what x adds to each candidate for the maximum H_X(x (x) y)."""

    @abstractmethod
    def right_parts(self, y: Terms) -> list[Term]:
        """Return what y adds to each candidate."""

    def candidate_count(self, other: Row) -> int:
        """Bound the number of parts, beside a crystal of any width."""
        return 2 * len(self.letters)

    def candidates(self, x: Terms, other: Row, y: Terms) -> list[Term]:
        return list(map(add, self.left_parts(x), other.right_parts(y)))

    def energy(self, x: Terms, y: Terms) -> Term:
        """Return the paper's H_X(x (x) y)."""
        return self.arithmetic.greatest(self.candidates(x, self, y))

    def recursive_energy(self, x: Terms, y: Terms) -> Term:
        """Return H_X from sums and absolute values; the paper's families have a second formula."""
        return self.over(self.arithmetic.max_free()).energy(x, y)

    @property
    def has_second_form(self) -> bool:
        """Whether :meth:`recursive_energy` shares nothing with the parts, and so checks them."""
        return type(self).recursive_energy is not Row.recursive_energy

    @property
    def normalising_constant(self) -> Term:
        """The sum of H_X and Sage's local energy."""
        return self.gamma * self.width

    # Two crystals of one type, with x in this one and y in ``other``

    @abstractmethod
    def local_left_parts(self, x: Terms, other: Row) -> list[Term]:
        """Return what x adds to each candidate for the maximum that is minus Sage's energy."""

    def local_right_parts(self, other: Row, y: Terms) -> list[Term]:
        """Return what y adds. It adds nothing to a last candidate, which may go unused."""
        return [*other.right_parts(y), 0]

    def sage_energy(self, x: Terms, other: Row, y: Terms) -> Term:
        """Return the local energy of x (x) y, normalised as in Sage."""
        parts = self.local_left_parts(x, other), self.local_right_parts(other, y)
        return -self.arithmetic.greatest(map(add, *parts))

    @abstractmethod
    def r_matrix(self, x: Terms, other: Row, y: Terms) -> tuple[Element, Element]:
        """Return R(x (x) y); its first factor lies in ``other``."""

    def intrinsic_energy(self, y: Vector) -> int:
        """Return Sage's energy of one factor, which counts the boxes or dominoes that it lacks."""
        return (self.width - sum(y)) // self.boxes if self.boxes else 0

    # The principal degree

    def doubled_height(self, x: Terms) -> Term:
        return sum(height * entry for height, entry in zip(self.doubled_heights, x))

    @cached_property
    def doubled_kappa(self) -> int:
        """Twice the height of delta/d_0: f_0 subtracts it, and a root of height 1."""
        row = self.over(INTEGERS, 1 + (self.boxes == 2))
        lowered = row.lowering[0].apply(row.sharp)
        return 2 + row.doubled_height(lowered) - row.doubled_height(row.sharp)

    def degree_parts(self, x: Terms) -> list[Term]:
        """Return what p_k = x adds to each candidate for the maximum E(p_k, p_(k+1))."""
        # Each doubled candidate is even, so one part may be rounded down and the other up.
        shift, half = self.doubled_height(x) + 2 * self.degree_offset, self.arithmetic.half
        return [half(self.doubled_kappa * part - shift) for part in self.right_parts(x)]

    def next_degree_parts(self, x: Terms) -> list[Term]:
        """Return what p_(k+1) = x adds to each candidate."""
        shift, half = self.doubled_height(x) + 1, self.arithmetic.half
        return [half(self.doubled_kappa * part + shift) for part in self.left_parts(x)]

    def degree(self, x: Terms, x_next: Terms) -> Term:
        """Return the paper's E(p_k, p_(k+1))."""
        rise = self.doubled_height(x_next) - self.doubled_height(x)
        doubled = self.doubled_kappa * self.energy(x_next, x) + rise
        return self.arithmetic.half(doubled) - self.degree_offset


def of_shape(shape: tuple[Any, ...], width: Term, arithmetic: Arithmetic) -> Row:
    kind, *details = shape
    return kind(*details, width, arithmetic)
