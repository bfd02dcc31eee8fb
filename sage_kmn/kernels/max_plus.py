"""
The (max, +) product of two thin integer matrices, in blocks and on all cores.

Done plainly it costs an addition and a maximum for each entry and candidate, and the compiled loop
does just that. NumPy would be too slow. But the left parts take few values, so there several
candidates are settled together in a small look-up table, whose rows are then only copied.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from operator import add
from typing import Any, NamedTuple

from sage_kmn._support.lazy import np
from sage_kmn._support.progress import Progress
from sage_kmn.kernels import compiled
from sage_kmn.kernels.integers import Array, entry_bytes, narrowest_dtype
from sage_kmn.kernels.threads import run_pieces

# Large enough that threads seldom wait for the interpreter, small enough to stay in cache.
_BLOCK_BYTES = 1 << 20
_LOOKUP_BYTES = 8 * _BLOCK_BYTES
_MAX_LOOKUP_ROWS = 256
# A thread takes this many blocks at a time, which is also all that Ctrl-C waits for.
_BLOCKS_IN_BAND = 8


def _greatest_sum(left: list[int], right: list[int]) -> int:
    return max(map(add, left, right))


#: One entry of the product.
greatest_sum = compiled.loops.greatest_sum if compiled.loops else _greatest_sum


def _holds(dtype: np.dtype[Any], value: int) -> bool:
    return dtype.hasobject or np.iinfo(dtype).min <= value <= np.iinfo(dtype).max


def require_range(dtype: np.dtype[Any], value: int) -> None:
    if not _holds(dtype, value):
        raise ValueError(
            f"dtype {dtype} is too narrow for the value {value} in this table; "
            "take a wider signed type, or dtype=object"
        )


class _Group(NamedTuple):
    """Candidates on which row i of the table has the left parts of row ``examples[kinds[i]]``."""

    candidates: list[int]
    kinds: Array
    examples: Array


def _group(candidates: list[int], keys: Array) -> _Group:
    kinds = (np.cumsum(np.bincount(keys) > 0) - 1)[keys]
    examples = np.empty(kinds.max() + 1, np.intp)
    examples[kinds] = np.arange(len(kinds))
    return _Group(candidates, kinds, examples)


def _groups(left: Array) -> tuple[list[_Group], list[int]]:
    """Return groups of candidates with few kinds of left parts, and the other candidates."""
    if compiled.loops or left.dtype.hasobject:
        return [], list(range(len(left)))
    most = min(_MAX_LOOKUP_ROWS, left.shape[1] // 8)
    groups: list[_Group] = []
    others = []
    for k, parts in enumerate(left):
        span = int(parts.max()) - int(parts.min()) + 1
        if span > most:
            others.append(k)
            continue
        values = parts.astype(np.intp) - int(parts.min())
        if groups:
            merged = _group([*groups[-1].candidates, k], groups[-1].kinds * span + values)
            if len(merged.examples) <= most:
                groups[-1] = merged
                continue
        groups.append(_group([k], values))
    return groups, others


def _fill(
    block: Array,
    scratch: Array,
    left: Array,
    right: Array,
    lookups: Sequence[tuple[Array, Array]] = (),
) -> Array:
    """Fill ``block`` with the maximum of the sums of parts and of the rows looked up."""
    if compiled.loops and not block.dtype.hasobject:
        compiled.loops.max_plus(block, left, right)
        return block
    terms: list[Any] = [partial(np.add, a[:, None], b) for a, b in zip(left, right)]
    # Any mode but the default spares NumPy a buffered copy.
    terms += [partial(rows.take, kinds, axis=0, mode="clip") for rows, kinds in lookups]
    terms[0](out=block)
    for term in terms[1:]:
        np.maximum(block, term(out=scratch), out=block)
    return block


def _fill_band(
    table: Array,
    left: Array,
    right: Array,
    lookups: list[tuple[Array, Array]],
    block_height: int,
    negated: bool,
    doubtful: bool,
    first_row: int,
) -> None:
    scratch, staging = np.empty((2, block_height, table.shape[1]), right.dtype)
    for start in range(
        first_row, min(first_row + block_height * _BLOCKS_IN_BAND, len(table)), block_height
    ):
        rows = slice(start, start + block_height)
        target = table[rows]
        in_place = target.dtype == right.dtype and target.flags.c_contiguous
        block = target if in_place else staging[: len(target)]
        picked = [(lookup, kinds[rows]) for lookup, kinds in lookups]
        _fill(block, scratch[: len(target)], left[:, rows], right, picked)
        if negated:
            np.negative(block, out=block)
        if doubtful:
            require_range(table.dtype, int(block.max() if negated else block.min()))
        if not in_place:
            target[:] = block


def max_plus(
    left: Array, right: Array, dtype: np.dtype[Any] | None, negated: bool = False
) -> Array:
    """
    Return the table of the maxima over k of ``left[k, i] + right[k, j]``, or its negative.

    The sums are formed in the narrowest type that holds them, which is the default ``dtype``.
    """
    height, breadth = left.shape[1], right.shape[1]
    if not height or not breadth:
        return np.empty((height, breadth), dtype)
    lows = [(int(a), int(b)) for a, b in zip(left.min(axis=1), right.min(axis=1))]
    highs = [(int(a), int(b)) for a, b in zip(left.max(axis=1), right.max(axis=1))]
    low, high = min(min(a, b, a + b) for a, b in lows), max(max(a, b, a + b) for a, b in highs)
    work = (
        narrowest_dtype(min(low, -high), max(high, -low)) if negated else narrowest_dtype(low, high)
    )
    kept, sign = work if dtype is None else dtype, -1 if negated else 1
    require_range(kept, sign * max(map(sum, highs)))
    # The greatest maximum is known. The least is only bounded, so blocks may have to be looked at.
    doubtful = not _holds(kept, sign * max(map(sum, lows)))
    left, right = np.ascontiguousarray(left, work), np.ascontiguousarray(right, work)
    table = np.empty((height, breadth), kept)

    groups, others = _groups(left)
    lookup_rows = sum(len(group.examples) for group in groups) or 1
    block_entries = _BLOCK_BYTES // entry_bytes(work)
    columns = min(breadth, block_entries, _LOOKUP_BYTES // work.itemsize // lookup_rows or 1)
    block_height = min(height, block_entries // columns)
    first_rows, strips = (
        range(0, height, block_height * _BLOCKS_IN_BAND),
        range(0, breadth, columns),
    )
    with Progress("table", len(first_rows) * len(strips)) as progress:
        for start in strips:
            strip = np.s_[:, start : start + columns]
            lookups = [(_lookup(g, left, right[strip]), g.kinds) for g in groups]
            parts = left[others], np.ascontiguousarray(right[strip][others])
            fill = partial(
                _fill_band, table[strip], *parts, lookups, block_height, negated, doubtful
            )
            run_pieces(fill, first_rows, progress, threaded=not (work.hasobject or kept.hasobject))
    return table


def _lookup(group: _Group, left: Array, right: Array) -> Array:
    shape = len(group.examples), right.shape[1]
    block, scratch = np.empty(shape, right.dtype), np.empty(shape, right.dtype)
    return _fill(block, scratch, left[group.candidates][:, group.examples], right[group.candidates])
