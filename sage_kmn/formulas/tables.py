"""Energy and degree tables: a (max, +) product of parts, or rows read off one another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple, Optional

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts, counted
from sage_kmn.formulas.pairs import Pair, PairFormula, local_energy
from sage_kmn.formulas.search import SearchedCrystal
from sage_kmn.kernels.arithmetic import ARRAYS, Terms
from sage_kmn.kernels.integers import Array, Vector, entry_bytes, narrowest_dtype
from sage_kmn.kernels.max_plus import max_plus, require_range

#: Some elements of a crystal, or ``None`` for all of them in order.
Selection = Optional[Sequence[Vector]]

# A large rectangle has more candidates than insertion has steps.
_MAX_CANDIDATES_PER_COORDINATE = 50
_BLOCK_ENTRIES = 1 << 18
_FEW_ENTRIES = 1000
_uses = cached()(lambda *key: count())
# So many entries of a whole table cost as much as one value of the formula.
_ENTRIES_PER_FORMULA = 10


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
# Sage's first factor is the paper's second.
_LOCAL = _Kind(
    lambda a, b, x, y: [counted(b).local_right_parts(a, x)],
    lambda a, b, x, y: [counted(b).local_left_parts(x, a)],
    lambda a, b, x, y: local_energy(b, a, y, x),
    negated=True,
)


def require_table(
    crystal: KRCrystal, height: int, breadth: int, bytes_each: int, advice: str
) -> None:
    """Refuse a table that, with the coordinates and parts of its two sides, cannot fit."""
    require_memory(
        height * breadth * bytes_each + (height + breadth) * crystal.length * 32,
        f"a table of {readable(height)} by {readable(breadth)} entries",
        advice,
    )


TAKE_A_PART = "take a part of it with energy_array(left, right), a narrower dtype, or single values"
_TAKE_ROWS = "take a narrower dtype, or a part of it with on_arrays(x, y)"
TAKE_SINGLE_DEGREES = "take single values with degree(b, b_next)"


def _columns(crystal: KRCrystal, elements: Selection) -> Array:
    dtype = narrowest_dtype(0, crystal.entry_bound * crystal.width)
    if elements is None:
        return crystal.elements.columns(dtype)
    return np.array(elements, dtype).reshape(-1, crystal.length).T


def _table(
    kind: _Kind,
    pair: Pair,
    sides: tuple[Selection, Selection],
    dtype: np.dtype[Any] | None,
    advice: str,
    is_whole: bool,
) -> Array:
    a, b = pair.left, pair.right
    height, breadth = (r.elements.size if s is None else len(s) for r, s in zip((a, b), sides))
    likely = (
        narrowest_dtype(0, a.string_bound * max(a.normalising_constant, b.normalising_constant))
        if dtype is None
        else dtype
    )
    require_table(a, height, breadth, entry_bytes(likely), advice)
    x = _columns(a, sides[0])
    y = x if a is b and sides[0] is sides[1] else _columns(b, sides[1])
    if not (isinstance(a, LetterCounts) and isinstance(b, LetterCounts)):
        if is_whole:
            return _along_arrows(kind, pair, x, y, likely)
        if a is b and 1000 < height * breadth > a.elements.size**2 // _ENTRIES_PER_FORMULA:
            whole = _columns(a, None)
            places = map(_finder(whole), (tuple(x), tuple(y)))
            return _along_arrows(kind, pair, whole, whole, likely)[np.ix_(*places)]
        return _entry_by_entry(kind.entry, pair, x, y, dtype)
    if a.candidate_count(b) > _MAX_CANDIDATES_PER_COORDINATE * (len(x) + len(y)):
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
    is_small = 0 < x.shape[1] * y.shape[1] <= _FEW_ENTRIES and pair.bound < 1 << 32
    if (
        is_small
        and dtype is not None
        and not next(_uses(formula, pair.left.shape, pair.right.shape))
    ):
        # Once, the formula itself on arrays is quicker than recording it.
        a, b = pair.left.over(ARRAYS), pair.right.over(ARRAYS)
        sides = np.repeat(x, y.shape[1], 1), np.tile(y, x.shape[1])
        ((values,),) = formula(a, b, *(tuple(side.astype(np.int64)) for side in sides))
        store(table := np.empty((x.shape[1], y.shape[1]), dtype), values)
        return table
    program = pair.program(formula)
    table = np.empty(
        (x.shape[1], y.shape[1]), program.dtype(pair.bound) if dtype is None else dtype
    )
    block = max(1, _BLOCK_ENTRIES // max(1, y.size))
    starts = range(0, len(table) if table.size else 0, block)
    for start in tracked(starts, "table", len(starts)):
        rows = x[:, start : start + block]
        inputs = np.repeat(rows, y.shape[1], 1), np.tile(y, rows.shape[1]), pair.widths
        store(table[start : start + block], program.on_columns(inputs, pair.bound))
    return table


def store(rows: Array, values: Array) -> None:
    for extreme in (values.min(), values.max()):
        require_range(rows.dtype, int(extreme))
    rows[:] = values.reshape(rows.shape)


def _finder(columns: Array) -> Callable[[Terms], Array]:
    """Return the function that gives the places of elements among ``columns``."""

    def keys(elements: Terms) -> Array:
        rows = np.ascontiguousarray(np.array(np.broadcast_arrays(*elements), np.int32).T)
        return rows.view(f"V{4 * len(columns)}").ravel()

    order = np.argsort(own := keys(tuple(columns)))
    return lambda elements: order[np.searchsorted(own, keys(elements), sorter=order)]


def _along_arrows(kind: _Kind, pair: Pair, x: Array, y: Array, dtype: np.dtype[Any]) -> Array:
    """
    Return the table of two whole crystals, with one look-up for an entry.

    The energy is constant along classical arrows. A whole string on a pair takes the element of
    the row to the end of its own string, so only the rows of extremal elements need the formula.
    """
    a, b = pair.left.over(ARRAYS), pair.right.over(ARRAYS)
    rows, columns = tuple(x.astype(np.int32)), tuple(y.astype(np.int32))
    # A row is the paper's first factor, which e_i exhausts, or its second, which f_i does.
    own, other = (B.directed(upwards=not kind.negated) for B in (a, b))
    lengths = np.array([own.epsilon(rows, i) for i in a.classical_nodes])
    nodes, is_end = 1 + lengths.argmax(axis=0), lengths.max(axis=0) == 0
    table = np.empty((x.shape[1], y.shape[1]), dtype)
    ends = np.flatnonzero(is_end)
    table[ends] = _entry_by_entry(kind.entry, pair, x[:, ends], y, table.dtype)
    find_row, find_column = _finder(x), _finder(y)
    sources, moves = np.zeros((2, len(table)), int), {}
    for i in a.classical_nodes:
        chosen = nodes == i
        sources[0, chosen] = find_row(own.e(rows, i, lengths[i - 1]))[chosen]
        sources[1, chosen] = own.phi(rows, i)[chosen]
        excess = other.epsilon(columns, i)
        step = find_column(other.e(columns, i, np.minimum(excess, 1)))
        places = np.arange(len(step))
        needed = set(sources[1, chosen].tolist())
        for phi in range(max(a.string_bound, b.string_bound) * max(pair.widths), -1, -1):
            places = np.where(excess > phi, step[places], places)
            if phi in needed:
                moves[i, phi] = places
    order = np.argsort(a.doubled_height(rows) * (1 if kind.negated else -1))
    order = order[~is_end[order]]
    plan = zip(*(v[order].tolist() for v in (np.arange(len(table)), nodes, *sources)))
    for row, i, source, phi in tracked(plan, "table", len(order)):
        table[source].take(moves[i, phi], out=table[row], mode="clip")
    return table


def energy_table(
    crystal: KRCrystal,
    left: Selection = None,
    right: Selection = None,
    dtype: np.dtype[Any] | None = None,
) -> Array:
    """Return H_X(x (x) y), with a row for each x of ``left`` and a column for each y."""
    if isinstance(crystal, SearchedCrystal):
        return crystal.energies[np.ix_(_columns(crystal, left)[0], _columns(crystal, right)[0])]
    is_whole = left is right is None
    return _table(_ENERGY, Pair(crystal, crystal), (left, right), dtype, TAKE_A_PART, is_whole)


def weights(crystal: KRCrystal, elements: Selection) -> Array:
    """Return the weights of some elements as the columns of an array of Python integers."""
    columns = _columns(crystal, elements)
    # A weight is a sum of small multiples of the coordinates.
    most = 8 * crystal.length * crystal.entry_bound * crystal.width
    found = crystal.over(ARRAYS).weight(tuple(columns.astype(narrowest_dtype(-(1 << 32), most))))
    return np.array(np.broadcast_arrays(*found)).astype(object)


def with_heights(
    energies: Array, kappa: int, heights: Array, next_heights: Array, scale: int
) -> Array:
    """Return (kappa H(p_(k+1) (x) p_k) + ht p_(k+1) - ht p_k) / scale, with a row for each p_k."""
    most = (1 + kappa) * (1 + max(int(energies.max()), -int(energies.min()))) + scale
    most += abs(heights).max() + abs(next_heights).max()
    dtype = narrowest_dtype(-most, most)
    require_memory(3 * energies.size * entry_bytes(dtype), "the degrees", TAKE_SINGLE_DEGREES)
    rise = next_heights.astype(dtype) - heights.astype(dtype)[:, None]
    return (kappa * energies.T.astype(dtype) + rise) // scale


def degree_table(B: KRCrystal) -> Array:
    """Return the E(p_k, p_(k+1)) of ``ground_states.degree``, with a row for each p_k."""
    offset, diagram = B.doubled_degree_offset, B.affine_type.diagram
    require_table(B, B.elements.size, B.elements.size, 4, TAKE_SINGLE_DEGREES)
    heights = np.array(diagram.doubled_heights, object) @ weights(B, None)
    return with_heights(energy_table(B), diagram.doubled_kappa, heights + offset, heights, 2)


def _arrows(B: KRCrystal, _: KRCrystal, x: Terms, __: Terms) -> Sequence[Terms]:
    steps = [B.arithmetic.minimum(B.phi(x, i), 1) for i in range(B.n + 1)]
    return [B.f(x, i, step) for i, step in enumerate(steps)]


def lowered(B: KRCrystal, elements: Sequence[Vector]) -> Iterable[Vector]:
    """Return f_i x for each x and then each i; where that is 0, perhaps x itself."""
    if len(elements) < 40 or B.length * B.n > 5000 or isinstance(B, SearchedCrystal):
        return (B.f(x, i) for x in elements for i in range(B.n + 1) if B.phi(x, i))
    pair = Pair(B, B)
    inputs = _columns(B, elements), (), pair.widths
    images = pair.program(_arrows, (B.length, 0)).on_columns(inputs, pair.bound)
    return map(tuple, images.T.reshape(-1, B.length).tolist())


def require_local_table(first: KRCrystal, second: KRCrystal, dtype: np.dtype[Any]) -> None:
    sizes = first.elements.size, second.elements.size
    require_table(first, *sizes, entry_bytes(dtype), _TAKE_ROWS)


def local_energy_table(
    first: KRCrystal, second: KRCrystal, rows: Selection, columns: Selection, dtype: np.dtype[Any]
) -> Array:
    """Return Sage's local energy of ``T(b, b2)``, for whole crystals in some order."""
    return _table(_LOCAL, Pair(first, second), (rows, columns), dtype, _TAKE_ROWS, True)
