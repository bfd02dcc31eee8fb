"""Cross-checks of many crystals, in parallel."""

from __future__ import annotations

import tempfile
import uuid
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path
from typing import Any

from sage.all import Integer, SageObject
from sage.combinat.root_system.cartan_type import CartanType_abstract

from sage_kmn._support.limits import DEFAULT_LIMIT, core_count
from sage_kmn._support.names import public, stored
from sage_kmn._support.progress import Progress
from sage_kmn._support.typeset import latex_table, latex_text
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.cartan import read_type
from sage_kmn.cartan.numbers import integer, level_ranges, seconds
from sage_kmn.checks.budget import (
    NO_LIMIT_IS_NO_HELP,
    extent_of,
    fits_in_sage,
    suits_sage,
    too_large_for_sage,
    too_large_for_the_recursion,
)
from sage_kmn.checks.report import Report, latex_line, record_of, report_line
from sage_kmn.checks.sweeps.supervisor import Record, failure, run_case
from sage_kmn.formulas.registry import perfect_crystal

_MAX_CASES = 100_000
_WAKE_SECONDS = 0.25
_STOP_SECONDS = 5
_ONE_SAMPLE = f"check it alone on random pairs, with samples=1000; {NO_LIMIT_IS_NO_HELP}"


def _new_marker() -> Path:
    """Return the name of a file whose existence stops the cases, in any process of this machine."""
    return Path(tempfile.gettempdir(), f"sage_kmn-stop-{uuid.uuid4().hex}")


class Sweep(SageObject):
    r"""
    The reports of a :func:`~sage_kmn.sweep`. Iteration yields them as they finish.

    ``ok`` and printing wait for them all. Leaving a loop over the sweep, by Ctrl-C or otherwise,
    stops the work; the reports so far are kept, and the next use goes on from there.

    EXAMPLES::

        sage: from sage_kmn import sweep
        sage: reports = sweep(['A1~'], [1, 10^6])
        sage: [report.status for report in reports]
        ['refused', 'ok']
        sage: reports.ok, len(reports), reports.pairs
        (False, 2, 4)
    """

    def __init__(
        self,
        records: Iterable[Record],
        cases: Iterable[Record] = (),
        executor: Any = None,
        timeout: float | None = None,
        jobs: int | None = None,
    ) -> None:
        self._reports = [Report(record) for record in records]
        self._waiting = list(cases)
        self._total = len(self._reports) + len(self._waiting)
        self._running: dict[Future[Record | None], Record] = {}
        self._executor, self._timeout, self._jobs = executor, timeout, jobs or core_count()
        self._threads: ThreadPoolExecutor | None = None
        self._marker = _new_marker()
        if executor is not None:  # at once, since its `with` block may be about to end
            self._submit()

    def _submit(self) -> None:
        while self._waiting:
            if self._executor is None and self._threads is None:
                self._threads = ThreadPoolExecutor(self._jobs)
            executor: Any = self._threads if self._executor is None else self._executor
            try:
                future = executor.submit(
                    run_case, self._waiting[0], self._timeout, str(self._marker)
                )
            except Exception as error:
                if self._executor is None:
                    raise
                self._abandon_executor(repr(error))
            else:
                self._running[future] = self._waiting.pop(0)

    def _abandon_executor(self, reason: str) -> None:
        if self._executor is not None:
            self._executor = None
            warnings.warn(
                f"the executor failed ({reason}); its unfinished cases run on the local cores",
                RuntimeWarning,
                stacklevel=1,
            )

    def _collect(self, future: Future[Record | None]) -> None:
        case, record = self._running[future], None
        if future.cancelled():
            self._abandon_executor("it cancelled a case")
        elif (error := future.exception()) is None:
            record = future.result()
        elif isinstance(error, BrokenExecutor):
            # A pool that loses one worker fails all its cases, the blameless too.
            self._abandon_executor(repr(error))
        elif not isinstance(error, KeyboardInterrupt):
            status = "killed" if type(error).__name__ == "KilledWorker" else "error"
            record = failure(case, status, f"{type(error).__name__}: {error}")
        if record is None:
            self._waiting.append(case)
        else:
            self._reports.append(Report(record))
        del self._running[future]

    def _stop(self) -> None:
        for future in [future for future in self._running if future.cancel()]:
            self._waiting.append(self._running.pop(future))
        if started := list(self._running):
            marker, self._marker = self._marker, _new_marker()
            marker.touch()

            def tidy(_: object) -> None:
                if all(future.done() for future in started):
                    marker.unlink(missing_ok=True)

            for future in started:
                future.add_done_callback(tidy)
            wait(started, _STOP_SECONDS)
        if self._threads is not None:
            threads, self._threads = self._threads, None
            threads.shutdown()

    def __iter__(self) -> Iterator[Report]:
        try:
            for index in range(self._total):
                with Progress(f"{index:,} of {self._total:,} cases done; waiting for the next"):
                    while index == len(self._reports):
                        self._submit()
                        wait(self._running, _WAKE_SECONDS, FIRST_COMPLETED)
                        for future in [future for future in self._running if future.done()]:
                            self._collect(future)
                yield self._reports[index]
        finally:
            self._stop()

    def __len__(self) -> int:
        return self._total

    def __bool__(self) -> bool:
        return self.ok

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("sweep", [record_of(report) for report in self])

    @property
    def ok(self) -> bool:
        """Whether every case ran to its end without a mismatch."""
        return all(list(self))

    @property
    def pairs(self) -> Integer:
        """The number of pairs compared in all."""
        return Integer(sum(report.pairs for report in self))

    def _repr_(self) -> str:
        return "\n".join([*(report_line(report) for report in self), summary(self)])

    def _latex_(self) -> str:
        rows = map(latex_line, self)
        return latex_table([tuple(map(latex_text, ("crystal", "pairs", "result"))), *rows])


