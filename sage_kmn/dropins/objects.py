"""What stands in for the methods of Sage's representations and automata."""

from __future__ import annotations

from copy import copy
from functools import lru_cache
from typing import Any
from weakref import WeakSet

from sage.all import ZZ, CartanType, Integer, Modules
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableauxElement
from sage.combinat.root_system.integrable_representations import IntegrableRepresentation
from sage.dynamics.cellular_automata.solitons import (
    PeriodicSolitonCellularAutomata,
    SolitonCellularAutomata,
)
from sage.structure.category_object import CategoryObject
from sage.structure.element import parent

from sage_kmn.automata.carrier import MAX_SAGES_GROWTH, trimmed
from sage_kmn.automata.history import Carriers, History
from sage_kmn.automata.reading import cells_of
from sage_kmn.automata.solitons import stepped
from sage_kmn.characters import representation
from sage_kmn.dropins.patching import PASS, SAGES_TURN
from sage_kmn.kernels.integers import Vector
from sage_kmn.models.cartan import read_type
from sage_kmn.models.sage_methods import in_kashiwaras_order, sages_own
from sage_kmn.models.tableaux import filled_model
from sage_kmn.roots.classical import minus

_INTEGERS = (int, Integer)

# Representations

#: Sage's constructor lists the roots, which takes longer than most of our answers. So it waits.
unfinished: WeakSet[Any] = WeakSet()


@lru_cache(maxsize=64)
def _twin(V: Any) -> Any:
    """Return our class on the same weight, or raise if Sage's is not to be stood in for."""
    twin = representation.IntegrableRepresentation(V._Lam)
    is_plain = type(V) is IntegrableRepresentation and twin.weight_lattice() is V._P
    if not (is_plain and V._P.is_extended() and twin.level()) or V._P.root_system.dual_side:
        raise LookupError
    if read_type(V._cartan_type).relabelling or V._Lam["delta"]:
        raise LookupError
    return twin


def start(V: Any, Lam: Any) -> Any:
    if type(V) is not IntegrableRepresentation:
        return PASS if isinstance(V, representation.IntegrableRepresentation) else SAGES_TURN
    V._Lam, V._P = Lam, Lam.parent()
    V._cartan_type, V._index_set = V._P.cartan_type(), V._P.index_set()
    _twin(V)
    CategoryObject.__init__(V, base=ZZ, category=Modules(ZZ))
    unfinished.add(V)
    return None


def finish(V: Any) -> None:
    with sages_own():
        IntegrableRepresentation.__init__(V, V._Lam)
    unfinished.discard(V)


def field(V: Any, name: str) -> Any:
    """Serve as ``__getattr__``."""
    if name not in representation.SAGES_FIELDS or V not in unfinished:
        raise AttributeError(f"{type(V).__name__!r} object has no attribute {name!r}")
    finish(V)
    return vars(V)[name]


def _typed(twin: Any, offset: Vector, value: Integer) -> Any:
    """Sage gives Python's integers for what it knows without Freudenthal's formula."""
    is_known = not value or (value == 1 and representation.is_extremal(twin, offset))
    return int(value) if is_known else value


@lru_cache(maxsize=1 << 16)
def m(V: Any, n: Any) -> Any:
    if type(n) is not tuple or not all(isinstance(c, _INTEGERS) for c in n):
        return SAGES_TURN
    return _typed(twin := _twin(V), tuple(map(int, n)), twin.m(n))


def string(V: Any, max_weight: Any, depth: Any = 12) -> Any:
    twin = _twin(V)
    if parent(max_weight) is not V._P or not isinstance(depth, _INTEGERS):
        return SAGES_TURN
    if (offset := representation.offset_of(twin, max_weight)) is None:
        return SAGES_TURN
    marks, values = read_type(V._cartan_type).diagram.marks, twin.string(max_weight, depth)
    return [_typed(twin, minus(offset, -d, marks), value) for d, value in enumerate(values)]


