"""How long Sage would take over a cross-check, and the limits that users set on that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage_kmn._support.limits import available_memory, readable
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.tableaux import has_default_model

NO_LIMIT_IS_NO_HELP = "limit=None is no help, for Sage's search could not fit in memory"

_SAGE_PAIR_BYTES = 600
_FEW_PATHS = 100


class Extent(NamedTuple):
    """What the cost of Sage's search depends on, for one crystal."""

    size: int
    #: The number of classical components.
    components: int
    n: int
    boxes: int
    #: Sage's model with 0-arrows: ``'tableaux'``, ``'paths'`` or ``None``.
    model: str | None


def extent_of(adapter: Adapter) -> Extent:
    has_tableaux = has_default_model(adapter) or not adapter.has_closed_form
    model = "tableaux" if has_tableaux else "paths" if adapter.width == 1 else None
    return Extent(adapter.size, adapter.components, adapter.n, adapter.r * adapter.width, model)


def suits_sage(extents: Sequence[Extent]) -> bool:
    """Whether Sage's search is the oracle by default. On LS paths it must be a small one."""
    models = {extent.model for extent in extents}
    is_small = all(extent.model == "paths" and extent.size <= _FEW_PATHS for extent in extents)
    return models == {"tableaux"} or is_small


def sage_seconds(extents: Sequence[Extent]) -> int:
    """Estimate Sage's time for one crystal or two. The costs are fitted, in microseconds."""
    first, second = extents[0], extents[-1]
    # With several classical components, Sage's e_0 and f_0 search an ambient crystal.
    detours = (first.components - 1) * second.components + (
        second.components - 1
    ) * first.components
    per_pair = 10 * (first.boxes + second.boxes + first.n) + 60 * first.n * detours
    if "paths" in (first.model, second.model):
        per_pair = 60 * first.n**2
    if len(extents) > 1:  # for the R-matrix, a search of the graph for every pair
        per_pair = 6 * per_pair + 1500
    return first.size * second.size * per_pair // 10**6


def fits_in_sage(extents: Sequence[Extent]) -> bool:
    return extents[0].size * extents[-1].size * _SAGE_PAIR_BYTES <= available_memory()


def too_large_for_the_recursion(extents: Sequence[Extent], limit: float | None) -> str | None:
    """Return why the recursion should not be checked on every pair, if it should not."""
    pairs = extents[0].size * extents[-1].size
    seconds = pairs * len(extents) ** 2 * (20 + 3 * extents[0].n ** 2) // 10**6
    if limit is None or seconds <= limit:
        return None
    return (
        f"too large: the recursion on {readable(pairs)} pairs would take {readable(seconds)} s by "
        f"our estimate, over the limit of {limit:g} s"
    )


def too_large_for_sage(extents: Sequence[Extent], limit: float | None) -> str | None:
    """Return why Sage should not be asked to check one crystal or two, if it should not."""
    seconds = sage_seconds(extents)
    if limit is None or seconds <= limit:
        return None
    return (
        f"too large for Sage: {readable(extents[0].size * extents[-1].size)} pairs would "
        f"take it {readable(seconds)} s by our estimate, over the limit of {limit:g} s"
    )
