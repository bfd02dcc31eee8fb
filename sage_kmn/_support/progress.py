"""Progress bars for long work, shown only where a person is watching."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

_T = TypeVar("_T")

_QUIET_SECONDS = 1.0


def _watched() -> bool:
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    if threading.current_thread() is not threading.main_thread():
        return False
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """A context that counts steps, and opens a tqdm bar once the work has run for a second."""

    def __init__(self, label: str, total: int | None) -> None:
        self._label = label
        self._total = total
        self._done = 0
        self._bar: Any = None
        self._due = time.monotonic() + _QUIET_SECONDS if _watched() else None

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, steps: int = 1) -> None:
        """Count finished steps; with 0, only show that the work is alive."""
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif self._due is not None and time.monotonic() > self._due:
            self._due = None
            try:
                from tqdm import tqdm
            except ImportError:  # A bare checkout still computes.
                return
            self._bar = tqdm(
                desc=self._label, total=self._total, initial=self._done, miniters=0, leave=False
            )

    def clear(self) -> None:
        """Wipe the bar until the next step, so that a line can be printed."""
        if self._bar is not None:
            self._bar.clear()


def tracked(steps: Iterable[_T], label: str, total: int | None) -> Iterator[_T]:
    """Yield ``steps`` under a :class:`Progress`."""
    with Progress(label, total) as progress:
        for step in steps:
            yield step
            progress.advance()
