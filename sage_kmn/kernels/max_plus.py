"""
The (max, +) product of two thin integer matrices, in blocks and on all cores.

Done plainly it costs an addition and a maximum for each entry and candidate. But the left parts
take few values, so several candidates are settled together in a small look-up table, whose lines
are then only copied.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_kmn._support.limits import core_count
from sage_kmn._support.progress import Progress
from sage_kmn.kernels.integers import narrowest_dtype

Array = NDArray[Any]

# Large enough that threads seldom wait for the interpreter, small enough to stay in cache.
_BLOCK_BYTES = 1 << 20
_LOOKUP_BYTES = 8 * _BLOCK_BYTES
_MAX_LOOKUP_LINES = 256
# A thread takes this many blocks at a time, which is also all that Ctrl-C waits for.
_BLOCKS_IN_BAND = 8
_BYTES_PER_OBJECT = 64


def entry_bytes(dtype: np.dtype[Any]) -> int:
    return _BYTES_PER_OBJECT if dtype.hasobject else dtype.itemsize


def _require_range(dtype: np.dtype[Any], value: int) -> None:
    if not dtype.hasobject and not np.iinfo(dtype).min <= value <= np.iinfo(dtype).max:
        raise ValueError(
            f"dtype {dtype} is too narrow for the value {value} in this table; "
            "take a wider signed type, or dtype=object"
        )


class _Group(NamedTuple):
    """Candidates on which line i of the table has the left parts of line ``examples[kinds[i]]``."""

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
    most = 0 if left.dtype.hasobject else min(_MAX_LOOKUP_LINES, left.shape[1] // 8)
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
    """Fill ``block`` with the maximum of the sums of parts and of the lines looked up."""
    terms: list[Any] = [partial(np.add, a[:, None], b) for a, b in zip(left, right)]
    # Any mode but the default spares NumPy a buffered copy.
    terms += [partial(lines.take, kinds, axis=0, mode="clip") for lines, kinds in lookups]
    terms[0](out=block)
    for term in terms[1:]:
        np.maximum(block, term(out=scratch), out=block)
    return block


def _fill_band(
    table: Array,
    left: Array,
    right: Array,
    lookups: list[tuple[Array, Array]],
    rows: int,
    may_underflow: bool,
    top: int,
) -> None:
    scratch, staging = np.empty((2, rows, table.shape[1]), right.dtype)
    for start in range(top, min(top + rows * _BLOCKS_IN_BAND, len(table)), rows):
        lines = slice(start, start + rows)
        target = table[lines]
        in_place = target.dtype == right.dtype and target.flags.c_contiguous
        block = target if in_place else staging[: len(target)]
        picked = [(lookup, kinds[lines]) for lookup, kinds in lookups]
        _fill(block, scratch[: len(target)], left[:, lines], right, picked)
        if may_underflow:
            _require_range(table.dtype, int(block.min()))
        if not in_place:
            target[:] = block


def max_plus(left: Array, right: Array, dtype: np.dtype[Any] | None) -> Array:
    """
    Return the table of the maxima over k of ``left[k, i] + right[k, j]``.

    The sums are formed in the narrowest type that holds them, which is the default ``dtype``.
    """
    height, breadth = left.shape[1], right.shape[1]
    if not height or not breadth:
        return np.empty((height, breadth), dtype)
    lows = [(int(a), int(b)) for a, b in zip(left.min(axis=1), right.min(axis=1))]
    highs = [(int(a), int(b)) for a, b in zip(left.max(axis=1), right.max(axis=1))]
    work = narrowest_dtype(
        min(min(a, b, a + b) for a, b in lows), max(max(a, b, a + b) for a, b in highs)
    )
    kept = work if dtype is None else dtype
    _require_range(kept, max(map(sum, highs)))
    # The greatest value is known. The least is only bounded, so blocks may have to be looked at.
    may_underflow = not kept.hasobject and max(map(sum, lows)) < np.iinfo(kept).min
    left, right = left.astype(work), right.astype(work)
    table = np.empty((height, breadth), kept)

    groups, others = _groups(left)
    lookup_lines = sum(len(group.examples) for group in groups) or 1
    block_entries = _BLOCK_BYTES // entry_bytes(work)
    columns = min(breadth, block_entries, _LOOKUP_BYTES // work.itemsize // lookup_lines or 1)
    rows = min(height, block_entries // columns)
    tops, strips = range(0, height, rows * _BLOCKS_IN_BAND), range(0, breadth, columns)
    threaded = len(tops) > 1 and not (work.hasobject or kept.hasobject)
    pool = ThreadPoolExecutor(core_count())
    try:
        with Progress("table", len(tops) * len(strips)) as progress:
            for start in strips:
                strip = np.s_[:, start : start + columns]
                lookups = [(_lookup(g, left, right[strip]), g.kinds) for g in groups]
                parts = left[others], right[strip][others]
                fill = partial(_fill_band, table[strip], *parts, lookups, rows, may_underflow)
                for _ in pool.map(fill, tops) if threaded else map(fill, tops):
                    progress.advance()
    finally:
        pool.shutdown(cancel_futures=True)
    return table


def _lookup(group: _Group, left: Array, right: Array) -> Array:
    shape = len(group.examples), right.shape[1]
    block, scratch = np.empty(shape, right.dtype), np.empty(shape, right.dtype)
    return _fill(block, scratch, left[group.candidates][:, group.examples], right[group.candidates])
