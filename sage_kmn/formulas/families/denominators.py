"""
Pieces of the specialised denominator F_s D(Phi^vee), from which the paper builds its products.

``s`` is (s_0, ..., s_n), the degrees of the simple coroots.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, combinations
from typing import NamedTuple

from sage_kmn.kernels.integers import Vector


class Factor(NamedTuple):
    """The symbol (t^start; t^modulus)_inf, to a power."""

    start: int
    modulus: int
    power: int = 1


def thetas(degrees: Iterable[int], modulus: int) -> list[Factor]:
    """Return (t^d, t^(modulus - d); t^modulus)_inf for each degree d."""
    return [Factor(start, modulus) for d in degrees for start in (d, modulus - d)]


def imaginary(null: int, even: int, odd: int) -> list[Factor]:
    """Return the factors of the even and odd multiples of the null root, of degree ``null``."""
    if even == odd:
        return [Factor(null, null, even)]
    return [Factor(2 * null, 2 * null, even), Factor(null, 2 * null, odd)]


def tails(s: Vector) -> list[int]:
    """Return the paper's M_(a,n), for a = 1, ..., n."""
    return list(accumulate(s[:0:-1]))[::-1]


def differences(values: list[int]) -> list[int]:
    """Return M_(a,b-1) for a < b, given the tails."""
    return [a - b for a, b in combinations(values, 2)]


def pair_roots(s: Vector, less: int = 0) -> list[int]:
    """Return M_(a,b-1) and M_(a,b-1) + 2 M_(b,n) - ``less``, for a < b."""
    return differences(tails(s)) + [a + b - less for a, b in combinations(tails(s), 2)]


def doubled_tails(s: Vector) -> list[int]:
    """Return 2 M_(a,n) - s_n, the degrees of the long roots of C_n."""
    return [2 * tail - s[-1] for tail in tails(s)]
