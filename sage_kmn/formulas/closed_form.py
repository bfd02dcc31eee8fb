"""
A Kirillov-Reshetikhin crystal on plain tuples: what every family has in common.

Tensor products are in the paper's order here: x (x) y is Sage's ``T(y, x)``. A method that takes
``Terms`` runs in the form's arithmetic, where the width too may be a term. One that takes a
``Vector`` is for integers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from sage_kmn.formulas.coordinate_sets import Elements
from sage_kmn.formulas.nodes import OnPairs, Rule
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Vector

#: A term that must not be negative, and what to say if it is.
Condition = tuple[Term, Callable[[], str]]
Element = tuple[Term, ...]
_Form = TypeVar("_Form", bound="ClosedForm")


class Folding(NamedTuple):
    """An embedding of a crystal into ``whole``."""

    whole: ClosedForm
    embed: Callable[[Terms], Element]
    #: For each f_i, the nodes whose operators stand for it there, and their power.
    operators: list[tuple[Sequence[int], int]]


class ClosedForm(ABC):
    """The crystal B^{r,s} of rank ``n`` and width s."""

    r: int
    #: The rule of f_i, for i = 0, ..., n.
    lowering: Sequence[Rule]
    #: What follows the x in the name of each coordinate; b stands for a bar.
    subscripts: Sequence[str]
    #: The positions before which a printed element has a bar.
    bars: Sequence[int] = ()
    #: The paper's Gamma_X.
    gamma = 1
    #: No coordinate exceeds so many widths.
    reach = 1

    def __init__(self, n: int, width: Term, arithmetic: Arithmetic, *details: Any) -> None:
        self.n, self.width, self.arithmetic = n, width, arithmetic
        #: The class and its arguments before the width. Forms of one shape share their programs.
        self.shape: tuple[Any, ...] = (type(self), *details, n)

    def over(self: _Form, arithmetic: Arithmetic, width: Term = None) -> _Form:
        """Return this form in another arithmetic, and perhaps of another width."""
        kind, *details = self.shape
        return kind(*details, self.width if width is None else width, arithmetic)

    # The set

    @property
    def length(self) -> int:
        return len(self.subscripts)

    @property
    @abstractmethod
    def elements(self) -> Elements: ...

    @abstractmethod
    def conditions(self, x: Terms) -> list[Condition]:
        """Return what must hold of coordinates that are not negative."""

    def defect(self, x: Terms) -> Term:
        """Return 0 if ``x`` is an element, and else something positive."""
        slacks = [*x, *(slack for slack, _ in self.conditions(x))]
        return self.arithmetic.greatest([0, *(-slack for slack in slacks)])

    def broken_rule(self, x: Vector) -> str | None:
        """Return the rule of the coordinate set that ``x`` breaks, if any."""
        if len(x) != self.length:
            return f"the length must be {self.length}, not {len(x)}"
        if (least := min(x)) < 0:
            return f"no coordinate may be negative, but {self.name(x.index(least))} is {least}"
        return next((explain() for slack, explain in self.conditions(x) if slack < 0), None)

    def name(self, position: int) -> str:
        return "x" + self.subscripts[position]

    @property
    @abstractmethod
    def maximal(self) -> Element: ...

    def tops(self) -> Iterator[Vector]:
        """Yield the classically highest elements."""
        yield self.maximal

    @property
    @abstractmethod
    def sharp(self) -> Vector:
        """The element whose phi is the least multiple of Lambda_0."""

    @abstractmethod
    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        """Return the elements with phi = ``weight`` and with epsilon = ``weight``."""

    @abstractmethod
    def admissible(self, bound: Vector) -> Iterator[Vector]:
        """Yield the elements with epsilon_i <= ``bound[i - 1]`` for i = 1, ..., n."""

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

    @abstractmethod
    def doubled_height(self, x: Terms) -> Term:
        """Return a number that each classical f_i lowers by 2."""

    @abstractmethod
    def lusztig_involution(self, x: Vector) -> Vector: ...

    def promotion(self, x: Terms, inverse: bool = False) -> Element:
        raise NotImplementedError("promotion turns the diagram of type A_n^(1), and of no other")

    # The energies and R. Here x is in this crystal, and y in ``other``, which is of the same type.

    @property
    def normalising_constant(self) -> Term:
        """The sum of H_X and Sage's local energy."""
        return self.gamma * self.r * self.width

    def energy(self, x: Terms, y: Terms) -> Term:
        """Return the paper's H_X(x (x) y), for two elements of this crystal."""
        return self.normalising_constant - self.sage_energy(x, self, y)

    def recursive_energy(self, x: Terms, y: Terms) -> Term:
        """Return H_X from sums and absolute values; the paper's families have a second formula."""
        return self.over(self.arithmetic.max_free()).energy(x, y)

    @property
    def has_second_form(self) -> bool:
        """Whether :meth:`recursive_energy` shares nothing with :meth:`energy`, and so checks it."""
        return type(self).recursive_energy is not ClosedForm.recursive_energy

    def intrinsic_energy(self, y: Vector) -> int:
        """Return Sage's energy of one factor, which counts the boxes or dominoes that it lacks."""
        return 0

    @abstractmethod
    def sage_energy(self, x: Terms, other: ClosedForm, y: Terms) -> Term:
        """Return the local energy of x (x) y, normalised as in Sage."""

    @abstractmethod
    def r_matrix(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element]:
        """Return R(x (x) y); its first factor lies in ``other``."""

    def exchange(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element, Term]:
        """Return R(x (x) y), and then the local energy."""
        return *self.r_matrix(x, other, y), self.sage_energy(x, other, y)

    #: If R is given only on the classically highest pairs: a word that leads every pair to one.
    longest_word: Sequence[int] = ()

    def r_on_highest(self, x: Terms, other: ClosedForm, y: Terms) -> tuple[Element, Element]:
        return self.r_matrix(x, other, y)

    def folding(self) -> Folding | None:
        """Return the crystal in which R is computed, if the way back from there halves."""
        return None

    def cost(self, other: ClosedForm) -> int:
        """Estimate the number of steps of R."""
        return 30 * self.n * self.r * other.r


def on_pairs(left: ClosedForm, right: ClosedForm, upwards: bool = False) -> list[Rule]:
    """Return the rules of the f_i, or of the e_i, on ``left`` (x) ``right``."""
    rules = zip(left.raising, right.raising) if upwards else zip(left.lowering, right.lowering)
    return [OnPairs(left.arithmetic, pair, int(upwards)) for pair in rules]
