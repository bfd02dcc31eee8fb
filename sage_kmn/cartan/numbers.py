"""Reading integers, lists of them, levels and times."""

from __future__ import annotations

import math
import operator
import re
import unicodedata
from collections.abc import Iterator, Mapping, Set, Sized
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn.kernels.integers import Array, Vector

# Python writes no integer with more than 4,300 digits.
_MAX_DIGITS = 4000

_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹⁽⁾]+")
_SIGNS = str.maketrans(
    {**dict.fromkeys("\u2010\u2012\u2013\u2014\u2212", "-"), "·": "*", "\u00d7": "*"}
)
_MARKUP = re.compile(r"\$|\\[,;!() ]|\\left|\\right|[\u200b\ufeff]")
_DIGITS = r"[0-9]+(?:_[0-9]{3})*"
_POWER = re.compile(rf"({_DIGITS})(?:(\^|[eE]\+?)[{{(]?([0-9]+)[}})]?)?")


def plain(text: str) -> str:
    """Return text without LaTeX's delimiters and spacing, and with ASCII digits and signs."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text)  # or 10 to the 30 would become 1030
    text = _MARKUP.sub(" ", unicodedata.normalize("NFKC", text)).translate(_SIGNS)
    return re.sub(r"\\cdot\b|\\times\b", "*", text).replace("**", "^").strip()


def _from_text(text: str) -> int | None:
    """Return a number such as ``12``, ``10^30``, ``1e6`` or ``2*10^6 + 1``, if it is one."""
    text = re.sub(r"\s*([-+*^])\s*", r"\1", plain(text))
    total = 0
    for term in re.split(r"(?<=[^eE])(?=[-+])", text):
        value = -1 if term.startswith("-") else 1
        for factor in term[term[:1] in ("+", "-") :].split("*"):
            if not (match := _POWER.fullmatch(factor)) or len(factor) > _MAX_DIGITS:
                return None
            base, exponent = int(match[1]), int(match[3] or 1)
            if match[2] not in (None, "^"):
                value, base = value * base, 10
            if value.bit_length() + exponent * (base.bit_length() - 1) > 3 * _MAX_DIGITS:
                raise ValueError(f"{text} is too large to read; the limit is {_MAX_DIGITS} digits")
            value *= base**exponent
        total += value
    return total


def integer(value: Any, name: str, least: int | None = None) -> int:
    """Return a Sage, Python or NumPy integer, or its text, as a Python one."""
    try:
        if type(value).__name__ in ("bool", "bool_"):  # Python's or NumPy's
            raise TypeError
        number = operator.index(_from_text(value) if isinstance(value, str) else value)  # type: ignore[arg-type]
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
    each = f"each of {name}"
    return tuple(entry if type(entry) is int else integer(entry, each) for entry in entries)


def integer_array(values: Any, name: str, length: int) -> Array:
    """Return an exact array with ``length`` integers in each row."""
    # Left to choose, NumPy would take floats for a list with large integers.
    array = values if isinstance(values, np.ndarray) else np.array(values, object)
    if array.shape == (0,):
        return np.empty((0, length), np.int8)
    if array.ndim != 2 or array.shape[1] != length:
        raise ValueError(
            f"{name} must have {length} coordinates in each row, but its shape is {array.shape}"
        )
    if array.dtype.hasobject:
        rows = [integers(row, f"row {i} of {name}") for i, row in enumerate(array.tolist())]
        return np.array(rows, object).reshape(array.shape)
    if array.dtype.kind not in "iu":
        raise TypeError(
            f"{name} must hold integers, not {array.dtype}; convert it with astype(int)"
        )
    return np.asarray(array)


def integer_dtype(dtype: Any) -> np.dtype[Any]:
    """Return a user's ``dtype``, if it holds integers exactly."""
    try:
        checked: np.dtype[Any] = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        raise TypeError(f"{dtype!r} is not a NumPy dtype; take numpy.int64, for one") from None
    if checked.kind not in "iuO":
        raise TypeError(f"dtype must be an integer type or object, not {checked}")
    return checked


def level_ranges(text: str) -> list[range]:
    """Return the levels in text such as ``1-3, 5``, ``1..3`` or ``10^30``."""
    compact = re.sub(r"\s*(?:-+|\.\.\.?|\bto\b)\s*", "-", plain(text).strip("[]() "))
    ranges = []
    for piece in re.split(r"[\s,;]+", re.sub(r"\s*([+*^])\s*", r"\1", compact).strip(",;")):
        ends = piece.split("-", 1) if "-" in piece[1:-1] else [piece] * 2
        first, last = (integer(end, "a level", least=1) for end in ends)
        if last < first:
            raise ValueError(f"the range of levels {piece} is empty; write {last}-{first}")
        ranges.append(range(first, last + 1))
    return ranges


def seconds(value: Any, name: str) -> float | None:
    """Return a positive number of seconds, or ``None`` for no limit."""
    if value is None:
        return None
    try:
        number = math.nan if isinstance(value, (bool, str)) else float(value)
    except TypeError:
        number = math.nan
    except OverflowError:
        number = math.inf
    if not number > 0:
        raise ValueError(f"{name} must be a positive number of seconds, not {value!r}")
    return None if number == math.inf else number


def choice(value: Any, name: str, options: tuple[str, ...]) -> str | None:
    """Return one of ``options``, or ``None`` for the default."""
    if value is not None and not (isinstance(value, str) and value in options):
        raise ValueError(f"{name} must be {', '.join(map(repr, options))} or None, not {value!r}")
    return value
