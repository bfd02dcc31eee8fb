"""The conserved energies of an automaton, and the lengths of its solitons."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from sage.structure.element import parent

from sage_kmn._support.limits import require_memory
from sage_kmn.automata.carrier import Carrier, padded
from sage_kmn.automata.history import History
from sage_kmn.automata.periodic import returning_load
from sage_kmn.models.cartan import read_type
from sage_kmn.models.tableaux import filled_model
from sage_kmn.models.ways import way_of
from sage_kmn.notation.diagrams import Diagram
from sage_kmn.sums.tensors.fermionic import energy_units


def on_arrays(history: History, is_open: bool, capacity: int) -> int:
    affine_type, state = history.affine_type, history.entries[0]
    carrier = Carrier(affine_type.form(capacity, history.cell.r), history.cell, state)
    if is_open:
        return carrier.energy(carrier.empty, state.cells, is_open)
    cells = padded(state, history.vacuum)
    return carrier.energy(
        returning_load(carrier, history.cell, cells, affine_type.diagram), cells, False
    )


def on_tableaux(state: Any, is_open: bool, capacity: int) -> int:
    affine_type, r = read_type(parent(state).cartan_type()), int(parent(state[0]).r())
    carriers, vacuum = (
        filled_model(affine_type, r, capacity),
        filled_model(affine_type, r, 1).maximal,
    )
    K = carriers.crystal

    def passed(load: Any, cells: Any) -> tuple[Any, int]:
        total = 0
        for b in cells:
            way = way_of(parent(b), K)
            total, load = total + way.energy(b, load), way.r_matrix(b, load)[0]
        return load, total

    for start in [carriers.maximal] if is_open else K:
        load, total = passed(start, list(state)[::-1])
        while is_open and (step := passed(load, [vacuum]))[0] != load:
            load, total = step[0], total + step[1]
        if is_open or load == start:
            return total
    raise ValueError("cannot find solution to time evolution")


def lengths(energy: Callable[[int], int], diagram: Diagram, r: int) -> list[int]:
    """Return the l_i, rising, from the function E(c) = unit * the sum of min(c, l_i)."""
    unit = energy_units(diagram)[r - 1]

    @cache
    def total(capacity: int) -> int:
        try:
            return capacity and energy(capacity)
        except ValueError as error:
            raise ValueError(f"this state has no energy of capacity {capacity}: {error}") from None

    def at_least(length: int) -> int:
        return (total(length) - total(length - 1)) // unit

    beyond = 1
    while at_least(beyond):
        beyond *= 2
    require_memory(8 * at_least(1), "the list of solitons", "take narrower cells")
    found, pending = [], [(1, beyond)]
    while pending:
        low, high = pending.pop()
        if high == low + 1:
            found += [low] * (at_least(low) - at_least(high))
        elif at_least(low) > at_least(high):
            pending += [((low + high) // 2, high), (low, (low + high) // 2)]
    return found
