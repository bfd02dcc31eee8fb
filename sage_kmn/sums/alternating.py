"""Restricted sums from the unrestricted ones, by the formula of Schilling and Shimozono."""

from __future__ import annotations

from collections import Counter, defaultdict
from operator import add, mul

from sage_kmn._support.limits import readable
from sage_kmn._support.progress import tracked
from sage_kmn.cartan.classical_roots import Graded, levi_roots, minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.kernels.integers import Vector

_MAX_REFLECTED_WEIGHTS = 10**7


def _in_alcove(diagram: Diagram, classical: Vector, level: int) -> tuple[Vector, int, int]:
    """Reflect a weight plus rho; return it less rho, the grade, and the sign, 0 on a wall."""
    zero = (level - sum(map(mul, classical, diagram.comarks[1:]))) // diagram.comarks[0]
    x, grade, sign = tuple(c + 1 for c in (zero, *classical)), 0, 1
    while (least := min(x)) < 0 and 0 not in x:
        i = x.index(least)
        x, grade, sign = minus(x, least, diagram.simple_roots[i]), grade - least * (not i), -sign
    return tuple(c - 1 for c in x), grade, sign * (0 not in x)


def restricted_sums(diagram: Diagram, sums: Graded, weight: Vector) -> dict[Vector, list[int]]:
    """Return the sums from a dominant weight, by their ends."""
    roots, level = levi_roots(diagram), sum(map(mul, weight, diagram.comarks))
    # Only the classical product of V(weight) and the sums counts, so spread out the smaller.
    highest_weights: Graded = sums
    spread: Graded = {weight[1:]: [1]}
    if roots.dimension(weight[1:]) * len(sums) > sum(map(roots.dimension, sums)):
        highest_weights, spread = spread, highest_weights
    spread = roots.multiplicities(spread)
    if (
        count := len(highest_weights) * sum(map(roots.orbit_size, spread))
    ) > _MAX_REFLECTED_WEIGHTS:
        raise ValueError(
            f"the alternating sum has {readable(count)} terms here, and the limit is "
            f"{_MAX_REFLECTED_WEIGHTS:,}; take algorithm='transfer', or a weight nearer to a "
            "multiple of Lambda_0"
        )
    found: dict[Vector, list[int]] = defaultdict(list)
    for dominant, first in tracked(spread.items(), "orbits"):
        orbit = roots.orbit(dominant)
        for highest, second in highest_weights.items():
            (factor,), counts = sorted((first, second), key=len)
            terms: Counter[tuple[Vector, int]] = Counter()
            for image in orbit:
                end, grade, sign = _in_alcove(diagram, tuple(map(add, highest, image)), level)
                terms[end, grade] += sign * factor
            for (end, grade), times in terms.items():
                if times:
                    total, stop = found[end], grade + len(counts)
                    total += [0] * (stop - len(total))
                    total[grade:stop] = minus(tuple(total[grade:stop]), -times, tuple(counts))
    return {end: counts for end, counts in found.items() if any(counts)}
