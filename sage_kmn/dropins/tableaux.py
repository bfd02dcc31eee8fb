"""Our versions of Sage's methods on one crystal of tableaux."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage_kmn._support.caches import MANY, cached
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.tableaux import ElementAdapter
from sage_kmn.dropins.patching import NotCovered


def is_from_sage(thing: Any) -> bool:
    """A user's subclass may mean something else by any method."""
    return type(thing).__module__.startswith(("sage.", "sage_kmn"))


@cached()
def covered(crystal: Any) -> Adapter | None:
    adapter = adapter_of(crystal) if is_from_sage(crystal) else None
    return None if isinstance(adapter, ElementAdapter) else adapter


def _closed_adapter(K: Any) -> Adapter:
    if not ((adapter := covered(K)) and adapter.has_closed_form):
        raise NotCovered
    return adapter


def _at_node_zero(upwards: bool, is_length: bool) -> Callable[[Any], Any]:
    @cached(64)
    def on_tableaux(K: Any) -> Callable[[Any], Any]:
        adapter = _closed_adapter(K)
        walk = adapter.crystal.directed(upwards)

        def value(tableau: Any) -> Any:
            length = walk.epsilon(x := adapter.coordinates(K.retract(tableau)), 0)
            return length if is_length else adapter.element(walk.e(x, 0)) if length else None

        return cached(MANY)(value)

    return lambda b: on_tableaux(b.parent())(b.value)


e0, epsilon0 = (_at_node_zero(True, is_length) for is_length in (False, True))
f0, phi0 = (_at_node_zero(False, is_length) for is_length in (False, True))


def b_sharp(K: Any) -> Any:
    return (adapter := _closed_adapter(K)).element(adapter.crystal.sharp)


def maximal_vector(K: Any) -> Any:
    return (adapter := _closed_adapter(K)).element(adapter.crystal.maximal)
