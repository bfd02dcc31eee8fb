"""
The passage of a carrier along a lattice, on plain integers.

Cells stand in the order in which the carrier meets them, from right to left. Each is a row of an
array: its coordinates, and then its width.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_memory
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.pairs import Pair
from sage_kmn.kernels.arithmetic import INTEGERS, Terms
from sage_kmn.kernels.integers import Array, Vector, narrowest_dtype

# No lattice in memory tells this capacity from a greater one, which only carries more full columns.
_LARGE_CAPACITY = 1 << 44
_MAX_BOXES_FOR_IT = 1 << 32
# Sage adds as many vacua as the capacity. Past this, and past the lattice, we add fewer.
MAX_SAGE_GROWTH = 10**4
_PIECE_SITES = 1 << 14


class State(NamedTuple):
    """The ``cells``, from the site number ``right`` on, and so many vacua to their left."""

    right: int
    cells: Array
    left: int

    @property
    def sites(self) -> int:
        return self.right + len(self.cells) + self.left


def vacuum_of(crystal: KRCrystal) -> Vector:
    """Return the vacuum, given the cells of width 1."""
    return *crystal.maximal, 1


def occupied(cells: Array, vacuum: Vector) -> Array:
    """Return whether each cell differs from the vacuum."""
    found: Array = cells[:, 0] != vacuum[0]
    for position in range(1, len(vacuum)):  # far faster than `any` along short rows
        found |= cells[:, position] != vacuum[position]
    return found


def lacks_empty_cells(cells: Array, cell: KRCrystal) -> bool:
    """Whether cells of one width have fewer empty ones at their left end than occupied ones."""
    width = int(cells[-1, -1])
    used = occupied(cells, (*cell.over(INTEGERS, width).maximal, width))
    return bool((cells[:, -1] == width).all() and used[::-1].argmax() < used.sum())


def padded(state: State, vacuum: Vector, margin: int = 0) -> Array:
    """Return all the cells, from the site number -``margin`` on."""
    cells = np.empty((margin + state.sites, len(vacuum)), state.cells.dtype)
    cells[:] = vacuum
    cells[margin + state.right :][: len(state.cells)] = state.cells
    return cells


def trimmed(cells: Array, vacuum: Vector, right: int = 0, left: int = 0) -> State:
    if not (mask := occupied(cells, vacuum)).any():
        return State(right + len(cells) + left, cells[:0], 0)
    start, rest = int(mask.argmax()), int(mask[::-1].argmax())
    return State(right + start, cells[start : len(cells) - rest].copy(), left + rest)


def _exchange(carrier: KRCrystal, cell: KRCrystal, x: Terms, y: Terms) -> Sequence[Terms]:
    new_cell, new_carrier = carrier.r_matrix(x, cell.over(cell.arithmetic, y[-1]), y[:-1])
    return new_carrier, (*new_cell, y[-1])


def _exchange_back(carrier: KRCrystal, cell: KRCrystal, x: Terms, y: Terms) -> Sequence[Terms]:
    new_carrier, new_cell = cell.over(cell.arithmetic, y[-1]).r_matrix(y[:-1], carrier, x)
    return new_carrier, (*new_cell, y[-1])


def _exchange_with_energy(
    carrier: KRCrystal, cell: KRCrystal, x: Terms, y: Terms
) -> Sequence[Terms]:
    _, new_carrier, energy = carrier.exchange(x, cell.over(cell.arithmetic, y[-1]), y[:-1])
    return new_carrier, (energy,)


class Carrier:
    """
    The carriers in ``full`` for the lattice ``state``, whose cells have the shape of ``cell``.

    Its states lie in ``crystal``. That is ``full``, or a narrower one if the capacity is so large
    that this lattice cannot tell the difference. A carrier that goes ``back`` takes the inverse of
    R, and its cells are given from left to right.
    """

    def __init__(self, full: KRCrystal, cell: KRCrystal, state: State, back: bool = False) -> None:
        self.crystal, self.capacity, self._vacuum = full, full.width, vacuum_of(cell)
        widest = int(state.cells[:, -1].max(initial=1))
        if full.width > _LARGE_CAPACITY and len(state.cells) * cell.r * widest < _MAX_BOXES_FOR_IT:
            self.crystal = full.over(INTEGERS, _LARGE_CAPACITY + full.width % 4)
        self._pair = Pair(self.crystal, cell)
        self._sizes = full.length, len(self._vacuum)
        self._bound = max(self.crystal.width, widest) * max(full.entry_bound, cell.entry_bound)
        self._most_energy = cell.over(INTEGERS, 2 * widest).greatest_energy(2)
        self._program = self._pair.program(_exchange_back if back else _exchange, self._sizes)
        self.empty: Vector = self.crystal.maximal

    def in_full(self, carrier_state: Vector) -> Vector:
        """Return a carrier's state at its true capacity, with more of its commonest column."""
        spare, width = self.capacity - self.crystal.width, self.crystal.width
        # Each coordinate is near a whole number of half widths.
        return tuple(
            count + spare * ((4 * count + width) // (2 * width)) // 2 for count in carrier_state
        )

    def through(self, carrier_state: Vector, cells: Array) -> tuple[Vector, Array]:
        """Return the carrier's state after these cells, and what they become."""
        after = np.empty_like(cells)
        for start in range(0, len(cells), _PIECE_SITES):
            piece = slice(start, start + _PIECE_SITES)
            carrier_state, after[piece] = self._program.scan(
                carrier_state, cells[piece], self._pair.widths, self._bound
            )
        return carrier_state, after

    def all_through(self, carrier_states: Array, cell: Vector) -> Array:
        """Return the columns of ``carrier_states`` after one cell."""
        return self._program.on_columns([carrier_states, cell, self._pair.widths], self._bound)[
            : len(carrier_states)
        ]

    def _vacua(self, count: int, dtype: np.dtype[np.generic]) -> Array:
        return np.tile(np.array(self._vacuum, dtype), (count, 1))

    def _through_vacua(
        self, carrier_state: Vector, count: int, pieces: list[Array]
    ) -> tuple[Vector, int]:
        """Pass ``count`` vacua, add what they become, and return how many were never touched."""
        size = 32
        while count and carrier_state != self.empty:
            before, size = carrier_state, min(2 * size, count)
            require_memory(8 * size * len(self._vacuum), "the next state", "take narrower cells")
            carrier_state, cells = self.through(carrier_state, self._vacua(size, pieces[0].dtype))
            pieces.append(cells)
            count -= size
            if carrier_state == before and not occupied(cells, self._vacuum).any():
                break
        return carrier_state, count

    def evolved(self, state: State) -> tuple[State, Vector]:
        """Return the next state of an open lattice, grown as in Sage, and the carrier's last."""
        growth = (
            self.capacity if self.capacity <= max(MAX_SAGE_GROWTH, state.sites) else state.sites
        )
        carrier_state, cells = self.through(self.empty, state.cells)
        pieces, before = [cells], self.empty
        carrier_state, left = self._through_vacua(carrier_state, state.left, pieces)
        while carrier_state not in (self.empty, before):
            before = carrier_state
            carrier_state, left = self._through_vacua(carrier_state, left + growth, pieces)
        return trimmed(np.concatenate(pieces), self._vacuum, state.right, left), carrier_state

    def undone(self, state: State) -> tuple[State, Vector]:
        """Return the state before, on a lattice that has no end on the right, and the carrier."""
        carrier_state, cells = self.through(self.empty, state.cells[::-1])
        pieces = [cells]
        carrier_state, _ = self._through_vacua(carrier_state, 1 << 62, pieces)
        cells = np.concatenate(pieces)[::-1]
        right = state.right + len(state.cells) - len(cells)
        return trimmed(cells, self._vacuum, right, state.left), carrier_state

    def energy(self, carrier_state: Vector, cells: Array, is_open: bool) -> int:
        """Return the sum of the local energies; on an open lattice, until the carrier is empty."""
        program, total = self._pair.program(_exchange_with_energy, self._sizes), 0
        while True:
            before = carrier_state
            carrier_state, energies = program.scan(
                carrier_state, cells, self._pair.widths, self._bound
            )
            total += int(energies.sum(dtype=narrowest_dtype(0, self._most_energy * len(cells))))
            if not is_open or carrier_state in (self.empty, before):
                return total
            cells = self._vacua(max(64, len(cells) // 4), cells.dtype)
