"""Every drop-in beside Sage's own call, on the first call and on a repeated one."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from random import Random
from typing import Any

import sage.all as sages
from sage.all import Integer, KostkaFoulkesPolynomial, Partition, RiggedConfigurations, tensor

import sage_kmn as kmn
from benchmarks.characters import sage_weight
from benchmarks.measure import Work, in_fresh_process, readable, timed
from benchmarks.pairs import KR
from sage_kmn import dropins

#: Builds the input off the clock, and returns our work or Sage's.
Case = Callable[[bool], Work]
FREE_SECONDS = 0.005


def on_pairs(name: str, inputs: str, ct: Any, first: Any, second: Any, ours: bool) -> Work:
    K, K2, random = KR(ct, *first), KR(ct, *second), Random(0)
    T = tensor([K, K2])
    if inputs == "all":
        tensors = [T(*pair) for pair in product(K, K2)]
    else:
        tops = (max(L.module_generators, key=lambda b: b.phi(b.parent().r())) for L in (K, K2))
        tensors = [T(*tops)]
        for _ in range(3):
            x = tensors[-1]
            tensors.append(x.f(random.choice([i for i in K.index_set()[1:] if x.phi(i)])))

    def work() -> list[Any]:
        function = getattr(kmn, name)(K, K2) if ours else getattr(K, name)(K2)
        return [function(x) for x in tensors]

    return work


def energies(ct: Any, shapes: list[Any], ours: bool) -> Work:
    factors, random = [KR(ct, *shape) for shape in shapes], Random(0)
    elements = factors[0].list()
    if shapes[1:]:
        elements = [tensor(factors)(*(random.choice(K.list()) for K in factors)) for _ in range(9)]
    energy = kmn.energy_function
    if ours:
        return lambda: [energy(b) for b in elements]
    return lambda: [b.energy_function() for b in elements]


def sums(whole: bool, ct: Any, shapes: list[Any], ours: bool) -> Work:
    if whole:
        T = tensor([KR(ct, *shape) for shape in shapes])
        own = partial(kmn.one_dimensional_configuration_sum, T)
        return own if ours else T.one_dimensional_configuration_sum
    if ours:
        return lambda: kmn.one_dimensional_sums(RiggedConfigurations(ct, shapes))
    return lambda: RiggedConfigurations(ct, shapes).fermionic_formula(only_highest_weight=True)


def kostka(shape: list[int], content: list[int], ours: bool) -> Work:
    RC, weight = (
        RiggedConfigurations(["A", len(shape) - 1, 1], [[1, s] for s in content]),
        Partition(shape),
    )
    if ours:
        return lambda: kmn.one_dimensional_sums(RC, weight=weight)
    return lambda: KostkaFoulkesPolynomial(shape, content)


def representation(name: str, ct: Any, weight: list[int], ours: bool) -> Work:
    top, kind = sage_weight(ct, weight), (dropins if ours else sages).IntegrableRepresentation
    offsets = list(product(map(Integer, range(4)), repeat=3))
    roots = top.parent().simple_roots()
    weights = [top - sum(c * roots[i] for i, c in enumerate(n)) for n in offsets[::4]]
    calls = {"m": [(n,) for n in offsets] * 100, "dominant_maximal_weights": [()] * 10}
    arguments = {**calls, "strings": [(3,)]}.get(name, [(mu,) for mu in weights])

    def work() -> list[Any]:
        method = getattr(kind(top), name)
        return [method(*given) for given in arguments]

    return work


def automaton(name: str, state: Any, ct: Any, r: int, steps: int, ours: bool) -> Work:
    kind = getattr(dropins if ours else sages, name + "SolitonCellularAutomata")
    cells = state if isinstance(state, str) else [list(map(Integer, cell)) for cell in state]

    def work() -> None:
        S = kind(cells, ct, r)
        for _ in range(steps):
            S.evolve(2)

    return work


def cases() -> Iterator[partial[Work]]:
    A2, D4, E6, H, R = ["A", 2, 1], ["D", 4, 1], ["E", 6, 1], "local_energy_function", "R_matrix"
    for name in (H, R):
        for case in (
            (["A", 5, 1], (3, 2), (2, 2)),
            (["A", 9, 1], (5, 3), (4, 2)),
            (["A", 14, 1], (7, 2), (6, 2)),
            (["A", 30, 1], (15, 2), (14, 2)),
            (["D", 8, 1], (1, 3), (1, 2)),
            (["D", 40, 1], (1, 3), (1, 2)),
            (["D", 8, 1], (4, 3), (3, 2)),
            (D4, (2, 20), (4, 3)),
            (["C", 5, 1], (5, 6), (2, 2)),
            (E6, (1, 2), (6, 2)),
        ):
            yield partial(on_pairs, name, "top", *case)
        yield partial(on_pairs, name, "all", ["A", 1, 1], (1, 1), (1, 2))
        yield partial(on_pairs, name, "all", ["B", 2, 1], (2, 1), (1, 1))
    for n in (4, 5, 6):
        yield partial(on_pairs, H, "all", ["D", n, 1], (n, 1), (n - 1, 1))
    yield partial(on_pairs, H, "all", E6, (1, 1), (6, 1))
    yield partial(on_pairs, H, "all", D4, (2, 1), (2, 1))
    for ct, shapes in (
        (D4, [(2, 1)]),
        (E6, [(1, 1)]),
        (A2, [(1, 2)]),
        (A2, [(1, 1), (2, 1)]),
        (D4, [(4, 1), (3, 1), (2, 1)]),
        (E6, [(1, 1), (6, 1)]),
    ):
        yield partial(energies, ct, shapes)
    for ct, shapes in (
        (A2, [(1, 1), (1, 1)]),
        (["D", 6, 1], [(6, 3), (5, 2)]),
        (["G", 2, 1], [(2, 2)]),
        (["A", 12, 1], [(6, 2), (5, 1)]),
        (["E", 7, 1], [(7, 2), (7, 1)]),
        (["A", 1, 1], [(1, 60), (1, 40)]),
    ):
        yield partial(sums, False, ct, shapes)
    yield partial(sums, True, ["A", 1, 1], [(1, 1), (1, 1)])
    for shape, content in (([2] + [1] * 28, [1] * 30), ([2, 1], [1] * 3), ([6, 4, 2], [2] * 6)):
        yield partial(kostka, shape, content)
    for name in ("m", "mult", "from_weight", "modular_characteristic", "strings"):
        yield partial(representation, name, A2, [1, 1, 0])
    yield partial(representation, "dominant_maximal_weights", A2, [2, 1, 0])
    for name, steps in product(("", "Periodic"), (0, 2)):
        yield partial(automaton, name, "..2", 2, 1, steps)
        yield partial(automaton, name, [[2, 1], [2, 1], [3, 1]], D4, 2, steps)


def _seconds(case: Case, ours: bool) -> tuple[float, float]:
    def once() -> tuple[float, float]:
        tiny = ["B", 4, 1]  # loads the code
        for other in (
            on_pairs("local_energy_function", "top", tiny, (2, 1), (1, 1), ours),
            sums(False, tiny, [(1, 1)] * 2, ours),
            representation("strings", ["A", 3, 1], [1, 0, 0, 0], ours),
            automaton("Periodic", ".3", 4, 1, 1, ours),
        ):
            other()
        work = case(ours)
        gc.collect()
        first = timed(work)
        return first, min(timed(work) for _ in range(3 if first > 1 else 25))

    first, repeated = zip(*(in_fresh_process(once) for _ in range(2)))
    return min(first), min(repeated)


def never_slower() -> None:
    """Print our time over Sage's. A first call of under 5 ms counts as free."""
    print(f"\n{'first':>9}{'ours':>10}{'repeated':>10}{'ours':>10}  our time over Sage's")
    worst_first = worst_repeated = 0.0
    for case in cases():
        (first, repeated), (sages_first, sages_repeated) = (
            _seconds(case, o) for o in (True, False)
        )
        worst_first = max(worst_first, first / sages_first * (first > FREE_SECONDS))
        worst_repeated = max(worst_repeated, repeated / sages_repeated)
        print(
            f"{first / sages_first:>9.2f}{readable(first):>10}{repeated / sages_repeated:>10.2f}"
            f"{readable(repeated):>10}  {case.func.__name__} {str(case.args)[1:-1][:70]}",
            flush=True,
        )
    print(f"worst first call over 5 ms: {worst_first:.2f} (target 1)")
    print(f"worst repeated call: {worst_repeated:.2f} (target 1.2)")
