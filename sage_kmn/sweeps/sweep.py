"""Cross-checks of many crystals, in parallel."""

from __future__ import annotations

import uuid
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any

from sage.all import Integer, SageObject
from sage.combinat.root_system.cartan_type import CartanType_abstract

from sage_kmn._support.limits import core_count
from sage_kmn._support.names import public, stored
from sage_kmn._support.progress import Progress
from sage_kmn._support.typeset import latex_table, latex_text
from sage_kmn.checks.budget import DEFAULT_LIMIT, read_seconds, too_large_for_sage
from sage_kmn.checks.report import Report
from sage_kmn.crystals.cartan import read_type
from sage_kmn.kernels.integers import integer
from sage_kmn.sweeps.supervisor import Record, failure, run_case, stopped_runs

_MAX_CASES = 100_000
_WAKE_SECONDS = 0.25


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
        self._run = uuid.uuid4().hex
        if executor is not None:  # at once, since its `with` block may be about to end
            self._submit()

    def _submit(self) -> None:
        while self._waiting:
            if self._executor is None and self._threads is None:
                self._threads = ThreadPoolExecutor(self._jobs)
            executor: Any = self._threads if self._executor is None else self._executor
            try:
                future = executor.submit(run_case, self._waiting[0], self._timeout, self._run)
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
        if self._running:
            stopped_runs.add(self._run)
            self._run = uuid.uuid4().hex
        for future in [future for future in self._running if future.cancel()]:
            self._waiting.append(self._running.pop(future))
        if self._threads is not None:
            threads, self._threads = self._threads, None
            threads.shutdown()

    def __iter__(self) -> Iterator[Report]:
        try:
            with Progress("cases", self._total) as progress:
                for index in range(self._total):
                    while index == len(self._reports):
                        self._submit()
                        wait(self._running, _WAKE_SECONDS, FIRST_COMPLETED)
                        for future in [future for future in self._running if future.done()]:
                            self._collect(future)
                        progress.advance(0)
                    progress.advance()
                    progress.clear()
                    yield self._reports[index]
        finally:
            self._stop()

    def __len__(self) -> int:
        return self._total

    def __bool__(self) -> bool:
        return self.ok

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("sweep", [report._record for report in self])

    @property
    def ok(self) -> bool:
        """Whether every case ran to its end without a mismatch."""
        return all(list(self))

    @property
    def pairs(self) -> Integer:
        """The number of pairs compared in all."""
        return Integer(sum(report.pairs for report in self))

    def _summary(self) -> str:
        agreeing = sum(report.ok for report in self)
        return f"{agreeing:,} of {len(self):,} cases agree with Sage; {int(self.pairs):,} pairs"

    def _repr_(self) -> str:
        return "\n".join([*(report._line() for report in self), self._summary()])

    def _latex_(self) -> str:
        rows = [(r._latex_subject(), str(r.pairs), latex_text(r._verdict())) for r in self]
        return latex_table([tuple(map(latex_text, ("crystal", "pairs", "result"))), *rows])


def _listed(values: Any, name: str) -> list[Any]:
    single = isinstance(values, (str, CartanType_abstract)) or not isinstance(values, Iterable)
    listed = [values] if single else list(islice(values, _MAX_CASES + 1))
    if not listed:
        raise ValueError(f"the list of {name} is empty")
    return listed


def plan(types: Any, levels: Any, limit: Any) -> tuple[list[Record], list[Record]]:
    """Return the records of the cases that are refused, and the cases to run."""
    types, levels, limit = (
        _listed(types, "types"),
        _listed(levels, "levels"),
        read_seconds(limit, "limit"),
    )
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
            except (TypeError, ValueError, NotImplementedError) as error:
                errors.append(error)
                case: Record = {"type": str(given_type), "level": str(given_level)}
                refused[case["type"], case["level"]] = failure(case, "refused", str(error))
                continue
            row = affine_type.row(affine_type.width(level))
            case = {"type": str(affine_type), "level": level, "widths": [row.width]}
            if reason := too_large_for_sage([row], limit):
                advice = f"{reason}; lift the limit with limit=None"
                refused[case["type"], level] = failure(case, "refused", advice)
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
) -> Sweep:
    r"""
    Run :func:`cross_check` on the perfect crystal of each type at each level.

    Each case runs in a process of its own. One that is refused, fails, runs past its time limit or
    is killed gets a report that says so, and the others go on.

    INPUT:

    - ``types``, ``levels`` -- lists of affine types and of levels

    - ``executor`` -- (default: the local cores) any ``concurrent.futures.Executor``, or a Dask
      client; if it breaks, the cases that it had not finished run locally

    - ``timeout`` -- (optional) the seconds that one case may take

    - ``limit`` -- as for :func:`cross_check`

    OUTPUT: a :class:`~sage_kmn.sweeps.sweep.Sweep`

    EXAMPLES::

        sage: from sage_kmn import sweep
        sage: reports = sweep(['A2^2', ['B', 3, 1]], [1])
        sage: reports.ok
        True
        sage: sorted(report.pairs for report in reports)
        [9, 49]
    """
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor()
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return Sweep(*plan(types, levels, limit), executor, read_seconds(timeout, "timeout"))
