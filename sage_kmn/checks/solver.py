"""Deciding claims with z3."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple, TypeVar

from sage_kmn._support.names import install_command
from sage_kmn.checks.claims import Claim
from sage_kmn.checks.query import Query, query_of
from sage_kmn.kernels.integers import Vector

_T = TypeVar("_T")

_WAKE_SECONDS = 0.05
_LONGEST_MILLISECONDS = 2**32 - 1
# z3's older simplex, without the bookkeeping for other theories, is several times as fast on these.
_OPTIONS = {"arith.solver": 2, "relevancy": 0, "arith.propagate_eqs": False}


class Undecided(Exception):
    """The solver gave no answer; the argument says why."""


class Witness(NamedTuple):
    """The widths and the unknowns at which a claim fails."""

    widths: Vector
    groups: list[Vector]


def _load_z3() -> Any:
    try:
        import z3
    except ImportError:
        raise ImportError(
            "a proof needs the solver z3, which is the extra sage_kmn[prove], and this Sage has "
            f"none; get it with: {install_command('z3-solver')}"
        ) from None
    return z3


class Solver:
    """Claims at every width, within ``seconds`` in all."""

    def __init__(self, seconds: float | None) -> None:
        self._deadline = time.monotonic() + (seconds or math.inf)
        self._timed_out = f"the time limit of {seconds or 0:g} s ran out; give a longer timeout"
        self._z3 = z3 = _load_z3()
        self.name = f"z3 {z3.get_version_string()}"
        self._context: Any = None

    def close(self) -> None:
        """Free z3's context, in the other thread."""
        self.run(lambda: setattr(self, "_context", None))

    def query(self, claim: Claim) -> Query:
        return query_of(claim, self._time_left)

    def _time_left(self) -> float:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise Undecided(self._timed_out)
        return left

    def run(self, work: Callable[[], _T]) -> _T:
        """
        Do all of some work on z3's objects in another thread, and stop it on Ctrl-C.

        The main thread would not hear Ctrl-C during a query, and would lose it in a finaliser.
        """
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(work)
            try:
                while not wait([running], _WAKE_SECONDS).done:
                    pass
            finally:
                while not running.done():
                    self._deadline = 0
                    if self._context is not None:
                        self._context.interrupt()
                    wait([running], _WAKE_SECONDS)
        return running.result()

    def witness(self, query: Query, *conditions: str) -> Witness | None:
        """Return where the claim fails under these further conditions, if it does."""
        if self._context is None:
            self._context = self._z3.Context()
        solver = self._z3.SimpleSolver(ctx=self._context)
        solver.from_string(query.text + "".join(f"(assert {c})" for c in conditions))
        milliseconds = math.ceil(min(1000 * self._time_left(), _LONGEST_MILLISECONDS))
        solver.set(timeout=milliseconds, ctrl_c=False, **_OPTIONS)
        answer = solver.check()
        if answer == self._z3.unsat:
            return None
        if answer != self._z3.sat:
            reason = solver.reason_unknown()
            is_late = reason in ("timeout", "canceled")
            raise Undecided(self._timed_out if is_late else f"the solver gave up: {reason}")
        model = solver.model()

        def value(name: str) -> int:
            unknown = self._z3.Int(name, self._context)
            return int(model.eval(unknown, model_completion=True).as_long())

        widths, *groups = (tuple(map(value, names)) for names in query.unknowns)
        return Witness(widths, groups)