@lru_cache(maxsize=1 << 16)
def _mult(V: Any, mu: Any) -> Any:
    return found if (found := string(V, mu, 1)) is SAGES_TURN else found[0]


def mult(V: Any, mu: Any) -> Any:
    return _mult(V, mu) if parent(mu) is V._P else SAGES_TURN


def maximal_weights(V: Any) -> Any:
    return _twin(V).dominant_maximal_weights()


def strings(V: Any, depth: Any = 12) -> Any:
    if not isinstance(depth, _INTEGERS):
        return SAGES_TURN
    found = _twin(V).strings(depth)
    if top := found[V._Lam]:
        top[0] = int(top[0])
    return found


def branch(
    V: Any, i: Any = None, weyl_character_ring: Any = None, sequence: Any = None, depth: Any = 5
) -> Any:
    ring, twin = weyl_character_ring, _twin(V)
    if ring is None:
        return SAGES_TURN if i or sequence is not None else twin.branch(depth=depth)
    if (not i or V._cartan_type.type() == "A") and ring.cartan_type() != V._cartan_type.classical():
        return SAGES_TURN
    if sequence is None:
        sequence = {j: j + (j < (i or 0)) for j in V._index_set}
    return twin.branch(i, ring, sequence, depth)


# Automata

_AUTOMATA = (SolitonCellularAutomata, PeriodicSolitonCellularAutomata)


def _is_word(cell: Any) -> bool:
    return type(cell) is list and all(isinstance(letter, _INTEGERS) for letter in cell)


def begin(S: Any, initial_state: Any, cartan_type: Any = 2, vacuum: Any = 1) -> Any:
    if type(S) not in _AUTOMATA or not isinstance(vacuum, _INTEGERS) or in_kashiwaras_order():
        return SAGES_TURN
    is_listed = type(initial_state) is list and all(map(_is_word, initial_state))
    if not (is_listed or isinstance(initial_state, str)):
        return SAGES_TURN
    sages_type = CartanType(["A", cartan_type - 1, 1] if cartan_type in ZZ else cartan_type)
    affine_type, r = read_type(sages_type), int(vacuum)
    history = History(affine_type, r, [])
    history.append(trimmed(cells := cells_of(initial_state, affine_type, r), history.vacuum))
    if not len(cells):
        return SAGES_TURN
    S._vacuum_elt = filled_model(affine_type, r, 1).maximal
    S._cartan_type, S._vacuum, S._nballs = sages_type, vacuum, len(cells)
    S._states, S._evolutions, S._initial_carrier = history, [], Carriers(affine_type)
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
        return SAGES_TURN
    if not (is_lazy := isinstance(history := S._states, History)):
        if not all(isinstance(cell, KirillovReshetikhinTableauxElement) for cell in history[-1]):
            return SAGES_TURN  # Sage builds a state from anything, and fails here.
        history = History(S._cartan_type, int(S._vacuum), [])
        history.append(S._states[-1])
    is_open = type(S) is SolitonCellularAutomata
    if is_open and capacity > max(MAX_SAGES_GROWTH, history.entries[-1].sites):
        return SAGES_TURN
    states, carriers = stepped(S._cartan_type, history, is_open, int(r), int(capacity))
    state, carrier = (
        (states.entries[1], carriers.entries[0]) if is_lazy else (states[1], carriers[0])
    )
    S._states.append(state)
    S._initial_carrier.append(carrier)
    S._evolutions.append((r, capacity))
    return None


def shadow(S: Any) -> Any:
    """Return an automaton of Sage's own tableaux that is where ``S`` is."""
    other = copy(S)
    if vars(S):
        other._states, other._evolutions, other._initial_carrier = [S._states[-1]], [], []
    return other


def last_step(S: Any) -> Any:
    return S._states[-1], list(S._initial_carrier[-1:]), S._vacuum_elt
