"""The paper's Rogers-Ramanujan-type identities."""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.all import ZZ, FiniteEnumeratedSet, Integer, PowerSeriesRing, SageObject, latex

from sage_kmn._support.limits import readable
from sage_kmn._support.names import public, stored
from sage_kmn._support.progress import announced
from sage_kmn._support.signatures import constructed_like
from sage_kmn.adapters.cartan import OfHighestWeight, Weight, weight_or_type
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integers, precision
from sage_kmn.formulas.registry import has_crystals
from sage_kmn.paths.crystal import PathCrystal, paths_of
from sage_kmn.paths.partitions import ColouredPartition, ColouredPartitions
from sage_kmn.paths.series import principal_sum
from sage_kmn.products.product import InfiniteProduct, heisenberg_factor, product_side

_MAX_LISTED_PARTITIONS = 1000


def no_sum_side(affine_type: AffineType) -> str | None:
    """Return why a type has only the products, if it has."""
    if has_crystals(affine_type):
        return None
    return f"there is no sum side, for {affine_type} has no perfect crystal here"


class Verification(SageObject):
    r"""
    The outcome of :meth:`~sage_kmn.RogersRamanujanIdentity.verify`; true if the sides agree.

    Attributes:

    - ``ok`` -- whether all coefficients below `t^{\mathrm{prec}}` agree

    - ``prec`` -- the precision

    - ``first_difference`` -- ``None``, or the least exponent at which the sides differ

    - ``coefficients`` -- ``None``, or its coefficients in the sum and in the product

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: result = RogersRamanujanIdentity('A1~', [1, 1]).verify(20)
        sage: result.ok, result.prec, result.first_difference
        (True, 20, None)
    """

    def __init__(self, prec: int, *difference: int) -> None:
        self._data = prec, *difference
        self.prec, self.ok = Integer(prec), not difference
        self.first_difference = Integer(difference[0]) if difference else None
        self.coefficients = tuple(map(Integer, difference[1:])) or None

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("verification", *self._data)

    def __bool__(self) -> bool:
        return self.ok

    def _repr_(self) -> str:
        if self.ok:
            return f"The two sides agree below t^{self.prec}"
        return "The two sides differ first at t^{}: the sum has {}, the product {}".format(
            *self._data[1:]
        )

    def _latex_(self) -> str:
        if self.ok:
            return rf"\text{{The two sides agree below }} t^{{{self.prec}}}"
        return (
            r"\text{{The two sides differ first at }} t^{{{}}} \text{{: the sum has }} {}"
            r"\text{{, the product }} {}"
        ).format(*self._data[1:])


