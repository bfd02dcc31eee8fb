"""Calling Sage's own methods without their side effects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from typing import Any

from sage.combinat.crystals.tensor_product import TensorProductOfCrystals

from sage_kmn._support.limits import require_walk
from sage_kmn._support.progress import Progress


def inherited(instance: Any, owner: type, name: str) -> Callable[..., Any]:
    """
    Return what ``super(owner, instance).name`` would, but without its cache.

    A ``cached_method`` stores itself on the instance when it is looked up, and from then on hides
    the method that called it.
    """
    method = getattr(super(owner, type(instance)), name)
    return partial(getattr(method, "f", method), instance)


def guarded(base: type, name: str, guard: Callable[..., None]) -> Any:
    """Return the method of one of Sage's categories, which ``guard`` may refuse beforehand."""
    sages = getattr(base, name)

    @wraps(sages)
    def method(self: Any, *arguments: Any, **options: Any) -> Any:
        guard(self, *arguments, **options)
        with Progress(name):
            return getattr(sages, "f", sages)(self, *arguments, **options)

    return method


def walked_to_end(x: Any, index_set: Any, upwards: bool) -> list[Any]:
    """Return Sage's ``to_highest_weight`` or ``to_lowest_weight``, without its recursion."""
    nodes = [] if index_set is None else list(index_set)
    if index_set is None or set(nodes) >= set(x.index_set()):
        raise ValueError("the way has no end; give an index set that lacks a node")
    operator, length = ("e", "epsilon") if upwards else ("f", "phi")
    word: list[Any] = []
    with Progress("steps along the crystal"):
        while steps := [(i, count) for i in nodes if (count := getattr(x, length)(i))]:
            at_least = len(word) + max(count for _, count in steps)
            require_walk(at_least, "the way there", "take s(i), or a lower level")
            word.append(steps[0][0])
            x = getattr(x, operator)(word[-1])
    return [x, word]


@contextmanager
def default_tensor_order() -> Iterator[None]:
    """Sage's maps build tensors by ``T(a, b)``, and under the other order cache wrong ones."""
    options = TensorProductOfCrystals.options
    chosen = options["convention"]
    options["convention"] = "antiKashiwara"
    try:
        yield
    finally:
        options["convention"] = chosen


def tensor_element(product: Any, factors: Any) -> Any:
    """Return the element with these factors. Unlike ``product(...)``, this ignores that option."""
    return product.element_class(product, list(factors))
