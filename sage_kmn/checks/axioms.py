"""
The defining properties of an isomorphism, an R-matrix and an energy, checked at one place.

They need only the crystal operators, so they can be checked at any level. Pairs are in Sage's
order, and each function yields (what was checked, value, expected value) for each fault.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

Pair = tuple[Any, Any]
Fault = tuple[str, Any, Any]
#: The epsilon_i, phi_i and f_i of an element.
Arrow = tuple[Any, Any, Any]


def isomorphism_faults(psi: Any, inverse: Any, b: Any) -> Iterator[Fault]:
    image = psi(b)
    if inverse(image) != b:
        yield "inverse of the isomorphism", str(inverse(image)), str(b)
    for i in b.index_set():
        for name in "ef":
            ours, theirs = psi(getattr(b, name)(i)), getattr(image, name)(i)
            if ours != theirs:
                yield f"isomorphism under {name}_{i}", str(ours), str(theirs)


def arrows_of(b: Any) -> dict[int, Arrow]:
    return {i: (b.epsilon(i), b.phi(i), b.f(i)) for i in b.index_set()}


def _lowered(pair: Pair, first: Arrow, second: Arrow) -> tuple[Pair | None, int]:
    """Return f_i of the pair, and 1 or -1 as it acts on the second or the first factor."""
    (epsilon, _, a_lowered), (_, phi, b_lowered) = first, second
    if phi > epsilon:
        return (pair[0], b_lowered), 1
    return (None if a_lowered is None else (a_lowered, pair[1])), -1


def recursion_faults(
    energy: Callable[..., Any],
    r_matrix: Callable[..., Pair],
    pair: Pair,
    arrows: Callable[[Any], dict[int, Arrow]] = arrows_of,
) -> Iterator[Fault]:
    """Check Sage's local energy and the R-matrix along every arrow that leaves ``pair``."""
    value, image = energy(*pair), r_matrix(*pair)
    a, b, c, d = map(arrows, (*pair, *image))
    for i in a:
        (lower, side), (lower_image, image_side) = (
            _lowered(pair, a[i], b[i]),
            _lowered(image, c[i], d[i]),
        )
        if (moved := lower and r_matrix(*lower)) != lower_image:
            yield f"R-matrix under f_{i}", str(moved), str(lower_image)
        step = side if i == 0 and side == image_side else 0
        if lower and (change := energy(*lower) - value) != step:
            yield f"change of the energy under f_{i}", change, step
