"""Timing work in a fresh process, so that no cache of Sage's or ours is warm."""

from __future__ import annotations

import gc
import multiprocessing
import tracemalloc
from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import Any

Work = Callable[[], Any]


def in_fresh_process(function: Work) -> Any:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=lambda: sender.send(function()))
    process.start()
    sender.close()
    result = receiver.recv()
    process.join()
    return result


def timed(work: Work) -> float:
    start = perf_counter()
    result = work()
    elapsed = perf_counter() - start
    del result  # freed off the clock
    return elapsed


def cold(work: Work, warm_up: Work | None = None, runs: int = 1) -> float:
    """Return the median seconds of ``work``; ``warm_up`` loads its code, on another crystal."""

    def once() -> float:
        if warm_up:
            warm_up()
        gc.collect()  # else a collection of all Sage's objects, due anyway, may fall on the clock
        return timed(work)

    return median(in_fresh_process(once) for _ in range(runs))


def alternating(first: Work, second: Work, runs: int) -> tuple[float, float]:
    """Return the median seconds of two calls made in turn, which evens out a noisy machine."""
    times = [(timed(first), timed(second)) for _ in range(runs)]
    return median(a for a, _ in times), median(b for _, b in times)


def peak_megabytes(work: Work, warm_up: Work) -> float:
    """Return the most that Python and NumPy held at once."""

    def once() -> float:
        warm_up()
        tracemalloc.start()
        work()
        return tracemalloc.get_traced_memory()[1] / 10**6

    return in_fresh_process(once)


def readable(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 10**3) if seconds >= 1e-3 else ("us", 10**6)
    return f"{seconds * scale:.3g} {unit}"
