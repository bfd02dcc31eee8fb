"""
The specialised denominators F_s D(Phi^vee), whose quotients are the products of Theorem 5.3.

``s`` is (s_0, ..., s_n), the degrees of the simple coroots, and ``L`` is that of the null coroot.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import accumulate, combinations

from sage_kmn.cartan.affine_roots import Factor
from sage_kmn.kernels.integers import Vector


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


#: For each of the paper's families, F_s D(Phi^vee) from n, s and L.
DENOMINATORS: dict[str, Callable[[int, Vector, int], list[Factor]]] = {
    # (5.24)
    "A_n^(1)": lambda n, s, L: imaginary(L, n, n) + thetas(differences([*tails(s), 0]), L),
    # (5.25)
    "A_2n^(2)": lambda n, s, L: (
        imaginary(L, n, n)
        + thetas(tails(s) + pair_roots(s), L)
        + thetas([L + 2 * tail for tail in tails(s)], 2 * L)
    ),
    # (5.26)
    "D_(n+1)^(2)": lambda n, s, L: (
        imaginary(L, n, n) + thetas(pair_roots(s, s[n]) + doubled_tails(s), L)
    ),
    # (5.27)
    "C_n^(1)": lambda n, s, L: (
        imaginary(L, n, 1) + thetas(tails(s), L) + thetas(pair_roots(s), 2 * L)
    ),
    # (5.28)
    "A_(2n-1)^(2)": lambda n, s, L: imaginary(L, n, n) + thetas(tails(s) + pair_roots(s), L),
    # (5.29)
    "D_n^(1)": lambda n, s, L: imaginary(L, n, n) + thetas(pair_roots(s, s[n - 1] + s[n]), L),
    # (5.30)
    "B_n^(1)": lambda n, s, L: (
        imaginary(L, n, n - 1) + thetas(pair_roots(s, s[n]), L) + thetas(doubled_tails(s), 2 * L)
    ),
}
