"""Restricted sums, graded dimensions, and the product of a series."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import Any

from sage.all import (
    ZZ,
    IntegrableRepresentation,
    RootSystem,
    crystals,
    divisors,
    moebius,
    tensor,
)

import sage_kmn as kmn
from benchmarks.measure import at_scale, cold, show

D4, A2, TINY = ["D", 4, 1], ["A", 2, 1], (["B", 3, 1], 1, 3, 1)


def _restricted(cartan_type: Any, width: int, count: int, level: int) -> Any:
    K = crystals.KirillovReshetikhin(cartan_type, 1, width)
    return kmn.restricted_sums([K] * count, f"{level}*L0")


def _searched(cartan_type: Any, width: int, count: int, level: int) -> Any:
    """Grow only the restricted paths, with each epsilon and phi looked up once."""
    K = crystals.KirillovReshetikhin(cartan_type, 1, width)
    nodes = K.index_set()
    arrows = [(b, [b.epsilon(i) for i in nodes], [b.phi(i) for i in nodes]) for b in K]
    paths = [([], [level] + [0] * cartan_type[1])]
    for _ in range(count):
        paths = [
            ([b, *path], [c - e + p for c, e, p in zip(weight, epsilon, phi)])
            for path, weight in paths
            for b, epsilon, phi in arrows
            if all(e <= c for e, c in zip(epsilon, weight))
        ]
    T = tensor([K] * count)
    return Counter((tuple(end), T(*path).energy_function("definition")) for path, end in paths)


def _dimension(cartan_type: Any, weight: str, terms: int) -> Any:
    return kmn.AffineCharacter(cartan_type, weight).graded_dimension(terms)


def _branch(cartan_type: Any, weight: str, terms: int) -> Any:
    return [x.degree() for x in kmn.AffineCharacter(cartan_type, weight).branch(terms - 1)]


def _strings(cartan_type: Any, depth: int) -> Any:
    lattice = RootSystem(cartan_type).weight_lattice(extended=True)
    return IntegrableRepresentation(lattice.fundamental_weight(0)).strings(depth)


def _by_moebius(f: Any) -> Any:
    b = (-f.derivative().shift(1) / f).padded_list(f.prec())
    return [sum(moebius(j // d) * b[d] for d in divisors(j)) / j for j in range(1, f.prec())]


def series() -> None:
    search = "a pruned search on Sage's crystals"
    times = (
        at_scale(way, (D4, 2, 6, 3), TINY, runs) for way, runs in ((_restricted, 7), (_searched, 1))
    )
    show("restricted sums, 6 of B^{1,2}, level 3", *times, search, "1,000")
    times = (
        at_scale(_restricted, (A2, 1, 100, 3), TINY, 3),
        at_scale(_searched, (A2, 1, 9, 3), TINY, 3),
    )
    show("the same, 100 of B^{1,1} in A_2^(1)", *times, "that search on 9", "1")

    tiny = "B2~", "L0", 3
    times = (
        at_scale(_dimension, ("E8~", "L0", 101), tiny, 3),
        at_scale(_strings, (["E", 8, 1], 12), (A2, 2)),
    )
    show("graded dimension, E_8^(1), level 1, grade 100", *times, "Sage's strings, depth 12", "5")
    case = "A1~", "6*L0 + 2*L1", 1001
    times = at_scale(_dimension, case, tiny, 5), at_scale(_branch, case, tiny)
    show("the same, A_1^(1), level 8, grade 1,000", *times, "our branch", "100")

    f = ZZ[["q"]](
        kmn.RogersRamanujanIdentity("A1~", [2, 1]).product_side().series(10001).list(), 10001
    )
    times = (
        cold(partial(way, f), partial(way, f.O(9)), 5)
        for way in (kmn.product_exponents, _by_moebius)
    )
    show("10,000 exponents of a product", *times, "Sage's division, and a Moebius sum", "3")
