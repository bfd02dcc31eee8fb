"""Reading the state of an automaton."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import Integer
from sage.structure.element import parent

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn.adapters.adapter import Adapter, coordinate_adapter
from sage_kmn.adapters.cartan import sage_value
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.tableaux import counts_of, filled_adapter, has_tableaux, to_filled
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integer_array
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.formulas.letter_counts import LetterCounts, counted
from sage_kmn.formulas.pairs import Pair
from sage_kmn.formulas.registry import kr_crystal
from sage_kmn.kernels.integers import Array, Vector, exact_array

_LETTERS = (int, Integer, str)
_FAULTS = (ValueError, TypeError, IndexError, KeyError)


def cell_adapter(affine_type: AffineType, r: int, width: int) -> Adapter:
    """Cells and carriers are Sage's tableaux if there are any, and else coordinate elements."""
    adapter = filled_adapter(affine_type, r, width)
    if has_tableaux(adapter) or not adapter.has_closed_form:
        return adapter
    return coordinate_adapter(CoordinateCrystal(affine_type, width, r=r))


def is_in_coordinates(cell: Any) -> bool:
    return isinstance(parent(cell), CoordinateCrystal)


def read_node(affine_type: AffineType, r: Any, name: str) -> int:
    if (r := integer(r, name, least=1)) > affine_type.n:
        raise ValueError(
            f"{name} must be a node from 1 to {affine_type.n} of {affine_type}, not {r}"
        )
    return int(r)


def _listed(state: Any) -> list[Any]:
    if isinstance(state, str):  # as in Sage, a digit or a dot for each cell
        return [1 if sign == "." else sign for sign in state]
    if not isinstance(state, Iterable):
        raise TypeError(f"a state is a list of cells, or text such as '..22.2', not {state!r}")
    return list(state.tolist() if isinstance(state, np.ndarray) else state)


def _letter(letter: Any) -> Any:
    letter = getattr(letter, "value", letter)
    return letter if isinstance(letter, tuple) or letter == "E" else integer(letter, "a letter")


def _word(cell: Any) -> list[Any]:
    return list(map(_letter, cell if isinstance(cell, (list, tuple)) else [cell]))


def _refused(
    position: int, cell: Any, affine_type: AffineType, r: int, cause: object
) -> ValueError:
    return ValueError(
        f"{cell!r} at position {position} of the state is not a cell of type {affine_type} with "
        f"vacuum={r}: {cause}"
    )


def _with_adapter(cell: Any, affine_type: AffineType, r: int) -> tuple[Adapter, Any]:
    """Return a cell as an element, which is yet to be checked."""
    if hasattr(cell, "phi") and (adapter := adapter_of(parent(cell))):
        if (adapter.affine_type, adapter.r) != (affine_type, r):
            advice = f"; take vacuum={adapter.r}" * (adapter.affine_type == affine_type)
            raise ValueError(f"it is an element of {adapter.name}{advice}")
        return adapter, cell
    if is_in_coordinates(vacuum := cell_adapter(affine_type, r, 1).maximal):
        (cell,) = cell if isinstance(cell, list) and len(cell) == 1 else [cell]
        return cell_adapter(affine_type, r, 1), vacuum if cell == 1 else parent(vacuum)(cell)
    word = _word(cell)
    adapter = filled_adapter(affine_type, r, max(1, len(word) // len(vacuum)))
    if affine_type.letter == "E" and not all(isinstance(letter, tuple) for letter in word):
        example = [letter.value for letter in adapter.maximal]
        raise ValueError(f"in type E a letter is a tuple, as in the vacuum {example}")
    return adapter, adapter.parent(*map(sage_value, word))


def _cell(cell: Any, affine_type: AffineType, r: int) -> Vector:
    is_element = hasattr(cell, "phi") and adapter_of(parent(cell))
    if is_element or not isinstance(kr_crystal(affine_type, r, 1), LetterCounts):
        adapter, b = _with_adapter(cell, affine_type, r)
        return *adapter.coordinates(b), adapter.width
    word = _word(cell)
    width, rest = divmod(len(word), r)
    if rest or not width:
        raise ValueError(f"it must list whole columns of {r} letters, each from the bottom up")
    return *counts_of(counted(kr_crystal(affine_type, r, width)), word, is_filled=True), width


@cached(1024, typed=True)
def _cell_of_letters(affine_type: AffineType, r: int, *letters: Any) -> Vector:
    return _cell(list(letters), affine_type, r)


def _from_coordinates(state: Array, affine_type: AffineType, r: int) -> Array:
    crystal = kr_crystal(affine_type, r, 1)
    x = integer_array(state, "the state", crystal.length)
    cells = np.ones((len(x), x.shape[1] + 1), np.int8)
    cells[:, :-1] = np.clip(x, -(x.dtype.kind != "u"), 4)  # no element has a 4
    pair = Pair(crystal, crystal)
    (defects,) = pair.program(_defect, (x.shape[1], 0)).on_columns([cells[:, :-1].T, (), (1, 1)], 8)
    for position in np.flatnonzero(defects)[:1]:
        cell = tuple(x[position].tolist())
        raise _refused(position, cell, affine_type, r, crystal.broken_rule(cell))
    return cells


def _defect(crystal: Any, _: Any, x: Any, __: Any) -> list[list[Any]]:
    return [[crystal.defect(x)]]


def cells_of(state: Any, affine_type: AffineType, r: int) -> Array:
    """Return the cells of a state that has coordinates, from right to left."""
    if isinstance(state, np.ndarray) and state.ndim > 1:
        return _from_coordinates(state, affine_type, r)[::-1]
    numbers: dict[Any, int] = {}
    distinct, places = [], []
    for position, cell in enumerate(_listed(state)):
        try:
            key = type(cell), tuple(cell) if type(cell) is list else cell
            if (place := numbers.get(key)) is None:
                letters = cell if key[0] is list else [cell] if key[0] in _LETTERS else ()
                is_short = 0 < len(letters) < 100
                distinct.append(
                    _cell_of_letters(affine_type, r, *letters)
                    if is_short
                    else _cell(cell, affine_type, r)
                )
                place = numbers[key] = len(numbers)
        except _FAULTS as cause:
            raise _refused(position, cell, affine_type, r, cause) from None
        places.append(place)
    return exact_array(distinct).take(places[::-1], axis=0)


def tableaux_of(state: Any, affine_type: AffineType, r: int) -> list[Any]:
    """Return the cells of a state without coordinates as Sage's tableaux, checked."""
    found = []
    for position, cell in enumerate(_listed(state)):
        try:
            adapter, b = _with_adapter(cell, affine_type, r)
            adapter.address(b)  # refuses what is not an element
        except _FAULTS as cause:
            raise _refused(position, cell, affine_type, r, cause) from None
        found.append(to_filled(adapter, b))
    return found
