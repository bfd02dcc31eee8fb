"""The proof of an energy formula at every level."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from time import perf_counter
from typing import Any

from sage.all import QQ, SR, Parent

from sage_kmn._support.names import public
from sage_kmn._support.progress import Progress
from sage_kmn.checks import claims
from sage_kmn.checks.claims import Claim
from sage_kmn.checks.expression import Formula, is_symbolic
from sage_kmn.checks.proof import Counterexample, Proof
from sage_kmn.checks.solver import Query, Solver, Undecided, Witness
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.models.cartan import read_type
from sage_kmn.models.door import model_of
from sage_kmn.notation.affine_type import AffineType
from sage_kmn.notation.numbers import seconds

_MAX_RANK = 500


class _Search:
    """Puts claims to the solver, and keeps the failure of the least level."""

    def __init__(self, affine_type: AffineType, timeout: float | None) -> None:
        self.solver, self._per_level = Solver(affine_type.form(1), timeout), affine_type.width(1)
        self.texts: list[str] = []
        self.names: dict[str, None] = {}
        self.failure: tuple[Claim, Witness] | None = None

    def _lower(self, claim: Claim, query: Query, step: int) -> None:
        """Bisect for the least width that is a multiple of ``step`` and beats the failure."""
        width, low = self.solver.width, 0
        whole = [width % step == 0] * (step > 1)
        high = None
        if self.failure and self.failure[1].width % step == 0:
            high = self.failure[1].width - step
        bound = high
        while high is None or low < high:
            below = [] if bound is None else [width <= bound]
            if witness := self.solver.witness(query, *whole, *below):
                self.failure, high = (claim, witness), witness.width - step
            elif bound is None or high is None:
                return
            else:
                low = bound
            bound = (low + high + 1) // 2

    def _decide(self, claim: Claim) -> None:
        query = self.solver.query(claim)
        self.texts.append(self.solver.text(query))
        self.names[claim.name] = None
        if not self.failure:
            if not (witness := self.solver.witness(query)):
                return
            self.failure = claim, witness  # It stands if the time runs out below.
        self._lower(claim, query, self._per_level)
        # An odd width in type C has no level, and is reported only if no level fails.
        if self.failure[1].width % self._per_level:
            self._lower(claim, query, 1)

    def decide(self, to_decide: Iterable[Claim]) -> None:
        for claim in to_decide:
            place = "" if claim.node is None else f" at node {claim.node}"
            with Progress(f"proof, query {len(self.texts) + 1}: {claim.name}{place}"):
                self.solver.run(partial(self._decide, claim))

    def holds(self, claim: Claim) -> bool:
        return self.solver.run(lambda: not self.solver.witness(self.solver.query(claim)))


def _replayed(
    affine_type: AffineType, claim: Claim, witness: Witness, formula: Formula | None
) -> Counterexample:
    """Find the solver's fault again, on integers and on the elements of the crystal."""
    B, form = CoordinateCrystal(affine_type, witness.width), affine_type.form(witness.width)
    hypotheses, equations, elements = claim.state(form, *witness.groups)
    b1, b2 = (B(x) if x in B else None for x in (*elements, None, None)[:2])
    fault = next((equation for equation in equations if equation[1] != equation[2]), None)
    if fault and claim.name == "recursion":

        def energy(a: Any, b: Any) -> Any:
            if formula is None:
                return B.energy(a, b)
            return QQ(formula.substituted(a.coordinates(), b.coordinates(), B.s()))

        assert b1 is not None and b2 is not None
        i = claim.node
        on_left = b1.phi(i) > b2.epsilon(i)
        value = energy(b1.f(i), b2) if on_left else energy(b1, b2.f(i))
        fault = fault[0], value, energy(b1, b2) + (i == 0) * (-1 if on_left else 1)
    if not fault or fault[1] == fault[2] or min(hypotheses, default=0) < 0:
        raise Undecided(f"the solver's counterexample {witness} does not hold on the crystal")
    level = QQ(witness.width) / affine_type.width(1)
    level, value, expected = (
        a.numerator() if a.denominator() == 1 else a for a in map(QQ, (level, *fault[1:]))
    )
    return Counterexample(level, b1, b2, claim.node, value, expected, fault[0])


def _offset(search: _Search, formula: Formula, affine_type: AffineType) -> Any:
    """Return by how much a formula exceeds the paper's on the maximal vectors."""
    level, form = SR.symbol("l"), affine_type.row(1)
    top = form.highest(width := affine_type.width(1) * level)
    exact = formula.substituted(top, top, width) - form.gamma * width
    # This is full of maxima, but nearly always a line.
    first, second = (exact.subs({level: k}) for k in (1, 2))
    line = first + (second - first) * (level - 1)
    corrected = Formula(formula.expression - line, affine_type)
    claim = claims.normalisation_claim(corrected.numerator, corrected.denominator)
    if not search.holds(claim):
        return exact
    search.decide([claim])
    return line


