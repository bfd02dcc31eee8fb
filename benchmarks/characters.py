"""Characters, products and sums over paths."""

from __future__ import annotations

from functools import partial
from random import Random
from typing import Any

from sage.all import IntegrableRepresentation, RootSystem, crystals

import sage_kmn as kmn
from benchmarks.measure import at_scale, cold, peak_megabytes, readable, show
from sage_kmn import dropins

D4, TINY = ["D", 4, 1], ["B", 3, 1]
PEER = "IntegrableRepresentation"
GRID_TYPES = [
    "A1~",
    "A2~",
    "A4~",
    "B3~",
    "C2~",
    "C3~",
    "D4~",
    "G2~",
    "F4~",
    "E6~",
    "A2^2",
    "A4^2",
    "A5^2",
    "D4^3",
    "E6^2",
]
GRID_CASES, GRID_SECONDS = 90, 5


def sage_weight(cartan_type: Any, coefficients: list[int], space: bool = False) -> Any:
    system = RootSystem(cartan_type)
    lattice = (system.weight_space if space else system.weight_lattice)(extended=True)
    return lattice.sum(m * lattice.fundamental_weight(i) for i, m in enumerate(coefficients))


def answer(kind: Any, method: str, cartan_type: Any, weight: list[int], depth: int) -> Any:
    V = kind(top := sage_weight(cartan_type, weight))
    if method == "mult":
        return V.mult(top - depth * top.parent().null_root())
    return getattr(V, method)(depth=depth)


def _seconds(kind: Any, method: str, *case: Any, runs: int = 1, limit: float = 0) -> float:
    work = partial(answer, kind, method)
    return cold(partial(work, *case), partial(work, TINY, [1, 0, 0, 0], 1), runs, limit)


def characters() -> None:
    low, peers = [1, 1, 0, 0, 0], {}
    for work, method, case, target in (
        ("branch(depth=11), Lambda_0 + Lambda_1", "branch", (D4, low, 11), "100"),
        ("strings(12), Lambda_0 + Lambda_1", "strings", (D4, low, 12), "200"),
        ("strings(2), 2 rho", "strings", (D4, [2] * 5, 2), "10"),
        ("one mult in grade 2, 2 rho", "mult", (D4, [2] * 5, 2), "3"),
        ("strings(3), 1000 Lambda_0 in A_1^(1)", "strings", (["A", 1, 1], [1000, 0], 3), "5"),
        ("strings(4), 2 Lambda_0 in E_8^(1)", "strings", (["E", 8, 1], [2] + [0] * 8, 4), "50"),
    ):
        peers[case[-1]] = sage = _seconds(IntegrableRepresentation, method, *case)
        show(work, _seconds(kmn.AffineCharacter, method, *case, runs=5), sage, PEER, target)
    ours = _seconds(kmn.AffineCharacter, "strings", D4, low, 1000, runs=3)
    show("strings(1000), Lambda_0 + Lambda_1", ours, peers[12], f"{PEER}, depth 12", "2")


def grid() -> None:
    """Seeded cases. Sage is stopped after some seconds, which only understates the ratio."""
    random, ratios = Random(0), []
    for _ in range(GRID_CASES):
        ct = kmn.AffineCharacter(random.choice(GRID_TYPES), "L0").cartan_type()
        weight = [0] * ct.rank()
        for _ in range(random.choice([1, 1, 2, 3, 5, 8])):
            weight[random.randrange(ct.rank())] += 1
        method = random.choice(["strings", "mult", "branch"][: 2 + ct.is_untwisted_affine()])
        case = method, ct, weight, random.choice([1, 2, 3, 5, 8, 12])
        if (sage := _seconds(IntegrableRepresentation, *case, limit=GRID_SECONDS)) > 0.1:
            ours = _seconds(dropins.IntegrableRepresentation, *case, limit=10 * GRID_SECONDS)
            ratios.append((sage / ours, ours, sage, str(case), sage >= GRID_SECONDS))
    finished = [line for line in ratios if not line[-1]]
    _, ours, sage, name, _ = min(finished)
    show(f"worst of {len(finished)} seeded cases over 0.1 s", ours, sage, f"{PEER}, {name}", "1")
    if stopped := [line for line in ratios if line[-1]]:
        _, ours, sage, name, _ = min(stopped)
        show(f"worst of {len(stopped)} where Sage was stopped", ours, sage, f"{PEER}, {name}")


def sum_side(cartan_type: Any, weight: list[int], prec: int) -> Any:
    return kmn.RogersRamanujanIdentity(cartan_type, weight).sum_side(prec)


def identities() -> None:
    def product(cartan_type: Any, weight: list[int], prec: int) -> Any:
        return kmn.RogersRamanujanIdentity(cartan_type, weight).product_side().series(prec)

    def sage_sum(cartan_type: Any, weight: list[int], prec: int) -> Any:
        return crystals.LSPaths(sage_weight(cartan_type, weight, True)).q_dimension(prec=prec)

    weight, tiny, peer = [1, 1, 0, 0, 0], (TINY, [1, 0, 0, 0], 3), "LSPaths.q_dimension, 18 terms"
    sage = at_scale(sage_sum, (D4, weight, 18), tiny)
    show(
        "1,000 terms of the sum side",
        at_scale(sum_side, (D4, weight, 1000), tiny, 3),
        sage,
        peer,
        "1",
    )
    show(
        "10,000 terms of the product",
        at_scale(product, (D4, weight, 10**4), tiny, 3),
        sage,
        peer,
        "5",
    )


def growth() -> None:
    def line(name: str, work: Any, n: int, level: int, size: int) -> None:
        run = partial(work, ["D", n, 1], [level - 1, 1] + [0] * (n - 1), size)
        warm_up = partial(work, TINY, [1, 0, 0, 0], 1)
        seconds, megabytes = readable(cold(run, warm_up)), peak_megabytes(run, warm_up)
        print(f"{name:<10}{n:>5}{level:>6}{size:>6}{seconds:>10}{megabytes:>8.1f} MB", flush=True)

    print("\nGrowth for (level - 1) Lambda_0 + Lambda_1 in D_n^(1): n, level, depth or terms")
    for method in ("branch", "strings"):
        for case in ((4, 2, 10), (4, 2, 40), (8, 2, 10), (4, 6, 10)):
            line(method, partial(answer, kmn.AffineCharacter, method), *case)
    for level, prec in ((2, 100), (2, 1000), (4, 100), (6, 100)):
        line("sum_side", sum_side, 4, level, prec)
