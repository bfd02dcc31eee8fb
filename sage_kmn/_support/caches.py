"""The one way to remember values: a bounded cache, which drops the least recently used."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakSet

_Value = TypeVar("_Value")

#: The sizes of a cache of types, crystals or maps, and of a cache of elements or values.
FEW, MANY = 256, 1 << 16

_caches: WeakSet[Any] = WeakSet()


def cached(
    size: int = FEW, typed: bool = False
) -> Callable[[Callable[..., _Value]], Callable[..., _Value]]:
    """
    Remember up to ``size`` values of a function.

    A cache of ``MANY`` elements belongs to one crystal or map, and goes with it. A global one would
    keep the parents of all its elements alive.
    """

    def decorate(function: Callable[..., _Value]) -> Callable[..., _Value]:
        _caches.add(remembering := lru_cache(size, typed)(function))
        return remembering

    return decorate


def clear_caches() -> None:
    """Empty every cache. No answer depends on one."""
    for cache in list(_caches):
        cache.cache_clear()


def by_identity(function: Callable[[Any], _Value], size: int = FEW) -> Callable[[Any], _Value]:
    """Remember a function of objects that are slow to hash. Holding one keeps its id its own."""
    place: Callable[[int], list[Any]] = cached(size)(lambda _: [])

    def value(thing: Any) -> _Value:
        if not (known := place(id(thing))):
            known[:] = thing, function(thing)
        return known[1]

    return value
