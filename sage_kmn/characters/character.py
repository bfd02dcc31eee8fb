"""The character of an integrable highest weight module."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from math import isqrt
from typing import Any

from sage.all import QQ, ZZ, Integer, LaurentPolynomialRing, PowerSeriesRing, SageObject, latex, lcm
from sage.combinat.root_system.weight_space import WeightSpaceElement

from sage_kmn._support.limits import require_memory
from sage_kmn._support.names import public
from sage_kmn._support.progress import announced, tracked
from sage_kmn._support.signatures import constructed_like
from sage_kmn.adapters.cartan import (
    OfHighestWeight,
    Weight,
    dominant_weight,
    read_weight,
    sage_type,
    weight_or_type,
)
from sage_kmn.cartan.numbers import choice, integer, precision
from sage_kmn.characters.dimensions import specialised_character
from sage_kmn.characters.levi import levi
from sage_kmn.characters.multiplicities import ALGORITHMS, Character
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths.specialisation import read_specialisation
from sage_kmn.products.product import product_side, require_series

_MONOMIAL_BYTES = 200


def _algorithm(algorithm: Any) -> str | None:
    return choice(algorithm, "algorithm", ALGORITHMS)


def _depth(depth: Any) -> int:
    return integer(depth, "the depth", least=0)


def _warn_without_delta(mu: Any) -> None:
    if isinstance(mu, WeightSpaceElement) and not mu.parent().is_extended():
        warnings.warn(
            "this weight lies in a lattice without delta, where alpha_0 has lost its delta part, "
            "so it is read as a weight of grade 0; build it in weight_lattice(extended=True)",
            stacklevel=4,
        )


def branching_lines(
    character: AffineCharacter, depth: int, i: Any, algorithm: str | None
) -> list[str]:
    """Return :meth:`AffineCharacter.branch` as it prints, without building a ring."""
    affine_type = character._weight.affine_type
    node = 0 if i is None else affine_type.node(i)
    graded = character._plain.branching(node, depth + 1, algorithm)
    return levi(affine_type, node).texts(graded, depth + 1)


def laurent_series(
    character: AffineCharacter, parts: Iterable[Any], variable: str, terms: int
) -> Any:
    """
    Return a series over the Laurent polynomials in z_i = e^(alpha_i).

    Each of ``parts`` is a classical weight, the sums of simple roots to take off it, and the
    coefficients of each of those weights.
    """
    plain = character._plain
    scales = [c.denominator for c in plain.below_highest(plain.highest, 1)]
    grades: list[dict[Vector, int]] = [{} for _ in range(terms)]
    for weight, offsets, counts in tracked(parts, "weights"):
        start = [int(scale * c) for scale, c in zip(scales, plain.below_highest((0, *weight)))]
        exponents = [
            tuple(-c - scale * more for c, scale, more in zip(start, scales, taken))
            for taken in offsets
        ]
        for grade, count in zip(grades, counts):
            if count:
                grade.update(dict.fromkeys(exponents, count))
    names = ["sqrt_" * (scale > 1) + f"z{i}" for i, scale in enumerate(scales, 1)]
    laurent = LaurentPolynomialRing(ZZ, len(names), names)
    return PowerSeriesRing(laurent, variable)(
        [laurent(g) for g in tracked(grades, "grades")], terms
    )


@public
@constructed_like(weight_or_type)
class AffineCharacter(OfHighestWeight, SageObject):
    r"""
    The character of the integrable module `L(\lambda)`, in any affine type.

    Grade `d` is the part of the module whose weights have lost `d` times Sage's ``delta``, the
    paper's `\delta / d_0`. The methods take ``algorithm='paths'``, the paper's sum over Kyoto
    paths, in the types that have a coordinate crystal; or ``algorithm='freudenthal'``, which needs
    only the Cartan matrix. By default they take the one estimated to be cheaper.

    INPUT:

    - ``weight`` -- a dominant weight in a Sage weight lattice or weight space, or an object with
      that highest weight; or an affine type, followed by

    - ``coefficients`` -- the coefficients of `\Lambda_0, \ldots, \Lambda_n`, or text such as
      ``'2*L0 + L1'``

    EXAMPLES::

        sage: from sage_kmn import AffineCharacter
        sage: V = AffineCharacter('D3^2', [1, 0, 0]); V
        Character of L(Lambda[0]) of type D_3^(2)
        sage: V.branch(2)
        [B2(0,0), B2(1,0), B2(0,0) + B2(0,2)]
    """

    _least_level = 0

    def __init__(self, weight: Weight) -> None:
        self._weight = weight
        self._plain = Character(weight.affine_type, weight.coefficients)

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

    def level(self) -> Integer:
        r"""
        Return the level.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('E8~', 'rho').level()
            30
        """
        return Integer(self._plain.level)

    def cartan_type(self) -> Any:
        r"""
        Return the affine Cartan type.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('E6^2', 'L0').cartan_type()
            ['F', 4, 1]^*
        """
        return sage_type(self._weight.affine_type)

    @announced("branching")
    def branch(self, depth: int = 5, *, i: Any = None, algorithm: str | None = None) -> list[Any]:
        r"""
        Return the grades `0, \ldots,` ``depth`` as characters of a finite type.

        The answer is that of Sage's ``IntegrableRepresentation.branch(i, depth=depth)``.

        INPUT:

        - ``depth`` -- (default: 5) the last grade

        - ``i`` -- (default: the special node, 0) the node that is removed; the grade counts its
          simple root, and the other nodes keep their order where Sage's labels allow it

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A2~', [1, 0, 0]).branch(2)
            [A2(0,0), A2(1,1), A2(0,0) + 2*A2(1,1)]
            sage: AffineCharacter('B3~', 'L0').branch(1, i=2)
            [A1xA1xA1(1,0,0), A1xA1xA1(0,1,2)]
        """
        affine_type, terms = self._weight.affine_type, _depth(depth) + 1
        node = 0 if i is None else affine_type.node(i)
        graded = self._plain.branching(node, terms, _algorithm(algorithm))
        return levi(affine_type, node).characters(graded, terms)

    @announced("series")
    def series(self, prec: int, algorithm: str | None = None) -> Any:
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
        plain, roots = self._plain, self._plain.roots
        dominant = plain.multiplicities(terms, _algorithm(algorithm))
        roots.require_orbits(dominant, 1 + terms // 4)
        terms_by_weight = ((w, roots.orbit(w).values(), counts) for w, counts in dominant.items())
        return laurent_series(self, terms_by_weight, "q", terms)

    def _strings(
        self, depth: int, complete: bool, algorithm: str | None, lattice: Any = None
    ) -> dict[Any, list[Integer]]:
        affine_type, _, delta = self._weight
        strings = self._plain.maximal_weights(
            depth := _depth(depth), complete, _algorithm(algorithm)
        )
        # Sage's order: by the sum of the classical coefficients, then falling.
        nodes = [i for i in affine_type.nodes.values() if i]
        strings.sort(key=lambda mu: (sum(mu.weight[1:]), [-mu.weight[i] for i in nodes]))
        return {
            Weight(affine_type, mu.weight, delta - mu.offset[0]).to_sage(lattice): [
                Integer(count) for count in mu.counts[:depth]
            ]
            for mu in strings
        }

    @announced("strings")
    def strings(
        self, depth: int = 12, complete: bool = False, algorithm: str | None = None
    ) -> dict[Any, list[Integer]]:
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
        strings, labels = self._strings(depth, complete, algorithm), self._weight.affine_type.labels
        order = sorted(strings, key=lambda mu: [mu[i] for i in ("delta", *labels)], reverse=True)
        return {mu: strings[mu] for mu in order}

    @announced("maximal weights")
    def dominant_maximal_weights(self, complete: bool = False) -> tuple[Any, ...]:
        r"""
        Return the dominant weights `\mu` for which `\mu + \delta` is no weight, in Sage's order.

        These are the keys of :meth:`strings`, and ``complete`` is as there.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('G2~', 'L0').dominant_maximal_weights()
            (Lambda[0], Lambda[1] - delta)
        """
        return tuple(self._strings(0, complete, None))

    def _offset(self, mu: Any, warn: bool = True) -> Vector | None:
        """Return the coordinates of lambda - mu in the simple roots, if they are integers."""
        affine_type = self._weight.affine_type
        if warn:
            _warn_without_delta(mu)
        if isinstance(mu, WeightSpaceElement) and mu.base_ring() is not ZZ:
            denominators = (mu[i].denominator() for i in mu.support() if i != "delta")
            if (scale := lcm(denominators)) != 1:
                read_weight(scale * mu, affine_type)  # its type must be right all the same
                return None
        weight = read_weight(mu, affine_type)
        grade = self._weight.delta - weight.delta
        return self._plain.offset(weight.coefficients, int(grade)) if grade in ZZ else None

    def string(self, mu: Any, depth: int = 12, algorithm: str | None = None) -> list[Integer]:
        r"""
        Return the multiplicities of `\mu - k \delta` for `0 \leq k <` ``depth``, for any weight.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('E6^2', 'L0').string('L0', 8)
            [1, 2, 7, 14, 35, 66, 140, 252]
        """
        depth, offset = _depth(depth), self._offset(mu)
        return list(map(Integer, self._plain.string(offset, depth, _algorithm(algorithm))))

    def modular_characteristic(self, mu: Any = None) -> Any:
        r"""
        Return the power of `q` that makes the character, or the string of ``mu``, modular.

        At level `k`, and with the dual Coxeter number `h^\vee`, these are

        .. MATH::

            m_\lambda = \frac{|\lambda + \rho|^2}{2 (k + h^\vee)} - \frac{|\rho|^2}{2 h^\vee},
            \qquad m_\lambda - \frac{|\mu|^2}{2k}.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', 'L0').modular_characteristic()
            -1/24
            sage: V = AffineCharacter('A1~', '2*L0')
            sage: [V.modular_characteristic(mu) for mu in V.dominant_maximal_weights()]
            [-1/16, 7/16]
        """
        affine_type, highest, delta = self._weight
        level, step = self._plain.level, affine_type.diagram.marks[0]
        rho = Weight(affine_type, (1,) * len(highest))

        def exponent(weight: Weight, level: int) -> Any:
            norm = self._plain.classical_norm(weight.coefficients)
            if not level and any(weight.coefficients):
                raise ValueError("the trivial module has only the string of its highest weight")
            along = QQ(weight.delta) / step * (QQ(weight.level) / level if level else 1)
            return QQ((norm.numerator, 2 * norm.denominator * (level or 1))) + along

        shifted = Weight(affine_type, tuple(c + 1 for c in highest), delta)
        value = exponent(shifted, shifted.level) - exponent(rho, rho.level)
        return value if mu is None else value - exponent(read_weight(mu, affine_type), level)

    def central_charge(self) -> Any:
        r"""
        Return the central charge `k \dim X_N / (k + h^\vee)`, in type `X_N^{(r)}` at level `k`.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: [AffineCharacter(ct, 'L0').central_charge() for ct in ('E8~', 'G2~', 'A2^2')]
            [8, 14/5, 2]
        """
        affine_type, diagram, level = self._weight.affine_type, self._plain.diagram, self.level()
        coxeter = sum(diagram.marks if affine_type.twist == 1 else diagram.comarks)
        return level * affine_type.subscript * (1 + coxeter) / (level + sum(diagram.comarks))

    @announced("graded dimension")
    def graded_dimension(self, prec: int) -> Any:
        r"""
        Return the series in which `q^d` has the dimension of grade `d` as its coefficient.

        This is the formula of Weyl and Kac at `z = 1`, so it needs no weight multiplicities. The
        grades are those of :meth:`branch`.

        EXAMPLES:

        The cube root of the modular function `j`::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('E8~', 'L0').graded_dimension(4)
            1 + 248*q + 4124*q^2 + 34752*q^3 + O(q^4)
        """
        terms, plain = precision(prec), self._plain
        s = (1,) + (0,) * plain.diagram.n
        return PowerSeriesRing(ZZ, "q")(
            specialised_character(plain.diagram, plain.highest, s, terms), terms
        )

    @announced("specialised character")
    def specialisation(self, s: Any, prec: int) -> Any:
        r"""
        Return `e^{-\lambda} \operatorname{ch} L(\lambda)` at `e^{-\alpha_i} = t^{s_i}`.

        This comes from the formula of Weyl and Kac, and uses no crystal.

        INPUT:

        - ``s`` -- integers `s_0, \ldots, s_n \geq 0`, not all 0; or ``'principal'`` for
          `(1, \ldots, 1)`, or ``'homogeneous'`` for `(1, 0, \ldots, 0)`

        - ``prec`` -- the precision in `t`

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', 'L0').specialisation((2, 1), 10)
            1 + t^2 + t^3 + t^4 + t^5 + 2*t^6 + t^7 + 2*t^8 + 3*t^9 + O(t^10)
        """
        terms, plain = precision(prec), self._plain
        if (degrees := read_specialisation(s, self._weight.affine_type)) is None:
            return product_side(self._weight).series(terms)
        counts = specialised_character(plain.diagram, plain.highest, degrees, terms)
        return PowerSeriesRing(ZZ, "t")(counts, terms)

    def mult(self, mu: Any, algorithm: str | None = None) -> Integer:
        r"""
        Return the dimension of the weight space of ``mu``.

        INPUT:

        - ``mu`` -- a weight of the same type, dominant or not, or text such as ``'L0 - delta'``

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter
            sage: L = RootSystem(['A', 1, 1]).weight_lattice(extended=True)
            sage: La = L.fundamental_weights()
            sage: AffineCharacter(La[0]).mult(La[0] - 100*L.null_root())
            190569292
        """
        return Integer(self._plain.string(self._offset(mu), 1, _algorithm(algorithm))[0])

    @announced("tensor product")
    def tensor_multiplicities(
        self, mu: Any, prec: int, algorithm: str | None = None
    ) -> dict[Any, Any]:
        r"""
        Return the decomposition of `L(\lambda) \otimes L(\mu)`.

        Its highest weight elements are the `\lambda`-paths `p` with
        `\varepsilon_i(p) \leq \langle h_i, \mu \rangle` for every `i`. With
        ``algorithm='freudenthal'`` it comes from the weight multiplicities, by the rule of Brauer
        and Klimyk.

        INPUT:

        - ``mu`` -- a dominant weight of the same type, its coefficients or text, or its character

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
        require_series(terms)
        # The product is symmetric, and the lower level has the smaller perfect crystal.
        other = dominant_weight(mu, affine_type, least_level=0)
        low, high = sorted((self._weight, other), key=lambda w: w.level)
        counts = AffineCharacter(low)._plain.tensor_product(
            high.coefficients, terms, _algorithm(algorithm)
        )
        ring, delta = PowerSeriesRing(ZZ, "q"), low.delta + high.delta
        return {
            Weight(affine_type, nu, delta).to_sage(): ring(counts[nu], terms)
            for nu in sorted(counts, reverse=True)
        }

    def branching_functions(
        self, mu: Any, prec: int, algorithm: str | None = None
    ) -> dict[Any, tuple[Any, Any]]:
        r"""
        Return the characters `q^m f(q)` of the coset in `L(\lambda) \otimes L(\mu)`.

        These are the :meth:`tensor_multiplicities`, with the power of `q` that makes them modular:
        `m = m_\lambda + m_\mu - m_\nu`, by :meth:`modular_characteristic`. In type `X_N^{(r)}` the
        conformal weight is `m / r + c / 24`, where `c = c_\lambda + c_\mu - c_{\lambda + \mu}` by
        :meth:`central_charge`.

        INPUT: as for :meth:`tensor_multiplicities`

        OUTPUT: a dictionary from the highest copy `\nu` of each weight to `(m, f)`, where `q^d` in
        `f` counts the copies `d` null roots below it; `f` is known down to the grade ``prec`` of
        the product, so it is shorter where `\nu` lies deeper

        EXAMPLES:

        The Ising model, where `c = 1/2`::

            sage: from sage_kmn import AffineCharacter
            sage: AffineCharacter('A1~', 'L0').branching_functions('L0', 5)
            {2*Lambda[0]: (-1/48, 1 + q^2 + q^3 + 2*q^4 + O(q^5)),
             2*Lambda[1] - delta: (23/48, 1 + q + q^2 + q^3 + O(q^4))}
        """
        affine_type, step = self._weight.affine_type, self._plain.diagram.marks[0]
        other = AffineCharacter(dominant_weight(mu, affine_type, least_level=0))
        multiplicities = self.tensor_multiplicities(other, prec, algorithm)
        both, found = self.modular_characteristic() + other.modular_characteristic(), {}
        for highest, series in multiplicities.items():
            first, weight = int(series.valuation()), read_weight(highest)
            nu = AffineCharacter(weight._replace(delta=weight.delta - first))
            counts = series.padded_list()[first::step]
            m = both - nu.modular_characteristic()
            found[nu.highest_weight()] = m, series.parent()(counts, len(counts))
        return found
