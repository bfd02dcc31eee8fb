"""The character of an integrable highest weight module, from sums over paths."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import ceil, isqrt
from operator import sub
from typing import Any

from sage.all import (
    ZZ,
    Integer,
    LaurentPolynomialRing,
    PowerSeriesRing,
    SageObject,
    WeylCharacterRing,
    latex,
    lcm,
)
from sage.combinat.root_system.weight_space import WeightSpaceElement

from sage_kmn._support.limits import require_memory
from sage_kmn._support.names import public
from sage_kmn._support.progress import tracked
from sage_kmn.crystals.cartan import (
    OfHighestWeight,
    Weight,
    classical_roots,
    comarks,
    dominant_weight,
    read_weight,
    sage_type,
)
from sage_kmn.kernels.integers import Vector, integer, precision
from sage_kmn.sums.classical import Graded, minus
from sage_kmn.sums.levels import dominant_weights
from sage_kmn.sums.path_sums import branching, restricted_sum
from sage_kmn.sums.paths import Paths

_MONOMIAL_BYTES = 200
_STRING_BYTES = 2000


def _paths_of(weight: Weight) -> Paths:
    affine_type = weight.affine_type
    return Paths(affine_type.row(affine_type.width(weight.level)), weight.coefficients)


@public
class AffineCharacter(OfHighestWeight, SageObject):
    r"""
    The character of the integrable module `L(\lambda)`, as a sum over Kyoto paths.

    Grade `d` is the part of the module whose weights have lost `d` times Sage's ``delta``, the
    paper's `\delta / d_0`. A transfer recursion over the classically highest paths decomposes each
    grade under the classical algebra; the other methods expand that decomposition.

    INPUT:

    - ``weight`` -- a dominant weight of positive level in a Sage weight lattice or weight space;
      or an affine type, followed by

    - ``coefficients`` -- the coefficients of `\Lambda_0, \ldots, \Lambda_n`

    EXAMPLES::

        sage: from sage_kmn import AffineCharacter
        sage: V = AffineCharacter('D3^2', [1, 0, 0]); V
        Character of L(Lambda[0]) of type D_3^(2)
        sage: V.branch(2)
        [B2(0,0), B2(1,0), B2(0,0) + B2(0,2)]
    """

    def __init__(self, weight: Weight) -> None:
        self._weight = weight
        self._paths = _paths_of(weight)
        self._roots = classical_roots(weight.affine_type)
        self._deepest: tuple[int, Graded] = 0, {}
        self._known_strings: dict[Vector, Any] = {}

    def _repr_(self) -> str:
        return f"Character of L({self.highest_weight()}) of type {self._weight.affine_type}"

    def _latex_(self) -> str:
        return rf"\operatorname{{ch}} L({latex(self.highest_weight())})"

    def highest_weight(self) -> Any:
        r"""
        Return the highest weight `\lambda`.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', [2, 1]).highest_weight()
            2*Lambda[0] + Lambda[1]
        """
        return self._weight.to_sage()

    def _irreducibles(self, terms: int) -> Graded:
        if terms > self._deepest[0]:
            self._deepest = terms, branching(self._paths, self._roots, terms)
        return {top: row[:terms] for top, row in self._deepest[1].items() if any(row[:terms])}

    def _below_top(self, classical: Vector) -> list[Fraction]:
        return self._roots.root_coordinates(
            tuple(map(sub, self._weight.coefficients[1:], classical))
        )

    @cached_property
    def _theta(self) -> list[Fraction]:
        """The root coordinates of ``delta`` less alpha_0."""
        return [-c for c in self._roots.root_coordinates(self._paths.row.simple_roots[0][1:])]

    def _occurs(self, below: list[Fraction], grade: int) -> bool:
        """Whether the dominant weight of ``grade`` with this ``_below_top`` is in the module."""
        offsets = (c + grade * step for c, step in zip(below, self._theta))
        return all(c >= 0 and c.denominator == 1 for c in offsets)

    def branch(self, depth: int = 5) -> list[Any]:
        r"""
        Return the grades `0, \ldots,` ``depth`` as characters of the classical algebra.

        The answer is that of Sage's ``IntegrableRepresentation.branch(depth=depth)``.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A2~', [1, 0, 0]).branch(2)
            [A2(0,0), A2(1,1), A2(0,0) + 2*A2(1,1)]
        """
        terms = integer(depth, "the depth", least=0) + 1
        irreducibles = self._irreducibles(terms)
        ring = WeylCharacterRing(sage_type(self._weight.affine_type).classical(), style="coroots")
        space, fundamental = ring.space(), ring.fundamental_weights()
        keys = {
            top: space.sum(m * w for m, w in zip(top, fundamental)).coerce_to_sl()
            for top in irreducibles
        }
        return [
            ring._from_dict({keys[top]: Integer(row[d]) for top, row in irreducibles.items()})
            for d in range(terms)
        ]

    def series(self, prec: int) -> Any:
        r"""
        Return `e^{-\lambda} \operatorname{ch} L(\lambda)`, exact below `q^{\mathrm{prec}}`.

        As in the paper, `z_i = e^{\alpha_i}` and `q = e^{-\delta / d_0}`. In type `A_{2n}^{(2)}`
        half powers of `z_n` occur, so there the last variable is its square root, ``sqrt_zn``.

        OUTPUT: a power series in `q` over the Laurent polynomials in `z_1, \ldots, z_n`

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', [1, 0]).series(3)
            1 + (z1 + 1 + z1^-1)*q + (z1 + 2 + z1^-1)*q^2 + O(q^3)
            sage: AffineCharacter('A2^2', [1, 0]).series(2)
            1 + (sqrt_z1 + sqrt_z1^-1)*q + O(q^2)
        """
        terms, n = precision(prec), self._weight.affine_type.n
        # A cube of weights that fits in the paraboloid of them all; the exact count comes later.
        side = min(isqrt(self._weight.level * terms // (2 * n)), terms // n)
        require_memory(
            (2 * side + 1) ** n * terms * _MONOMIAL_BYTES // 4,
            "this series",
            "ask for fewer terms, or use branch() or strings()",
        )
        dominant = self._roots.multiplicities(self._irreducibles(terms))
        self._roots.require_orbits(dominant, 1 + terms // 4)
        scales = [c.denominator for c in self._theta]
        grades: list[dict[Vector, int]] = [{} for _ in range(terms)]
        for weight, counts in tracked(dominant.items(), "orbits", len(dominant)):
            start = [int(scale * c) for scale, c in zip(scales, self._below_top(weight))]
            exponents = [
                tuple(-c - scale * more for c, scale, more in zip(start, scales, taken))
                for taken in self._roots.orbit(weight).values()
            ]
            for grade, count in zip(grades, counts):
                if count:
                    grade.update(dict.fromkeys(exponents, count))
        names = ["sqrt_" * (scale > 1) + f"z{i}" for i, scale in enumerate(scales, 1)]
        laurent = LaurentPolynomialRing(ZZ, n, names)
        coefficients = [laurent(grade) for grade in tracked(grades, "grades", terms)]
        return PowerSeriesRing(laurent, "q")(coefficients, terms)

    def _first_grade(self, classical: Vector) -> int | None:
        """Return the first grade with a weight that is dominant and has this classical part."""
        below = self._below_top(classical)
        least = max(0, *(ceil(-c / step) for c, step in zip(below, self._theta)))
        return next((grade for grade in (least, least + 1) if self._occurs(below, grade)), None)

    def strings(self, depth: int = 12, complete: bool = False) -> dict[Any, list[Integer]]:
        r"""
        Return the string functions, as Sage's ``IntegrableRepresentation.strings`` does.

        Each dominant maximal weight `\mu` maps to the multiplicities of `\mu - k \delta` for
        `0 \leq k <` ``depth``, where `\delta` is the null root.

        INPUT:

        - ``depth`` -- (default: 12) the length of each string

        - ``complete`` -- in type `A_{2n}^{(2)}`, Sage leaves out the maximal weights of odd grade;
          ``True`` gives them too

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', [2, 0]).strings(6)
            {2*Lambda[0]: [1, 1, 3, 5, 10, 16], 2*Lambda[1] - delta: [1, 2, 4, 7, 13, 21]}
            sage: AffineCharacter('A2^2', [2, 0]).strings(4, complete=True)
            {2*Lambda[0]: [1, 2, 4, 8], Lambda[1] - delta: [1, 2, 5, 9]}
        """
        depth = integer(depth, "the depth", least=0)
        affine_type, _, delta = self._weight
        step = int(sage_type(affine_type).a()[0])
        level = self._weight.level
        tops = {}
        for weight in dominant_weights(comarks(affine_type), level, _STRING_BYTES * level):
            grade = self._first_grade(weight[1:])
            if grade is not None and (complete or grade % step == 0):
                tops[weight] = grade
        terms = max(tops.values()) + step * max(depth - 1, 0) + 1
        table = self._roots.multiplicities(self._irreducibles(terms))
        return {
            Weight(affine_type, weight, delta - grade).to_sage(): [
                Integer(count) for count in table[weight[1:]][grade::step][:depth]
            ]
            for weight, grade in sorted(tops.items(), key=lambda item: item[1])
        }

    def mult(self, mu: Any) -> Integer:
        r"""
        Return the dimension of the weight space of ``mu``.

        INPUT:

        - ``mu`` -- a weight of the same type, dominant or not

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: L = RootSystem(['A', 1, 1]).weight_lattice(extended=True)
            sage: La = L.fundamental_weights()
            sage: AffineCharacter(La[0]).mult(La[0] - 100*L.null_root())
            190569292
        """
        affine_type = self._weight.affine_type
        if isinstance(mu, WeightSpaceElement):
            denominators = (mu[i].denominator() for i in mu.support() if i != "delta")
            if (scale := lcm(denominators)) != 1:
                read_weight(scale * mu, affine_type)  # its type must be right all the same
                return Integer(0)
        weight = read_weight(mu, affine_type)
        coefficients, grade = weight.coefficients, self._weight.delta - weight.delta
        if weight.level != self._weight.level or grade not in ZZ:
            return Integer(0)
        # The dominant weight of the orbit has the same multiplicity, in the lowest grade.
        while grade >= 0 and (least := min(coefficients)) < 0:
            i = coefficients.index(least)
            coefficients = minus(coefficients, least, self._paths.row.simple_roots[i])
            grade += least * (i == 0)
        if grade < 0:
            return Integer(0)
        classical, grade = coefficients[1:], int(grade)
        if not self._occurs(self._below_top(classical), grade):
            return Integer(0)
        if len(self._known_strings.get(classical, ())) <= grade:
            table = self._roots.multiplicities(self._irreducibles(grade + 1), classical)
            self._known_strings.update(table)
        return Integer(self._known_strings[classical][grade])

    def tensor_multiplicities(self, mu: Any, prec: int) -> dict[Any, Any]:
        r"""
        Return the decomposition of `L(\lambda) \otimes L(\mu)`.

        Its highest weight elements are the `\lambda`-paths `p` with
        `\varepsilon_i(p) \leq \langle h_i, \mu \rangle` for every `i`.

        INPUT:

        - ``mu`` -- a dominant weight of positive level and the same type, or its coefficients

        - ``prec`` -- the precision in `q`

        OUTPUT: a dictionary from weights `\nu` to series, in which `q^d` counts the copies of
        ``L(nu - d*delta)``; each `\nu` has the ``delta`` part of `\lambda + \mu`, and those that
        do not occur below the precision are left out

        EXAMPLES:

        The two even characters of the Ising model::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', [1, 0]).tensor_multiplicities([1, 0], 7)
            {2*Lambda[0]: 1 + q^2 + q^3 + 2*q^4 + 2*q^5 + 3*q^6 + O(q^7),
             2*Lambda[1]: q + q^2 + q^3 + q^4 + 2*q^5 + 2*q^6 + O(q^7)}
        """
        affine_type, terms = self._weight.affine_type, precision(prec)
        # The product is symmetric, and the lower level has the smaller perfect crystal.
        low, high = sorted((self._weight, dominant_weight(mu, affine_type)), key=lambda w: w.level)
        counts = restricted_sum(_paths_of(low), self._roots, high.coefficients, terms)
        ring, delta = PowerSeriesRing(ZZ, "q"), low.delta + high.delta
        return {
            Weight(affine_type, top, delta).to_sage(): ring(counts[top], terms)
            for top in sorted(counts, reverse=True)
        }
