"""
``python -m benchmarks.large_sweep FILE``: about twenty minutes of cross-checks on two cores.

It runs the cases that FILE does not hold yet, and prints the extent of the sweep.
"""

from __future__ import annotations

import sys
from time import perf_counter

from sage_kmn.formulas.families import FAMILIES
from sage_kmn.notation.affine_type import AffineType
from sage_kmn.sweeps.journal import key_of, open_journal
from sage_kmn.sweeps.sweep import Sweep, plan

MAX_RANK, MAX_LEVEL, SECONDS_A_CASE = 10, 20, 70


def main(path: str) -> None:
    types = [AffineType(f, n) for f in FAMILIES for n in range(f.least_rank, MAX_RANK + 1)]
    _, cases = plan(types, range(1, MAX_LEVEL + 1), SECONDS_A_CASE)
    start = perf_counter()
    with open_journal(path) as journal:
        done = journal.reusable(cases, retry=True)
        for report in Sweep([], [case for case in cases if key_of(case) not in done]):
            journal.add(report._record)
    with open_journal(path) as journal:
        records = journal.reusable(cases, retry=False)
    print(f"{perf_counter() - start:.0f} s")
    for family in FAMILIES:
        own = [t for t in types if t.family is family]
        found = {t.n: [r for r in records.values() if r["type"] == str(t)] for t in own}
        extent = " ".join(f"{n}:{len(levels)}" for n, levels in found.items() if levels)
        pairs = sum(r.get("pairs", 0) for levels in found.values() for r in levels)
        print(f"{family.name:<13}{pairs:>11,} pairs; rank:levels {extent}")
    agreeing = sum(r["status"] == "ok" for r in records.values())
    print(f"{agreeing} of {len(records)} cases agree")
    for field in ("pairs", "seconds", "oracle_seconds"):
        print(f"{field}: {sum(r.get(field, 0) for r in records.values()):,.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
