"""The Rogers-Ramanujan-type identities of Theorem 5.3, in any perfect crystal and grading."""

from __future__ import annotations

from functools import cached_property
from math import gcd
from typing import Any

from sage.all import (
    ZZ,
    FiniteEnumeratedSet,
    PowerSeriesRing,
    SageObject,
    UniqueRepresentation,
    latex,
)

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable
from sage_kmn._support.names import public
from sage_kmn._support.progress import announced
from sage_kmn._support.signatures import constructed_like
from sage_kmn.adapters.cartan import OfHighestWeight, Weight
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integers, precision
from sage_kmn.characters.character import AffineCharacter, laurent_series
from sage_kmn.characters.dimensions import specialised_character
from sage_kmn.characters.verification import Verification
from sage_kmn.crystals.energy import sage_matrix
from sage_kmn.formulas import tables
from sage_kmn.formulas.registry import has_crystals
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths.arguments import describe, paths_of, read_arguments, stored_arguments
from sage_kmn.paths.crystal import PathCrystal
from sage_kmn.paths.kyoto import Paths
from sage_kmn.paths.partitions import ColouredPartition, ColouredPartitions
from sage_kmn.paths.series import specialised_sum, sum_with_degrees
from sage_kmn.paths.specialisation import read_specialisation, specialisation
from sage_kmn.products.guessing import guess_product
from sage_kmn.products.product import InfiniteProduct, as_guess, heisenberg_factor, product_side

_MAX_LISTED_PARTITIONS = 1000
# A product is guessed from so many terms, or from as many as so many Weyl group elements give.
_GUESSED_TERMS, _EFFORT = 150, 20_000


def no_sum_side(affine_type: AffineType) -> str | None:
    """Return why a type has only the products, if it has."""
    if has_crystals(affine_type):
        return None
    return f"there is no sum side, for {affine_type} has no perfect crystal here"


