"""The states and carriers of an automaton, which become Sage's tableaux only when asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_memory
from sage_kmn._support.names import stored
from sage_kmn._support.progress import Progress
from sage_kmn.adapters.cartan import read_type, stored_type
from sage_kmn.adapters.tableaux import filled_product
from sage_kmn.automata.carrier import State, padded, trimmed, vacuum_of
from sage_kmn.automata.reading import cell_adapter, cells_of, is_in_coordinates
from sage_kmn.formulas.registry import kr_crystal
from sage_kmn.kernels.integers import Vector, exact_array


class _Lazy:
    """As much of a list as Sage's methods use. They may also append their own tableaux."""

    #: In one of Sage's own automata, whose pickle must open without this package.
    pickles_as_list = False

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

    def first(self, count: int) -> Any:
        """Return the first entries as a new list, for a copy may share this one."""
        start = object.__new__(type(self))
        vars(start).update(vars(self), entries=self.entries[:count])
        return start

    def __iter__(self) -> Iterator[Any]:
        return map(self._built, self.entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (list, _Lazy)) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return (list, (list(self),)) if self.pickles_as_list else self.__reduce__()

    def append(self, entry: Any) -> None:
        self.entries.append(entry)


class Carriers(_Lazy):
    """An entry is a tableau, or its r, width and coordinates."""

    def _built(self, entry: Any) -> Any:
        return (
            cell_adapter(self.affine_type, *entry[:2]).element(entry[2])
            if isinstance(entry, tuple)
            else entry
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("carriers", stored_type(self.affine_type), self.entries)


class History(_Lazy):
    """An entry is a :class:`State` of cells with ``r`` rows."""

    def __init__(self, cartan_type: Any, r: int, states: Iterable[Any]) -> None:
        super().__init__(cartan_type)
        self.cell = kr_crystal(self.affine_type, r, 1)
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
            cells = cells_of(entry, self.affine_type, self.cell.r)
            entry = trimmed(cells, self.vacuum, -self.margin)
        self.entries.append(entry)

    @property
    def margin(self) -> int:
        """The number of sites that steps back have added on the right; their numbers are < 0."""
        return max([0, *(-state.right for state in self.entries)])

    def tableau(self, cell: Vector) -> Any:
        return cell_adapter(self.affine_type, self.cell.r, cell[-1]).element(cell[:-1])

    def _built(self, entry: State) -> Any:
        require_memory(2000 * entry.sites, "this state in tableaux", "take states_array()")
        with Progress("Sage's tableaux"):
            cells = map(tuple, padded(entry, self.vacuum, self.margin)[::-1].tolist())
            elements = list(map(cache(self.tableau), cells))
            return tuple(elements) if is_in_coordinates(elements[0]) else filled_product(elements)
