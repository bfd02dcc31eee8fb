"""Sums over tensor products, and automata."""

from __future__ import annotations

from functools import partial
from random import Random
from typing import Any

from sage.all import Integer, RiggedConfigurations, SolitonCellularAutomata, crystals
from sage.libs.symmetrica.all import hall_littlewood

import sage_kmn as kmn
from benchmarks.measure import at_scale, cold, in_fresh_process, peak_megabytes, show
from sage_kmn import dropins

D4, A3, TINY = ["D", 4, 1], ["A", 3, 1], ["B", 3, 1]


def our_sums(cartan_type: Any, widths: list[int]) -> Any:
    return kmn.one_dimensional_sums(
        [crystals.KirillovReshetikhin(cartan_type, 1, s) for s in widths]
    )


def sage_sums(cartan_type: Any, widths: list[int]) -> Any:
    configurations = RiggedConfigurations(cartan_type, [[1, s] for s in widths])
    return configurations.fermionic_formula(only_highest_weight=True)


def sums() -> None:
    peer, tiny = "fermionic_formula(only_highest_weight=True)", (TINY, [1, 2])
    for work, widths, target in (
        ("3 copies of B^{1,2}", [2] * 3, "1"),
        ("widths 5, 4, 3, 2, 1", [5, 4, 3, 2, 1], "50"),
    ):
        ours, sage = (
            at_scale(our_sums, (D4, widths), tiny, 5),
            at_scale(sage_sums, (D4, widths), tiny),
        )
        show(f"sums of {work}", ours, sage, peer, target)
    ours = at_scale(our_sums, (D4, [2] * 16), (TINY, [1] * 8))
    show(
        "sums of 16 copies of B^{1,2}",
        ours,
        at_scale(sage_sums, (D4, [2] * 6), tiny),
        "the same, on 6 copies",
    )
    for widths in (
        [*range(7, 0, -1)],
        [4, 4, 3, 3, 2, 2, 1, 1],
        [2] * 5 + [1] * 8,
        [*range(8, 0, -1)],
    ):
        ours, sage = (
            at_scale(our_sums, (["A", len(widths) - 1, 1], widths), (A3, [2, 1]), 5),
            at_scale(hall_littlewood, [widths], [[2, 1]], 3),
        )
        work = f"Kostka-Foulkes, content {''.join(map(str, widths))}"
        show(work, ours, sage, "Symmetrica's hall_littlewood", "15" if widths[0] == 8 else "6")


def _state(cartan_type: Any, sites: int) -> list[int]:
    """A third of the sites hold a letter other than the vacuum."""
    letter, n, _ = cartan_type
    others = range(2, n + 2) if letter == "A" else [*range(2, n + 1), *range(-n, 0)]
    random = Random(0)
    return [random.choice(others) if random.random() < 1 / 3 else 1 for _ in range(sites)]


def _evolved(kind: Any, state: Any, cartan_type: Any, capacity: int | None, steps: int) -> Any:
    automaton = kind(state, cartan_type, len(state[0]))
    automaton.evolve(capacity, number=steps)
    return automaton


def automata() -> None:
    def seconds(kind: Any, cartan_type: Any, sites: int, *arguments: Any, runs: int = 1) -> float:
        state = [[Integer(letter)] for letter in _state(cartan_type, sites)]
        tiny = [[Integer(1)], [Integer(2)]], TINY, 1, 1
        return at_scale(partial(_evolved, kind), (state, cartan_type, *arguments), tiny, runs)

    ours, sages, peer = (
        dropins.SolitonCellularAutomata,
        SolitonCellularAutomata,
        "SolitonCellularAutomata",
    )
    times = seconds(ours, D4, 200, 3, 5, runs=9), seconds(sages, D4, 200, 3, 5)
    show("5 steps of 200 sites, capacity 3", *times, peer, "100")
    cells, random = crystals.KirillovReshetikhin(D4, 2, 1, model="KR").list(), Random(0)
    columns = [random.choice(cells) if random.random() < 1 / 3 else (2, 1) for _ in range(100)]
    state = [[Integer(getattr(letter, "value", letter)) for letter in cell] for cell in columns]
    tiny = [[Integer(3), Integer(1)]], TINY, 1, 1
    capacities = (3, "3"), (None, "default")
    for capacity, name in capacities:
        times = (
            at_scale(partial(_evolved, kind), (state, D4, capacity, 5), tiny, runs)
            for kind, runs in ((ours, 5), (sages, 1))
        )
        show(f"5 steps of 100 cells B^{{2,1}}, capacity {name}", *times, peer, "150")
    for capacity, name in capacities:
        times = seconds(ours, A3, 10**5, capacity, 100), seconds(sages, A3, 200, capacity, 20)
        show(
            f"100 steps of 10^5 sites, A_3^(1), capacity {name}",
            *times,
            "the same, 20 steps of 200",
            "1",
        )
    times = (seconds(ours, D4, 10**4, capacity, 20, runs=3) for capacity in (10**20, 3))
    show("20 steps of 10^4 sites, capacity 10^20", *times, "ours at capacity 3")


def solitons() -> None:
    def made(sites: int) -> Any:
        return dropins.SolitonCellularAutomata(_state(A3, sites), A3)

    def steps(name: str, sites: int, number: int) -> None:
        getattr(made(sites), name)(number=number)

    def ring_steps(name: str, sites: int) -> None:
        getattr(dropins.PeriodicSolitonCellularAutomata(_state(A3, sites), A3), name)(3, number=20)

    names = "evolve_back", "evolve"
    times = (at_scale(partial(steps, name), (10**5, 50), (9, 1), 5) for name in names)
    show("50 steps back, 10^5 sites, A_3^(1)", *times, "ours forward", "0.67")
    times = (at_scale(partial(ring_steps, name), [10**4], [9], 5) for name in names)
    show("20 steps back on a ring of 10^4", *times, "ours forward", "0.67")

    def needed_steps(sites: int) -> None:
        S = made(sites)
        for _ in range(0, time, 100):
            S.evolve(number=100)
            S._states.entries[:-1] = []  # keep the memory down
            S._evolutions, S._initial_carrier.entries = [], []

    found = in_fresh_process(lambda: [(s.length, s.phase) for s in made(10**4).solitons()])
    # By then the foremost soliton of each length is behind the hindmost of the next.
    time = max((a + j - b) // (k - j) for (j, a), (k, b) in zip(found, found[1:]) if k > j)
    ours = at_scale(lambda sites: made(sites).solitons(), [10**4], [9])
    show(
        "solitons() of 10^4 sites",
        ours,
        cold(partial(needed_steps, 10**4)),
        f"its {time:,} steps",
        "1",
    )
    megabytes = peak_megabytes(lambda: made(10**4).solitons(), lambda: made(9).solitons())
    print(f"  its memory: {megabytes:.1f} MB")