@public
@constructed_like(lambda weight, coefficients=None, specialisation=None: None)
class RogersRamanujanIdentity(OfHighestWeight, SageObject):
    r"""
    The identity that a specialisation of `\operatorname{ch} L(\lambda)` gives.

    The principal one is Theorem 5.3 of the paper. It equates a sum over the `\lambda`-paths with a
    product over the positive coroots,

    .. MATH::

        \sum_{\mathbf{p}} t^{\sum_{k \geq 0} (k + 1) E(p_k, p_{k+1})}
        = \prod_{\alpha^\vee > 0} \left(
        \frac{1 - t^{\langle \lambda + \rho, \alpha^\vee \rangle}}
             {1 - t^{\langle \rho, \alpha^\vee \rangle}}
        \right)^{\operatorname{mult} \alpha^\vee}.

    Another specialisation has the :meth:`difference_matrix` `D_k` in place of `E`. No product is
    known for it, so one is guessed, and prints as a guess.

    INPUT:

    - ``weight``, ``coefficients`` -- a weight; or a type or a perfect crystal and then a weight, as
      for :class:`PathCrystal`

    - ``specialisation`` -- (default: principal) integers `s_0, \ldots, s_n \geq 0`, not all 0, for
      `e^{-\alpha_i} = t^{s_i}`; or ``'homogeneous'`` for `(1, 0, \ldots, 0)`

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: I = RogersRamanujanIdentity('A2^2', [0, 1]); I
        Identity of type A_2^(2) for Lambda[1]: Z(t) = 1 / ((t, t^5; t^6)_inf (t^4, t^6; t^10)_inf)
        sage: latex(I)
        \sum_{\mathbf{p} \in \mathcal{P}_{A_{2}^{(2)}}(\Lambda_{1})}
        t^{\sum_{k \geq 0} (k + 1) E(p_k, p_{k+1})}
        = \frac{1}{(t, t^{5}; t^{6})_\infty (t^{4}, t^{6}; t^{10})_\infty}

    Capparelli's identity::

        sage: RogersRamanujanIdentity('A1~', 'L0', specialisation=(2, 1))
        Identity of type A_1^(1) for Lambda[0], specialised by (2, 1):
        Z(t) = 1 / (t^2, t^3, t^9, t^10; t^12)_inf (guessed from 150 terms)
    """

    @staticmethod
    def __classcall__(cls: Any, *arguments: Any, specialisation: Any = None, **named: Any) -> Any:
        if len(arguments) == 3 and specialisation is None:
            *arguments, specialisation = arguments  # type: ignore[assignment]
        weight, B = read_arguments(arguments, named)
        s = read_specialisation(specialisation, weight.affine_type)
        return UniqueRepresentation.__classcall__(cls, weight, B, s)

    def __init__(self, weight: Weight, B: Any, s: Vector | None) -> None:
        self._weight, self._given, self._s = weight, B, s
        #: The specialisation in the order of the index set, as users give it.
        self._listed = s and Weight(weight.affine_type, s).listed()

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = stored_arguments(self._weight, self._given)
        if self._s:
            arguments = *(*arguments, None)[:2], self._listed
        return RogersRamanujanIdentity, arguments

    @cached_property
    def _paths(self) -> Paths:
        if self._given is None and (reason := no_sum_side(self._weight.affine_type)):
            raise NotImplementedError(
                f"{reason}; expand the product with product_side().series(prec)"
            )
        return paths_of(self._weight, self._given)

    @cached_property
    def _guess(self) -> tuple[InfiniteProduct | None, int]:
        """The guessed product if there is one, and the number of terms that were looked at."""
        (affine_type, highest, _), step = self._weight, gcd(*self._s or ())
        s = tuple(a // step for a in self._s or ())
        counts = specialised_character(affine_type.diagram, highest, s, _GUESSED_TERMS, _EFFORT)
        guess, terms = guess_product(counts) if counts[0] == 1 else None, step * len(counts)
        return guess and as_guess(guess, terms, step), terms

    def _lack(self) -> str | None:
        """Return why there is no product, if there is none."""
        if self._s and self._guess[0] is None:
            return f"no product was found in its first {self._guess[1]} terms"
        return None

    def _require_principal(self, what: str) -> None:
        if self._s:
            raise ValueError(f"{what} belongs to the principal specialisation; leave one out")

    def _repr_(self) -> str:
        lack = self._given is None and no_sum_side(self._weight.affine_type)
        statement = self._lack() or f"Z(t) = {self.product_side()}"
        return (
            f"Identity of type {self._weight.affine_type} for {self.highest_weight()}"
            f"{describe(self._given, self._listed)}: {statement}"
        ) + (f"; {lack}" if lack else "")

    def _latex_(self) -> str:
        right = (
            rf"\quad \text{{({self._lack()})}}"
            if self._lack()
            else f"= {latex(self.product_side())!s}"
        )
        if self._given is None and no_sum_side(self._weight.affine_type):
            return rf"Z_{{{latex(self.highest_weight())}}}(t) {right}"
        paths = rf"\mathcal{{P}}_{{{self._weight.affine_type.latex()}}}"
        degree = f"D_k^{{{self._listed}}}" if self._s else "E"
        return (
            rf"\sum_{{\mathbf{{p}} \in {paths}({latex(self.highest_weight())})}} "
            rf"t^{{\sum_{{k \geq 0}} (k + 1) {degree}(p_k, p_{{k+1}})}} {right}"
        )

    def highest_weight(self) -> Any:
        r"""
        Return the weight `\lambda`.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [2, 1]).highest_weight()
            2*Lambda[0] + Lambda[1]
        """
        return self._weight.to_sage()

    def path_crystal(self) -> Any:
        r"""
        Return the crystal of the paths that the sum side counts.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [1, 1]).path_crystal()
            Path crystal of type A_1^(1) and highest weight Lambda[0] + Lambda[1]
        """
        return PathCrystal(*stored_arguments(self._weight, self._given))

    def _read_degrees(self, degree_matrix: Any, terms: int) -> Any:
        self._require_principal("degree_matrix=")
        size = self._paths.crystal.elements.size
        rows = [integers(row, "the rows of the degree matrix") for row in degree_matrix]
        if len(rows) != size or any(len(row) != size for row in rows):
            raise ValueError(f"the degree matrix must have {readable(size)} rows and columns")
        if min(map(min, rows)) < 0:
            raise ValueError("the degree matrix must have no negative entry")
        # A degree past the precision acts as the precision does, and then fits a machine word.
        return np.array([[min(entry, terms) for entry in row] for row in rows], np.int64)

    @announced("sum over paths")
    def sum_side(
        self, prec: int, degree_matrix: Any = None, reduced: bool = False, weights: bool = False
    ) -> Any:
        r"""
        Return the sum over the paths below `t^{\mathrm{prec}}`, by a transfer recursion.

        INPUT:

        - ``prec`` -- the precision

        - ``degree_matrix`` -- (optional) a matrix of your own to take as `E`, indexed as the
          perfect crystal's is; the sum is then over `p_0, \ldots, p_{\mathrm{prec} - 1}`

        - ``reduced`` -- whether to divide by the Heisenberg factor, as in :meth:`product_side`

        - ``weights`` -- whether to keep the classical weights, in the variables
          `z_i = e^{\alpha_i}` of :meth:`AffineCharacter.series`

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('D4~', [1, 1, 0, 0, 0])
            sage: I.sum_side(6)
            1 + 2*t + 3*t^2 + 7*t^3 + 11*t^4 + 17*t^5 + O(t^6)
            sage: RogersRamanujanIdentity('A1~', 'L0', 'homogeneous').sum_side(3, weights=True)
            1 + (z1 + 1 + z1^-1)*t + (z1 + 2 + z1^-1)*t^2 + O(t^3)
        """
        terms, diagram, paths = precision(prec), self._weight.affine_type.diagram, self._paths
        if reduced:
            self._require_principal("reduced=")
        if degree_matrix is None:
            sums = specialised_sum(paths, specialisation(diagram, self._s), terms, bool(weights))
        elif weights:
            raise ValueError("weights= needs the crystal's own degrees; leave out degree_matrix=")
        else:
            sums = sum_with_degrees(paths, terms, self._read_degrees(degree_matrix, terms))
        if weights:
            parts = ((weight, [(0,) * diagram.n], counts) for weight, counts in sums.items())
            series = laurent_series(AffineCharacter(self._weight), parts, "t", terms)
        else:
            series = PowerSeriesRing(ZZ, "t")(sums.get((), []), terms)
        if reduced and terms:
            series *= (InfiniteProduct([]) / heisenberg_factor(diagram)).series(terms)
        return series

    @announced("difference matrix")
    def difference_matrix(self, k: int = 0) -> Any:
        r"""
        Return the matrix of the `D_k(p_k, p_{k+1}) = \pi_k - \pi_{k+1}` of the :meth:`partitions`.

        Rows belong to `p_k` and columns to `p_{k+1}`, in the order of the perfect crystal. It is
        periodic in `k` with the ground state. For the principal specialisation it is the crystal's
        ``degree_matrix()``, and for the homogeneous one the energy less the ground state's.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('A1~', 'L0', specialisation=(2, 1))
            sage: I.difference_matrix(0), I.difference_matrix(1)
            (
            [2 0]  [ 1 -1]
            [1 2], [ 0  1]
            )
        """
        k, B = integer(k, "k", least=0), self._paths.crystal
        tables.require_table(B, B.elements.size, B.elements.size, 40, "take a lower level or rank")
        weights, s = tables.weights(B, None), specialisation(B.affine_type.diagram, self._s)
        places = (B.elements.rank(self._paths.ground(j)) for j in (k, k + 1))
        return sage_matrix(s.table(tables.energy_table(B), (weights, weights), *places))

    def product_side(self, relaxed: bool = False, reduced: bool = False) -> InfiniteProduct:
        r"""
        Return the infinite product, in any affine type.

        Off the principal specialisation it is a guess, by :func:`guess_product` from up to 150
        terms. If they show no product, this raises a ``ValueError``.

        INPUT:

        - ``relaxed`` -- whether to divide by `(t; t)_\infty`, which gives the generating function
          of the relaxed :meth:`partitions`

        - ``reduced`` -- whether to divide by the character of the principal Heisenberg algebra, as
          the literature does

        OUTPUT: an :class:`~sage_kmn.products.product.InfiniteProduct`

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('A1~', [1, 1])
            sage: I.product_side()
            (t^2; t^4)_inf / (t; t^2)_inf^2
            sage: I.product_side(relaxed=True)
            1 / ((t; t^2)_inf^3 (t^4; t^4)_inf)
            sage: RogersRamanujanIdentity('A1~', [2, 1]).product_side(reduced=True)
            1 / (t, t^4; t^5)_inf
        """
        if lack := self._lack():
            raise ValueError(f"this series has no product: {lack}; take sum_side(prec)")
        product = (self._s and self._guess[0]) or product_side(self._weight)
        if reduced:
            self._require_principal("reduced=")
            product /= heisenberg_factor(self._weight.affine_type.diagram)
        return product / InfiniteProduct([(1, 1, 1)]) if relaxed else product

    @announced("comparing the two sides")
    def verify(self, prec: int, degree_matrix: Any = None) -> Verification:
        r"""
        Compare the two sides below `t^{\mathrm{prec}}`. This is evidence, not a proof.

        Off the principal specialisation the sum is compared with
        :meth:`AffineCharacter.specialisation`, and not with the guess. The two arguments are as
        for :meth:`sum_side`.

        OUTPUT: a :class:`~sage_kmn.characters.verification.Verification`

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('A1~', [1, 1])
            sage: I.verify(100)
            The two sides agree below t^100
            sage: E = I.path_crystal().perfect_crystal().degree_matrix()
            sage: E[0, 0] += 1
            sage: I.verify(100, degree_matrix=E)
            The two sides differ first at t^4: the sum has 5, the product 6
        """
        terms = precision(prec)
        ours = self.sum_side(terms, degree_matrix)
        other = AffineCharacter(self._weight).specialisation(self._listed, terms)
        for degree in range(terms):
            if ours[degree] != other[degree]:
                name = ["character"] if self._s else []
                return Verification(terms, degree, int(ours[degree]), int(other[degree]), *name)
        return Verification(terms)

    @announced("partitions")
    def partitions(self, size: int, relaxed: bool = False) -> Any:
        r"""
        Return the grounded coloured partitions of ``size``.

        Their number is the coefficient of `t^{\mathrm{size}}` on either side. Parts `\pi_k` and
        `\pi_{k+1}` with colours `p_k` and `p_{k+1}` differ by exactly `E(p_k, p_{k+1})`, or by at
        least that if ``relaxed`` is true. Another specialisation has `D_k` in place of `E`.

        OUTPUT: a finite set of :class:`~sage_kmn.paths.partitions.ColouredPartition`; above
        1,000 of them it is a lazy one, which counts, samples and indexes without listing

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('A1~', [1, 0])
            sage: I.partitions(3)
            {[1_(0,1), 1_(1,0), 1_(0,1)], [2_(1,0), 1_(1,0)]}
            sage: len(I.partitions(6, relaxed=True)), I.product_side(relaxed=True).series(7)[6]
            (40, 40)
            sage: many = RogersRamanujanIdentity('A1~', [2, 1]).partitions(60)
            sage: many.cardinality(), many.random_element().size()
            (1310887, 60)
        """
        size, s = integer(size, "the size", least=0), [self._s] if self._s else []
        found = ColouredPartitions(self.path_crystal(), size, bool(relaxed), *s)
        return (
            FiniteEnumeratedSet(found) if found.cardinality() <= _MAX_LISTED_PARTITIONS else found
        )

    def partition(self, path: Any, excess: Any = ()) -> ColouredPartition:
        r"""
        Return the partition of a path, with parts `\pi_k = \sum_{j \geq k} E(p_j, p_{j+1})`.

        INPUT:

        - ``path`` -- an element of :meth:`path_crystal`, or its factors `p_0, p_1, \ldots`

        - ``excess`` -- (optional) an ordinary partition to add part by part; each relaxed
          partition arises so exactly once

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('A1~', [2, 0])
            sage: p = I.path_crystal().highest_weight_vector().f_string([0, 1, 1])
            sage: I.partition(p)
            [2_(2,0), 1_(1,1)]
            sage: I.partition(p).to_path() == p
            True
            sage: I.partition(p, excess=[5, 1, 1])
            [7_(2,0), 2_(1,1), 1_(2,0)]
        """
        extra = integers(excess, "the parts of the excess")
        if any(a < b for a, b in zip(extra, (*extra[1:], 0))):
            raise ValueError(f"the excess must be a partition, with falling parts, not {excess}")
        return ColouredPartition(
            self.path_crystal()(path), tuple(part for part in extra if part), self._s
        )
