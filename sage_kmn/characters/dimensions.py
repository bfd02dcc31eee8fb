"""The formula of Weyl and Kac under a specialisation, which needs no weight multiplicities."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import log, prod
from operator import mul
from typing import Any

from sage.all import ZZ

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable
from sage_kmn._support.progress import Progress
from sage_kmn.cartan.affine_roots import denominator
from sage_kmn.cartan.classical_roots import ClassicalRoots, minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.kernels.integers import Vector, narrowest_dtype
from sage_kmn.products.product import InfiniteProduct, require_series

#: A term costs a step of the walk, as much as 300 roots, and a product over the positive roots.
_MAX_WORK, _STEP = 10**9, 300

#: For the point w(lambda + rho): the sign of w, and each w(alpha_i). The degree is their entry 0.
_Element = tuple[int, list[Vector]]


@cached(32)
def _coroots(diagram: Diagram, nodes: Vector) -> list[Vector]:
    simple = [tuple(diagram.simple_roots[j][i] for i in nodes) for j in nodes]
    return ClassicalRoots(simple).coroots if nodes else []


def _reflected(diagram: Diagram, roots: list[Vector], i: int) -> list[Vector]:
    images = list(roots)
    for j, _ in diagram.columns[i]:
        images[j] = minus(roots[j], diagram.simple_roots[j][i], roots[i])
    return images


def _numerator(
    diagram: Diagram, highest: Vector, s: Vector, terms: int
) -> Iterator[tuple[int, int]]:
    """
    Yield for each degree the sum of sign(w) dim V(w(lambda + rho) - rho), and the w so far.

    V is the finite-dimensional module for the nodes with s_i = 0. The w that keep the point
    dominant there are closed under dropping their last letter, and each letter raises the degree.
    So they are walked degree by degree.
    """
    zeros = tuple(i for i, degree in enumerate(s) if not degree)
    order = [*zeros, *(i for i, degree in enumerate(s) if degree)][:-1]
    shifted = [c + 1 for c in highest]
    coroots, level = _coroots(diagram, zeros), sum(map(mul, shifted, diagram.comarks))
    pairings = np.array(coroots, narrowest_dtype(-(1 << 32), 100 * diagram.n * (level + terms))).T
    unit, end = prod(map(sum, coroots)), 1 + len(zeros)
    roots = [(degree, *(root[i] for i in order)) for degree, root in zip(s, diagram.simple_roots)]
    pending: dict[int, dict[Vector, _Element]] = defaultdict(dict)
    pending[0][(0, *(shifted[i] for i in order))] = 1, roots
    count = 0
    for degree in range(terms):
        points, total = pending.pop(degree, {}), 0
        factors: Any = [np.ones(0)] * len(points)
        if points and zeros:
            factors = np.array([point[1:end] for point in points], pairings.dtype) @ pairings
        for (point, (sign, roots)), row in zip(points.items(), factors):
            total += sign * prod(row.tolist())
            for i, root in enumerate(roots):
                if root[0] > 0 and (later := degree + shifted[i] * root[0]) < terms:
                    image = minus(point, shifted[i], root)
                    if image not in pending[later] and min(image[1:end], default=1) > 0:
                        pending[later][image] = -sign, _reflected(diagram, roots, i)
        yield total // unit, (count := count + len(points))


def specialised_character(
    diagram: Diagram, highest: Vector, s: Vector, terms: int, effort: int | None = None
) -> list[Any]:
    """
    Return the first coefficients of e^(-lambda) ch L(lambda) at e^(-alpha_i) = t^(s_i).

    With an ``effort``, stop early once so many elements of the Weyl group have been met.
    """
    roots = len(_coroots(diagram, tuple(i for i, degree in enumerate(s) if not degree)))
    require_series(terms, roots + 1)
    if not (terms and any(highest)):
        return [1, *[0] * terms][:terms]
    most = _MAX_WORK // (_STEP + roots * (1 + diagram.n // 30))
    above, counts = list[int](), list[int]()
    with Progress("terms of the Weyl group") as progress:
        for degree, (coefficient, count) in enumerate(_numerator(diagram, highest, s, terms)):
            above.append(coefficient)
            progress.advance(count - (counts or [0])[-1])
            counts.append(count)
            if effort and count > effort:
                break
            # Suppose that the count goes on to grow by the same power of the degree.
            power = min(diagram.n / 2, log(count / counts[degree // 2]) / log(2))
            is_too_long = log(count / most) + power * log(terms / (degree + 1)) > 0
            if is_too_long and count > 500 and not effort:
                raise ValueError(
                    f"{readable(terms)} terms would take more than {most:,} elements of the Weyl "
                    "group, which is the limit in this type; ask for fewer grades"
                )
    below = InfiniteProduct((j or p, p, -power) for j, p, power in denominator(diagram, s))
    inverse = ZZ["t"](below.series(len(above)).list())
    return ZZ["t"](above).multiplication_trunc(inverse, len(above)).padded_list(len(above))
