"""Unchanged Sage scripts, with and without ``accelerate()``, each in an interpreter of its own."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks.measure import readable, show

_NAMES = "highest_elements", "r_matrix", "configuration_sum", "string_functions", "node_zero"
# Sage and its catalogue of crystals are loaded off the clock. The last line has the times.
_RUNNER = """
import gc, sys, time
from sage.all import *
crystals.KirillovReshetikhin
code = preparse(open(sys.argv[1]).read())
gc.collect()
start = time.perf_counter()
if sys.argv[2] == "True":
    __import__("sage_kmn").accelerate()
ready = time.perf_counter()
exec(code)
print(ready - start, time.perf_counter() - ready)
"""


def _run(name: str, accelerated: bool) -> tuple[list[str], float, float]:
    script = Path(__file__).parent / "unchanged" / f"{name}.sage"
    command = [sys.executable, "-c", _RUNNER, str(script), str(accelerated)]
    *output, times = subprocess.check_output(command, text=True).splitlines()
    switching, working = map(float, times.split())
    return output, switching, working


def scripts() -> None:
    for name in _NAMES:
        expected, _, sages = _run(name, False)
        outputs, switching, ours = zip(*(_run(name, True) for _ in range(3)))
        if any(output != expected for output in outputs):
            raise RuntimeError(f"{name} prints something else under accelerate()")
        whole = median(ours) + median(switching)
        show(f"script {name}, with our import", whole, sages, "without accelerate()", "1.5")
    print(f"switching on, with the import: {readable(median(switching))}")
