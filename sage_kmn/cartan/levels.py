"""Counting and listing the dominant weights of one level."""

from __future__ import annotations

from math import factorial, prod

from sage_kmn._support.limits import readable, require_memory
from sage_kmn.kernels.integers import Vector


def count_at_least(comarks: Vector, level: int) -> int:
    """Return the number of dominant weights, or at a high level a lower bound."""
    if level > 1000:  # the volume of the simplex; some comark is 1
        n = len(comarks) - 1
        return level**n // (factorial(n) * prod(comarks))
    counts = [1] + [0] * level
    for comark in comarks:
        for total in range(comark, level + 1):
            counts[total] += counts[total - comark]
    return counts[level]


def dominant_weights(comarks: Vector, level: int, bytes_each: int) -> list[Vector]:
    """Return the coefficients of the dominant weights, in falling lexicographic order."""
    count = count_at_least(comarks, level)
    require_memory(
        count * bytes_each,
        f"a list of {readable(count)} or more dominant weights of level {readable(level)}",
        "take a lower level or rank, or one weight at a time",
    )
    rest = comarks.index(1)  # This node takes what the others leave.
    partial: list[tuple[Vector, int]] = [((), level)]
    for comark in comarks[:rest] + comarks[rest + 1 :]:
        partial = [
            ((*start, m), left - m * comark)
            for start, left in partial
            for m in range(left // comark + 1)
        ]
    return sorted(((*m[:rest], left, *m[rest:]) for m, left in partial), reverse=True)
