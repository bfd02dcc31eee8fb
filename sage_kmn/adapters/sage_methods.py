"""Calling Sage's own methods without their side effects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any

from sage.combinat.crystals.tensor_product import TensorProductOfCrystals

from sage_kmn._support.limits import require_walk
from sage_kmn._support.progress import Progress
from sage_kmn._support.signatures import shown_like
from sage_kmn.formulas.operators import Operators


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
    original = getattr(base, name)

    @wraps(original)
    def method(self: Any, *arguments: Any, **options: Any) -> Any:
        guard(self, *arguments, **options)
        with Progress(name):
            return getattr(original, "f", original)(self, *arguments, **options)

    return shown_like(method, getattr(original, "f", original))


class _OnElements(Operators):
    """The operators of Sage's elements. Ours take a whole string at once, by their ``_power``."""

    def epsilon(self, x: Any, i: int) -> int:
        return int(x.epsilon(i))

    def phi(self, x: Any, i: int) -> int:
        return int(x.phi(i))

    def f(self, x: Any, i: int, k: int = 1) -> Any:
        if hasattr(x, "_power"):
            return x._power(i, k)
        _require_steps(abs(k))
        return (x.f_string if k > 0 else x.e_string)([i] * abs(k))


def _require_steps(steps: int) -> None:
    advice = "take s(i), classically_highest_weight_vectors() or a lower level"
    require_walk(steps, "to reach that element", advice)


def walked_to_end(x: Any, index_set: Any, upwards: bool, has_end: bool = False) -> list[Any]:
    """Return Sage's ``to_highest_weight`` or ``to_lowest_weight``, without its recursion."""
    nodes, crystal = (
        list(x.index_set() if index_set is None else index_set),
        _OnElements().directed(upwards),
    )
    if not has_end and set(nodes) >= set(x.index_set()):
        raise ValueError(
            "this is not a highest weight crystal, so there is no end; give an index set that "
            "lacks a node, such as the classical one"
        )
    length, word = 0, []
    with Progress("steps along the crystal"):
        for _, count, _ in crystal.strings_up(x, nodes):
            _require_steps(length := length + count)
        for _ in range(length):  # Sage takes the first node that acts, one step at a time.
            word.append(next(i for i in nodes if crystal.epsilon(x, i)))
            x = crystal.e(x, word[-1])
    return [x, word]


def in_kashiwaras_order() -> bool:
    return bool(TensorProductOfCrystals.options["convention"] == "Kashiwara")


_IN_DEFAULT_ORDER = ContextVar("in the default tensor order", default=False)


class _OptionValues(dict[str, Any]):
    """The values of Sage's options on tensor products, which one thread can overrule for itself."""

    def __getitem__(self, option: str) -> Any:
        is_overruled = option == "convention" and _IN_DEFAULT_ORDER.get()
        return "antikashiwara" if is_overruled else super().__getitem__(option)


@contextmanager
def default_tensor_order() -> Iterator[None]:
    """Sage's maps build tensors by ``T(a, b)``, and under the other order cache wrong ones."""
    if in_kashiwaras_order():
        fields = vars(TensorProductOfCrystals.options)
        fields["_value"] = _OptionValues(fields["_value"])
    token = _IN_DEFAULT_ORDER.set(True)
    try:
        yield
    finally:
        _IN_DEFAULT_ORDER.reset(token)


def tensor_element(product: Any, factors: Any) -> Any:
    """Return the element with these factors. Unlike ``product(...)``, this ignores that option."""
    return product.element_class(product, list(factors))
