"""Infinite products of q-Pochhammer symbols, and the principal characters as such."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, isqrt, lcm
from operator import add, mul
from typing import Any

from sage.all import QQ, ZZ, Integer, PowerSeriesRing, SageObject

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.names import stored
from sage_kmn._support.progress import Progress
from sage_kmn.adapters.cartan import Weight
from sage_kmn.cartan.affine_roots import Factor, denominator
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.cartan.numbers import precision
from sage_kmn.kernels.integers import Vector
from sage_kmn.products import pochhammer
from sage_kmn.products.denominators import DENOMINATORS

# Past this modulus the normal form is too long to read, and the symbols print as they came.
_MAX_PRINTED_MODULUS = 5000
_MAX_FACTORED_MODULUS = 10**40
# More terms than this are halved, and joined by one product of polynomials.
_DIRECT_TERMS = 48


def _mean_square(factors: Iterable[Factor]) -> Fraction:
    """
    Return the mean over j of the squared exponent of 1 - t^j; it is 0 only for the product 1.

    Two residue classes meet with density 1 / lcm if they agree modulo the gcd, so this needs no
    table of all residues, whose length grows with the level.
    """
    classes = defaultdict(list)
    for start, modulus, power in factors:
        classes[modulus].append((start, power))
    total = Fraction(0)
    for modulus, terms in classes.items():
        for other_modulus, other_terms in classes.items():
            common = gcd(modulus, other_modulus)
            powers: Counter[int] = Counter()
            for start, power in other_terms:
                powers[start % common] += power
            overlap = sum(power * powers[start % common] for start, power in terms)
            total += Fraction(overlap, lcm(modulus, other_modulus))
    return total


def require_series(terms: int, factors: int = 1) -> None:
    """Refuse the expansion of about so many partition functions."""
    size = 16 * terms * (8 + isqrt(terms * factors))
    require_memory(size, "this series", "ask for fewer terms")


def _inverted(factors: Iterable[Factor], shift: int = 0) -> list[Factor]:
    return [Factor(start + shift, modulus, -power) for start, modulus, power in factors]


class InfiniteProduct(SageObject):
    r"""
    A product `\prod_{j \geq 1} (1 - t^j)^{a_j}` whose exponents `a_j` are periodic.

    Products that are equal as series compare and hash equal. They multiply and divide, and print
    in `q`-Pochhammer symbols, where ``(t, t^4; t^5)_inf`` is
    `\prod_{j \geq 0} (1 - t^{1 + 5j}) (1 - t^{4 + 5j})`.

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: Z = RogersRamanujanIdentity('A1~', [2, 1]).product_side(); Z
        1 / ((t; t^2)_inf (t, t^4; t^5)_inf)
        sage: latex(Z / RogersRamanujanIdentity('A1~', [1, 0]).product_side())
        \frac{1}{(t, t^{4}; t^{5})_\infty}
    """

    def __init__(self, factors: Iterable[tuple[int, int, int]], guessed_from: int = 0) -> None:
        #: If this is only a guess at an identity's product, the number of terms that it rests on.
        self._guessed_from = guessed_from
        powers: Counter[tuple[int, int]] = Counter()
        for start, modulus, power in factors:
            powers[start, modulus] += power
        self._factors = [
            Factor(*symbol, power) for symbol, power in sorted(powers.items()) if power
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(
            "product",
            list(map(tuple, self._factors)),
            *[self._guessed_from] * bool(self._guessed_from),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, InfiniteProduct):
            return NotImplemented
        return not _mean_square(self._factors + _inverted(other._factors))

    def __hash__(self) -> int:
        return hash((_mean_square(self._factors), *self._first_exponents(64)))

    def __mul__(self, other: InfiniteProduct) -> InfiniteProduct:
        if not isinstance(other, InfiniteProduct):
            return NotImplemented
        return self._times(other._factors, other)

    def __truediv__(self, other: InfiniteProduct) -> InfiniteProduct:
        if not isinstance(other, InfiniteProduct):
            return NotImplemented
        return self._times(_inverted(other._factors), other)

    def _times(self, factors: list[Factor], other: InfiniteProduct) -> InfiniteProduct:
        guesses = filter(None, (self._guessed_from, other._guessed_from))
        return InfiniteProduct(self._factors + factors, min(guesses, default=0))

    def _first_exponents(self, count: int) -> list[int]:
        """Return a_1, ..., a_count."""
        exponents = [0] * count
        for start, modulus, power in self._factors:
            for j in range(start - 1, count, modulus):
                exponents[j] += power
        return exponents

    @cached_property
    def _common_modulus(self) -> int:
        return lcm(*(factor.modulus for factor in self._factors))

    def modulus(self) -> Integer:
        r"""
        Return the least period of the exponents.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A2^2', [2, 0]).product_side().modulus()
            30
        """
        period = self._common_modulus
        for prime in map(int, Integer(period).prime_divisors()):
            while period % prime == 0 and not _mean_square(
                self._factors + _inverted(self._factors, period // prime)
            ):
                period //= prime
        return Integer(period)

    def exponents(self) -> dict[Integer, Integer]:
        r"""
        Return the normal form: the nonzero `a_r`, for `r` from 1 to the :meth:`modulus`.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [1, 1]).product_side().exponents()
            {1: -2, 2: 1, 3: -2}
        """
        modulus = int(self.modulus())
        require_memory(
            200 * modulus,
            f"the exponents of {readable(modulus)} residues",
            "print the product, or expand it with series()",
        )
        exponents = enumerate(self._first_exponents(modulus), 1)
        return {Integer(residue): Integer(power) for residue, power in exponents if power}

    def modular_characteristic(self) -> Any:
        r"""
        Return the `m` for which `t^m` times this product is modular.

        The exponents must be symmetric, `a_j = a_{p-j}` for the :meth:`modulus` `p`. Then the
        weight is `a_p / 2`, and `m = \sum_{j=1}^p a_j (6 j^2 - 6 j p + p^2) / (24 p)`.

        EXAMPLES::

            sage: from sage_kmn import guess_product
            sage: G = guess_product([Partitions(n, max_slope=-2).cardinality() for n in range(30)])
            sage: G, G.modular_characteristic()
            (1 / (t, t^4; t^5)_inf, -1/60)
        """
        if not is_symmetric(self):
            raise ValueError(
                "this product is not modular: its exponents a_j and a_(p - j) differ for some j, "
                "where p is its modulus(); see exponents()"
            )
        # The sum is the same for every way to write the product.
        return QQ.sum(
            QQ((power * (6 * j * (j - p) + p * p), 24 * p)) for j, p, power in self._factors
        )

    def eta_quotient(self) -> dict[Integer, Integer] | None:
        r"""
        Return the power of each `\eta(d \tau)` in this product, if it is such a quotient.

        Otherwise return ``None``. The power `t^m` of the :meth:`modular_characteristic`
        is left out.

        EXAMPLES::

            sage: from sage_kmn import AffineCharacter, guess_product
            sage: V = AffineCharacter('A1~', [1, 1])
            sage: guess_product(V.string([1, 1], 30)).eta_quotient()
            {1: -2, 2: 1}
        """
        powers: dict[Integer, Integer] = {}
        for d in self.modulus().divisors():
            exponent = sum(power for j, p, power in self._factors if (d - j) % p == 0)
            if power := exponent - sum(k for e, k in powers.items() if d % e == 0):
                powers[d] = Integer(power)
        quotient = InfiniteProduct((int(d), int(d), int(k)) for d, k in powers.items())
        return powers if quotient == self else None

    def series(self, prec: int) -> Any:
        r"""
        Return the expansion below `t^{\mathrm{prec}}`.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [1, 1]).product_side().series(5)
            1 + 2*t + 2*t^2 + 4*t^3 + 6*t^4 + O(t^5)
        """
        terms = precision(prec)
        require_series(terms)
        # The logarithmic derivative gives m a_m = the sum of b_i a_(m-i).
        slopes = [0] * terms
        for j, power in enumerate(self._first_exponents(terms - 1), 1):
            if power:
                slopes[j::j] = [b - j * power for b in slopes[j::j]]
        with Progress("product", terms) as progress:
            coefficients = _solved(ZZ["t"](slopes), slopes, [0] * terms, 0, progress)
        return PowerSeriesRing(ZZ, "t")(coefficients, terms)

    @cached_property
    def _symbols(self) -> list[pochhammer.Symbol]:
        if self._common_modulus < _MAX_FACTORED_MODULUS:
            modulus = int(self.modulus())
            if modulus <= _MAX_PRINTED_MODULUS:
                return pochhammer.shortest(self._first_exponents(modulus))
        return pochhammer.gathered(self._factors)

    def _repr_(self) -> str:
        return pochhammer.text(
            self._symbols
        ) + f" (guessed from {self._guessed_from} terms)" * bool(self._guessed_from)

    def _latex_(self) -> str:
        note = rf" \quad \text{{(guessed from {self._guessed_from} terms)}}"
        return pochhammer.latex(self._symbols) + note * bool(self._guessed_from)


def _solved(
    slope: Any, slopes: list[int], sums: list[Any], start: int, progress: Progress
) -> list[Any]:
    """Return a_m from ``start`` on, given in ``sums`` what the earlier terms add to each m a_m."""
    if len(sums) > _DIRECT_TERMS:
        half = len(sums) // 2
        first = _solved(slope, slopes, sums[:half], start, progress)
        more = slope.parent()(first).multiplication_trunc(slope.truncate(len(sums)), len(sums))
        later = list(map(add, sums[half:], more.padded_list(len(sums))[half:]))
        return first + _solved(slope, slopes, later, start + half, progress)
    found: list[Any] = []
    for m, total in enumerate(sums):
        found.append(
            (int(total) + sum(map(mul, found, slopes[m:0:-1]))) // (start + m) if start + m else 1
        )
    progress.advance(len(sums))
    return found


def is_symmetric(product: InfiniteProduct) -> bool:
    return product == InfiniteProduct((p - j or p, p, power) for j, p, power in product._factors)


def product_side(weight: Weight) -> InfiniteProduct:
    """
    Return the product side of Theorem 5.3, F_s D / F_1 D with s_i = m_i + 1.

    Outside the paper's families it comes from the list of coroots, by Theorem 5.1.
    """
    affine_type, diagram = weight.affine_type.standard, weight.affine_type.diagram
    require_memory(2000 * affine_type.n**2, "this product", "take a lower rank")
    papers = DENOMINATORS.get(affine_type.family)

    def specialised(s: Vector) -> InfiniteProduct:
        if papers:
            return InfiniteProduct(papers(affine_type.n, s, sum(map(mul, diagram.comarks, s))))
        return InfiniteProduct(denominator(diagram.dual, s))

    shifted = tuple(m + 1 for m in weight.coefficients)
    return specialised(shifted) / specialised((1,) * len(shifted))


def heisenberg_factor(diagram: Diagram) -> InfiniteProduct:
    """Return the character of the principal Heisenberg algebra."""
    roots = InfiniteProduct(denominator(diagram, (1,) * (diagram.n + 1)))
    return InfiniteProduct([(1, 1, diagram.n)]) / roots


def as_guess(product: InfiniteProduct, terms: int, step: int) -> InfiniteProduct:
    """Return a product at t^step, marked as a guess from so many terms."""
    return InfiniteProduct(((step * j, step * p, a) for j, p, a in product._factors), terms)


def symbols_of(product: InfiniteProduct) -> list[pochhammer.Symbol]:
    return product._symbols
