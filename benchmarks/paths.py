"""Sum sides in crystals other than rows, and the search of a crystal without a closed form."""

from __future__ import annotations

from functools import partial
from time import perf_counter
from typing import Any

from sage.all import RootSystem, crystals, tensor

import sage_kmn as kmn
from benchmarks.measure import at_scale, cold, in_fresh_process, peak_megabytes, show
from sage_kmn.adapters.algorithms import ByArraySearch

_TINY = ["B", 3, 1], 2, 1, 4
_KYOTO_SECONDS = 5


def _sum_side(cartan_type: Any, r: int, level: int, terms: int) -> Any:
    B = kmn.PerfectCrystal(cartan_type, level, r=r)
    return kmn.RogersRamanujanIdentity(B, f"{level}*L0").sum_side(terms)


def _kyoto(cartan_type: Any, r: int, level: int) -> tuple[list[int], float]:
    """Count the layers of Sage's model until that has taken five seconds."""
    start, K = perf_counter(), crystals.KirillovReshetikhin(cartan_type, r, level)
    weight = level * RootSystem(cartan_type).weight_lattice().fundamental_weight(0)
    layer, counts = set(crystals.KyotoPathModel(K, weight).module_generators), [1]
    while perf_counter() - start < _KYOTO_SECONDS:
        layer = {b.f(i) for b in layer for i in K.index_set()} - {None}
        counts.append(len(layer))
    return counts, perf_counter() - start


def _every_energy(function: Any, cartan_type: Any) -> Any:
    L = crystals.KirillovReshetikhin(cartan_type, 1, 1, model="LSPaths")
    H, T = function(L), tensor([L, L])
    return [H(T(a, b)) for a in L.list() for b in L.list()]


def _search(L: Any) -> Any:
    """This crystal has a closed form too, which the public call would take."""
    energy = ByArraySearch(L, L).energy
    return lambda x: energy(*x)


def paths() -> None:
    for name, *case in (("B^{4,2}", ["D", 4, 1], 4, 2), ("B^{2,2} of A_3^(1)", ["A", 3, 1], 2, 2)):
        counts, seconds = in_fresh_process(partial(_kyoto, *case))
        real = *case, len(counts)
        assert in_fresh_process(partial(_sum_side, *real)).list() == counts
        ours = at_scale(_sum_side, real, _TINY, 5)
        show(f"sum side, {name}, {len(counts)} terms", ours, seconds, "KyotoPathModel", "300")

    for name, other, row in (
        ("B^{2,2}, 329 elements", (["D", 4, 1], 2, 2), (["D", 4, 1], 1, 4)),
        ("B^{4,3}, 112 elements", (["D", 4, 1], 4, 3), (["D", 4, 1], 1, 3)),
        ("B^{2,4} of A_3^(1), 105 elements", (["A", 3, 1], 2, 4), (["A", 3, 1], 1, 7)),
    ):
        times = (at_scale(_sum_side, (*case, 100), _TINY, 5) for case in (other, row))
        show(f"100 terms, {name}", *times, f"our row B^{{1,{row[2]}}}", "0.5")

    wide = [(["D", 4, 1], r, 10**9, 12) for r in (2, 1)]
    show(
        "12 terms, B^{2,s}, s = 10^9", *(at_scale(_sum_side, c, _TINY, 3) for c in wide), "our row"
    )
    for r, level in ((2, 2), (1, 4)):
        work = [partial(_sum_side, ["D", 4, 1], r, level, terms) for terms in (100, 200)]
        warm = partial(_sum_side, *_TINY)
        (a, b), (c, d) = ([way(w, warm) for w in work] for way in (cold, peak_megabytes))
        print(f"B^{{{r},{level}}}, 100 to 200 terms: time x {b / a:.1f}, memory x {d / c:.1f}")

    ways = lambda L: kmn.local_energy_function(L, L), lambda L: L.local_energy_function(L)
    times = (at_scale(_every_energy, (f, ["F", 4, 1]), (f, ["A", 2, 1])) for f in ways)
    show("every energy, LS paths of F_4^(1), r = 1", *times, "local_energy_function", "15")
    times = (
        at_scale(_every_energy, (f, ["F", 4, 1]), (f, ["A", 2, 1])) for f in (_search, ways[1])
    )
    show("the same, by the array search", *times, "local_energy_function", "15")
