"""Reading integers from users, and storing them in NumPy without overflow."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping, Sequence, Set, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = tuple[int, ...]


def integer(value: Any, name: str, least: int | None = None) -> int:
    """Return a Sage, Python or NumPy integer as a Python one; ``name`` is for the error."""
    try:
        if isinstance(value, (bool, np.bool_)):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if least is not None and number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def precision(prec: Any) -> int:
    return integer(prec, "the precision", least=0)


def integers(values: Any, name: str) -> Vector:
    """Return a list of integers as a tuple of Python ones."""
    # Sage's vectors can be iterated, but are not `Iterable`.
    ordered = isinstance(values, (Sized, Iterator)) and not isinstance(values, (Mapping, Set))
    if not ordered or isinstance(values, (str, bytes)):
        raise TypeError(f"{name} must be a list of integers, not {values!r}")
    entries: Any = values
    return tuple(integer(entry, f"each of {name}") for entry in entries)


def narrowest_dtype(low: int, high: int) -> np.dtype[Any]:
    """Return the smallest signed type that holds ``low`` and ``high``, or else ``object``."""
    for kind in (np.int8, np.int16, np.int32, np.int64):
        if np.iinfo(kind).min <= low and high <= np.iinfo(kind).max:
            return np.dtype(kind)
    return np.dtype(object)


def exact_array(vectors: Sequence[Vector]) -> NDArray[Any]:
    """Return vectors as the lines of an array; left to choose, NumPy may take floats."""
    entries = [entry for vector in vectors for entry in vector] or [0]
    return np.array(vectors, narrowest_dtype(min(entries), max(entries)))