def summary(reports: Sweep) -> str:
    agreeing = sum(report.ok for report in reports)
    return f"{agreeing:,} of {len(reports):,} cases agree with Sage; {int(reports.pairs):,} pairs"


def _listed(values: Any, name: str) -> list[Any]:
    single = isinstance(values, (str, CartanType_abstract)) or not isinstance(values, Iterable)
    listed = [values] if single else list(islice(values, _MAX_CASES + 1))
    if not listed:
        raise ValueError(f"the list of {name} is empty")
    return listed


def _rows(r: int | None) -> Record:
    return {"rows": [r]} if r and r > 1 else {}


def plan(types: Any, levels: Any, limit: Any, r: Any = None) -> tuple[list[Record], list[Record]]:
    """Return the records of the cases that are refused, and the cases to run."""
    if isinstance(levels, str):
        levels = (level for span in level_ranges(levels) for level in span)
    types, levels = _listed(types, "types"), _listed(levels, "levels")
    limit, r = seconds(limit, "limit"), None if r is None else integer(r, "the node r", least=1)
    if len(types) > 1 and isinstance(types[0], str) and hasattr(types[1], "__index__"):
        types = [types]  # one type, such as ['D', 4, 1]
    if len(types) * len(levels) > _MAX_CASES:
        raise ValueError(f"a sweep has at most {_MAX_CASES:,} cases; split it")
    refused, cases, errors = {}, {}, []
    for given_type in types:
        for given_level in levels:
            try:
                affine_type = read_type(given_type)
                level = integer(given_level, "the level", least=1)
                crystal = perfect_crystal(affine_type, level, r)
            except (TypeError, ValueError, NotImplementedError) as error:
                errors.append(error)
                case: Record = {"type": str(given_type), "level": str(given_level), **_rows(r)}
                refused[case["type"], case["level"]] = failure(case, "refused", str(error))
                continue
            case = {"type": str(affine_type), "level": level, "widths": [crystal.width]}
            case.update(_rows(crystal.r))
            extents = [extent_of(Adapter(affine_type, crystal.r, crystal.width))]
            too_large = too_large_for_sage if suits_sage(extents) else too_large_for_the_recursion
            if reason := too_large(extents, limit):
                advice = "lift the limit with limit=None" if fits_in_sage(extents) else _ONE_SAMPLE
                refused[case["type"], level] = failure(case, "refused", f"{reason}; {advice}")
            else:
                cases[affine_type, level] = case
    if len(errors) == len(types) * len(levels):
        raise errors[0]
    return list(refused.values()), list(cases.values())


@public
def sweep(
    types: Any,
    levels: Any,
    executor: Any = None,
    *,
    timeout: float | None = None,
    limit: float | None = DEFAULT_LIMIT,
    r: int | None = None,
) -> Sweep:
    r"""
    Run :func:`cross_check` on the perfect crystal of each type at each level.

    Each case runs in a process of its own. One that is refused, fails, runs past its time limit or
    is killed gets a report that says so, and the others go on.

    INPUT:

    - ``types``, ``levels`` -- lists of affine types and of levels; the levels may be text such as
      ``'1-3, 5'``

    - ``executor`` -- (default: the local cores) any ``concurrent.futures.Executor``, or a Dask
      client; if it breaks, the cases that it had not finished run locally

    - ``timeout`` -- (optional) the seconds that one case may take

    - ``limit`` -- as for :func:`cross_check`

    - ``r`` -- (optional) the node, as for :func:`PerfectCrystal`

    OUTPUT: a :class:`~sage_kmn.checks.sweeps.sweep.Sweep`

    EXAMPLES::

        sage: from sage_kmn import sweep
        sage: reports = sweep(['A2^2', ['B', 3, 1]], [1])
        sage: reports.ok
        True
        sage: sorted(report.pairs for report in reports)
        [9, 49]
    """
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)  # else a case sent again stays cancelled
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return Sweep(*plan(types, levels, limit, r), executor, seconds(timeout, "timeout"))