def _type_of_rows(given: Any) -> AffineType:
    if not (isinstance(given, Parent) and (model := model_of(given))):
        return read_type(given)
    if model.r > 1:
        raise NotImplementedError(
            f"the proof of the energy is for rows, and not for {model.name}; check this crystal "
            "with cross_check(B, samples=1000)"
        )
    return model.affine_type


def _read_formula(energy: Any, affine_type: AffineType) -> Formula:
    if is_symbolic(energy):
        return Formula(energy, affine_type)
    if callable(energy):
        raise TypeError(
            f"the Python function {getattr(energy, '__name__', energy)} cannot be proved; check it "
            "at one level with cross_check(B, energy=...), or write it as a symbolic expression"
        )
    raise TypeError(f"energy must be a symbolic expression like B.energy_formula(), not {energy!r}")


@public
def prove_energy(type: Any, energy: Any = None, timeout: float | None = 60) -> Proof:
    r"""
    Prove the energy of the rows `B^{1,s}` of one type, at every level at once.

    The operators and the energy are piecewise linear in the coordinates and the level, so the
    recursion that defines the energy is a statement of linear integer arithmetic. The solver z3
    decides it, on the very formulas that the package runs. It proves that

    - each `f_i` and `e_i` keeps the coordinate set and moves the weight by a simple root, each
      undoes the other, and `\varphi_i` and `\varepsilon_i` count the steps;

    - `H` is constant under `f_i` for `i \neq 0`, falls by 1 if `f_0` acts on the left factor and
      rises by 1 if on the right, and has the paper's value on the maximal vectors;

    - the recursive form equals the max-linear one, the degree `E` is never negative, and the
      minimal elements have the right `\varphi` and `\varepsilon`.

    INPUT:

    - ``type`` -- an affine type that has coordinate crystals, or one of its rows

    - ``energy`` -- (default: the package's formula) a symbolic expression in the variables of
      :meth:`~sage_kmn.CoordinateCrystal.energy_formula` and the level ``l``, built from rational
      linear terms, ``max_symbolic``, ``min_symbolic`` and ``abs``, or such a formula as text, as it
      prints; in type `C_n^{(1)}` it must hold at every width, and ``l`` is half the width

    - ``timeout`` -- (default: 60) the seconds for the whole proof, or ``None`` for no limit

    OUTPUT: a :class:`~sage_kmn.checks.proof.Proof`

    EXAMPLES::

        sage: from sage_kmn import PerfectCrystal, prove_energy
        sage: prove_energy('D4~').status
        'proved'

    A formula that goes wrong only above level 1,000::

        sage: H = PerfectCrystal('A2~', 1).energy_formula()
        sage: x1, l = var('x1 l')
        sage: prove_energy('A2~', H + max_symbolic(x1 - 1000, 0)).counterexample.level
        1001

    An energy is defined only up to a constant at each level::

        sage: proof = prove_energy('A2~', H - l)
        sage: proof.ok, proof.offset
        (True, -l)
    """
    start, affine_type = perf_counter(), _type_of_rows(type)
    if affine_type.n > _MAX_RANK:
        raise ValueError(
            f"a proof is limited to rank {_MAX_RANK}; take cross_check(B, samples=1000)"
        )
    formula = None if energy is None else _read_formula(energy, affine_type)
    scaled = (formula.numerator, formula.denominator) if formula else (claims.papers_energy, 1)
    search = _Search(affine_type, seconds(timeout, "timeout"))
    record: dict[str, Any] = {"status": "proved"}
    with Progress("proof"):
        try:
            # Each stage rests on those before it.
            search.decide(claims.operator_claims(affine_type))
            if not search.failure:
                search.decide(claims.recursion_claims(affine_type, *scaled))
                if not formula:
                    search.decide([claims.normalisation_claim(*scaled)])
                elif not search.failure:
                    offset = _offset(search, formula, affine_type)
                    record.update({} if offset.is_trivial_zero() else {"offset": offset})
            if not search.failure:
                search.decide(claims.further_claims(affine_type))
        except Undecided as reason:
            record.update(status="unknown", message=str(reason))
        if search.failure:
            try:
                found = _replayed(affine_type, *search.failure, formula)
                record.update(status="refuted", counterexample=found)
            except Undecided as reason:
                record.update(status="unknown", message=str(reason))
    return Proof(
        {
            **record,
            "type": str(affine_type),
            "own": formula is not None,
            **(formula.record() if formula else {}),
            "claims": list(search.names),
            "queries": search.texts,
            "solver": search.solver.name,
            "seconds": perf_counter() - start,
        }
    )
