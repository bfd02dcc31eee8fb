"""Storing integers in NumPy without overflow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

if np.lib.NumpyVersion(np.__version__) < "1.23.0":
    raise ImportError(
        f"sage_kmn needs NumPy 1.23 or later, and this Sage has {np.__version__}; take a later Sage"
    )

from numpy.typing import NDArray

Vector = tuple[int, ...]
Array = NDArray[Any]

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
