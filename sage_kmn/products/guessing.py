"""Writing a series as a product, and guessing how its exponents go on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set, Sized
from contextlib import suppress
from itertools import islice
from numbers import Rational
from typing import Any

from cypari2.gen import Gen as PariObject
from sage.all import QQ, ZZ, Infinity, Integer
from sage.structure.element import Element, parent

from sage_kmn._support.limits import require_memory
from sage_kmn._support.names import public
from sage_kmn._support.progress import announced
from sage_kmn._support.typeset import the
from sage_kmn.cartan.numbers import integer, precision
from sage_kmn.products.product import InfiniteProduct, is_symmetric

_SAMPLE = 256
_MAX_TERMS, _MAX_TERMS_OF_AN_ITERATOR = 10**6, 50_000


def _rational(value: Any, name: str) -> Any:
    if isinstance(value, Rational) and not isinstance(value, (bool, Element)):
        return QQ((int(value.numerator), int(value.denominator)))
    if isinstance(value, Element):
        home = parent(value)
        value = value.pyobject() if getattr(value, "is_numeric", bool)() else value
        if parent(value) in (int, ZZ, QQ) or (
            home.is_exact()
            and home.has_coerce_map_from(ZZ)
            and home.characteristic() == 0
            and value in QQ
        ):
            return QQ(value)
    raise TypeError(f"{name} must be an exact rational number, not {value!r}")


def _require_terms(count: int) -> None:
    require_memory(100 * int(count), "these exponents", "give a lower prec=")
    if count > _MAX_TERMS:
        raise ValueError(
            f"for time and memory, the limit is {_MAX_TERMS:,} terms; give a lower prec="
        )


def _listed(values: Any, prec: int | None) -> list[Any]:
    """Return the first terms of a list, or of an iterator that may have no end."""
    if isinstance(values, Sized):
        prec = len(values) if prec is None else min(prec, len(values))
    if prec is not None:
        _require_terms(prec)
        return list(islice(values, prec))
    listed = list(islice(values, _MAX_TERMS_OF_AN_ITERATOR + 1))
    if len(listed) > _MAX_TERMS_OF_AN_ITERATOR:
        raise ValueError(
            f"this iterator gives more than {_MAX_TERMS_OF_AN_ITERATOR:,} terms, and may have no "
            "end; give prec="
        )
    return listed


def _from_pari(f: Any) -> Any:
    if f.type() == "t_SER":
        first, coefficients = int(f.valuation(f.variable())), [c.sage() for c in f.Vec()]
        series = QQ[["q"]]([_rational(c, "each coefficient") for c in coefficients], len(f))
        return series.laurent_series().shift(first)
    return (
        QQ["q"]([_rational(c.sage(), "each coefficient") for c in f.Vecrev()])
        if f.type() == "t_POL"
        else f.sage()
    )


def _coefficients(f: Any, prec: int | None) -> tuple[list[Any], int]:
    """Return the coefficients from some power on, and how many are known, zeros at the end too."""
    if isinstance(f, PariObject):
        f = _from_pari(f)
    elif hasattr(f, "q_expansion"):  # a modular form
        _require_terms(prec or 0)
        if prec is None:
            raise ValueError("a modular form has as many terms as are asked for; give prec=")
        f = f.q_expansion(prec)
    if not (hasattr(f, "valuation") and hasattr(f, "__getitem__") and hasattr(parent(f), "ngens")):
        if not isinstance(f, (Sized, Iterator)) or isinstance(f, (Mapping, Set, str, bytes)):
            raise TypeError(
                f"expected a series or a polynomial in one variable, or a list, not {f!r}"
            )
        listed = _listed(f, prec)
        return listed, len(listed)
    if parent(f).ngens() != 1:
        raise TypeError(f"expected a series in one variable, not one in {the(parent(f))}")
    if getattr(f, "ramification_index", lambda: 1)() > 1:
        raise TypeError(f"expected a series in whole powers, not {f}; multiply by a power first")
    known = min(f.prec() if hasattr(f, "prec") else Infinity, Infinity if prec is None else prec)
    if known is Infinity:
        raise ValueError(
            "this is exact, so how far it agrees with the series is not known; give prec=, or add "
            "an O(q^n)"
        )
    _require_terms(known)
    if hasattr(f, "padded_list"):
        return f.list()[:known], int(known)
    first = 0
    if getattr(parent(f), "_minimal_valuation", None) != 0:
        # A lazy series that is 0 would search for its valuation without end.
        with suppress(AssertionError):  # SageMath 9.5 cannot truncate a series to 0.
            first = f.truncate(known).valuation()
    listed = [f[j] for j in range(min(first, known), known)]
    return listed, len(listed)


def _normalised(f: Any, prec: Any) -> tuple[Any, int]:
    """Return the quotient by the lowest term, and its precision."""
    values, known = _coefficients(f, None if prec is None else precision(prec))
    values = [c if type(c) in (int, Integer) else _rational(c, "each coefficient") for c in values]
    first = next((j for j, c in enumerate(values) if c), None)
    if first is None:
        raise ValueError(
            "the series is 0 as far as it is known, and so is no product; give more terms"
        )
    quotient = QQ["q"](values[first:]) / values[first]
    if quotient.denominator() != 1:
        raise ValueError(
            f"the series is not integral once it is divided by its lowest coefficient "
            f"{values[first]}, so its exponents are no integers"
        )
    return quotient.numerator(), known - first


def _slopes(f: Any, terms: int) -> list[Integer]:
    """Return the coefficients of -q f'/f. The inverse of f is far larger, so take half of it."""
    half, top = (terms + 1) // 2, -f.derivative().shift(1)
    inverse = f.inverse_series_trunc(half)
    low = top.multiplication_trunc(inverse, half)
    rest = (top - f.multiplication_trunc(low, terms)).shift(-half)
    return list((low + rest.multiplication_trunc(inverse, half).shift(half)).padded_list(terms))


