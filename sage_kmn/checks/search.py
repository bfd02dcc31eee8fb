"""Putting claims to the solver, and finding the least counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from time import perf_counter
from typing import Any

from sage.all import QQ

from sage_kmn._support.progress import Progress
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import seconds
from sage_kmn.checks.claims import Claim
from sage_kmn.checks.proof import Counterexample, Proof
from sage_kmn.checks.query import Query
from sage_kmn.checks.solver import Solver, Undecided, Witness
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.formulas.registry import kr_crystal

_MAX_RANK = 500

#: Takes a claim and its elements, and perhaps finds the value and the expected one independently.
Replay = Callable[[Claim, Any, Any], Any]


def _size(witness: Witness) -> int:
    return witness.widths[0] + witness.widths[-1]


class Search:
    """Keeps the failure of the least widths; of the multiples of ``unit``, if there is one."""

    def __init__(self, affine_type: AffineType, timeout: Any, unit: int = 1) -> None:
        if affine_type.n > _MAX_RANK:
            raise ValueError(
                f"a proof is limited to rank {_MAX_RANK}; take cross_check(B, samples=1000)"
            )
        self._start, self._type, self._unit = perf_counter(), affine_type, unit
        self._solver = Solver(seconds(timeout, "timeout"))
        self._texts: list[str] = []
        self._names: dict[str, None] = {}
        self.failure: tuple[Claim, Witness] | None = None

    def _lower(self, claim: Claim, query: Query, unit: int) -> None:
        """Look for a failure at smaller widths. To show that there is none is slow, so descend."""
        widths, low, stride = query.unknowns[0], 1, 1
        whole = [f"(= (mod s {unit}) 0)"] * (unit > 1)
        while self.failure:
            best, bound = self.failure[1], None
            if best.widths[0] % unit == 0:
                if _size(best) - 1 <= low:
                    return
                bound = max(_size(best) - stride, low + 1)
            below = [f"(<= (+ s {widths[-1]}) {bound})"] * (bound is not None)
            if witness := self._solver.witness(query, *whole, *below):
                self.failure, stride = (claim, witness), 2 * stride
            elif bound is None:
                return
            else:
                low, stride = bound, 1

    def _put(self, claim: Claim) -> Query:
        query = self._solver.query(claim)
        self._texts.append(query.text)
        self._names[claim.name] = None
        return query

    def _decide(self, claim: Claim) -> None:
        query = self._put(claim)
        if not self.failure:
            if not (witness := self._solver.witness(query)):
                return
            self.failure = claim, witness  # It stands if the time runs out below.
        self._lower(claim, query, self._unit)
        if self.failure[1].widths[0] % self._unit:
            self._lower(claim, query, 1)

    def _run(self, work: Callable[[Claim], Any], claim: Claim) -> Any:
        place = "" if claim.node is None else f" at node {claim.node}"
        with Progress(f"proof, query {len(self._texts) + 1}: {claim.name}{place}"):
            return self._solver.run(partial(work, claim))

    def decide(self, *stages: Iterable[Claim]) -> None:
        """Each stage rests on those before it."""
        for stage in stages:
            for claim in () if self.failure else stage:
                self._run(self._decide, claim)

    def hold(self, claims: Iterable[Claim]) -> bool:
        """Whether some claims hold. If one does not, that is no failure, and all are forgotten."""
        texts, names = list(self._texts), dict(self._names)
        for claim in claims:
            if self._run(lambda claim: self._solver.witness(self._put(claim)), claim):
                self._texts, self._names = texts, names
                return False
        return True

    def _replayed(self, claim: Claim, witness: Witness, replay: Replay) -> Counterexample:
        """Find the solver's fault again, on integers and on the elements of the crystals."""
        shapes = [(crystal.r, width) for crystal, width in zip(claim.crystals, witness.widths)]
        crystals = (kr_crystal(self._type, r, width) for r, width in shapes)
        hypotheses, equations, elements = claim.state(*crystals, *witness.groups)
        parents = [CoordinateCrystal(self._type, s, r=r) for r, s in (shapes[-1], shapes[0])]
        b1, b2 = (B(x) if x in B else None for B, x in zip(parents, (*elements, None, None)))
        fault = next((equation for equation in equations if equation[1] != equation[2]), None)
        values = fault and (replay(claim, b1, b2) or fault[1:])
        if not (fault and values) or values[0] == values[1] or min(hypotheses, default=0) < 0:
            raise Undecided(f"the solver's counterexample {witness} does not hold on the crystal")
        level = max(QQ(width) / self._type.width(1, r) for r, width in shapes)
        level, value, expected = (
            a.numerator() if a.denominator() == 1 else a for a in map(QQ, (level, *values))
        )
        return Counterexample(level, b1, b2, claim.node, value, expected, fault[0])

    def proof(
        self, work: Callable[[], None], record: dict[str, Any], replay: Replay = lambda *_: None
    ) -> Proof:
        """Do some work on this search, and return its outcome with ``record``."""
        record.update(status="proved", type=str(self._type))
        with Progress("proof"):
            try:
                work()
            except Undecided as reason:
                record.update(status="unknown", message=str(reason))
            finally:
                self._solver.close()
            try:
                if self.failure:
                    found = self._replayed(*self.failure, replay)
                    record.update(status="refuted", counterexample=found)
            except Undecided as reason:
                record.update(status="unknown", message=str(reason))
        record.update(claims=list(self._names), queries=self._texts, solver=self._solver.name)
        return Proof({**record, "seconds": perf_counter() - self._start})
