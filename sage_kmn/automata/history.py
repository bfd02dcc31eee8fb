"""The states and carriers of an automaton, which become Sage's tableaux only when asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableaux
from sage.combinat.rigged_configurations.tensor_product_kr_tableaux import (
    TensorProductOfKirillovReshetikhinTableaux,
)
from sage.structure.element import parent

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.names import stored
from sage_kmn._support.progress import Progress
from sage_kmn.automata.carrier import State, padded, trimmed, vacuum_of
from sage_kmn.automata.reading import cells_of
from sage_kmn.crystals.cartan import read_type, sage_type, stored_type
from sage_kmn.crystals.models import MAX_TABLEAU_BOXES, tableau_model
from sage_kmn.crystals.sage_methods import tensor_element
from sage_kmn.kernels.integers import Vector, exact_array
from sage_kmn.notation.affine_type import AffineType


def tableaux(affine_type: AffineType, r: int, width: int) -> Any:
    layers = affine_type.row(width, r).elements.layers if affine_type.has_closed_form(r) else 1
    if r * width * layers > MAX_TABLEAU_BOXES:
        raise ValueError(
            f"Sage's tableaux of width {readable(width)} are too wide to build; take a lower "
            "capacity, or look at states_array()"
        )
    return KirillovReshetikhinTableaux(sage_type(affine_type), r, width)


def tableau(affine_type: AffineType, r: int, width: int, x: Vector) -> Any:
    return tableau_model(tableaux(affine_type, r, width)).element(x)


def product_of(cells: list[Any]) -> Any:
    """Return the state of these tableaux, as Sage holds it."""
    shapes = [(K.r(), K.s()) for K in map(parent, cells)]
    product = TensorProductOfKirillovReshetikhinTableaux(parent(cells[0]).cartan_type(), shapes)
    return tensor_element(product, cells)


class _Lazy:
    """As much of a list as Sage's methods use. They may also append their own tableaux."""

    def __init__(self, cartan_type: Any, entries: Iterable[Any] = ()) -> None:
        self.affine_type, self.entries = read_type(cartan_type), list(entries)

    def _built(self, entry: Any) -> Any:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: Any) -> Any:
        found = self.entries[index]
        return list(map(self._built, found)) if isinstance(index, slice) else self._built(found)

    def __delitem__(self, index: slice) -> None:
        del self.entries[index]

    def __iter__(self) -> Iterator[Any]:
        return map(self._built, self.entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (list, _Lazy)) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))

    def append(self, entry: Any) -> None:
        self.entries.append(entry)


class Carriers(_Lazy):
    """An entry is a tableau, or its height, width and coordinates."""

    def _built(self, entry: Any) -> Any:
        return tableau(self.affine_type, *entry) if isinstance(entry, tuple) else entry

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("carriers", stored_type(self.affine_type), self.entries)


class History(_Lazy):
    """An entry is a :class:`State` of cells with ``r`` rows."""

    def __init__(self, cartan_type: Any, r: int, states: Iterable[Any]) -> None:
        super().__init__(cartan_type)
        self.cell = self.affine_type.row(1, r)
        self.vacuum = vacuum_of(self.cell)
        for right, cells, left in states:
            cells = (
                np.frombuffer(cells, np.int8) if isinstance(cells, bytes) else exact_array(cells)
            )
            self.entries.append(State(right, cells.reshape(-1, len(self.vacuum)), left))

    def __reduce__(self) -> tuple[Any, ...]:
        # NumPy's own pickles do not pass from its version 2 to its version 1.
        states = [
            (right, cells.tobytes() if cells.dtype == np.int8 else cells.tolist(), left)
            for right, cells, left in self.entries
        ]
        return stored("history", stored_type(self.affine_type), self.cell.r, states)

    def append(self, entry: Any) -> None:
        if not isinstance(entry, State):
            entry = trimmed(cells_of(entry, self.affine_type, self.cell.r), self.vacuum)
        self.entries.append(entry)

    def tableau(self, cell: Vector) -> Any:
        return tableau(self.affine_type, self.cell.r, cell[-1], cell[:-1])

    def _built(self, entry: State) -> Any:
        require_memory(2000 * entry.sites, "this state in tableaux", "take states_array()")
        with Progress("Sage's tableaux"):
            cells = map(tuple, padded(entry, self.vacuum)[::-1].tolist())
            return product_of(list(map(cache(self.tableau), cells)))
