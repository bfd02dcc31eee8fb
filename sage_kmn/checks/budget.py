"""How long Sage would take over a cross-check, and the limits that users set on that."""

from __future__ import annotations

import math
from typing import Any

from sage_kmn._support.limits import readable
from sage_kmn.formulas.row import Row

DEFAULT_LIMIT = 600


def _sage_seconds(first: Row, second: Row, with_r_matrix: bool) -> int:
    """Estimate Sage's time for all pairs. The costs are fitted to timings, in microseconds."""
    # With several classical components, Sage's e_0 and f_0 search an ambient crystal.
    detours = (first.elements.layers - 1) * second.elements.layers
    detours += (second.elements.layers - 1) * first.elements.layers
    per_pair = 10 * (first.width + second.width + first.n) + 60 * first.n * detours
    if with_r_matrix:  # a search of the graph for every pair
        per_pair = 6 * per_pair + 1500
    return first.elements.size * second.elements.size * per_pair // 10**6


def too_large_for_sage(rows: list[Row], limit: float | None) -> str | None:
    """Return why Sage should not be asked to check one row or two, if it should not."""
    first, second = rows[0], rows[-1]
    seconds = _sage_seconds(first, second, with_r_matrix=len(rows) > 1)
    if limit is None or seconds <= limit:
        return None
    return (
        f"too large for Sage: {readable(first.elements.size * second.elements.size)} pairs would "
        f"take it an estimated {readable(seconds)} s, over the limit of {limit:g} s"
    )


def read_seconds(value: Any, name: str) -> float | None:
    """Return a positive number of seconds, or ``None`` for no limit."""
    if value is None:
        return None
    try:
        seconds = math.nan if isinstance(value, (bool, str)) else float(value)
    except TypeError:
        seconds = math.nan
    except OverflowError:
        seconds = math.inf
    if not seconds > 0:
        raise ValueError(f"{name} must be a positive number of seconds, not {value!r}")
    return None if seconds == math.inf else seconds
