"""The program that checks one case of a sweep, and prints its record as a line of JSON."""

from __future__ import annotations

import json
import os
import signal
import sys
import threading

from sage_kmn.checks.comparison import cross_check
from sage_kmn.checks.report import record_of
from sage_kmn.crystals.coordinate import PerfectCrystal

_LONGEST_TIMER = 10**8


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent is gone, however it went
    os._exit(1)


def main() -> None:
    case, timeout = json.loads(sys.argv[1])
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    crystal = PerfectCrystal(case["type"], case["level"], r=case.get("rows", [1])[0])
    if timeout:
        # The clock starts once Sage is loaded, and the kernel ends even a loop in compiled code.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, min(timeout, _LONGEST_TIMER))
    record = record_of(cross_check(crystal, limit=None))
    record.pop("tables", None)
    print(json.dumps(record), flush=True)
    os._exit(0)  # Freeing Sage's caches could run past the time limit.


if __name__ == "__main__":
    main()
