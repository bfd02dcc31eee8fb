"""Energies and R-matrices of two crystals, and the proofs."""

from __future__ import annotations

from functools import partial
from random import Random
from typing import Any

import numpy as np
from sage.all import crystals, set_random_seed, tensor

import sage_kmn as kmn
from benchmarks.measure import at_scale, peak_megabytes, per_call, show

D4, TINY = ["D", 4, 1], ["B", 3, 1]
KR = crystals.KirillovReshetikhin


def sage_table(cartan_type: Any, r: int, s: int) -> list[Any]:
    K = KR(cartan_type, r, s)
    H, T = K.local_energy_function(K), tensor([K, K])
    return [H(T(a, b)) for a in K.list() for b in K.list()]


def our_table(method: str, cartan_type: Any, r: int, s: int) -> Any:
    return getattr(kmn.CoordinateCrystal(cartan_type, s, r=r), method)()


def _random_pairs(B: Any, B2: Any) -> tuple[list[Any], list[Any]]:
    """Return 100 tensors of ours, and the same as Sage's."""
    set_random_seed(0)
    pairs = [(B.random_element(), B2.random_element()) for _ in range(100)]
    psi, psi2 = B.isomorphism(), B2.isomorphism()
    T, sages = tensor([B, B2]), tensor([psi.codomain(), psi2.codomain()])
    return [T(*pair) for pair in pairs], [sages(psi(a), psi2(b)) for a, b in pairs]


def _warm_calls(kind: str) -> Any:
    B, B2 = (kmn.CoordinateCrystal(D4, s) for s in ((4, 4) if kind == "energy" else (3, 1)))
    K, K2 = B.kirillov_reshetikhin_crystal(), B2.kirillov_reshetikhin_crystal()
    ours, sages = _random_pairs(B, B2)
    R, H = B.R_matrix(B2), kmn.local_energy_function(K, K2)
    peer = K.R_matrix(K2) if kind in ("R", "arrays") else K.local_energy_function(K2)
    factors = [(b, a) for a, b in ours]
    x, y = (
        np.tile([pair[k].coordinates() for pair in ours], (10**4, 1)).astype(int) for k in (0, 1)
    )
    loop, calls = {
        "R": (lambda: [R(x) for x in ours], 100),
        "arrays": (lambda: R.on_arrays(x, y), 10**6),
        "drop-in": (lambda: [H(x) for x in sages], 100),
        "energy": (lambda: [B.energy(a, b) for a, b in factors], 100),
    }[kind]
    return loop, calls, lambda: [peer(x) for x in sages], 100


def _cold_r(make: Any, cartan_type: Any) -> list[Any]:
    K, K2, random = KR(cartan_type, 2, 2), KR(cartan_type, 2, 1), Random(0)
    R = make(K, K2)
    return [R(R.domain()(random.choice(K.list()), random.choice(K2.list()))) for _ in range(20)]


