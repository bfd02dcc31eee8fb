"""The closed forms of the exceptional types."""

from __future__ import annotations

from functools import partial
from random import Random
from typing import Any

import numpy as np
from sage.all import crystals, tensor

import sage_kmn as kmn
from benchmarks.measure import at_scale, cold, peak_megabytes, per_call, readable, show
from benchmarks.pairs import TINY, our_table, sage_table

E6, F4 = ["E", 6, 1], ["F", 4, 1]


def _paths_table(cartan_type: Any) -> list[Any]:
    L = crystals.KirillovReshetikhin(cartan_type, 1, 1, model="LSPaths")
    H, T = L.local_energy_function(L), tensor([L, L])
    return [H(T(a, b)) for a in L.list() for b in L.list()]


def _e6_calls() -> Any:
    B, B2, random = kmn.CoordinateCrystal(E6, 2), kmn.CoordinateCrystal(E6, 1), Random(0)
    pairs = [(random.choice(B), random.choice(B2)) for _ in range(100)]
    psi, psi2, R = B.isomorphism(), B2.isomorphism(), B.R_matrix(B2)
    peer, T = psi.codomain().R_matrix(psi2.codomain()), tensor([B, B2])
    ours = [T(*pair) for pair in pairs]
    new = iter([peer.domain()(psi(a), psi2(b)) for a, b in pairs])  # Sage remembers a pair.
    return lambda: [R(x) for x in ours], 100, lambda: [peer(next(new)) for _ in range(4)], 4


def _e8_calls(width: int, count: int = 30) -> Any:
    B, B2 = (kmn.PerfectCrystal("E8~", s) for s in (width, width + 1))
    R, random = B.R_matrix(B2), Random(0)
    pairs = [
        [C._adapter.element(C._crystal.elements.scattered(random)) for C in (B, B2)]
        for _ in range(count)
    ]
    return lambda: [R(*pair) for pair in pairs], count


def exceptional() -> None:
    table, search = partial(our_table, "energy_array"), "local_energy_function"
    sizes = (E6, 1, 2), (TINY, 2, 1)
    times = at_scale(table, *sizes, 9), at_scale(sage_table, *sizes)
    show("energy_array of B^{1,2} in E_6^(1)", *times, search, "500")
    show("R on B^{1,2} (x) B^{1,1} there", *per_call(_e6_calls, 3), "R_matrix, new pairs", "1,000")
    times = at_scale(table, (F4, 1, 1), sizes[1], 9), at_scale(_paths_table, [F4], [TINY])
    show("energy_array of B^{1,1} in F_4^(1)", *times, f"{search} on LS paths", "100")
    times = per_call(lambda: (*_e8_calls(10**6), *_e8_calls(2)))
    show("R in E_8^(1) at width 10^6", *times, "ours at width 2", "0.67")
    first, ten = (cold(lambda k=k: _e8_calls(10**6, k)[0]()) for k in (1, 10))
    print(f"  the first value: {readable(first)}; ten, with the recording: {readable(ten)}")
    work = partial(kmn.PerfectCrystal(E6, 2, r=2).energy_array, dtype=np.int8)
    megabytes = peak_megabytes(work, lambda: kmn.PerfectCrystal(E6, 2, r=2)[1])
    print(
        f"  the int8 table of B^{{2,2}} in E_6^(1), of {2509**2 / 10**6:.1f} MB: {megabytes:.1f} MB"
    )
