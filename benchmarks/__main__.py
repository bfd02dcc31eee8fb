"""``python -m benchmarks [section ...]``: each line is a ratio measured in this one run."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sage.all import IntegrableRepresentation, RootSystem, crystals, set_random_seed, tensor
from sage.version import version

import sage_kmn as kmn
from benchmarks.measure import Work, alternating, cold, in_fresh_process, peak_megabytes, readable

D4, TINY = ["D", 4, 1], ["B", 3, 1]


def show(work: str, ours: float, peer: float, target: str = "") -> None:
    ratio = f"{peer / ours:,.{0 if peer > 100 * ours else 2}f}"
    print(f"{work:<52}{readable(ours):>10}{readable(peer):>10}{ratio:>9}  {target}", flush=True)


def sage_weight(cartan_type: Any, coefficients: list[int], space: bool = False) -> Any:
    system = RootSystem(cartan_type)
    lattice = (system.weight_space if space else system.weight_lattice)(extended=True)
    return lattice.sum(m * lattice.fundamental_weight(i) for i, m in enumerate(coefficients))


def at_scale(work: Callable[..., Any], *arguments: Any, runs: int = 1) -> float:
    """Time ``work(type, ...)`` in D_4^(1), once a tiny case of another type has loaded its code."""
    *real, tiny = arguments
    return cold(partial(work, D4, *real), partial(work, TINY, *tiny), runs)


def sage_table(cartan_type: Any, s: int) -> list[Any]:
    K = crystals.KirillovReshetikhin(cartan_type, 1, s)
    H, T = K.local_energy_function(K), tensor([K, K])
    return [H(T(a, b)) for a in K.list() for b in K.list()]


def one_value() -> tuple[float, float]:
    B, calls = kmn.PerfectCrystal(D4, 4), range(10_000)
    K, b1, b2 = B.kirillov_reshetikhin_crystal(), B[50], B[200]
    H, x = K.local_energy_function(K), tensor([K, K])(*map(B.isomorphism(), (b2, b1)))
    H(x)
    times = alternating(
        lambda: [B.energy(b1, b2) for _ in calls], lambda: [H(x) for _ in calls], 51
    )
    return times[0] / len(calls), times[1] / len(calls)


def energy() -> None:
    sage = at_scale(sage_table, 4, [1])
    for method in ("energy_array", "energy_matrix"):
        ours = at_scale(
            lambda t, s, m=method: getattr(kmn.PerfectCrystal(t, s), m)(), 4, [1], runs=9
        )
        show(f"{method}, level 4, with the crystal", ours, sage, "1,000")
    show("one value, asked again", *in_fresh_process(one_value), "1.5")
    table = partial(kmn.PerfectCrystal(D4, 10).energy_array, dtype=np.int8)
    fill = partial(np.full, (13013, 13013), 1, np.int8)
    times = in_fresh_process(partial(alternating, table, fill, 21))
    show("int8 table, level 10 (peer: numpy.full)", *times, "0.25")
    print(f"  memory beyond its 169 MB: {peak_megabytes(table, int) - 13013**2 / 10**6:.1f} MB")


def r_matrix_calls(cartan_type: Any, s: int) -> Work:
    set_random_seed(0)
    B, B2 = kmn.CoordinateCrystal(cartan_type, s), kmn.CoordinateCrystal(cartan_type, s // 2 + 1)
    R = B.R_matrix(B2)
    pairs = [R.domain()(B.random_element(), B2.random_element()) for _ in range(100)]
    return lambda: list(map(R, pairs))


def tensors() -> None:
    def rows(cartan_type: Any, s: int, copies: int) -> list[Any]:
        return [crystals.KirillovReshetikhin(cartan_type, 1, s)] * copies

    sage = at_scale(lambda *a: tensor(rows(*a)).one_dimensional_configuration_sum(), 2, 3, [1, 2])
    ours = at_scale(
        lambda *a: kmn.one_dimensional_configuration_sum(rows(*a)), 2, 3, [1, 2], runs=5
    )
    show("configuration sum, 3 copies of B^{1,2}", ours, sage, "100")
    ours = at_scale(lambda *a: kmn.one_dimensional_sums(rows(*a)), 2, 16, [1, 2])
    show("sums of 16 copies (peer: Sage on 3)", ours, sage, "1")
    base = r_matrix_calls(["D", 10, 1], 10)
    for n, s, name in ((10, 10**6, "10^6"), (10, 10**20, "10^20"), (100, 10, "10")):
        times = in_fresh_process(partial(alternating, r_matrix_calls(["D", n, 1], s), base, 21))
        work = f"R, rank {n}, width {name} (peer: rank 10, width 10)"
        show(work, times[0] / 100, times[1] / 100, "about 1" if n == 10 else "0.1")


def our_character(method: str, cartan_type: Any, weight: list[int], depth: int) -> Any:
    return getattr(kmn.AffineCharacter(cartan_type, weight), method)(depth=depth)


def sage_character(method: str, cartan_type: Any, weight: list[int], depth: int) -> Any:
    return getattr(IntegrableRepresentation(sage_weight(cartan_type, weight)), method)(depth=depth)


def characters() -> None:
    weight, tiny = [1, 1, 0, 0, 0], [[1, 0, 0, 0], 1]
    for method, depth, target in (("branch", 11, "100"), ("strings", 12, "10")):
        ours = at_scale(partial(our_character, method), weight, depth, tiny, runs=9)
        sage = at_scale(partial(sage_character, method), weight, depth, tiny)
        show(f"{method}(depth={depth}), Lambda_0 + Lambda_1", ours, sage, target)
        ours = cold(partial(our_character, method, D4, weight, depth), runs=5)
        sage = cold(partial(sage_character, method, D4, weight, depth))
        show("  as the first call of a process", ours, sage)
    for level, weight, depth in ((8, [8, 0, 0, 0, 0], 2), (8, [2, 1, 2, 1, 0], 2)):
        ours = at_scale(partial(our_character, "strings"), weight, depth, tiny)
        sage = at_scale(partial(sage_character, "strings"), weight, depth, tiny)
        show(f"strings(depth={depth}), level {level}, {weight}", ours, sage)

    def near_top(make: Any, cartan_type: Any, m: int) -> Any:
        top = sage_weight(cartan_type, [m] * (cartan_type[1] + 1))
        return make(top).mult(top - 2 * top.parent().null_root())

    for m in (1, 2):
        ours = at_scale(partial(near_top, kmn.AffineCharacter), m, [1])
        sage = at_scale(partial(near_top, IntegrableRepresentation), m, [1])
        show(f"one mult in grade 2, {m} rho (level {6 * m})", ours, sage)


def sum_side(cartan_type: Any, weight: list[int], prec: int) -> Any:
    return kmn.RogersRamanujanIdentity(cartan_type, weight).sum_side(prec)


def identities() -> None:
    def sage_sum(cartan_type: Any, weight: list[int], prec: int) -> Any:
        return crystals.LSPaths(sage_weight(cartan_type, weight, True)).q_dimension(prec=prec)

    weight, tiny = [1, 1, 0, 0, 0], [[1, 0, 0, 0], 3]
    ours, sage = (
        at_scale(sum_side, weight, 1000, tiny, runs=3),
        at_scale(sage_sum, weight, 18, tiny),
    )
    show("1,000 terms of the sum side (peer: Sage on 18)", ours, sage, "1")


def growth() -> None:
    def line(name: str, work: Callable[..., Any], n: int, level: int, size: int) -> None:
        run = partial(work, ["D", n, 1], [level - 1, 1] + [0] * (n - 1), size)
        warm_up = partial(work, TINY, [1, 0, 0, 0], 1)
        seconds, megabytes = readable(cold(run, warm_up)), peak_megabytes(run, warm_up)
        print(f"{name:<10}{n:>5}{level:>6}{size:>6}{seconds:>10}{megabytes:>8.1f} MB", flush=True)

    print("\nGrowth for (level - 1) Lambda_0 + Lambda_1 in D_n^(1): n, level, depth or terms")
    for method in ("branch", "strings"):
        for case in (
            (4, 2, 10),
            (4, 2, 20),
            (4, 2, 40),
            (6, 2, 10),
            (8, 2, 10),
            (4, 4, 10),
            (4, 6, 10),
        ):
            line(method, partial(our_character, method), *case)
    for level, prec in ((2, 100), (2, 300), (2, 1000), (1, 100), (3, 100), (4, 100), (6, 100)):
        line("sum_side", sum_side, 4, level, prec)


def importing() -> None:
    code = (
        "from time import perf_counter as t; a = t(); import sage.all; b = t(); import sage_kmn; "
        "c = t(); from sage_kmn import *; print(b - a, c - b, t() - b)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code]).split() for _ in range(7)]
    sage, plain, star = np.median(np.array(runs, float), axis=0)
    show("import sage_kmn (peer: sage.all)", plain, sage, "5")
    show("from sage_kmn import * (peer: sage.all)", star, sage, "5")


SECTIONS = {f.__name__: f for f in (energy, tensors, characters, identities, importing, growth)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {', '.join(unknown)}; there are {', '.join(SECTIONS)}")
    for name in kmn.__all__:  # imported once, off the clock
        getattr(kmn, name)
    print(f"Sage {version}, NumPy {np.__version__}; type D_4^(1) unless said")
    print(f"{'work':<52}{'ours':>10}{'peer':>10}{'ratio':>9}  target (at least)")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
