"""The command ``sweep``."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import ExitStack

from sage_kmn.cartan.numbers import level_ranges, seconds
from sage_kmn.cartan.type_text import PAPERS_TYPES, from_text
from sage_kmn.checks.sweeps.journal import Journal
from sage_kmn.checks.sweeps.records import FINISHED, line_of
from sage_kmn.cli.arguments import Add, add_limit, add_rows, for_shell, positive

SUMMARY = "cross-check many crystals, with one JSON line for each"


def declare(add: Add) -> None:
    add("types", nargs="*", help="affine types (default: the paper's seven families)")
    add("--levels", nargs="+", default=["1-2"], help="such as 1-3 5; default: 1-2")
    add_rows(add)
    add("-o", "--output", metavar="FILE", help="add the lines to FILE, and skip the cases in it")
    add("--retry", action="store_true", help="run again the cases in FILE that did not finish")
    add("--timeout", type=float, metavar="SECONDS", help="the time limit of each case")
    add("--jobs", type=positive, metavar="N", help="cases at a time (default: one a core)")
    add_limit(add)


def run(args: Namespace) -> bool:
    types = [from_text(text) for text in args.types] or PAPERS_TYPES
    spans, timeout = level_ranges(" ".join(args.levels)), seconds(args.timeout, "--timeout")
    with ExitStack() as stack:
        file = stack.enter_context(Journal(args.output)) if args.output else None

        from sage_kmn.checks.report import record_of, report_line
        from sage_kmn.checks.sweeps.sweep import Sweep, plan, summary

        levels = (level for span in spans for level in span)
        refused, cases = plan(types, levels, args.limit, args.rows)
        kept = []
        if file:
            kept = [record for case in refused + cases if (record := file.known(case, args.retry))]
            refused, cases = (
                [case for case in group if not file.known(case, args.retry)]
                for group in (refused, cases)
            )
        reports = Sweep([*kept, *refused], cases, timeout=timeout, jobs=args.jobs)
        for index, report in enumerate(reports):
            if file:
                file.report(record_of(report), is_new=index >= len(kept))
            print(
                report_line(report, for_shell) if file else for_shell(line_of(record_of(report))),
                flush=True,
            )
        if file:
            file.confirm()
        if any(record["status"] not in (*FINISHED, "refused") for record in kept):
            print("The file holds cases that did not finish; --retry runs them again.")
        print(summary(reports), file=sys.stdout if file else sys.stderr)
        return reports.ok
