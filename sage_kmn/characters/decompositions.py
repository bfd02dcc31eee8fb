"""Branching and tensor products from weight multiplicities, in any affine type."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from operator import add

from sage_kmn._support.progress import tracked
from sage_kmn.cartan.classical_roots import levi_roots, minus
from sage_kmn.cartan.weights import MaximalWeight, String
from sage_kmn.characters.freudenthal import Module
from sage_kmn.kernels.integers import Vector

#: Multiples of strings, each with the grade at which it starts.
_Combination = Mapping[tuple[String, int], int]


def _series(
    module: Module, combinations: Sequence[_Combination], node: int, terms: int
) -> list[list[int]]:
    step = module.diagram.marks[node]
    depths: dict[String, int] = {}
    for combination in combinations:
        for string, first in combination:
            depths[string] = max(depths.get(string, 0), (terms - 1 - first) // step)
    module.extend(depths)
    found = []
    for combination in tracked(combinations, "series", len(combinations)):
        series = [0] * terms
        for (string, first), times in combination.items():
            series[first::step] = [
                a + times * b for a, b in zip(series[first::step], string.counts)
            ]
        found.append(series)
    return found


def _without(weight: Vector, node: int) -> Vector:
    return weight[:node] + weight[node + 1 :]


def dominant_multiplicities(
    module: Module, maximal_weights: Sequence[MaximalWeight], node: int, terms: int
) -> dict[Vector, list[int]]:
    """Return the multiplicities of some weights in each grade, by their parts off ``node``."""
    series = _series(
        module,
        [{(maximal.string, maximal.offset[node]): 1} for maximal in maximal_weights],
        node,
        terms,
    )
    return {
        _without(maximal.weight, node): counts for maximal, counts in zip(maximal_weights, series)
    }


def _alternating_sum(
    module: Module,
    maximal: MaximalWeight,
    shifted: Vector,
    nodes: Sequence[int],
    node: int,
    terms: int,
) -> _Combination:
    """
    Return the sum of sign(w) mult(maximal + shifted - w shifted), over the Weyl group of ``nodes``.

    This is the rule of Brauer and Klimyk. A longer w leads further out along a root string, so
    the search turns back at the first weight that is past the last grade.
    """
    marks, roots = module.diagram.marks, module.diagram.simple_roots
    end, located = tuple(map(add, maximal.weight, shifted)), module.located
    found: Counter[tuple[String, int]] = Counter()
    pending = [(shifted, maximal.key, maximal.offset, 1)]
    while pending:
        image, key, offset, sign = pending.pop()
        string, first = located.get(key) or module.locate(key, minus(end, 1, image), offset)
        grade = maximal.offset[node] + (first - offset[0]) // marks[0] * marks[node]
        if grade >= terms:
            continue
        found[string, grade] += sign
        # Reach each w once, through the first of its descents.
        descents = [i for i in nodes if image[i] < 0]
        for i in nodes:
            if (c := image[i]) > 0 and all(image[j] > c * roots[i][j] for j in descents if j < i):
                raised = (*offset[:i], offset[i] - c, *offset[i + 1 :])
                pending.append(
                    (minus(image, c, roots[i]), key + c * module.simple_keys[i], raised, -sign)
                )
    return {place: times for place, times in found.items() if times}


def branching(
    module: Module, maximal_weights: Sequence[MaximalWeight], node: int, terms: int
) -> dict[Vector, list[int]]:
    """Return the irreducibles off ``node`` in each grade, given the dominant weights."""
    levi = levi_roots(module.diagram, node)
    # For a weight, one algorithm costs the order of the Weyl group and the other all the weights.
    if not module.level or levi.weyl_order > 200 + len(maximal_weights):
        return levi.decomposition(dominant_multiplicities(module, maximal_weights, node, terms))
    rho = (1,) * len(module.highest)
    nodes = [i for i in range(len(rho)) if i != node]
    sums = [
        _alternating_sum(module, maximal, rho, nodes, node, terms)
        for maximal in tracked(maximal_weights, "branching", len(maximal_weights))
    ]
    series = zip(maximal_weights, _series(module, sums, node, terms))
    return {_without(maximal.weight, node): counts for maximal, counts in series if any(counts)}


def tensor_product(module: Module, other: Vector, terms: int) -> dict[Vector, list[int]]:
    """Return the highest weights of L(lambda) (x) L(other), each with its copies in each grade."""
    if not terms:
        return {}
    nodes, shifted = range(len(other)), tuple(c + 1 for c in other)
    if not module.level:
        return {other: [1] + [0] * (terms - 1)}
    maximal_weights = list(
        tracked(module.maximal_weights(nodes, 0, terms - 1, other), "highest weights")
    )
    sums = [
        _alternating_sum(module, maximal, shifted, nodes, 0, terms)
        for maximal in tracked(maximal_weights, "components")
    ]
    series = zip(maximal_weights, _series(module, sums, 0, terms))
    return {
        tuple(map(add, maximal.weight, other)): counts for maximal, counts in series if any(counts)
    }
