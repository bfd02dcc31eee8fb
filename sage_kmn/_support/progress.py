"""
Saying what long work is doing, where a person is watching.

Work announces itself in nested :class:`Progress` contexts. Once the outermost has lasted a second,
a line shows the innermost. A thread redraws it, so it also appears during one long call into Sage.
"""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from typing import Any, TypeVar, cast

from sage_kmn._support.signatures import shown_like

_T = TypeVar("_T")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


def watched() -> bool:
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    if threading.current_thread() is not threading.main_thread():
        return False
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    try:
        return in_notebook or bool(sys.stderr.isatty())
    except (AttributeError, OSError, ValueError):  # any object at all, or a closed file
        return False


class _Line:
    def __init__(self) -> None:
        self.open: list[Progress] = []
        self.due = 0.0
        self._shown = 0
        self._lock = threading.RLock()
        self._ticker: tuple[threading.Thread, threading.Event] | None = None

    def add(self, progress: Progress) -> None:
        with self._lock:
            if not self.open:
                self.due = time.monotonic() + _QUIET_SECONDS
                stop = threading.Event()
                self._ticker = threading.Thread(target=self._tick, args=[stop], daemon=True), stop
                self._ticker[0].start()
            self.open.append(progress)

    def remove(self, progress: Progress) -> None:
        with self._lock:
            # The inner ones go too: after an error, a traceback may hold their generators open.
            if progress in self.open:
                del self.open[self.open.index(progress) :]
            if self.open or not self._ticker:
                return
            (thread, stop), self._ticker = self._ticker, None
            stop.set()
            self.write("")
        if thread is not threading.current_thread():
            thread.join()  # so that none is left to a later fork

    def _tick(self, stop: threading.Event) -> None:
        while not stop.wait(_REDRAW_SECONDS):
            self.draw()

    def draw(self) -> None:
        with self._lock:
            if self.open and (now := time.monotonic()) >= self.due:
                self.due = now + _REDRAW_SECONDS / 2
                self.write(self.open[-1].text(now))

    def write(self, text: str) -> None:
        with self._lock:
            if text or self._shown:
                sys.stderr.write("\r" + text.ljust(self._shown) + "\r" * (not text))
                sys.stderr.flush()
            self._shown = len(text)


_line = _Line()


class Progress:
    """
    A context that counts steps.

    Give a ``total`` only if the steps cost about the same, for it shows as a percentage.
    """

    def __init__(self, label: str, total: int | None = None) -> None:
        self._label, self._total, self._done = label, total, 0
        self._start = time.monotonic()
        self._watched = watched()

    def __enter__(self) -> Progress:
        if self._watched:
            _line.add(self)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._watched:
            _line.remove(self)

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if self._watched and time.monotonic() >= _line.due:
            _line.draw()

    def text(self, now: float) -> str:
        elapsed = now - self._start
        if self._total and self._done:
            try:
                from tqdm import tqdm
            except ImportError:  # A bare checkout still computes.
                pass
            else:
                return str(
                    tqdm.format_meter(self._done, self._total, elapsed, 79, self._label, True)
                )
        count = f"{self._done:,} done, " if self._done else ""
        return f"{self._label}: {count}{elapsed:.0f} s"


def say(message: str) -> None:
    """Give a person who is watching a line that stays."""
    if watched():
        _line.write("")
        print(message, file=sys.stderr, flush=True)


def tracked(steps: Iterable[_T], label: str, total: int | None = None) -> Iterator[_T]:
    """
    Yield ``steps`` under a :class:`Progress`.

    Only a ``for`` statement closes it on an error, so any other use needs an outer one.
    """
    progress = Progress(label, total)
    if not progress._watched:
        return iter(steps)

    def counting() -> Iterator[_T]:
        with progress:
            for step in steps:
                yield step
                progress.advance()

    return counting()


def announced(label: str) -> Callable[[_Function], _Function]:
    """Run a function under a :class:`Progress`, so that its short phases count as one wait."""

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def running(*arguments: Any, **options: Any) -> Any:
            with Progress(label):
                return function(*arguments, **options)

        return cast(_Function, shown_like(running, function))

    return decorate
