"""Listing the dominant weights of one level."""

from __future__ import annotations

from math import comb

from sage_kmn._support.limits import readable, require_memory
from sage_kmn.kernels.integers import Vector


def dominant_weights(comarks: Vector, level: int, bytes_each: int) -> list[Vector]:
    """Return the coefficients of the dominant weights, in falling lexicographic order."""
    # Lambda_0 has level 1, and no Lambda_i has more than 2: choose the doubles, then the singles.
    singles = comarks.count(1)
    doubles = len(comarks) - singles
    if level > 1000:
        count = comb(level // 2 + len(comarks) - 1, len(comarks) - 1)  # a lower bound
    else:
        count = sum(
            (comb(d + doubles - 1, d) if d else 1) * comb(level - 2 * d + singles - 1, singles - 1)
            for d in range(level // 2 + 1)
        )
    require_memory(
        count * bytes_each,
        f"a list of {readable(count)} or more dominant weights of level {readable(level)}",
        "take a lower level or rank, or one weight at a time",
    )
    partial: list[tuple[Vector, int]] = [((), level)]
    for comark in comarks[1:]:
        partial = [
            ((*start, m), left - m * comark)
            for start, left in partial
            for m in range(left // comark + 1)
        ]
    return sorted(((left, *rest) for rest, left in partial), reverse=True)
