"""Sage's soliton cellular automata, with the carrier in the kernel."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial, wraps
from typing import Any

import numpy as np
from sage.all import ZZ, Integer, SageObject, ascii_art, lazy_attribute
from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.dynamics.cellular_automata import solitons
from sage.structure.element import parent
from sage.typeset.ascii_art import AsciiArt

from sage_kmn._support.limits import available_memory, readable, require_memory
from sage_kmn._support.names import drop_in
from sage_kmn._support.progress import Progress, announced, tracked
from sage_kmn._support.signatures import constructed_like, shown_like
from sage_kmn.adapters.algorithms import algorithm_for
from sage_kmn.adapters.cartan import read_type, sage_type
from sage_kmn.adapters.sage_methods import default_tensor_order
from sage_kmn.adapters.tableaux import filled_adapter, filled_product
from sage_kmn.automata import conserved
from sage_kmn.automata.carrier import Carrier, State, lacks_empty_cells, occupied, padded, trimmed
from sage_kmn.automata.history import Carriers, History
from sage_kmn.automata.periodic import returning_state
from sage_kmn.automata.picture import space_time
from sage_kmn.automata.reading import cell_adapter, cells_of, tableaux_of
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integer_dtype
from sage_kmn.formulas.registry import has_closed_form, kr_crystal
from sage_kmn.kernels.integers import Array, Vector, entry_bytes

_STEP_BYTES, _TABLEAU_BYTES = 600, 500


def _height(affine_type: AffineType, r: Any, name: str) -> int:
    if (r := integer(r, name, least=1)) > affine_type.n:
        raise ValueError(
            f"{name} must be a node from 1 to {affine_type.n} of {affine_type}, not {r}"
        )
    return int(r)


def _arguments(initial_state, cartan_type=2, vacuum=1):  # type: ignore[no-untyped-def]
    """Those of both automata."""


def _warn_of_growth(width: int) -> None:
    warnings.warn(
        f"as in Sage, this lattice grows by boxes of capacity 1, beside one of capacity {width}; "
        "to keep that capacity, begin the state with enough empty cells of it",
        stacklevel=3,
    )


def _first(entries: Any, count: int) -> Any:
    return entries[:count] if isinstance(entries, list) else entries.first(count)


def _reaching(name: str) -> Any:
    """Return Sage's method that evolves up to the time ``num``, if that history can fit."""
    original = getattr(solitons.SolitonCellularAutomata, name)

    @wraps(original)
    def method(self: Any, num: Any = None, *arguments: Any, **options: Any) -> Any:
        if num is not None:
            self._require_steps(integer(num, "num") - len(self._states), self._nballs, self._vacuum)
        return original(self, num, *arguments, **options)

    return shown_like(method, original)


