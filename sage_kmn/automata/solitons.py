"""Sage's soliton cellular automata, with the carrier in the kernel."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from typing import Any

from sage.all import ZZ, Integer, ascii_art, lazy_attribute
from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.dynamics.cellular_automata import solitons
from sage.misc.latex import LatexExpr, latex
from sage.structure.element import parent
from sage.typeset.ascii_art import AsciiArt

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import available_memory, readable, require_memory
from sage_kmn._support.names import drop_in
from sage_kmn._support.progress import tracked
from sage_kmn._support.signatures import constructed_like, shown_like
from sage_kmn.adapters.algorithms import algorithm_for
from sage_kmn.adapters.cartan import read_type, sage_type
from sage_kmn.adapters.sage_methods import default_tensor_order
from sage_kmn.adapters.tableaux import filled_adapter, filled_product
from sage_kmn.automata.carrier import Carrier, State, lacks_empty_cells, trimmed
from sage_kmn.automata.history import Carriers, History
from sage_kmn.automata.measurements import Measurements
from sage_kmn.automata.reading import (
    cell_adapter,
    cells_of,
    is_in_coordinates,
    read_node,
    tableaux_of,
)
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer
from sage_kmn.formulas.registry import has_closed_form, kr_crystal
from sage_kmn.kernels.integers import Vector, entry_bytes

_STEP_BYTES, _TABLEAU_BYTES = 600, 500


def arguments(initial_state, cartan_type=2, vacuum=1):  # type: ignore[no-untyped-def]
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
    def method(self: Any, num: Any = None, *given: Any, **options: Any) -> Any:
        if num is not None:
            self._require_steps(integer(num, "num") - len(self._states), self._nballs, self._vacuum)
        if name == "latex_states" and is_in_coordinates(self._vacuum_elt):
            return self._latex_coordinates(len(self._states) if num is None else num)
        return original(self, num, *given, **options)

    return shown_like(method, original)


def _of_tableaux(name: str) -> Any:
    """Return Sage's method that draws the letters of each carrier."""
    original = getattr(solitons.SolitonCellularAutomata, name)

    @wraps(original)
    def method(self: Any, *given: Any, **options: Any) -> Any:
        if is_in_coordinates(self._vacuum_elt):
            raise NotImplementedError(
                f"Sage has no tableaux to draw in type {self._type}; take state_evolution(num)"
            )
        return original(self, *given, **options)

    return shown_like(method, original)


