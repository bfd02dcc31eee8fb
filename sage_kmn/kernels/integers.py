"""Storing integers in NumPy without overflow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage_kmn._support.lazy import Array, np

__all__ = ["Array", "Vector", "entry_bytes", "exact_array", "narrowest_dtype"]

Vector = tuple[int, ...]

_BYTES_PER_OBJECT = 64


def entry_bytes(dtype: np.dtype[Any]) -> int:
    return _BYTES_PER_OBJECT if dtype.hasobject else dtype.itemsize


def narrowest_dtype(low: int, high: int) -> np.dtype[Any]:
    """Return the smallest signed type that holds ``low`` and ``high``, or else ``object``."""
    for bits in (7, 15, 31, 63):
        if -(1 << bits) <= low and high < 1 << bits:
            return np.dtype(f"int{bits + 1}")
    return np.dtype(object)


def exact_array(vectors: Sequence[Vector]) -> Array:
    """Return vectors as the rows of an array; left to choose, NumPy may take floats."""
    entries = [entry for vector in vectors for entry in vector] or [0]
    return np.array(vectors, narrowest_dtype(min(entries), max(entries)))