def _r_calls(n: int, s: int) -> Any:
    set_random_seed(0)
    B, B2 = (kmn.CoordinateCrystal(["D", n, 1], width) for width in (s, s // 2 + 1))
    R, pairs = B.R_matrix(B2), [(B.random_element(), B2.random_element()) for _ in range(30)]
    return lambda: [R(*pair) for pair in pairs], len(pairs)


def energy() -> None:
    search = "local_energy_function"
    sage = at_scale(sage_table, (D4, 1, 4), (TINY, 1, 1))
    for method in ("energy_array", "energy_matrix"):
        ours = at_scale(partial(our_table, method), (D4, 1, 4), (TINY, 1, 1), runs=9)
        show(f"{method}, level 4, with the crystal", ours, sage, search, "1,500")
    ours = at_scale(kmn.prove_energy, [D4], [["A", 1, 1]], runs=3)
    show("prove_energy, all levels", ours, sage, f"{search}, level 4", "1")
    sizes = (["A", 4, 1], 2, 3), (["A", 2, 1], 2, 1)
    ours, sage = (
        at_scale(partial(our_table, "energy_array"), *sizes, 9),
        at_scale(sage_table, *sizes),
    )
    show("energy_array of B^{2,3} in A_4^(1)", ours, sage, search, "1,000")
    table = partial(kmn.PerfectCrystal(D4, 10).energy_array, dtype=np.int8)
    fill = partial(np.full, (13013, 13013), 1, np.int8)
    show("int8 table, level 10", *per_call(lambda: (table, 1, fill, 1)), "numpy.full", "0.56")
    print(f"  memory beyond its 169 MB: {peak_megabytes(table, int) - 13013**2 / 10**6:.1f} MB")


def calls() -> None:
    for kind, work, peer, target in (
        ("energy", "B.energy(b1, b2), level 4", "local_energy_function, full cache", "4"),
        ("drop-in", "drop-in H(x), widths 3 and 1", "local_energy_function, full cache", "1"),
        ("R", "R(x), widths 3 and 1", "R_matrix, warm", "30"),
        ("arrays", "R.on_arrays, per pair of 10^6", "R_matrix, warm", "2,000"),
    ):
        show(
            work,
            *per_call(partial(_warm_calls, kind), 21 if kind == "arrays" else 101),
            peer,
            target,
        )
    ours = at_scale(partial(_cold_r, kmn.R_matrix), [D4], [["D", 3, 1]], runs=3)
    sage = at_scale(partial(_cold_r, lambda K, K2: K.R_matrix(K2)), [D4], [["D", 3, 1]])
    show("20 values of R on B^{2,2} (x) B^{2,1}, cold", ours, sage, "R_matrix", "200")
    for n, s, name in (
        (10, 10**6, "10^6"),
        (10, 10**20, "10^20"),
        (100, 10, "10"),
        (10**4, 10, "10"),
    ):
        times = per_call(
            lambda n=n, s=s: (*_r_calls(n, s), *_r_calls(10, 10)), 3 if n > 100 else 21
        )
        show(f"R, rank {n:,}, width {name}", *times, "ours at rank 10, width 10")


def _pattern_calls(kind: str) -> Any:
    set_random_seed(0)
    B, B2 = (kmn.CoordinateCrystal(D4, s, r=2) for s in (2, 1))
    ours, sages = _random_pairs(B, B2)
    R, peer = B.R_matrix(B2), sages[0][0].parent().R_matrix(sages[0][1].parent())
    if kind == "wide":
        W, W2 = (kmn.CoordinateCrystal(D4, s, r=2) for s in (10**6, 10**6 - 1))
        wide, T = W.R_matrix(W2), tensor([W, W2])
        tensors = [T(W.random_element(), W2.random_element()) for _ in range(100)]
        return lambda: [wide(x) for x in tensors], 100, lambda: [R(x) for x in ours], 100
    x, y = (
        np.tile([pair[k].coordinates() for pair in ours], (1000, 1)).astype(int) for k in (0, 1)
    )
    new = iter(sages)  # Sage remembers a pair, so it gets others each time.
    loop = (lambda: R.on_arrays(x, y)) if kind == "arrays" else lambda: [R(x) for x in ours]
    return loop, 10**5 if kind == "arrays" else 100, lambda: [peer(next(new)) for _ in range(4)], 4


def patterns() -> None:
    sizes = (D4, 2, 2), (TINY, 2, 1)
    ours = at_scale(partial(our_table, "energy_array"), *sizes, 9)
    show(
        "energy_array of B^{2,2}, with the crystal",
        ours,
        at_scale(sage_table, *sizes),
        "local_energy_function",
        "1,000",
    )
    for kind, work, peer, target in (
        ("R", "R(x) on B^{2,2} (x) B^{2,1}", "R_matrix, new pairs", "5,000"),
        ("arrays", "R.on_arrays there, per pair of 10^5", "R_matrix, new pairs", "300,000"),
        ("wide", "R at widths 10^6", "ours at widths 2 and 1", "0.67"),
    ):
        show(
            work,
            *per_call(partial(_pattern_calls, kind), 21 if kind == "wide" else 3),
            peer,
            target,
        )
    table = partial(kmn.CoordinateCrystal(D4, 3, r=2).energy_array, dtype=np.int8)
    megabytes = peak_megabytes(table, int)
    print(f"  the int8 table of B^{{2,3}}, of {2254**2 / 10**6:.1f} MB, takes {megabytes:.1f} MB")