@public
@announced("exponents")
def product_exponents(f: Any, *, prec: int | None = None) -> list[Integer]:
    r"""
    Return the integers `a_1, a_2, \ldots` with `f = \prod_j (1 - q^j)^{a_j}`, as far as known.

    The series is first divided by its lowest term, and must then be integral. If `N` coefficients
    are left, they fix exactly `a_1, \ldots, a_{N-1}`.

    INPUT:

    - ``f`` -- a power series or Laurent series, a polynomial, a modular form, a series of
      PARI's, or a list of coefficients

    - ``prec`` -- (optional) take `f` only below `q^{\mathrm{prec}}`; a polynomial needs it

    EXAMPLES::

        sage: from sage_kmn import product_exponents
        sage: product_exponents([1, 1, 2, 3, 5, 7, 11])
        [-1, -1, -1, -1, -1, -1]
        sage: q = polygen(ZZ, 'q')
        sage: product_exponents(q^3 + q^4, prec=8)
        [-1, 1, 0, 0]
    """
    quotient, terms = _normalised(f, prec)
    if (
        terms > 8 * _SAMPLE
    ):  # Unless f has no zero in the unit disc, the exponents grow geometrically.
        bits = max(b.nbits() for b in _slopes(quotient, _SAMPLE))
        size = terms * terms * max(bits - 32, 0) // _SAMPLE
        require_memory(size, "these exponents", "take fewer terms")
    slopes = _slopes(quotient, terms)[:terms]
    for j in range(1, (terms + 1) // 2):
        if b := slopes[j]:
            slopes[2 * j :: j] = [later - b for later in slopes[2 * j :: j]]
    return [b // j for j, b in enumerate(slopes[1:], 1)]


def _least_period(values: list[Integer]) -> int:
    """By the prefix function of Knuth, Morris and Pratt."""
    borders = [0]
    for value in values[1:]:
        length = borders[-1]
        while length and value != values[length]:
            length = borders[length - 1]
        borders.append(length + (value == values[length]))
    return len(values) - borders[-1]


@public
def guess_product(
    f: Any, spare: int = 20, modular_characteristic: Any = None, *, prec: int | None = None
) -> InfiniteProduct | None:
    r"""
    Guess an infinite product with periodic exponents for a series, or return ``None``.

    The guess has the least period `p` of the :func:`product_exponents`. It is made only if they
    cover two periods, and at least ``spare`` of them lie beyond the first. A finite factor such as
    `1 - q` is not found.

    .. WARNING::

        The answer is a guess, and no number of spare terms makes it safe: see the last example.
        The modular characteristic is a much sharper test, but no proof either.

    INPUT:

    - ``f``, ``prec`` -- as for :func:`product_exponents`; the lowest term is divided out

    - ``spare`` -- (default: 20) how many exponents must confirm the period

    - ``modular_characteristic`` -- (optional) the `m` for which `q^m` times that quotient is known
      to be modular; a product without it is rejected

    OUTPUT: an :class:`~sage_kmn.products.product.InfiniteProduct`, or ``None``

    EXAMPLES::

        sage: from sage_kmn import AffineCharacter, guess_product
        sage: m, f = AffineCharacter('A1~', 'L0').branching_functions('L0', 40).popitem()[1]
        sage: guess_product(f, modular_characteristic=m)
        1 / ((t, t^4, t^7; t^8)_inf (t^6, t^10; t^16)_inf)

    This series has the period 36 through `a_{179}`, and breaks it at `a_{180}`::

        sage: V = AffineCharacter('A1~', [5, 7])
        sage: m, f = next(value for nu, value in V.branching_functions([0, 1], 190).items()
        ....:             if nu[0] == 5)
        sage: guess_product(f, prec=180).modulus()
        36
        sage: print(guess_product(f), guess_product(f, modular_characteristic=m, prec=180))
        None None
    """
    spare, m = integer(spare, "spare", least=0), modular_characteristic
    m = None if m is None else _rational(m, "the modular characteristic")
    exponents = product_exponents(f, prec=prec)
    period = _least_period(exponents)
    if not exponents or len(exponents) < period + max(period, spare):
        return None
    guess = InfiniteProduct((j, period, int(a)) for j, a in enumerate(exponents[:period], 1))
    is_rejected = m is not None and not (
        is_symmetric(guess) and guess.modular_characteristic() == m
    )
    return None if is_rejected else guess