@drop_in
@constructed_like(_arguments)
class SolitonCellularAutomata(solitons.SolitonCellularAutomata):
    r"""
    Sage's class of this name, with its signatures, growth of the vacuum and printed forms.

    A carrier in `B^{r,c}` sets out empty on the right, and the `R`-matrix exchanges it with one
    cell after another. Where cells and carrier have a closed form this runs on arrays, at a cost
    that does not depend on the capacity `c`. Any other step is Sage's own.

    INPUT:

    - ``initial_state`` -- as in Sage; or a list of Python integers or of coordinate elements; or a
      NumPy array with the coordinates of a cell of width 1 in each row

    - ``cartan_type`` -- (default: 2) an affine type, or `n` for `A_{n-1}^{(1)}`

    - ``vacuum`` -- (default: 1) the node `r` of the cells `B^{r,s}`

    EXAMPLES::

        sage: from sage_kmn.dropins import SolitonCellularAutomata
        sage: S = SolitonCellularAutomata([1] * 9 + [3, 1, 1, 1, 2, 2, 4], 'A3~')
        sage: S.evolve(10^20, number=3)
        sage: S.print_states()
        t: 0
             .........3...224
        t: 1
             ........3.224...
        t: 2
             ......2324......
        t: 3
             ...234.2........
    """

    _is_open = True

    def __init__(self, initial_state: Any, cartan_type: Any = 2, vacuum: Any = 1) -> None:
        if (
            not isinstance(cartan_type, (str, list, tuple, CartanType_abstract))
            and cartan_type in ZZ
        ):
            cartan_type = "A", ZZ(cartan_type) - 1, 1
        affine_type = read_type(cartan_type)
        r = _height(affine_type, vacuum, "vacuum")
        self._cartan_type, self._vacuum = sage_type(affine_type), Integer(r)
        cells = (cells_of if has_closed_form(affine_type, r) else tableaux_of)(
            initial_state, affine_type, r
        )
        if not len(cells):
            raise ValueError("the state is empty; give at least one cell")
        self._nballs = len(cells)
        self._evolutions: list[tuple[Any, Any]] = []
        self._initial_carrier: Any = Carriers(affine_type)
        self._states: Any
        if isinstance(cells, np.ndarray):
            history = self._states = History(affine_type, r, [])
            history.append(trimmed(cells, history.vacuum))
            if self._is_open and cells[-1, -1] > 1 and lacks_empty_cells(cells, history.cell):
                _warn_of_growth(cells[-1, -1])
        else:
            self._states = [filled_product(cells)]

    @property
    def _type(self) -> AffineType:
        return read_type(self._cartan_type)

    @lazy_attribute
    def _vacuum_elt(self) -> Any:
        return cell_adapter(self._type, int(self._vacuum), 1).maximal

    def _require_steps(self, number: int, capacity: int, r: int) -> None:
        history = self._states
        if isinstance(history, History):
            cells = history.entries[-1].cells
            sites, site_bytes = len(cells), cells.shape[1] * entry_bytes(cells.dtype)
        else:
            sites, site_bytes = len(history[-1]), _TABLEAU_BYTES
        size = max(number, 0) * (_STEP_BYTES + sites * site_bytes)
        spreading = max(number, 0) ** 2 * site_bytes // 2
        might_not_fit = number > 1000 and spreading * min(capacity, sites) > available_memory()
        if self._is_open and r == self._vacuum and might_not_fit:
            speeds = [min(capacity, length) for length in self.soliton_lengths() or [0]]
            size += spreading * (speeds[-1] - speeds[0])
        advice = "take fewer steps, or start anew from the last row of states_array()"
        require_memory(size, f"a history of {readable(number)} more steps", advice)

    def evolve(
        self, carrier_capacity: Any = None, carrier_index: Any = None, number: Any = None
    ) -> None:
        r"""
        Take ``number`` steps, by default one. Ctrl-C leaves those that are finished.

        INPUT:

        - ``carrier_capacity`` -- (default: the length of the first state) the width of the carrier

        - ``carrier_index`` -- (default: ``vacuum``) its node `r`

        As in Sage, a list for either takes one step for each entry. Sage lengthens the lattice by
        as many sites as the capacity; for a capacity above both 10,000 and the length of the
        lattice, the lattice is doubled instead.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('.222')
            sage: S.evolve([1, 3])
            sage: S.print_state()
            222....
        """
        if isinstance(carrier_capacity, (list, tuple)) or isinstance(carrier_index, (list, tuple)):
            return super().evolve(carrier_capacity, carrier_index, number)
        affine_type, capacity, r = self._type, self._nballs, int(self._vacuum)
        if carrier_capacity is not None:
            capacity = integer(carrier_capacity, "the capacity", least=1)
        if carrier_index is not None:
            r = _height(affine_type, carrier_index, "carrier_index")
        if (steps := 1 if number is None else integer(number, "the number of steps")) < 0:
            warnings.warn(
                "as in Sage, a negative number of steps does nothing; an earlier state is "
                "print_state(t), and reset() goes back to the first",
                stacklevel=2,
            )
        sites, edge = self._left_end()
        self._require_steps(steps, capacity, r)
        is_on_arrays = isinstance(self._states, History) and has_closed_form(affine_type, r)
        try:
            for _ in tracked(range(steps), "steps"):
                if is_on_arrays:
                    self._step(affine_type, r, capacity)
                else:
                    filled_adapter(affine_type, r, capacity).require_tableaux()
                    with default_tensor_order():
                        super().evolve(Integer(capacity), Integer(r))
        finally:
            done = len(self._evolutions)
            del self._states[done + 1 :], self._initial_carrier[done:]
        if edge > 1 and self._left_end()[0] > sites:
            _warn_of_growth(edge)

    def _left_end(self) -> tuple[int, int]:
        """Return the number of sites, and the width of the cell on the left."""
        if not isinstance(self._states, History):
            return len(self._states[-1]), parent(self._states[-1][0]).s()
        state = self._states.entries[-1]
        return state.sites, int(state.cells[-1, -1]) if len(state.cells) and not state.left else 1

    def _step(self, affine_type: AffineType, r: int, capacity: int) -> None:
        state = self._states.entries[-1]
        require_memory(8 * state.cells.nbytes, "the next state", "start anew from the last one")
        carrier = Carrier(kr_crystal(affine_type, r, capacity), self._states.cell, state)
        carrier_state, state = self._passage(carrier, state)
        self._states.append(state)
        self._initial_carrier.append((r, capacity, carrier.in_full(carrier_state)))
        self._evolutions.append((Integer(r), Integer(capacity)))

    def _passage(self, carrier: Carrier, state: State) -> tuple[Vector, State]:
        """Return the state in which the carrier sets out, and that of the lattice after it."""
        state, last = carrier.evolved(state)
        if last != carrier.empty:
            crystal = carrier.crystal
            picture: Any = crystal.text(carrier.in_full(last))
            with suppress(ValueError):  # Too wide a tableau is shown by its coordinates.
                picture = ascii_art(
                    cell_adapter(self._type, crystal.r, crystal.width).element(last)
                )
            print("Last carrier:", picture, sep="\n")
        return carrier.empty, state

    def reset(self) -> None:
        r"""
        Go back to the first state.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('..22')
            sage: S.evolve(); S.reset(); S.print_state()
            ..22
        """
        self._states, self._initial_carrier = (
            _first(self._states, 1),
            _first(self._initial_carrier, 0),
        )
        self._evolutions = []

    def state_evolution(self, num: Any) -> list[Any]:
        r"""
        Return the carrier at each place of step ``num``, from left to right.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: SolitonCellularAutomata('.2').state_evolution(0)
            [[[1, 1]], [[1, 2]], [[1, 1]]]
        """
        self.evolve(number=max(0, (num := integer(num, "num")) + 2 - len(self._states)))
        if isinstance(self._initial_carrier, list):  # Sage's constructor was in charge.
            return super().state_evolution(num)
        state, carriers = list(self._states[num]), [self._initial_carrier[num]]
        added = len(self._states[num + 1]) - len(state)
        for b in tracked(state[::-1] + [self._vacuum_elt] * added, "sites"):
            carriers.append(
                algorithm_for(parent(b), parent(carriers[0])).r_matrix(b, carriers[-1])[0]
            )
        return carriers[::-1]

    print_state = _reaching("print_state")
    print_states = _reaching("print_states")
    latex_states = _reaching("latex_states")

    def _repr_state(self, state: Any, vacuum_letter: str | None = ".") -> Any:
        # Sage joins the pictures of the cells one by one, in quadratic time.
        *others, last = map(cache(lambda b: self._column_repr(b, vacuum_letter)), state)
        height = max((art.height() for art in others), default=1)
        width = max(art.width() for art in [*others, last])
        columns = (
            [" " * width] * (height - art.height())
            + [row.ljust(art.width()).rjust(width) for row in art]
            for art in others
        )
        starts = ((k * width, (k + 1) * width - art.width()) for k, art in enumerate(others))
        breaks = sorted({place for pair in starts for place in pair} - {0, len(others) * width})
        start = AsciiArt(list(map("".join, zip(*columns))) or [""], breaks)
        return start + (ascii_art(" " * (width - last.width())) + last)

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
        energy: Callable[[int], int]
        if isinstance(self._states, History):
            energy = partial(conserved.on_arrays, self._states, self._is_open)
        else:
            energy = partial(conserved.on_tableaux, self._states[0], self._is_open)
        return list(map(Integer, conserved.lengths(energy, self._type.diagram, int(self._vacuum))))

    def states_array(self, dtype: Any = np.int64) -> Array:
        r"""
        Return the states so far, as an array indexed by time, site and coordinate.

        Earlier states are filled with the vacuum on the left, as they print.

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
        history, dtype = self._states, integer_dtype(dtype)
        if not isinstance(history, History):
            raise NotImplementedError(
                "these cells have no coordinates; take print_states() or plot()"
            )
        widest = int(history.entries[0].cells[:, -1].max(initial=1))
        if not dtype.hasobject and widest > np.iinfo(dtype).max:
            raise ValueError(
                f"dtype {dtype} is too narrow for a cell of width {widest}; take object"
            )
        shape = len(history), history.entries[-1].sites, len(history.vacuum) - 1
        size = shape[0] * shape[1] * shape[2] * dtype.itemsize
        require_memory(size, "the array of these states", "take dtype='int8', or fewer steps")
        array = np.empty(shape, dtype)
        array[:] = history.vacuum[:-1]
        for row, (right, cells, _) in zip(array, history.entries):
            row[::-1][right : right + len(cells)] = cells[:, :-1]
        return array

    @announced("picture")
    def plot(self, **options: Any) -> Any:
        r"""
        Return the space-time picture of the states so far, with time running down.

        Up to 60 sites and times it shows the letters, up to 300 their colours, and beyond that
        where the lattice is occupied. The options are those of ``matrix_plot`` and ``show``.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('.......3..422', 4)
            sage: S.evolve(number=2)
            sage: S.plot()
            Graphics object consisting of 40 graphics primitives
        """
        history = self._states
        held: Sequence[Any]
        if isinstance(history, History):
            masks = [occupied(state.cells, history.vacuum) for state in history.entries]
            places = [np.flatnonzero(m) + state.right for m, state in zip(masks, history.entries)]

            def cells(t: int) -> list[Any]:
                return list(
                    map(
                        cache(history.tableau),
                        map(tuple, history.entries[t].cells[masks[t]].tolist()),
                    )
                )
        else:
            held = [
                {j: b for j, b in enumerate(list(s)[::-1]) if b != self._vacuum_elt}
                for s in history
            ]
            places = [np.array(list(row), int) for row in held]

            def cells(t: int) -> list[Any]:
                return list(held[t].values())

        def labels(t: int) -> list[str]:
            return [str(b).strip("[]").replace("], [", "\n").replace(", ", " ") for b in cells(t)]

        sites = [self._nballs - 1 - row for row in places]
        return space_time(f"Automaton of type {self._type}", sites, labels, self._nballs, **options)


@drop_in
@constructed_like(_arguments)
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
