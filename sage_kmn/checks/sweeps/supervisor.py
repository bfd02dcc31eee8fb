"""
The task that a sweep hands to an executor: one case, in a process of its own.

So a case can be killed, or crash, without harm to the executor's worker, and Sage's caches are
freed after it. This module imports no Sage, and so can run in any thread.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

Record = dict[str, Any]

_POLL_SECONDS = 0.1


def failure(case: Record, status: str, message: str) -> Record:
    return {**case, "status": status, "message": message}


def _is_stopped(marker: str) -> bool:
    """Whether the sweep has made its marker file or, from another machine, told Dask to cancel."""
    dask = sys.modules.get("distributed.worker")
    if dask and (key := getattr(dask.thread_state, "key", None)):
        task = dask.get_worker().state.tasks.get(key)
        if task is None or task.state == "cancelled":
            return True
    return os.path.exists(marker)


def run_case(case: Record, timeout: float | None, marker: str) -> Record | None:
    """Return the record of a case, or ``None`` if its sweep was stopped."""
    search_path = [str(Path(__file__).parents[2]), *map(os.fsdecode, filter(None, sys.path))]
    with ExitStack() as stack:
        output, errors = (
            stack.enter_context(tempfile.TemporaryFile("w+", errors="replace")) for _ in range(2)
        )
        process = subprocess.Popen(
            [sys.executable, "-m", "sage_kmn.checks.sweeps.worker", json.dumps([case, timeout])],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=errors,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
            # Ctrl-C is for the sweep to handle; it must not look like the death of a case.
            start_new_session=True,
        )
        stack.enter_context(process)
        stack.callback(process.kill)
        while process.poll() is None:
            if _is_stopped(marker):
                return None
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
        output.seek(0)
        errors.seek(0)
        if process.returncode == 0:
            return {**case, **json.loads(output.readlines()[-1])}
        if process.returncode == -signal.SIGALRM:
            return failure(case, "timeout", f"it ran past its time limit of {timeout:g} s")
        if process.returncode < 0:
            return failure(case, "killed", f"its process died of signal {-process.returncode}")
        last_words = errors.read().strip().rpartition("\n")[2]
        return failure(case, "error", last_words or f"it exited with {process.returncode}")
