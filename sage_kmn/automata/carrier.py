"""
A carrier on its way along a lattice, on plain integers.

Cells stand in the order in which the carrier meets them, from right to left. Each is a line of an
array: its coordinates, and then its width.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.pairs import Pair
from sage_kmn.kernels.arithmetic import INTEGERS, Terms
from sage_kmn.kernels.integers import Array, Vector, narrowest_dtype

# No lattice in memory tells this capacity from a greater one, which only carries more full columns.
_AMPLE = 1 << 44
_MAX_BOXES_BESIDE_AMPLE = 1 << 32
# Sage adds as many vacua as the capacity. Past this, and past the lattice, we add fewer.
MAX_SAGES_GROWTH = 10**4
_PIECE_SITES = 1 << 14


class State(NamedTuple):
    """The ``cells``, with so many vacua to their right and to their left."""

    right: int
    cells: Array
    left: int

    @property
    def sites(self) -> int:
        return self.right + len(self.cells) + self.left


def vacuum_of(form: ClosedForm) -> Vector:
    """Return the vacuum, given the cells of width 1."""
    return *form.maximal, 1


def occupied(cells: Array, vacuum: Vector) -> Array:
    """Return whether each cell differs from the vacuum."""
    found: Array = cells[:, 0] != vacuum[0]
    for position in range(1, len(vacuum)):  # far faster than `any` along short lines
        found |= cells[:, position] != vacuum[position]
    return found


def is_cramped(cells: Array, cell: ClosedForm) -> bool:
    """Whether cells of one width have fewer empty ones at their left end than occupied ones."""
    width = int(cells[-1, -1])
    used = occupied(cells, (*cell.over(INTEGERS, width).maximal, width))
    return bool((cells[:, -1] == width).all() and used[::-1].argmax() < used.sum())


def padded(state: State, vacuum: Vector) -> Array:
    cells = np.empty((state.sites, len(vacuum)), state.cells.dtype)
    cells[:] = vacuum
    cells[state.right : state.right + len(state.cells)] = state.cells
    return cells


def trimmed(cells: Array, vacuum: Vector, right: int = 0, left: int = 0) -> State:
    if not (mask := occupied(cells, vacuum)).any():
        return State(right + len(cells) + left, cells[:0], 0)
    start, rest = int(mask.argmax()), int(mask[::-1].argmax())
    return State(right + start, cells[start : len(cells) - rest].copy(), left + rest)


def _exchange(carrier: ClosedForm, cell: ClosedForm, x: Terms, y: Terms) -> Sequence[Terms]:
    new_cell, new_carrier = carrier.r_matrix(x, cell.over(cell.arithmetic, y[-1]), y[:-1])
    return new_carrier, (*new_cell, y[-1])


def _exchange_with_energy(
    carrier: ClosedForm, cell: ClosedForm, x: Terms, y: Terms
) -> Sequence[Terms]:
    _, new_carrier, energy = carrier.exchange(x, cell.over(cell.arithmetic, y[-1]), y[:-1])
    return new_carrier, (energy,)


class Carrier:
    """
    The carriers in ``full`` for the lattice ``state``, whose cells have the shape of ``cell``.

    Its loads lie in ``form``, which is ``full`` unless that is needlessly wide.
    """

    def __init__(self, full: ClosedForm, cell: ClosedForm, state: State) -> None:
        self.form, self._capacity, self._vacuum = full, full.width, vacuum_of(cell)
        widest = int(state.cells[:, -1].max(initial=1))
        if full.width > _AMPLE and len(state.cells) * cell.r * widest < _MAX_BOXES_BESIDE_AMPLE:
            self.form = full.over(INTEGERS, _AMPLE + full.width % 4)
        self._pair = Pair(self.form, cell)
        self._sizes = full.length, len(self._vacuum)
        self._bound = max(self.form.width, widest) * max(full.reach, cell.reach)
        self._most_energy = 4 * cell.r * widest
        self._program = self._pair.program(_exchange, self._sizes)
        self.empty: Vector = self.form.maximal

    def in_full(self, load: Vector) -> Vector:
        """Return a load at the true capacity: more of the column of which it mostly consists."""
        spare, width = self._capacity - self.form.width, self.form.width
        # Each coordinate is near a whole number of half widths.
        return tuple(count + spare * ((4 * count + width) // (2 * width)) // 2 for count in load)

    def through(self, load: Vector, cells: Array) -> tuple[Vector, Array]:
        """Return the load after these cells, and what they become."""
        after = np.empty_like(cells)
        for start in range(0, len(cells), _PIECE_SITES):
            piece = slice(start, start + _PIECE_SITES)
            load, after[piece] = self._program.scan(
                load, cells[piece], self._pair.widths, self._bound
            )
        return load, after

    def all_through(self, loads: Array, cell: Vector) -> Array:
        """Return the columns of ``loads`` after one cell."""
        return self._program.on_columns([loads, cell, self._pair.widths], self._bound)[: len(loads)]

    def _vacua(self, count: int, dtype: np.dtype[np.generic]) -> Array:
        return np.tile(np.array(self._vacuum, dtype), (count, 1))

    def _unloaded(self, load: Vector, count: int, pieces: list[Array]) -> tuple[Vector, int]:
        """Pass ``count`` vacua, add what they become, and return how many were never touched."""
        size = 32
        while count and load != self.empty:
            before, size = load, min(2 * size, count)
            load, cells = self.through(load, self._vacua(size, pieces[0].dtype))
            pieces.append(cells)
            count -= size
            if load == before and not occupied(cells, self._vacuum).any():
                break
        return load, count

    def evolved(self, state: State) -> tuple[State, Vector]:
        """Return the next state of an open lattice, grown as in Sage, and the last load."""
        growth = (
            self._capacity if self._capacity <= max(MAX_SAGES_GROWTH, state.sites) else state.sites
        )
        load, cells = self.through(self.empty, state.cells)
        pieces, before = [cells], self.empty
        load, left = self._unloaded(load, state.left, pieces)
        while load not in (self.empty, before):
            before = load
            load, left = self._unloaded(load, left + growth, pieces)
        return trimmed(np.concatenate(pieces), self._vacuum, state.right, left), load

    def energy(self, load: Vector, cells: Array, is_open: bool) -> int:
        """Return the sum of the local energies; on an open lattice, until the load is at rest."""
        program, total = self._pair.program(_exchange_with_energy, self._sizes), 0
        while True:
            before = load
            load, energies = program.scan(load, cells, self._pair.widths, self._bound)
            total += int(energies.sum(dtype=narrowest_dtype(0, self._most_energy * len(cells))))
            if not is_open or load in (self.empty, before):
                return total
            cells = self._vacua(max(64, len(cells) // 4), cells.dtype)
