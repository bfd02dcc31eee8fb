"""Sage's periodic soliton cellular automata."""

from __future__ import annotations

from typing import Any

from sage.all import Integer, SageObject
from sage.dynamics.cellular_automata import solitons

from sage_kmn._support.limits import readable
from sage_kmn._support.names import drop_in
from sage_kmn._support.progress import Progress, announced, tracked
from sage_kmn._support.signatures import constructed_like
from sage_kmn.automata.carrier import Carrier, State, padded
from sage_kmn.automata.history import Carriers, History
from sage_kmn.automata.period import balls_of, one_colour_period
from sage_kmn.automata.periodic import returning_state
from sage_kmn.automata.reading import (
    cell_adapter,
    cells_of,
)
from sage_kmn.automata.solitons import SolitonCellularAutomata, arguments
from sage_kmn.cartan.numbers import integer
from sage_kmn.formulas.registry import kr_crystal
from sage_kmn.kernels.integers import Vector

# Only on a small ring are several carriers likely to come round, with different results.
_SMALL_RING = 64


@drop_in
@constructed_like(arguments)
class PeriodicSolitonCellularAutomata(
    SolitonCellularAutomata, solitons.PeriodicSolitonCellularAutomata
):
    r"""
    Sage's class of this name: the lattice is a ring, and the carrier must come round unchanged.

    Among few carriers this takes Sage's, the first that does so. Among many it lists none, and
    sends one round until it no longer changes. The arguments and the further methods are those of
    :class:`SolitonCellularAutomata`.

    EXAMPLES::

        sage: from sage_kmn.dropins import PeriodicSolitonCellularAutomata
        sage: S = PeriodicSolitonCellularAutomata('.222...2..')
        sage: S.evolve(10^20)
        sage: S.print_state()
        2.....2.22
    """

    _is_open = False
    #: Whether a large carrier may be other than Sage's.
    _may_settle = True

    def __init__(self, initial_state: Any, cartan_type: Any = 2, vacuum: Any = 1) -> None:
        try:
            super().__init__(initial_state, cartan_type, vacuum)
        except ValueError:
            # Sage's manual has a ring of type C_n^(1) with [n + 1] for the cell [-n].
            if not isinstance(initial_state, list) or not hasattr(self, "_vacuum"):
                raise
            n = self._type.n
            if self._type.kac != ("C", n, 1) or [n + 1] not in initial_state:
                raise
            mended = [[-n] if cell == [n + 1] else cell for cell in initial_state]
            cells_of(mended, self._type, vacuum)
            cells = [
                list(map(Integer, cell if isinstance(cell, list) else [cell]))
                for cell in initial_state
            ]
            solitons.SolitonCellularAutomata.__init__(self, cells, self._cartan_type, self._vacuum)

    @announced("period")
    def period(self, carrier_capacity: Any = None, *, limit: Any = 100_000) -> Integer:
        r"""
        Return the least number of steps after which the latest state is back.

        With one colour this is the formula of Kuniba, Takagi and Takenouchi, whose cost is free of
        the period. Any other ring is run, without a change to its history.

        INPUT:

        - ``carrier_capacity`` -- as for :meth:`evolve`

        - ``limit`` -- (default: 100,000) the most steps to run

        EXAMPLES::

            sage: from sage_kmn.dropins import PeriodicSolitonCellularAutomata
            sage: S = PeriodicSolitonCellularAutomata('..222.2..22.....2..')
            sage: S.period(), S.period(2)
            (1463, 209)
        """
        history, (r, capacity) = self._history("period()"), self._carrier(carrier_capacity, None)
        limit, state = integer(limit, "the limit", least=1), history.entries[-1]
        start = marked = padded(state, history.vacuum)
        if (balls := balls_of(history.cell, start)) is not None:
            return one_colour_period(balls, capacity)
        carrier = Carrier(kr_crystal(self._type, r, capacity), history.cell, state)
        for time in tracked(range(1, limit + 1), "steps"):
            _, state = self._passage(carrier, state)
            if (state.cells == start).all():
                return Integer(time)
            if (state.cells == marked).all():
                raise ValueError("this state has no period: it leads to a cycle of other states")
            if time & (time - 1) == 0:  # at each power of 2, by Brent's method
                marked = state.cells
        raise ValueError(
            f"the state is not back after {readable(limit)} steps, which is the limit; take a "
            "greater limit=, or a lower capacity"
        )

    def _passage_back(self, carrier: Carrier, state: State) -> tuple[Vector, State]:
        history, crystal = self._states, carrier.crystal
        if (time := self._time_before(crystal.r, carrier.capacity)) is not None:
            return carrier.empty, history.entries[time]
        cells, forward = padded(state, history.vacuum), Carrier(crystal, history.cell, state)

        def before(carrier_state: Vector) -> State:
            return State(0, carrier.through(carrier_state, cells[::-1])[1][::-1], 0)

        def leading_here(carrier_states: list[Vector]) -> Vector:
            # Where several carriers come round, the step forward may take another one.
            for x in carrier_states:
                if (self._passage(forward, before(x))[1].cells == cells).all():
                    return x
            raise ValueError("this step leads to the latest state from no other")

        diagram = history.affine_type.diagram
        found = returning_state(carrier, history.cell, cells[::-1], diagram, leading_here)
        return found, before(leading_here([found]) if len(cells) <= _SMALL_RING else found)

    def _passage(self, carrier: Carrier, state: State) -> tuple[Vector, State]:
        history, crystal = self._states, carrier.crystal

        def first_in_sage(carrier_states: list[Vector]) -> Vector:
            adapter, wanted = (
                cell_adapter(history.affine_type, crystal.r, crystal.width),
                set(carrier_states),
            )
            with Progress("Sage's order of the carriers"):
                return next(x for x in map(adapter.coordinates, adapter.parent) if x in wanted)

        cells = padded(state, history.vacuum)
        carrier_state = returning_state(
            carrier,
            history.cell,
            cells,
            history.affine_type.diagram,
            first_in_sage,
            self._may_settle,
        )
        return carrier_state, State(0, carrier.through(carrier_state, cells)[1], 0)


def stepped(
    cartan_type: Any, history: History, is_open: bool, r: int, capacity: int
) -> tuple[History, Carriers]:
    """Return the last state and the next, and the carrier between them, exactly as Sage's."""
    S: Any = SageObject.__new__(
        SolitonCellularAutomata if is_open else PeriodicSolitonCellularAutomata
    )
    S._cartan_type, S._may_settle, S._evolutions = cartan_type, False, []
    S._states, S._initial_carrier = history.first(0), Carriers(history.affine_type)
    S._states.append(history.entries[-1])
    S._step(history.affine_type, r, capacity)
    return S._states, S._initial_carrier
