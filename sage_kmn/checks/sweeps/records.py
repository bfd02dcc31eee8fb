"""One record of a results file, as a sweep wrote it or as people and their tools left it."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from typing import Any

from sage_kmn.cartan.numbers import integer
from sage_kmn.cartan.type_text import from_text
from sage_kmn.checks.sweeps.supervisor import Record
from sage_kmn.formulas.registry import kr_crystal, perfect_crystal

FORMAT = 1
FINISHED = ("ok", "mismatch")

_STATUSES = (*FINISHED, "refused", "error", "timeout", "killed")
_MISMATCH_KEYS = {"b1", "b2", "value", "expected", "check"}
_FAULTS = (ValueError, TypeError, NotImplementedError, AttributeError, OverflowError)


def line_of(record: Record) -> str:
    return json.dumps({"format": FORMAT, **record})


def key_of(record: Record) -> tuple[str, ...]:
    return str(record["type"]), str(record["level"]), str(record.get("rows", [1])[0])


def _whole(value: Any, least: int | None = None) -> int:
    # Tables of data turn a column of integers with gaps into floats.
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return integer(int(value) if is_whole else value, "it", least)


def _time(value: Any) -> float:
    if isinstance(value, bool) or not 0 <= float(value) < math.inf:
        raise ValueError
    return float(value)


def _one_of(*options: str) -> Callable[[Any], str]:
    return lambda value: options[options.index(value.strip().lower())]


def _one_count(value: Any) -> list[int]:
    (count,) = value if isinstance(value, list) else [value]
    return [_whole(count, 1)]


def _if(holds: bool, value: Any) -> Any:
    if not holds:
        raise ValueError
    return value


def cleaned(given: Any, place: str) -> Record:
    """Return a record as a sweep writes it, or raise an error that names ``place`` and the key."""
    advice = "mend or delete the line, or choose another file"
    if not isinstance(given, dict):
        raise ValueError(f"{place} is not a result of a sweep, which is one JSON object; {advice}")
    # NaN is how some tools write a gap.
    named = {key.strip().lower(): None if value != value else value for key, value in given.items()}
    record: Record = {}

    def read(key: str, reader: Callable[[Any], Any], meaning: str, needed: bool = False) -> None:
        if named.get(key) is None and not needed:
            return
        if key not in named:
            raise ValueError(f'{place} lacks the key "{key}"; {advice}')
        try:
            record[key] = reader(named[key])
        except _FAULTS:
            shown = json.dumps(named[key])[:60]
            raise ValueError(f'{place}: "{key}" must be {meaning}, not {shown}; {advice}') from None

    read("format", _whole, "an integer", needed=True)
    if (version := record.pop("format")) != FORMAT:
        raise ValueError(
            f"{place} has format {version}, and this release reads format {FORMAT}; upgrade "
            "sage_kmn, or choose another file"
        )
    read("status", _one_of(*_STATUSES), "one of " + ", ".join(_STATUSES), needed=True)
    read("message", str, "text")
    read("rows", _one_count, "a list of one positive integer")
    if record["status"] == "refused" and named.get("widths") is None:  # perhaps for these two
        read("type", str, "text", needed=True)
        read("level", str, "text", needed=True)
        return record

    (r,) = record.get("rows", [1])

    def with_rows(text: Any) -> str:
        kr_crystal(from_text(text), r, 1)
        return str(from_text(text))

    read("type", with_rows, "an affine type with such a crystal", needed=True)
    read("level", lambda value: _whole(value, 1), "a positive integer", needed=True)
    affine_type = from_text(record["type"])
    crystal = perfect_crystal(affine_type, record["level"], r)
    record["widths"] = widths = [crystal.width]
    read(
        "widths", lambda value: _if(_one_count(value) == widths, widths), f"{widths} at this level"
    )
    read("oracle", _one_of("sage", "recursion"), "sage or recursion")
    was_counted = record["status"] in FINISHED and "pairs" in named
    read("pairs", lambda value: _whole(value, 0), "a number of pairs", needed=was_counted)
    for key in ("seconds", "oracle_seconds"):
        read(key, _time, "a number of seconds")
    for key in ("constant", "offset"):
        read(key, _whole, "an integer")

    def mismatches(faults: Any) -> Any:
        for fault in _if(isinstance(faults, list), faults):
            for x in filter(None, (_if(fault.keys() == _MISMATCH_KEYS, fault)["b1"], fault["b2"])):
                _if(all(type(c) is int for c in x) and not crystal.broken_rule(tuple(x)), x)
        return _if(bool(faults) == (record["status"] == "mismatch"), faults)

    meaning = "a list of mismatches in this crystal, empty unless the status is mismatch"
    read("mismatches", mismatches, meaning, needed=record["status"] == "mismatch")
    return record
