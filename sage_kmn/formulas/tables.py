"""Energy and degree tables: each is a (max, +) product of the parts of its two sides."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from sage_kmn._support.limits import readable, require_memory
from sage_kmn.formulas.row import Row
from sage_kmn.kernels.integers import Vector, narrowest_dtype
from sage_kmn.kernels.max_plus import entry_bytes, max_plus

#: Some elements of a row, or ``None`` for all of them in order.
Selection = Optional[Sequence[Vector]]


def integer_dtype(dtype: Any) -> np.dtype[Any]:
    """Return a user's ``dtype``, if it holds integers exactly."""
    try:
        checked: np.dtype[Any] = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        raise TypeError(f"{dtype!r} is not a NumPy dtype; take numpy.int64, for one") from None
    if checked.kind not in "iuO":
        raise TypeError(f"dtype must be an integer type or object, not {checked}")
    return checked


def require_table(row: Row, height: int, breadth: int, bytes_each: int) -> None:
    """Refuse a table that, with the coordinates and parts of its two sides, cannot fit."""
    require_memory(
        height * breadth * bytes_each + (height + breadth) * row.elements.length * 32,
        f"a table of {readable(height)} by {readable(breadth)} entries",
        "take a part of it with energy_array(left, right), a narrower dtype, or single values",
    )


def _table(
    row: Row,
    sides: tuple[Selection, Selection],
    parts: tuple[Callable[[Any], list[Any]], Callable[[Any], list[Any]]],
    bound: int,
    dtype: np.dtype[Any] | None,
) -> NDArray[Any]:
    """Return a table whose ``parts``, and each step towards them, stay within ``bound``."""
    work = narrowest_dtype(-bound, bound)
    height, breadth = (row.elements.size if side is None else len(side) for side in sides)
    require_table(row, height, breadth, entry_bytes(work if dtype is None else dtype))
    everything = row.elements.columns(work) if any(side is None for side in sides) else None
    left, right = (
        np.array(part(everything if side is None else _columns(row, side, work)))
        for side, part in zip(sides, parts)
    )
    return max_plus(left, right, dtype)


def _columns(row: Row, elements: Sequence[Vector], dtype: np.dtype[Any]) -> NDArray[Any]:
    return np.array(elements, dtype).reshape(-1, row.elements.length).T.copy()


def energy_table(
    row: Row, left: Selection = None, right: Selection = None, dtype: np.dtype[Any] | None = None
) -> NDArray[Any]:
    """Return H_X(x (x) y), with a line for each x of ``left`` and a column for each y."""
    return _table(row, (left, right), (row.left_parts, row.right_parts), 3 * row.width, dtype)


def degree_table(row: Row, current: Selection = None, following: Selection = None) -> NDArray[Any]:
    """Return E(p_k, p_(k+1)), with a line for each p_k and a column for each p_(k+1)."""
    bound = 6 * row.doubled_kappa * row.width
    parts = (row.degree_parts, row.next_degree_parts)
    return _table(row, (current, following), parts, bound, None)
