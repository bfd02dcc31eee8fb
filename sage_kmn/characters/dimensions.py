"""The numerator in the formula of Weyl and Kac, with each irreducible as its dimension."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import log, prod

import numpy as np

from sage_kmn._support.limits import readable
from sage_kmn._support.progress import Progress
from sage_kmn.cartan.classical_roots import levi_roots, minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.kernels.integers import Vector, narrowest_dtype

#: A term costs a step of the walk, as much as 300 roots, and a product over the positive roots.
_MAX_WORK, _STEP = 10**9, 300

#: For the point w(lambda + rho): the sign of w, and each w(alpha_i). The grade is their entry 0.
_Element = tuple[int, list[Vector]]


def numerator(diagram: Diagram, highest: Vector, terms: int, rho_norm: Fraction) -> list[int]:
    """
    Return the sum of sign(w) q^grade dim V(w(lambda + rho) - rho), below q^``terms``.

    The w that keep the point classically dominant are closed under dropping their last letter, and
    each letter raises the grade. So they are walked grade by grade.
    """
    n, shifted = diagram.n, [c + 1 for c in highest]
    coroots, level = (
        levi_roots(diagram).coroots,
        sum(np.multiply(shifted, diagram.comarks, dtype=object)),
    )
    pairings = np.array(coroots, narrowest_dtype(-(1 << 32), 6 * n * (level + terms))).T
    unit, most = prod(map(sum, coroots)), _MAX_WORK // (_STEP + len(coroots) * (1 + n // 30))
    # The points up to a grade fill a ball, whose squared radius is about this much plus the grade.
    inner = rho_norm * level * diagram.marks[0] / (2 * sum(diagram.comarks) ** 2)

    roots = [(int(not i), *root[1:]) for i, root in enumerate(diagram.simple_roots)]
    pending: dict[int, dict[Vector, _Element]] = defaultdict(dict)
    pending[0][(0, *shifted[1:])] = 1, roots
    found, count = [0] * terms, 0
    with Progress("terms of the Weyl group") as progress:
        for grade in range(terms):
            if not (points := pending.pop(grade, None)):
                continue
            count += len(points)
            if log(count / most) + n / 2 * log((inner + terms) / (inner + grade + 1)) > 0:
                raise ValueError(
                    f"{readable(terms)} grades would take more than {most:,} terms of the Weyl "
                    "group, which is the limit in this type; ask for fewer grades"
                )
            factors = np.array(list(points), pairings.dtype)[:, 1:] @ pairings
            for (point, (sign, roots)), row in zip(points.items(), factors):
                found[grade] += sign * prod(row.tolist())
                for i, root in enumerate(roots):
                    if root[0] > 0 and (later := grade + shifted[i] * root[0]) < terms:
                        image = minus(point, shifted[i], root)
                        if image not in pending[later] and min(image[1:]) > 0:
                            pending[later][image] = -sign, _reflected(diagram, roots, i)
                progress.advance()
    return [total // unit for total in found]


def _reflected(diagram: Diagram, roots: list[Vector], i: int) -> list[Vector]:
    images = list(roots)
    for j, _ in diagram.columns[i]:
        images[j] = minus(roots[j], diagram.simple_roots[j][i], roots[i])
    return images