@public
@constructed_like(weight_or_type)
class RogersRamanujanIdentity(OfHighestWeight, SageObject):
    r"""
    The identity that the principal specialisation of `\operatorname{ch} L(\lambda)` gives.

    It equates a sum over the `\lambda`-paths with a product over the positive coroots,

    .. MATH::

        \sum_{\mathbf{p}} t^{\sum_{k \geq 0} (k + 1) E(p_k, p_{k+1})}
        = \prod_{\alpha^\vee > 0} \left(
        \frac{1 - t^{\langle \lambda + \rho, \alpha^\vee \rangle}}
             {1 - t^{\langle \rho, \alpha^\vee \rangle}}
        \right)^{\operatorname{mult} \alpha^\vee}.

    INPUT:

    - ``weight`` -- a dominant weight of positive level in a Sage weight lattice or weight space;
      or an affine type, followed by

    - ``coefficients`` -- the coefficients of `\Lambda_0, \ldots, \Lambda_n`, or text

    In a type without a coordinate crystal there is only the product.

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: I = RogersRamanujanIdentity('A2^2', [0, 1]); I
        Identity of type A_2^(2) for Lambda[1]: Z(t) = 1 / ((t, t^5; t^6)_inf (t^4, t^6; t^10)_inf)
        sage: latex(I)
        \sum_{\mathbf{p} \in \mathcal{P}_{A_{2}^{(2)}}(\Lambda_{1})}
        t^{\sum_{k \geq 0} (k + 1) E(p_k, p_{k+1})}
        = \frac{1}{(t, t^{5}; t^{6})_\infty (t^{4}, t^{6}; t^{10})_\infty}
    """

    def __init__(self, weight: Weight) -> None:
        self._weight = weight

    def _repr_(self) -> str:
        return (
            f"Identity of type {self._weight.affine_type} for {self.highest_weight()}: "
            f"Z(t) = {self.product_side()}"
        ) + (f"; {reason}" if (reason := no_sum_side(self._weight.affine_type)) else "")

    def _latex_(self) -> str:
        if no_sum_side(self._weight.affine_type):
            return rf"Z_{{{latex(self.highest_weight())}}}(t) = {latex(self.product_side())}"
        paths = rf"\mathcal{{P}}_{{{self._weight.affine_type.latex()}}}"
        return (
            rf"\sum_{{\mathbf{{p}} \in {paths}({latex(self.highest_weight())})}} "
            rf"t^{{\sum_{{k \geq 0}} (k + 1) E(p_k, p_{{k+1}})}} = {latex(self.product_side())}"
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
        return PathCrystal(self._weight)

    def _read_degrees(self, degree_matrix: Any, terms: int) -> Any:
        size = paths_of(self._weight).crystal.elements.size
        rows = [integers(row, "the rows of the degree matrix") for row in degree_matrix]
        if len(rows) != size or any(len(row) != size for row in rows):
            raise ValueError(f"the degree matrix must have {readable(size)} rows and columns")
        if min(map(min, rows)) < 0:
            raise ValueError("the degree matrix must have no negative entry")
        # A degree past the precision acts as the precision does, and then fits a machine word.
        return np.array([[min(entry, terms) for entry in row] for row in rows], np.int64)

    @announced("sum over paths")
    def sum_side(self, prec: int, degree_matrix: Any = None, reduced: bool = False) -> Any:
        r"""
        Return the sum over the paths below `t^{\mathrm{prec}}`, by a transfer recursion.

        INPUT:

        - ``prec`` -- the precision

        - ``degree_matrix`` -- (optional) a matrix of your own to take as `E`, indexed as the
          perfect crystal's is; the sum is then over `p_0, \ldots, p_{\mathrm{prec} - 1}`

        - ``reduced`` -- whether to divide by the Heisenberg factor, as in :meth:`product_side`

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('D4~', [1, 1, 0, 0, 0])
            sage: I.sum_side(6)
            1 + 2*t + 3*t^2 + 7*t^3 + 11*t^4 + 17*t^5 + O(t^6)
        """
        terms, affine_type = precision(prec), self._weight.affine_type
        if reason := no_sum_side(affine_type):
            raise NotImplementedError(
                f"{reason}; expand the product with product_side().series(prec)"
            )
        degrees = None if degree_matrix is None else self._read_degrees(degree_matrix, terms)
        counts = principal_sum(paths_of(self._weight), terms, degrees)
        series = PowerSeriesRing(ZZ, "t")(counts, terms)
        if reduced and terms:
            series *= (InfiniteProduct([]) / heisenberg_factor(affine_type.diagram)).series(terms)
        return series

    def product_side(self, relaxed: bool = False, reduced: bool = False) -> InfiniteProduct:
        r"""
        Return the infinite product, in any affine type.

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
        product = product_side(self._weight)
        if reduced:
            product /= heisenberg_factor(self._weight.affine_type.diagram)
        return product / InfiniteProduct([(1, 1, 1)]) if relaxed else product

    @announced("comparing the two sides")
    def verify(self, prec: int, degree_matrix: Any = None) -> Verification:
        r"""
        Compare the two sides below `t^{\mathrm{prec}}`. This is evidence, not a proof.

        The two arguments are as for :meth:`sum_side`.

        OUTPUT: a :class:`~sage_kmn.characters.identity.Verification`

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
        sides = self.sum_side(terms, degree_matrix), self.product_side().series(terms)
        for degree in range(terms):
            if sides[0][degree] != sides[1][degree]:
                return Verification(terms, degree, *(int(side[degree]) for side in sides))
        return Verification(terms)

    @announced("partitions")
    def partitions(self, size: int, relaxed: bool = False) -> Any:
        r"""
        Return the grounded coloured partitions of ``size``.

        Their number is the coefficient of `t^{\mathrm{size}}` on either side. Parts `\pi_k` and
        `\pi_{k+1}` with colours `p_k` and `p_{k+1}` differ by exactly `E(p_k, p_{k+1})`, or by at
        least that if ``relaxed`` is true.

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
        found = ColouredPartitions(
            self.path_crystal(), integer(size, "the size", least=0), bool(relaxed)
        )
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
        return ColouredPartition(self.path_crystal()(path), tuple(part for part in extra if part))
