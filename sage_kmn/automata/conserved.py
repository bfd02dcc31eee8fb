"""The conserved energies of an automaton, and the lengths of its solitons."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from sage.structure.element import parent

from sage_kmn._support.limits import require_memory
from sage_kmn.adapters.algorithms import algorithm_for
from sage_kmn.adapters.cartan import read_type
from sage_kmn.adapters.tableaux import filled_adapter
from sage_kmn.automata.carrier import Carrier, State, padded
from sage_kmn.automata.history import History
from sage_kmn.automata.periodic import returning_state
from sage_kmn.automata.reading import is_in_coordinates
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.formulas.registry import has_closed_form, kr_crystal
from sage_kmn.sums.fermionic import energy_units


def energy(states: Any, time: int, is_open: bool, r: int, capacity: int) -> int:
    """Return the sum of the local energies that a carrier in B^{r,capacity} meets at some time."""
    if isinstance(states, History) and has_closed_form(states.affine_type, r):
        return _on_arrays(states, states.entries[time], is_open, r, capacity)
    if isinstance(states, History) and is_in_coordinates(states.tableau(states.vacuum)):
        kr_crystal(states.affine_type, r, capacity)  # says which nodes there are
    return _on_tableaux(states[time], is_open, r, capacity)


def _on_arrays(history: History, state: State, is_open: bool, r: int, capacity: int) -> int:
    affine_type = history.affine_type
    carrier = Carrier(kr_crystal(affine_type, r, capacity), history.cell, state)
    if is_open:
        return carrier.energy(carrier.empty, state.cells, is_open)
    cells = padded(state, history.vacuum)
    return carrier.energy(
        returning_state(carrier, history.cell, cells, affine_type.diagram), cells, False
    )


def _on_tableaux(state: Any, is_open: bool, r: int, capacity: int) -> int:
    affine_type = read_type(parent(state).cartan_type())
    carriers = filled_adapter(affine_type, r, capacity)
    vacuum = filled_adapter(affine_type, int(parent(state[0]).r()), 1).maximal
    K = carriers.parent

    def passed(carrier_state: Any, cells: Any) -> tuple[Any, int]:
        total = 0
        for b in cells:
            algorithm = algorithm_for(parent(b), K)
            total, carrier_state = (
                total + algorithm.energy(b, carrier_state),
                algorithm.r_matrix(b, carrier_state)[0],
            )
        return carrier_state, total

    for start in [carriers.maximal] if is_open else K:
        carrier_state, total = passed(start, list(state)[::-1])
        while is_open and (step := passed(carrier_state, [vacuum]))[0] != carrier_state:
            carrier_state, total = step[0], total + step[1]
        if is_open or carrier_state == start:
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
