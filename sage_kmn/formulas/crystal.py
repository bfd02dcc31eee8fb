"""
The interface of a Kirillov-Reshetikhin crystal B^{r,s} on tuples of integers.

A family gives the abstract methods. All else is derived here from those and the Cartan matrix, and
a family overrides what it has a better formula for.

Tensor products are in the paper's order: x (x) y is Sage's ``T(y, x)``. A method that takes
``Terms`` runs in the crystal's arithmetic, where the width too may be a term. One that takes a
``Vector`` is for integers.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.formulas import translation
from sage_kmn.formulas.listing import Elements, Listing
from sage_kmn.formulas.operators import Operators
from sage_kmn.formulas.paper import ground_states
from sage_kmn.formulas.tensor import TensorProduct
from sage_kmn.kernels.arithmetic import ARRAYS, INTEGERS, Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Array, Vector

#: A term that must not be negative, and what to say if it is.
Condition = tuple[Term, Callable[[], str]]
Element = tuple[Term, ...]
_Crystal = TypeVar("_Crystal", bound="KRCrystal")


class Folding(NamedTuple):
    """An embedding of a crystal into ``whole``."""

    whole: KRCrystal
    embed: Callable[[Terms], Element]
    #: For each f_i, the nodes whose operators stand for it there, and their power.
    operators: list[tuple[Sequence[int], int]]


class KRCrystal(Operators):
    """The crystal B^{r,s} at the node r, with s = ``width``."""

    #: What follows the x in the name of each coordinate; b stands for a bar.
    subscripts: Sequence[str]
    #: The positions before which a printed element has a bar.
    bars: Sequence[int] = ()
    #: No coordinate, and no epsilon_i or phi_i, exceeds so many times the width.
    entry_bound, string_bound = 1, 2

    def __init__(
        self, affine_type: AffineType, r: int, width: Term, arithmetic: Arithmetic = INTEGERS
    ) -> None:
        self.affine_type, self.r, self.width, self.arithmetic = affine_type, r, width, arithmetic
        self.n = affine_type.n
        self.classical_nodes = range(1, self.n + 1)
        #: All but the width. Crystals of one shape share their recorded programs.
        self.shape: tuple[Any, ...] = type(self), affine_type, r
        self._set_up(r, width)

    def _set_up(self, r: int, width: Term) -> None:
        """Set the attributes of a family, such as ``subscripts``."""

    def over(self: _Crystal, arithmetic: Arithmetic, width: Term = None) -> _Crystal:
        """Return this crystal in another arithmetic, and perhaps of another width."""
        width = self.width if width is None else width
        return type(self)(self.affine_type, self.r, width, arithmetic)

    # What a family must give, beside epsilon and f

    @abstractmethod
    def conditions(self, x: Terms) -> list[Condition]:
        """Return what must hold of coordinates that are not negative."""

    @abstractmethod
    def weight(self, x: Terms) -> Element:
        """Return the coefficients of Lambda_0, ..., Lambda_n."""

    @property
    @abstractmethod
    def maximal(self) -> Element:
        """The highest weight element of the greatest classical component."""

    def highest_elements(self) -> Iterator[Vector]:
        """Yield the classically highest weight elements, from the least to :attr:`maximal`."""
        yield self.maximal

    @property
    @abstractmethod
    def normalising_constant(self) -> Term:
        """The sum of the paper's energy and Sage's: H_X on the square of the maximal vector."""

    # The set

    def __str__(self) -> str:
        return self.affine_type.crystal_name(self.r, self.width)

    def level(self) -> int:
        """Return the level, or refuse a crystal that is not perfect."""
        if (level := self.affine_type.level(self.width, self.r)).denominator > 1:
            raise ValueError(f"{self} is not perfect; take an even width")
        return level.numerator

    @property
    def length(self) -> int:
        return len(self.subscripts)

    @cached_property
    def elements(self) -> Elements:
        return Listing(self)

    def defect(self, x: Terms) -> Term:
        """Return 0 if ``x`` is an element, and else something positive."""
        slacks = [*x, *(slack for slack, _ in self.conditions(x))]
        return self.arithmetic.greatest([0, *(-slack for slack in slacks)])

    def broken_rule(self, x: Vector) -> str | None:
        """Return why ``x`` is not an element, or ``None`` if it is one."""
        if len(x) != self.length:
            return f"the length must be {self.length}, not {len(x)}"
        if (least := min(x)) < 0:
            return f"no coordinate may be negative, but {self.name(x.index(least))} is {least}"
        return next((explain() for slack, explain in self.conditions(x) if slack < 0), None)

    def name(self, position: int) -> str:
        return "x" + self.subscripts[position]

    def text(self, x: Terms, bar: str = "|") -> str:
        cuts = [0, *self.bars, len(x)]
        return "(" + bar.join(",".join(map(str, x[a:b])) for a, b in zip(cuts, cuts[1:])) + ")"

    def latex(self, x: Terms) -> str:
        return self.text(x, r" \mid ")

    @cached_property
    def _listed(self) -> tuple[Array, Array]:
        """The elements as the rows of an array, and their epsilons."""
        size = self.elements.size
        advice = "take narrower factors, or an algorithm other than 'transfer'"
        require_memory(64 * self.length * size, f"a list of {readable(size)} elements", advice)
        columns = self.elements.columns(np.dtype(np.int32))
        return columns.T, np.array(self.over(ARRAYS).epsilons(tuple(columns))).T

    def admissible(self, bound: Vector) -> Iterator[Vector]:
        """Yield the elements with epsilon_i <= ``bound[i - 1]`` for i = 1, ..., n."""
        elements, epsilons = self._listed
        capped = [min(most, self.string_bound * self.width) for most in bound]
        return map(tuple, elements[(epsilons[:, 1:] <= capped).all(axis=1)].tolist())

    def minimal_elements(self, weight: Terms) -> tuple[Element, Element]:
        """Return b_lambda and b^lambda of Definition 1.3, whose phi and epsilon are ``weight``."""
        elements, epsilons = self._listed
        phis = np.array(self.over(ARRAYS).phis(tuple(elements.T))).T
        lower, upper = (elements[(rows == weight).all(axis=1)][0] for rows in (phis, epsilons))
        return tuple(lower.tolist()), tuple(upper.tolist())

    # The operators

    def phi(self, x: Terms, i: int) -> Term:
        return self.epsilon(x, i) + self.weight(x)[i]

    def epsilons(self, x: Terms) -> Element:
        return tuple(self.epsilon(x, i) for i in range(self.n + 1))

    def phis(self, x: Terms) -> Element:
        return tuple(self.phi(x, i) for i in range(self.n + 1))

    def tensor(self, other: KRCrystal) -> TensorProduct:
        return TensorProduct((self, other), self.arithmetic)

    def doubled_height(self, x: Terms) -> Term:
        """Return twice the height of the classical weight, up to a constant."""
        heights = self.affine_type.diagram.doubled_heights
        return sum(height * c for height, c in zip(heights[1:], self.weight(x)[1:]))

    def _lowest(self, x: Vector) -> Vector:
        return self.directed(upwards=False).to_highest(x, self.classical_nodes)[0]

    @cached_property
    def sharp(self) -> Vector:
        """The element whose phi is the least multiple of Lambda_0."""
        return self._lowest(next(self.highest_elements()))

    def lusztig_involution(self, x: Vector) -> Vector:
        highest, steps = self.to_highest(x, self.classical_nodes)
        # The longest element takes the sum of the i Lambda_i to minus the sum of the i* Lambda_i.
        _, image = self.affine_type.diagram.descent(range(self.n + 1), self.classical_nodes)
        mirrored = [(-image[i], k) for i, k in steps]
        return self.directed(upwards=False).lower_back(self._lowest(highest), mirrored)

    def promotion(self, x: Terms, inverse: bool = False) -> Element:
        raise NotImplementedError("promotion turns the diagram of type A_n^(1), and of no other")

    # The energies and R. Here x is in this crystal, and y in ``other``, which is of the same type.

    def energy(self, x: Terms, y: Terms) -> Term:
        """Return H(x (x) y) for two elements of this crystal, with the paper's sign (1.3)."""
        return self.normalising_constant - translation.energy_on_square(self, x, y)

    def recursive_energy(self, x: Terms, y: Terms) -> Term:
        """Return :meth:`energy` from sums and absolute values alone."""
        return self.over(self.arithmetic.max_free()).energy(x, y)

    #: Whether :meth:`recursive_energy` is a formula of its own, which can check :meth:`energy`.
    has_recursive_form = False
    #: Whether the energy is the greatest of about as many sums as there are coordinates.
    has_few_candidates = False

    def exchange(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element, Term]:
        """Return R(x (x) y), whose first factor lies in ``other``, and the local energy."""
        return translation.exchange(self, other, x, y)

    def r_matrix(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        return translation.exchange(self, other, x, y)[:2]

    def local_energy(self, x: Terms, other: KRCrystal, y: Terms) -> Term:
        """Return the local energy of x (x) y, with Sage's sign and normalisation."""
        return translation.exchange(self, other, x, y)[2]

    def intrinsic_energy(self, y: Vector) -> int:
        """Return Sage's energy of one factor."""
        return int(self.energy(self.sharp, self.maximal) - self.energy(self.sharp, y))

    def greatest_energy(self, count: int) -> int:
        """Bound the sum of j times the j-th local energy along a product of ``count`` copies."""
        return int(self.string_bound * self.normalising_constant * (count * (count - 1) // 2))

    @cached_property
    def doubled_degree_offset(self) -> Term:
        """Twice the constant that makes the degree E vanish along a ground state."""
        return ground_states.doubled_offset(self)

    def cost(self, other: KRCrystal) -> int:
        """Estimate the number of arithmetic steps of R."""
        return 100 * len(translation.word_of(self.shape, other.shape)) * self.n

    # For the proofs of R, where the solver needs help

    #: If R is given only on the classically highest pairs: a word that leads every pair to one.
    longest_word: Sequence[int] = ()

    def r_on_highest(self, x: Terms, other: KRCrystal, y: Terms) -> tuple[Element, Element]:
        return self.r_matrix(x, other, y)

    def folding(self) -> Folding | None:
        """Return the larger crystal in which R is computed, if returning from there halves."""
        return None
