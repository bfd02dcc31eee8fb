"""Reaching Sage's original methods while ``accelerate`` is on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

IS_UNPATCHED = ContextVar("unpatched", default=False)


@contextmanager
def unpatched() -> Iterator[None]:
    """Within this context, and in this thread alone, every patch calls the original method."""
    token = IS_UNPATCHED.set(True)
    try:
        yield
    finally:
        IS_UNPATCHED.reset(token)
