"""Deciding claims with z3."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple, TypeVar

from sage_kmn._support.names import install_command
from sage_kmn.checks.claims import Claim
from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.kernels.arithmetic import Arithmetic, Term
from sage_kmn.kernels.integers import Vector

_T = TypeVar("_T")

_WAKE_SECONDS = 0.05
_LONGEST_MILLISECONDS = 2**32 - 1


class Undecided(Exception):
    """The solver gave no answer; the argument says why."""


class Witness(NamedTuple):
    """The width and the unknowns at which a claim fails."""

    width: int
    groups: list[Vector]


class Query(NamedTuple):
    unknowns: list[list[Any]]
    #: The hypotheses, and last the denial of the conclusion.
    assertions: list[Any]


class _Terms(Arithmetic):
    def max_free(self) -> Arithmetic:
        # A claim of its own shows that the two maxima are one function. Nested, the spelling by
        # halves and absolute values would cost the solver exponential time.
        return self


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
    """The claims about one row, at every width, within ``seconds`` in all."""

    def __init__(self, form: ClosedForm, seconds: float | None) -> None:
        self._deadline = time.monotonic() + (seconds or math.inf)
        self._timed_out = f"the time limit of {seconds or 0:g} s ran out; give a longer timeout"
        self._z3 = z3 = _load_z3()
        self.name = f"z3 {z3.get_version_string()}"
        self._context = z3.Context()
        self.width = z3.Int("s", self._context)
        self._form = form.over(_Terms(self._maximum, half=self._half), self.width)

    def _maximum(self, a: Term, b: Term) -> Term:
        both_known = isinstance(a, int) and isinstance(b, int)
        return max(a, b) if both_known else self._z3.If(a >= b, a, b)

    @staticmethod
    def _half(a: Term) -> Term:
        return a // 2 if isinstance(a, int) else a / 2  # The solver's division rounds down.

    def query(self, claim: Claim) -> Query:
        """Return assertions that can hold together only if the claim is false."""
        self._time_left()
        z3, context = self._z3, self._context
        unknowns = [z3.IntVector(name, size, context) for name, size in zip("xy", claim.sizes)]
        hypotheses, equations, _ = claim.state(self._form, *unknowns)
        given = z3.And(self.width >= 1, *(slack >= 0 for slack in hypotheses), context)
        return Query(unknowns, [given, z3.Or(False, *(a != b for _, a, b in equations), context)])

    def _loaded(self, *assertions: Any) -> Any:
        solver = self._z3.SimpleSolver(ctx=self._context)
        solver.add(*assertions)
        return solver

    def text(self, query: Query) -> str:
        return f"(set-logic QF_LIA)\n{self._loaded(*query.assertions).sexpr()}(check-sat)\n"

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
                    self._context.interrupt()
                    wait([running], _WAKE_SECONDS)
        return running.result()

    def witness(self, query: Query, *conditions: Any) -> Witness | None:
        """Return where the claim fails under these further conditions, if it does."""
        solver = self._loaded(*query.assertions, *conditions)
        milliseconds = math.ceil(min(1000 * self._time_left(), _LONGEST_MILLISECONDS))
        solver.set("arith.solver", 2)  # z3's older simplex is several times as fast on these.
        solver.set(timeout=milliseconds, ctrl_c=False)
        answer = solver.check()
        if answer == self._z3.unsat:
            return None
        if answer != self._z3.sat:
            reason = solver.reason_unknown()
            is_late = reason in ("timeout", "canceled")
            raise Undecided(self._timed_out if is_late else f"the solver gave up: {reason}")
        model = solver.model()

        def value(unknown: Any) -> int:
            return int(model.eval(unknown, model_completion=True).as_long())

        return Witness(value(self.width), [tuple(map(value, group)) for group in query.unknowns])
