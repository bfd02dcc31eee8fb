"""Spreading pieces of work that release the interpreter over the cores."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from sage_kmn._support.limits import core_count
from sage_kmn._support.progress import Progress


def run_pieces(
    work: Callable[[int], None], pieces: Sequence[int], progress: Progress, threaded: bool
) -> None:
    """Do each piece, and raise the error of the first that fails. Ctrl-C waits for one piece."""
    threaded = threaded and len(pieces) > 1
    pool = ThreadPoolExecutor(core_count() if threaded else 1)
    try:
        for _ in pool.map(work, pieces) if threaded else map(work, pieces):
            progress.advance()
    finally:
        pool.shutdown(cancel_futures=True)
