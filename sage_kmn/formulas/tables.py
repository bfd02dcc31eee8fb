"""Energy and degree tables: each is a (max, +) product of the parts of its two sides."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Optional

import numpy as np

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.counts import counted
from sage_kmn.formulas.pairs import Pair, PairFormula, local_energy
from sage_kmn.kernels.integers import Array, Vector, entry_bytes, narrowest_dtype
from sage_kmn.kernels.max_plus import max_plus, require_range

#: Some elements of a row, or ``None`` for all of them in order.
Selection = Optional[Sequence[Vector]]

# A large rectangle has more candidates than insertion has steps.
_MAX_CANDIDATES_PER_COORDINATE = 50


class _Kind(NamedTuple):
    left: PairFormula
    right: PairFormula
    entry: PairFormula
    negated: bool = False


_ENERGY = _Kind(
    lambda a, b, x, y: [counted(a).left_parts(x)],
    lambda a, b, x, y: [counted(b).right_parts(x)],
    lambda a, b, x, y: [[a.energy(x, y)]],
)
_DEGREE = _Kind(
    lambda a, b, x, y: [counted(a).degree_parts(x)],
    lambda a, b, x, y: [counted(b).next_degree_parts(x)],
    lambda a, b, x, y: [[counted(a).degree(x, y)]],
)
# Sage's first factor is the paper's second.
_LOCAL = _Kind(
    lambda a, b, x, y: [counted(b).local_right_parts(a, x)],
    lambda a, b, x, y: [counted(b).local_left_parts(x, a)],
    lambda a, b, x, y: local_energy(b, a, y, x),
    negated=True,
)


def require_table(
    form: ClosedForm, height: int, breadth: int, bytes_each: int, advice: str
) -> None:
    """Refuse a table that, with the coordinates and parts of its two sides, cannot fit."""
    require_memory(
        height * breadth * bytes_each + (height + breadth) * form.length * 32,
        f"a table of {readable(height)} by {readable(breadth)} entries",
        advice,
    )


TAKE_A_PART = "take a part of it with energy_array(left, right), a narrower dtype, or single values"
_TAKE_LINES = "take a narrower dtype, or a part of it with on_arrays(x, y)"
DEGREE = "the degree E"
TAKE_SINGLE_DEGREES = "take single values with degree(b, b_next)"


def _columns(form: ClosedForm, elements: Selection) -> Array:
    dtype = narrowest_dtype(0, form.width)
    if elements is None:
        return form.elements.columns(dtype)
    return np.array(elements, dtype).reshape(-1, form.length).T


def _table(
    kind: _Kind,
    pair: Pair,
    sides: tuple[Selection, Selection],
    dtype: np.dtype[Any] | None,
    advice: str,
) -> Array:
    a, b = pair.left, pair.right
    height, breadth = (r.elements.size if s is None else len(s) for r, s in zip((a, b), sides))
    likely = narrowest_dtype(0, 3 * a.r * pair.bound) if dtype is None else dtype
    require_table(a, height, breadth, entry_bytes(likely), advice)
    x = _columns(a, sides[0])
    y = x if a is b and sides[0] is sides[1] else _columns(b, sides[1])
    if counted(a).candidate_count(b) > _MAX_CANDIDATES_PER_COORDINATE * (len(x) + len(y)):
        return _entry_by_entry(kind.entry, pair, x, y, dtype)
    left, right = (
        pair.program(parts, (len(side), 0)).on_columns([side, (), pair.widths], pair.bound)
        for parts, side in ((kind.left, x), (kind.right, y))
    )
    depth = min(len(left), len(right))
    return max_plus(left[:depth], right[:depth], dtype, kind.negated)


def _entry_by_entry(
    formula: PairFormula, pair: Pair, x: Array, y: Array, dtype: np.dtype[Any] | None
) -> Array:
    program = pair.program(formula)
    table = np.empty(
        (x.shape[1], y.shape[1]), program.dtype(pair.bound) if dtype is None else dtype
    )
    for i in tracked(range(len(table) if table.size else 0), "table", len(table)):
        (line,) = program.on_columns(
            [np.repeat(x[:, [i]], y.shape[1], 1), y, pair.widths], pair.bound
        )
        for extreme in (line.min(), line.max()):
            require_range(table.dtype, int(extreme))
        table[i] = line
    return table


def energy_table(
    form: ClosedForm,
    left: Selection = None,
    right: Selection = None,
    dtype: np.dtype[Any] | None = None,
) -> Array:
    """Return H_X(x (x) y), with a line for each x of ``left`` and a column for each y."""
    return _table(_ENERGY, Pair(form, form), (left, right), dtype, TAKE_A_PART)


def degree_table(form: ClosedForm, current: Selection = None, following: Selection = None) -> Array:
    """Return E(p_k, p_(k+1)), with a line for each p_k and a column for each p_(k+1)."""
    counted(form, DEGREE)
    return _table(_DEGREE, Pair(form, form), (current, following), None, TAKE_SINGLE_DEGREES)


def require_local_table(first: ClosedForm, second: ClosedForm, dtype: np.dtype[Any]) -> None:
    sizes = first.elements.size, second.elements.size
    require_table(first, *sizes, entry_bytes(dtype), _TAKE_LINES)


def local_energy_table(
    first: ClosedForm,
    second: ClosedForm,
    lines: Selection,
    columns: Selection,
    dtype: np.dtype[Any],
) -> Array:
    """Return Sage's local energy of ``T(b, b2)``, with a line for each b of ``first``."""
    return _table(_LOCAL, Pair(first, second), (lines, columns), dtype, _TAKE_LINES)
