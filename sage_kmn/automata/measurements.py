"""What is measured on an automaton: its energies, its solitons, and its states as an array."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from sage.all import Integer

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import announced
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.sage_methods import default_tensor_order
from sage_kmn.automata import conserved
from sage_kmn.automata.carrier import occupied
from sage_kmn.automata.history import History
from sage_kmn.automata.picture import Track, space_time
from sage_kmn.automata.reading import is_in_coordinates, read_node
from sage_kmn.automata.scattering import Soliton, asymptotic
from sage_kmn.cartan.numbers import choice, integer, integer_dtype
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.crystals.display import DISPLAYS, label_of
from sage_kmn.kernels.integers import Array


class Measurements:
    """These are methods of both automata."""

    _states: Any
    _evolutions: list[tuple[Any, Any]]
    _is_open: bool
    _nballs: int
    _type: Any
    _vacuum: Any
    _vacuum_elt: Any

    def _history(self, what: str) -> History:
        if not isinstance(self._states, History):
            raise NotImplementedError(
                f"these cells have no coordinates, which {what} needs; take evolve(), "
                "soliton_lengths(), print_states() or plot()"
            )
        return self._states

    @announced("conserved energy")
    def conserved_energy(self, capacity: Any, index: Any = None) -> Integer:
        r"""
        Return the sum of the local energies that a carrier meets on the latest state.

        It is 0 for the vacuum, and the steps of the automaton keep it.

        INPUT:

        - ``capacity`` -- the width of the carrier

        - ``index`` -- (default: ``vacuum``) its node `r`

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('22..22.22')
            sage: [S.conserved_energy(c) for c in (1, 2, 3, 10^20)]
            [3, 5, 6, 6]
        """
        r = read_node(self._type, self._vacuum if index is None else index, "index")
        capacity = integer(capacity, "the capacity", least=1)
        return Integer(conserved.energy(self._states, -1, self._is_open, r, capacity))

    @announced("conserved energies")
    def soliton_lengths(self) -> list[Integer]:
        r"""
        Return the lengths of the solitons, in rising order.

        The local energies that a carrier of capacity `c` meets add up to a conserved quantity. In
        the right unit it is `E_c = \sum_i \min(c, \ell_i)`, over the lengths `\ell_i`.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: SolitonCellularAutomata('22..22.22').soliton_lengths()
            [1, 2, 3]
        """
        energy = partial(conserved.energy, self._states, 0, self._is_open, r := int(self._vacuum))
        return list(map(Integer, conserved.lengths(energy, self._type.diagram, r)))

    @announced("solitons")
    def solitons(self, incoming: bool = False) -> list[Soliton]:
        r"""
        Return the outgoing solitons of the first state, or the ``incoming`` ones.

        Long after their collisions, or long before, the solitons run freely under a large carrier.
        One of length `j` then begins at the site ``phase`` `+ j t` at the time `t`. Sites count in
        the direction of motion, so from right to left, and site 0 is the last factor of the first
        state. The history stays as it is.

        OUTPUT: named tuples ``(length, content, phase)``, by length and then by phase. A content is
        a tuple of cells, in the order in which they print. Two solitons of one length can share a
        cell, such as the letter `-1` in type `D`; then both list it.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('3....234', 4)
            sage: S.solitons(incoming=True)
            [Soliton(length=1, content=([[3]],), phase=7),
             Soliton(length=3, content=([[2]], [[3]], [[4]]), phase=0)]
            sage: S.solitons()
            [Soliton(length=1, content=([[2]],), phase=6),
             Soliton(length=3, content=([[3]], [[3]], [[4]]), phase=1)]
        """
        if not self._is_open:
            raise ValueError(
                "on a ring the solitons meet again and again, and so have no contents or phases; "
                "take soliton_lengths() or period()"
            )
        history, lengths = self._history("solitons()"), list(map(int, self.soliton_lengths()))
        found = asymptotic(history.cell, history.entries[0], lengths, bool(incoming))
        cell = cache(history.tableau)
        return [
            Soliton(Integer(j), tuple(cell(tuple(x)) for x in cells[::-1].tolist()), Integer(phase))
            for j, cells, phase in found
        ]

    def phase_shifts(self) -> list[Integer]:
        r"""
        Return each outgoing phase less the incoming one, in the order of :meth:`solitons`.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: SolitonCellularAutomata('2....222').phase_shifts()
            [-2, 2]
        """
        return [b.phase - a.phase for a, b in zip(self.solitons(incoming=True), self.solitons())]

    @announced("Sage's bijection")
    def rigged_configuration(self) -> Any:
        r"""
        Return Sage's rigged configuration of the latest state. Its rows are the solitons.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: list(SolitonCellularAutomata('22..2...').rigged_configuration()[0])
            [2, 1]
        """
        if is_in_coordinates(self._vacuum_elt):
            raise NotImplementedError(
                f"no bijection with rigged configurations is known to Sage in type {self._type}; "
                "take soliton_lengths(), which are the rows at the node of the cells"
            )
        with default_tensor_order():
            return self._states[-1].to_rigged_configuration()

    def states_array(self, dtype: Any = "int64") -> Array:
        r"""
        Return the states so far, as an array indexed by time, site and coordinate.

        Earlier states are filled with the vacuum, as they print.

        INPUT:

        - ``dtype`` -- an integer type (default: ``numpy.int64``), or ``object``

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('22')
            sage: S.evolve()
            sage: S.states_array()[:, :, 0]
            array([[0, 0, 1, 1],
                   [1, 1, 0, 0]])
        """
        history, dtype = self._history("an array"), integer_dtype(dtype)
        widest = int(history.entries[0].cells[:, -1].max(initial=1))
        if not dtype.hasobject and widest > np.iinfo(dtype).max:
            raise ValueError(
                f"dtype {dtype} is too narrow for a cell of width {widest}; take object"
            )
        margin = history.margin
        shape = len(history), margin + history.entries[-1].sites, len(history.vacuum) - 1
        size = shape[0] * shape[1] * shape[2] * dtype.itemsize
        require_memory(size, "the array of these states", "take dtype='int8', or fewer steps")
        array = np.empty(shape, dtype)
        array[:] = history.vacuum[:-1]
        for row, (right, cells, _) in zip(array, history.entries):
            row[::-1][margin + right :][: len(cells)] = cells[:, :-1]
        return array

    def _tracks(self) -> list[Track]:
        """Return where each soliton would be at each time, if it ran freely."""
        if any(r != self._vacuum for r, _ in self._evolutions):
            raise ValueError("a step at another node has changed the solitons; leave solitons= out")
        tracks = []
        for incoming in (True, False):
            for j, content, phase in self.solitons(incoming):
                moves = [0, *(int(max(-j, min(j, c))) for _, c in self._evolutions)]
                middle = self._nballs - 0.5 - int(phase) - len(content) / 2
                tracks.append(Track(middle - np.cumsum(moves), incoming))
        return tracks

    @announced("picture")
    def plot(self, solitons: bool = False, labels: str | None = None, **options: Any) -> Any:
        r"""
        Return the space-time picture of the states so far, with time running down.

        Up to 60 sites and times it shows the letters, up to 300 their colours, and beyond that
        where the lattice is occupied. Long letters, as in type `E`, are numbered in a legend.
        ``labels='coordinates'`` or ``'tableaux'`` shows the cells as a coordinate crystal does.

        With ``solitons=True`` a line follows the free motion of each of the :meth:`solitons`,
        dashed for the incoming ones. Two parallel lines are apart by the phase shift. The other
        options are those of ``matrix_plot`` and ``show``.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('.......3..422', 4)
            sage: S.evolve(number=2)
            sage: S.plot()
            Graphics object consisting of 40 graphics primitives
        """
        choice(labels, "labels", DISPLAYS)
        options_of_crystals: Any = CoordinateCrystal.options
        history, tracks = self._states, self._tracks() if solitons else []
        if isinstance(history, History):
            masks = [occupied(state.cells, history.vacuum) for state in history.entries]
            places = [np.flatnonzero(m) + state.right for m, state in zip(masks, history.entries)]
            tableau = cache(history.tableau)

            def cells(t: int) -> list[Any]:
                return [tableau(tuple(x)) for x in history.entries[t].cells[masks[t]].tolist()]
        else:
            held = [
                {j: b for j, b in enumerate(list(s)[::-1]) if b != self._vacuum_elt}
                for s in history
            ]
            places = [np.array(list(row), int) for row in held]

            def cells(t: int) -> list[Any]:
                return list(held[t].values())

        @cache
        def label(b: Any) -> str:
            adapter = adapter_of(b.parent())
            is_chosen = labels or options_of_crystals["display"] == "tableaux"
            if is_in_coordinates(b) or (is_chosen and adapter and adapter.has_closed_form):
                B = CoordinateCrystal(self._type, b.parent().s(), r=self._vacuum)
                return label_of(B, B._coordinates(b), labels).lines
            return str(b).strip("[]").replace("], [", "\n").replace(", ", " ")

        sites, title = [self._nballs - 1 - row for row in places], f"Automaton of type {self._type}"
        return space_time(
            title, sites, lambda t: list(map(label, cells(t))), self._nballs, tracks, **options
        )
