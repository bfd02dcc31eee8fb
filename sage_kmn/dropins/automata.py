"""Our versions of the methods of Sage's automata."""

from __future__ import annotations

from copy import copy
from typing import Any

from sage.all import ZZ, CartanType, Integer
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableauxElement
from sage.dynamics.cellular_automata.solitons import (
    PeriodicSolitonCellularAutomata,
    SolitonCellularAutomata,
)

from sage_kmn.adapters.cartan import read_type
from sage_kmn.adapters.sage_methods import in_kashiwaras_order
from sage_kmn.adapters.tableaux import filled_adapter
from sage_kmn.automata.carrier import MAX_SAGE_GROWTH, trimmed
from sage_kmn.automata.history import Carriers, History
from sage_kmn.automata.reading import cells_of
from sage_kmn.automata.ring import stepped
from sage_kmn.dropins.patching import PASS, NotCovered, reading_arguments
from sage_kmn.formulas.registry import has_closed_form

_INTEGERS = (int, Integer)


_AUTOMATA = (SolitonCellularAutomata, PeriodicSolitonCellularAutomata)


def _is_word(cell: Any) -> bool:
    return type(cell) is list and all(isinstance(letter, _INTEGERS) for letter in cell)


def begin(S: Any, initial_state: Any, cartan_type: Any = 2, vacuum: Any = 1) -> Any:
    if type(S) not in _AUTOMATA or not isinstance(vacuum, _INTEGERS) or in_kashiwaras_order():
        raise NotCovered
    is_listed = type(initial_state) is list and all(map(_is_word, initial_state))
    if not (is_listed or isinstance(initial_state, str)):
        raise NotCovered
    given_type = CartanType(["A", cartan_type - 1, 1] if cartan_type in ZZ else cartan_type)
    affine_type, r = read_type(given_type), int(vacuum)
    with reading_arguments():
        history, carriers = History(affine_type, r, []), Carriers(affine_type)
        history.append(trimmed(cells := cells_of(initial_state, affine_type, r), history.vacuum))
    history.pickles_as_list = carriers.pickles_as_list = True
    if not len(cells):
        raise NotCovered
    S._vacuum_elt = filled_adapter(affine_type, r, 1).maximal
    S._cartan_type, S._vacuum, S._nballs = given_type, vacuum, len(cells)
    S._states, S._evolutions, S._initial_carrier = history, [], carriers
    return None


def evolve(
    S: Any, carrier_capacity: Any = None, carrier_index: Any = None, number: Any = None
) -> Any:
    capacity = S._nballs if carrier_capacity is None else carrier_capacity
    r = S._vacuum if carrier_index is None else carrier_index
    if number is not None or isinstance(capacity, (list, tuple)) or isinstance(r, (list, tuple)):
        return PASS  # Sage's loop comes back for each step.
    is_plain = isinstance(capacity, _INTEGERS) and isinstance(r, _INTEGERS) and min(capacity, r) > 0
    if type(S) not in _AUTOMATA or not is_plain or in_kashiwaras_order():
        raise NotCovered
    if not (is_lazy := isinstance(history := S._states, History)):
        if not all(isinstance(cell, KirillovReshetikhinTableauxElement) for cell in history[-1]):
            raise NotCovered  # Sage builds a state from anything, and fails here.
        with reading_arguments():
            history = History(S._cartan_type, int(S._vacuum), [])
            history.append(S._states[-1])
    if not has_closed_form(history.affine_type, int(r)):
        raise NotCovered
    is_open = type(S) is SolitonCellularAutomata
    if is_open and capacity > max(MAX_SAGE_GROWTH, history.entries[-1].sites):
        raise NotCovered
    states, carriers = stepped(S._cartan_type, history, is_open, int(r), int(capacity))
    state, carrier = (
        (states.entries[1], carriers.entries[0]) if is_lazy else (states[1], carriers[0])
    )
    S._states.append(state)
    S._initial_carrier.append(carrier)
    S._evolutions.append((r, capacity))
    return None


def copy_for_sage(S: Any) -> Any:
    """Return an automaton of Sage's own tableaux that is where ``S`` is."""
    other = copy(S)
    if vars(S):
        other._states, other._evolutions, other._initial_carrier = [S._states[-1]], [], []
    return other


def last_step(S: Any) -> Any:
    return S._states[-1], list(S._initial_carrier[-1:]), S._vacuum_elt
