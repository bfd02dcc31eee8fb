"""
The solitons of an open lattice, long before and long after they meet.

Under a carrier that is large enough, a soliton of length j comes to move j sites in each step and
to keep its cells (Takahashi and Satsuma; Fukuda, Okado and Yamada). Sites count in that direction.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any, NamedTuple

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.names import stored
from sage_kmn._support.progress import tracked
from sage_kmn.automata.carrier import Carrier, State, occupied, vacuum_of
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.kernels.arithmetic import ARRAYS, INTEGERS
from sage_kmn.kernels.integers import Array

# The test for separation costs about as much as a step.
_STEPS_BETWEEN_TESTS = 8


class Soliton(NamedTuple):
    r"""
    A soliton, as :meth:`~sage_kmn.dropins.SolitonCellularAutomata.solitons` gives it.

    EXAMPLES::

        sage: from sage_kmn.dropins import SolitonCellularAutomata
        sage: SolitonCellularAutomata('223..', 3).solitons()
        [Soliton(length=3, content=([[2]], [[2]], [[3]]), phase=2)]
    """

    length: Any
    content: tuple[Any, ...]
    phase: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("soliton", *self)


class _Sparse(NamedTuple):
    """The cells that differ from the vacuum, at their rising site numbers."""

    sites: Array
    cells: Array


def _charges(cell: KRCrystal, cells: Array) -> Array:
    """Return a multiple of how often each cell has alpha_r taken off. Lengths add up likewise."""
    heights = cell.affine_type.diagram.heights([int(i == cell.r) for i in range(cell.n + 1)])
    scale, columns = lcm(*(h.denominator for h in heights)), cells.T.astype(np.int64)
    B = cell.over(ARRAYS, columns[-1])
    gaps = (a - b for a, b in zip(B.weight(B.maximal), B.weight(tuple(columns[:-1]))))
    return np.array(sum(int(h * scale) * gap for h, gap in zip(heights, gaps)))


def _stepped(carrier: Carrier, vacuum: Sequence[int], state: _Sparse) -> _Sparse:
    """Take a step, and pass only so much of each gap as surely empties the carrier."""
    enough = 2 * carrier.crystal.width + 2
    places = np.cumsum(np.minimum(np.diff(state.sites, prepend=state.sites[0]), enough))
    cells = np.tile(np.array(vacuum, state.cells.dtype), (places[-1] + enough, 1))
    cells[places] = state.cells
    after = carrier.through(carrier.empty, cells)[1]
    held = np.flatnonzero(occupied(after, tuple(vacuum)))
    behind = np.searchsorted(places, held, "right") - 1
    return _Sparse(held + (state.sites - places)[behind], after[held])


def _apart(cell: KRCrystal, state: _Sparse, lengths: Array) -> tuple[_Sparse, Array, Array] | None:
    """
    Share out the charge among the solitons, with the longest in front.

    Return the cells that have any, and the first and last of them for each soliton; or ``None``,
    unless each length is clear of the next, and all are past the boxes of a greater capacity.
    """
    charges = _charges(cell, state.cells)
    balls = _Sparse(state.sites[charges > 0], state.cells[charges > 0])
    if (state.sites[state.cells[:, -1] > 1] >= balls.sites[0]).any():
        return None
    reached = np.cumsum(charges[charges > 0]) * lengths.sum()
    bounds = np.cumsum([0, *lengths]) * charges.sum()
    first, last = (
        np.searchsorted(reached, bounds[:-1], "right"),
        np.searchsorted(reached, bounds[1:]),
    )
    gaps = balls.sites[first[1:]] - balls.sites[last[:-1]]
    return (balls, first, last) if ((gaps > lengths[:-1]) | (np.diff(lengths) == 0)).all() else None


def asymptotic(
    cell: KRCrystal, start: State, listed: list[int], incoming: bool
) -> list[tuple[int, Array, int]]:
    """Return the length, the cells by rising site, and the phase of each soliton, in order."""
    if not listed:
        return []
    require_memory(200 * cell.length * sum(listed), "these solitons", "take narrower cells")
    lengths, vacuum, sign = np.array(listed), vacuum_of(cell), -1 if incoming else 1
    carrier = Carrier(cell.over(INTEGERS, listed[-1]), cell, start, incoming)
    held = np.flatnonzero(occupied(start.cells, vacuum))[::sign]
    state = _Sparse(sign * (start.right + held), start.cells[held])  # mirrored if incoming
    # Speeds differ by 1 or more, and the collisions shift a soliton by a few times the charge.
    most = 10 * (len(start.cells) + sum(listed)) + 100
    for time in tracked(range(most), "steps"):
        before, state = state, _stepped(carrier, vacuum, state)
        if time % _STEPS_BETWEEN_TESTS or not (found := _apart(cell, before, lengths)):
            continue
        balls, first, last = found
        speeds = lengths[np.searchsorted(last, np.arange(len(balls.sites)))]
        moved = _Sparse(*(part[-len(speeds) :] for part in state))
        if np.array_equal(moved.sites, balls.sites + speeds) and (moved.cells == balls.cells).all():
            solitons = []
            for length, a, b in zip(listed, first.tolist(), last.tolist()):
                sites = sign * (balls.sites[a : b + 1] - length * time)
                cells = np.tile(np.array(vacuum, balls.cells.dtype), (np.ptp(sites) + 1, 1))
                cells[sites - sites.min()] = balls.cells[a : b + 1]
                solitons.append((length, cells, int(sites.min())))
            return sorted(solitons[::sign], key=lambda soliton: (soliton[0], soliton[2]))
    raise ValueError(
        f"this state has not come apart into solitons in {readable(most)} steps; take "
        "soliton_lengths()"
    )