@drop_in
@constructed_like(arguments)
class SolitonCellularAutomata(solitons.SolitonCellularAutomata, Measurements):
    r"""
    Sage's class of this name, with its signatures, growth of the vacuum and printed forms.

    A carrier in `B^{r,c}` sets out empty on the right, and the `R`-matrix exchanges it with one
    cell after another. Where cells and carrier have a closed form this runs on arrays, at a cost
    that does not depend on the capacity `c`. Any other step is Sage's own.

    INPUT:

    - ``initial_state`` -- as in Sage; or a list of Python integers or of coordinate elements; or a
      NumPy array with the coordinates of a cell of width 1 in each row. Where Sage has no tableaux,
      as in `G_2^{(1)}`, cells are coordinate elements, and 1 stands for the vacuum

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
        r = read_node(affine_type, vacuum, "vacuum")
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
        affine_type, (r, capacity) = self._type, self._carrier(carrier_capacity, carrier_index)
        if (steps := 1 if number is None else integer(number, "the number of steps")) < 0:
            warnings.warn(
                "as in Sage, a negative number of steps does nothing; take evolve_back(), "
                "print_state(t) for an earlier state, or reset()",
                stacklevel=2,
            )
        sites, edge = self._left_end()
        self._require_steps(steps, capacity, r)
        is_on_arrays = isinstance(self._states, History) and (
            has_closed_form(affine_type, r) or is_in_coordinates(self._vacuum_elt)
        )
        with self._whole_steps():
            for _ in tracked(range(steps), "steps"):
                if is_on_arrays:
                    self._step(affine_type, r, capacity)
                else:
                    filled_adapter(affine_type, r, capacity).require_tableaux()
                    with default_tensor_order():
                        super().evolve(Integer(capacity), Integer(r))
        if edge > 1 and self._left_end()[0] > sites:
            _warn_of_growth(edge)

    def evolve_back(
        self, carrier_capacity: Any = None, carrier_index: Any = None, number: Any = None
    ) -> None:
        r"""
        Append the state from which this step of :meth:`evolve` leads to the latest one.

        The lattice grows on the right as needed, and sites keep their numbers. In the printed list
        of steps, a step back has a negative capacity.

        EXAMPLES::

            sage: from sage_kmn.dropins import SolitonCellularAutomata
            sage: S = SolitonCellularAutomata('.22.')
            sage: S.evolve_back(number=2)
            sage: S.print_states()
            t: 0
                 .22....
            t: 1
                 ...22..
            t: 2
                 .....22
        """
        lists = [len(a) for a in (carrier_capacity, carrier_index) if isinstance(a, (list, tuple))]
        if len(set(lists)) > 1:
            raise ValueError("carrier_index and carrier_capacity must have the same length")
        listed = (
            a if isinstance(a, (list, tuple)) else [a] * max(lists, default=1)
            for a in (carrier_capacity, carrier_index)
        )
        shapes = list(map(self._carrier, *listed))
        steps = 1 if number is None or lists else integer(number, "the number of steps", least=0)
        self._history("a step back")
        with self._whole_steps():
            for r, capacity in shapes:
                self._require_steps(steps, capacity, r)
                for _ in tracked(range(steps), "steps"):
                    self._step(self._type, r, capacity, back=True)

    def _carrier(self, capacity: Any, index: Any) -> tuple[int, int]:
        """Return the node and the width of the carrier."""
        return (
            read_node(self._type, self._vacuum if index is None else index, "carrier_index"),
            integer(self._nballs if capacity is None else capacity, "the capacity", least=1),
        )

    @contextmanager
    def _whole_steps(self) -> Iterator[None]:
        """After Ctrl-C or an error, drop what there is of an unfinished step."""
        try:
            yield
        finally:
            done = len(self._evolutions)
            del self._states[done + 1 :], self._initial_carrier[done:]

    def _left_end(self) -> tuple[int, int]:
        """Return the number of sites, and the width of the cell on the left."""
        if not isinstance(self._states, History):
            return len(self._states[-1]), parent(self._states[-1][0]).s()
        state = self._states.entries[-1]
        return state.sites, int(state.cells[-1, -1]) if len(state.cells) and not state.left else 1

    def _step(self, affine_type: AffineType, r: int, capacity: int, back: bool = False) -> None:
        state = self._states.entries[-1]
        require_memory(8 * state.cells.nbytes, "the next state", "start anew from the last one")
        carrier = Carrier(kr_crystal(affine_type, r, capacity), self._states.cell, state, back)
        carrier_state, state = (self._passage_back if back else self._passage)(carrier, state)
        self._states.append(state)
        self._initial_carrier.append((r, capacity, carrier.in_full(carrier_state)))
        self._evolutions.append((Integer(r), Integer(-capacity if back else capacity)))

    def _time_before(self, r: int, capacity: int) -> int | None:
        """Return when the history had a state that this step took to the latest one, if it had."""
        times: list[int] = []
        for time, (node, width) in enumerate(self._evolutions):
            if width > 0:
                times.append(time)
            elif not times or self._evolutions[times.pop()] != (node, -width):
                times.clear()
        return times[-1] if times and self._evolutions[times[-1]] == (r, capacity) else None

    def _passage_back(self, carrier: Carrier, state: State) -> tuple[Vector, State]:
        r, capacity = carrier.crystal.r, carrier.capacity
        # A carrier of another node can keep a part of the state, which only the history knows.
        if r != self._vacuum and (time := self._time_before(r, capacity)) is not None:
            before = self._states.entries[time]
            return carrier.empty, before._replace(left=before.left + state.sites - before.sites)
        before, last = carrier.undone(state)
        if last != carrier.empty:
            raise ValueError(
                "no step of this carrier leads to the latest state and leaves the carrier empty; "
                f"take carrier_index={self._vacuum}"
            )
        return last, before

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
        if self._evolutions[num][1] < 0:
            raise ValueError(f"step {num} went back; the carriers are shown for steps forward")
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
    print_state_evolution = _of_tableaux("print_state_evolution")
    latex_state_evolution = _of_tableaux("latex_state_evolution")

    def _column_repr(self, b: Any, vacuum_letter: str | None = None) -> Any:
        if is_in_coordinates(b) and (vacuum_letter is None or b != self._vacuum_elt):
            is_column = b.parent().options["display"] == "coordinates"
            return AsciiArt(list(map(str, b.coordinates())) if is_column else [f" {b}"])
        return super()._column_repr(b, vacuum_letter)

    def _latex_coordinates(self, count: int) -> LatexExpr:
        self.evolve(number=max(0, count - len(self._states)))
        states = self._states[:count]
        rows = [
            [f"t = {t}", *"." * (len(states[-1]) - len(state))]
            + ["." if b == self._vacuum_elt else str(latex(b)) for b in state]
            for t, state in enumerate(states)
        ]
        body = " \\\\\n".join(map(" & ".join, rows))
        return LatexExpr(rf"\begin{{array}}{{c|{'c' * len(states[-1])}}} {body} \end{{array}}")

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
