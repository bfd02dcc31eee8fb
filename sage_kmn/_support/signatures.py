"""
What ``?`` shows at Sage's prompt.

Sage reads a function's signature off its code, which is wrong for a wrapper and for keyword-only
arguments, and takes a class's from the ``__call__`` of its instances.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])


def shown_like(function: _Function, model: Callable[..., Any]) -> _Function:
    """Give a function the signature and the source of ``model``."""
    model = inspect.unwrap(model)
    vars(function).update(
        _sage_argspec_=lambda: inspect.getfullargspec(model)._replace(annotations={}),
        _sage_src_lines_=partial(inspect.getsourcelines, model),
    )
    return function


class _OnTheClass:
    """An attribute of a class, for which its instances go on to the base classes."""

    def __init__(self, owner: type, name: str, value: Any) -> None:
        self._owner, self._name, self._value = owner, name, value

    def __get__(self, instance: Any, kind: type | None = None) -> Any:
        return (
            self._value if instance is None else getattr(super(self._owner, instance), self._name)
        )


def constructed_like(model: Callable[..., Any]) -> Callable[[Any], Any]:
    """Show the arguments of ``model`` as those of a class."""

    def decorate(kind: Any) -> Any:
        inherited = kind.__call__ if any("__call__" in vars(c) for c in kind.__mro__) else None

        def call(instance: Any, *arguments: Any, **options: Any) -> Any:
            if inherited is None:
                raise TypeError(f"{kind.__name__!r} object is not callable")
            return inherited(instance, *arguments, **options)

        kind.__call__ = shown_like(call, model)
        kind.__signature__ = _OnTheClass(kind, "__signature__", inspect.signature(model))
        return kind

    return decorate
