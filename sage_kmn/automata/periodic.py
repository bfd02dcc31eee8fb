"""Finding a carrier that comes round a ring as it set out."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from sage_kmn._support.limits import readable
from sage_kmn._support.progress import tracked
from sage_kmn.automata.carrier import Carrier
from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.nodes import along, classical
from sage_kmn.kernels.integers import Array, Vector, narrowest_dtype
from sage_kmn.notation.diagrams import Diagram
from sage_kmn.roots.classical import minus

# In exchanges of a load with a cell. Below the first, trying every load costs milliseconds.
_CHEAP_SEARCH = 2 * 10**6
_MAX_SEARCH = 10**9
_MAX_LISTED_LOADS = 2 * 10**6
_FEW_LOADS = 16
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
    """Send all loads round together. They soon forget how they set out, and then merge."""
    starts = loads = carrier.form.elements.columns(narrowest_dtype(0, carrier.form.width))
    places, done = np.arange(starts.shape[1]), 0
    while done < len(cells):
        piece, done = cells[done : 2 * done + 4], 2 * done + 4
        if loads.shape[1] <= _FEW_LOADS:
            loads = np.array([carrier.through(tuple(x), piece)[0] for x in loads.T.tolist()]).T
        else:
            for cell in tracked(piece.tolist(), "periodic carriers"):
                loads = carrier.all_through(loads, tuple(cell))
        loads, merged = _distinct(loads)
        places = merged[places]
    return list(map(tuple, starts[:, (loads[:, places] == starts).all(axis=0)].T.tolist()))


def _extremal(form: ClosedForm, diagram: Diagram, weight: Vector) -> Vector:
    """Return the extremal element in the Weyl chamber of ``weight``."""
    word = []
    while (least := min(weight[1:])) < 0:
        word.append(weight.index(least, 1))
        weight = minus(weight, least, diagram.simple_roots[word[-1]])
    return along(classical(form.lowering), form.maximal, word[::-1])[0]


def _by_iteration(carrier: Carrier, cells: Array, load: Vector) -> Vector | None:
    seen: set[Vector] = set()
    while load not in seen and len(seen) < _ROUNDS:
        seen.add(before := load)
        if (load := carrier.through(load, cells)[0]) == before:
            return load
    return None


def returning_load(
    carrier: Carrier,
    cell: ClosedForm,
    cells: Array,
    diagram: Diagram,
    choose: Callable[[list[Vector]], Vector] = min,
    may_settle: bool = True,
) -> Vector:
    """Return a load that the ring gives back; if several are found, the one that is chosen."""
    form, size = carrier.form, carrier.form.elements.size
    cost = size * min(len(cells), 4 * form.width + 64)
    if cost > _CHEAP_SEARCH:
        # A large carrier fills up with the column that lies in the direction of the ring's weight.
        sums = cells.sum(axis=0, dtype=object).tolist()
        weight = cell.over(cell.arithmetic, sums[-1]).weight(sums[:-1])
        if load := may_settle and _by_iteration(carrier, cells, _extremal(form, diagram, weight)):
            return load
        if cost > _MAX_SEARCH or size > _MAX_LISTED_LOADS:
            raise ValueError(
                "cannot find solution to time evolution by sending a carrier round and round, and "
                f"{readable(size)} or more carriers are too many to try; take a lower capacity"
            )
    if not (loads := _every_returning(carrier, cells)):
        raise ValueError("cannot find solution to time evolution")
    return choose(loads) if loads[1:] else loads[0]
