"""Finding a carrier that comes round a ring as it set out."""

from __future__ import annotations

from collections.abc import Callable

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable
from sage_kmn._support.progress import tracked
from sage_kmn.automata.carrier import Carrier
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.kernels.integers import Array, Vector, narrowest_dtype

# Numbers of R-matrices. Below the first, trying every state of the carrier costs milliseconds.
_CHEAP_SEARCH = 2 * 10**6
_MAX_SEARCH = 10**9
_STEPS_OF_A_CHEAP_R = 4000
_MAX_LISTED_STATES = 2 * 10**6
_FEW_STATES = 16
_ROUNDS = 200


def _distinct(columns: Array) -> tuple[Array, Array]:
    """Return the distinct columns, and the place of each column among them."""
    order = np.lexsort(columns)
    ordered = columns[:, order]
    is_new = np.concatenate(([True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)))
    places = np.empty(len(order), np.intp)
    places[order] = np.cumsum(is_new) - 1
    return ordered[:, is_new], places


def _every_returning(carrier: Carrier, cells: Array) -> list[Vector]:
    """Send the carrier round in all its states at once. Many soon coincide, and are merged."""
    starts = carrier_states = carrier.crystal.elements.columns(
        narrowest_dtype(0, carrier.crystal.entry_bound * carrier.crystal.width)
    )
    places, done = np.arange(starts.shape[1]), 0
    while done < len(cells):
        piece, done = cells[done : 2 * done + 4], 2 * done + 4
        if carrier_states.shape[1] <= _FEW_STATES:
            carrier_states = np.array(
                [carrier.through(tuple(x), piece)[0] for x in carrier_states.T.tolist()]
            ).T
        else:
            for cell in tracked(piece.tolist(), "periodic carriers"):
                carrier_states = carrier.all_through(carrier_states, tuple(cell))
        carrier_states, merged = _distinct(carrier_states)
        places = merged[places]
    return list(map(tuple, starts[:, (carrier_states[:, places] == starts).all(axis=0)].T.tolist()))


def _extremal(crystal: KRCrystal, diagram: Diagram, weight: Vector) -> Vector:
    """Return the extremal element in the Weyl chamber of ``weight``."""
    word, _ = diagram.descent([-c for c in weight], crystal.classical_nodes)
    return crystal.directed(upwards=False).raise_along(crystal.maximal, word[::-1])[0]


def _by_iteration(carrier: Carrier, cells: Array, carrier_state: Vector) -> Vector | None:
    seen: set[Vector] = set()
    while carrier_state not in seen and len(seen) < _ROUNDS:
        seen.add(before := carrier_state)
        if (carrier_state := carrier.through(carrier_state, cells)[0]) == before:
            return carrier_state
    return None


def returning_state(
    carrier: Carrier,
    cell: KRCrystal,
    cells: Array,
    diagram: Diagram,
    choose: Callable[[list[Vector]], Vector] = min,
    may_settle: bool = True,
) -> Vector:
    """Return a state in which the carrier comes round; among several, ``choose`` picks one."""
    crystal, size = carrier.crystal, carrier.crystal.elements.size
    cost = size * min(len(cells), 4 * crystal.width + 64)
    if cost * max(1, crystal.cost(cell) // _STEPS_OF_A_CHEAP_R) > _CHEAP_SEARCH:
        # A large carrier fills up with the column that lies in the direction of the ring's weight.
        sums = cells.sum(axis=0, dtype=object).tolist()
        weight = cell.over(cell.arithmetic, sums[-1]).weight(sums[:-1])
        if carrier_state := may_settle and _by_iteration(
            carrier, cells, _extremal(crystal, diagram, weight)
        ):
            return carrier_state
        if cost > _MAX_SEARCH or size > _MAX_LISTED_STATES:
            raise ValueError(
                "cannot find solution to time evolution by sending a carrier round and round, and "
                f"{readable(size)} or more carriers are too many to try; take a lower capacity"
            )
    if not (carrier_states := _every_returning(carrier, cells)):
        raise ValueError("cannot find solution to time evolution")
    return choose(carrier_states) if carrier_states[1:] else carrier_states[0]
