"""Timing work in a fresh process, so that no cache of Sage's or ours is warm."""

from __future__ import annotations

import gc
import multiprocessing
import tracemalloc
from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter
from typing import Any

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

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


def cold(work: Work, warm_up: Work | None = None, runs: int = 1, limit: float = 0) -> float:
    """
    Return the median seconds of ``work``; ``warm_up`` loads its code, on another crystal.

    With a ``limit``, work that runs so long is stopped, and counts as that.
    """

    def once() -> float:
        if warm_up:
            warm_up()
        gc.collect()  # else a collection of all Sage's objects, due anyway, may fall on the clock
        try:
            if limit:
                alarm(limit)
            return timed(work)
        except AlarmInterrupt:
            return limit
        finally:
            cancel_alarm()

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


def show(work: str, ours: float, peer: float, name: str, target: str = "") -> None:
    """Print one line: our time, the named peer's, their ratio, and the least that it should be."""
    ratio = f"{peer / ours:,.{0 if peer > 100 * ours else 2}f}"
    times = f"{readable(ours):>10}{readable(peer):>10}"
    print(f"{work:<50}{times}{ratio:>9}{target:>8}  {name}", flush=True)


def at_scale(work: Callable[..., Any], real: Any, tiny: Any, runs: int = 1) -> float:
    """Time ``work(*real)``, once ``work(*tiny)`` has loaded its code on another crystal."""
    return cold(partial(work, *real), partial(work, *tiny), runs)


def per_call(
    make: Callable[[], tuple[Work, int, Work, int]], runs: int = 21
) -> tuple[float, float]:
    """Return the seconds of one call each; ``make`` gives two loops, each with its length."""

    def once() -> tuple[float, float]:
        first, calls, second, other_calls = make()
        first(), second()
        times = alternating(first, second, runs)
        return times[0] / calls, times[1] / other_calls

    return in_fresh_process(once)
