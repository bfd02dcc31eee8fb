"""
``python -m benchmarks.large_sweep FILE``: about ten minutes of cross-checks on two cores.

It runs the cases that FILE does not hold yet, and prints the extent of the sweep.
"""

from __future__ import annotations

import sys
from time import perf_counter

from benchmarks.proofs import types_of
from sage_kmn.cartan.affine_type import FAMILIES
from sage_kmn.checks.report import record_of
from sage_kmn.checks.sweeps.journal import Journal
from sage_kmn.checks.sweeps.sweep import Sweep, plan

MAX_RANK, MAX_LEVEL, SECONDS_A_CASE = 10, 20, 20


def main(path: str) -> None:
    families = *FAMILIES, "D_4^(3)"
    types = [X for family in families for X in types_of(family) if X.n <= MAX_RANK]
    _, cases = plan(types, range(1, MAX_LEVEL + 1), SECONDS_A_CASE)
    start = perf_counter()
    with Journal(path) as journal:
        for report in Sweep([], [case for case in cases if not journal.known(case, retry=True)]):
            journal.report(record_of(report), is_new=True)
    with Journal(path) as journal:
        records = [record for case in cases if (record := journal.known(case, retry=False))]
    print(f"{perf_counter() - start:.0f} s")
    for family in families:
        own = [t for t in types if t.family == family]
        found = {t.n: [r for r in records if r["type"] == str(t)] for t in own}
        extent = " ".join(f"{n}:{len(levels)}" for n, levels in found.items() if levels)
        pairs = sum(r.get("pairs", 0) for levels in found.values() for r in levels)
        print(f"{family:<22}{pairs:>11,} pairs; rank:levels {extent}")
    agreeing = sum(r["status"] == "ok" for r in records)
    print(f"{agreeing} of {len(records)} cases agree")
    for field in ("pairs", "seconds", "oracle_seconds"):
        print(f"{field}: {sum(r.get(field, 0) for r in records):,.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
