"""The proofs of the energy at every level, and of R at all widths."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from sage.all import QQ, SR, Parent

from sage_kmn._support.names import public
from sage_kmn.adapters.cartan import read_type
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integers
from sage_kmn.checks import claims, pair_claims, reductions
from sage_kmn.checks.claims import Claim
from sage_kmn.checks.expression import SLIPS, Formula, is_symbolic
from sage_kmn.checks.proof import Proof
from sage_kmn.checks.search import Search
from sage_kmn.checks.solver import Undecided
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.formulas.registry import default_node, kr_crystal
from sage_kmn.kernels.arithmetic import INTEGERS, Term, Terms

_MAX_COORDINATES = 1001
_ROWS = (1, 1)


def _on_elements(formula: Formula | None, claim: Claim, b1: Any, b2: Any) -> Any:
    """Return the two sides of the recursion by the crystal's own methods."""
    if claim.name != "recursion":
        return None
    B, i = b1.parent(), claim.node

    def energy(a: Any, b: Any) -> Any:
        if formula is None:
            return B.energy(a, b)
        return QQ(formula.substituted(a.coordinates(), b.coordinates(), B.s()))

    on_left = b1.phi(i) > b2.epsilon(i)
    value = energy(b1.f(i), b2) if on_left else energy(b1, b2.f(i))
    return value, energy(b1, b2) + (i == 0) * (-1 if on_left else 1)


def _offset(search: Search, formula: Formula, crystal: KRCrystal) -> Any:
    """Return by how much a formula exceeds the paper's on the maximal vectors."""
    level, affine_type = SR.symbol("l"), crystal.affine_type
    symbolic = crystal.over(INTEGERS, width := affine_type.width(1, crystal.r) * level)
    exact = formula.substituted(symbolic.maximal, symbolic.maximal, width)
    exact -= symbolic.normalising_constant
    # This is full of maxima, but nearly always linear in the level.
    first, second = (exact.subs({level: k}) for k in (1, 2))
    line = first + (second - first) * (level - 1)
    corrected = Formula(formula.expression - line, crystal)
    claim = claims.normalisation_claim(crystal, corrected.numerator, corrected.denominator)
    return line if search.hold([claim]) else exact


def _slip(search: Search, formula: Formula, crystal: KRCrystal) -> dict[str, str]:
    """Return the convention in which a refuted formula holds, if there is one."""

    def variant(is_exchanged: bool, sign: int, B: KRCrystal, x: Terms, y: Terms) -> Term:
        return sign * formula.numerator(B, *((y, x) if is_exchanged else (x, y)))

    with suppress(Undecided):
        for slip, hint in SLIPS.items():
            energy = partial(variant, *slip)
            if search.hold(claims.recursion_claims(crystal, energy, formula.denominator)):
                return {"hint": hint}
    return {}


def _type_and_node(given: Any, r: Any) -> tuple[AffineType, int]:
    adapter = adapter_of(given) if isinstance(given, Parent) else None
    affine_type = adapter.affine_type if adapter else read_type(given)
    if r is None:
        return affine_type, adapter.r if adapter else default_node(affine_type)
    return affine_type, integer(r, "the node r", least=1)


def _require_few_coordinates(*crystals: KRCrystal) -> None:
    if max(B.length for B in crystals) > _MAX_COORDINATES:
        raise ValueError(
            f"a proof is limited to {_MAX_COORDINATES:,} coordinates; take "
            "cross_check(B, samples=1000)"
        )


def _read_formula(energy: Any, crystal: KRCrystal) -> Formula:
    if is_symbolic(energy):
        return Formula(energy, crystal)
    if callable(energy):
        raise TypeError(
            f"the Python function {getattr(energy, '__name__', energy)} cannot be proved; check it "
            "at one level with cross_check(B, energy=...), or write it as a symbolic expression"
        )
    raise TypeError(f"energy must be a symbolic expression like B.energy_formula(), not {energy!r}")


@public
def prove_energy(
    type: Any, energy: Any = None, timeout: float | None = 60, *, r: Any = None
) -> Proof:
    r"""
    Prove the energy of the crystals `B^{r,s}` of one type and node, at every level at once.

    The operators and the energy are piecewise linear in the coordinates and the level, so the
    recursion that defines the energy is a statement of linear integer arithmetic. The solver z3
    decides it, on the very formulas that the package runs. It proves that

    - each `f_i` and `e_i` keeps the coordinate set and moves the weight by a simple root, each
      undoes the other, and `\varphi_i` and `\varepsilon_i` count the steps;

    - `H` is constant under `f_i` for `i \neq 0`, falls by 1 if `f_0` acts on the left factor and
      rises by 1 if on the right, and has the paper's value on the maximal vectors;

    - on rows, the recursive form equals the max-linear one, the degree `E` is never negative, and
      the minimal elements have the right `\varphi` and `\varepsilon`.

    INPUT:

    - ``type`` -- an affine type, or one of its crystals `B^{r,s}`

    - ``energy`` -- (default: the package's formula) a symbolic expression in the
      :meth:`~sage_kmn.CoordinateCrystal.coordinate_names` and the level ``l``, built from rational
      linear terms, ``max_symbolic``, ``min_symbolic`` and ``abs``, or such a formula as text, as it
      prints; where the width is twice the level ``l``, it must hold at odd widths too

    - ``timeout`` -- (default: 60) the seconds for the whole proof, or ``None`` for no limit

    - ``r`` -- the node, as for :func:`PerfectCrystal`

    OUTPUT: a :class:`~sage_kmn.checks.proof.Proof`

    EXAMPLES::

        sage: from sage_kmn import PerfectCrystal, prove_energy
        sage: prove_energy('D4~').status, prove_energy('A3~', r=2).status
        ('proved', 'proved')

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
    affine_type, r = _type_and_node(type, r)
    # An odd width in type C has no level, and is reported only if no level fails.
    search = Search(affine_type, timeout, affine_type.width(1, r))
    _require_few_coordinates(B := kr_crystal(affine_type, r, 1))
    formula = None if energy is None else _read_formula(energy, B)
    scaled = (formula.numerator, formula.denominator) if formula else (claims.papers_energy, 1)
    record: dict[str, Any] = {"own": formula is not None, **(formula.record() if formula else {})}

    record.update({"r": r} if r > 1 else {})

    def work() -> None:
        search.decide(
            claims.operator_claims(affine_type, r),
            chain(
                reductions.energy_claims_by_triality(B)
                if not formula and r > 1 and B.folding()
                else claims.recursion_claims(B, *scaled),
                [] if formula else [claims.normalisation_claim(B, *scaled)],
            ),
        )
        if formula and not search.failure:
            offset = _offset(search, formula, B)
            record.update({} if offset.is_trivial_zero() else {"offset": offset})
        if formula and search.failure:
            record.update(_slip(search, formula, B))
        if r == 1 and isinstance(B, LetterCounts):
            search.decide(claims.further_claims(affine_type))

    return search.proof(work, record, partial(_on_elements, formula))


def _type_and_heights(given: Any, r: Any) -> tuple[AffineType, list[int]]:
    heights = integers(r, "the nodes r") if hasattr(r, "__len__") else (integer(r, "r"),) * 2
    if len(heights) != 2 or min(heights) < 1:
        raise ValueError(f"r must be two nodes from 1 on, such as (2, 1), not {r!r}")
    if isinstance(given, Parent) and (adapter := adapter_of(given)):
        return adapter.affine_type, [adapter.r] * 2 if r is _ROWS else list(heights)
    return read_type(given), list(heights)


@public
def prove_R_matrix(type: Any, r: Any = _ROWS, timeout: float | None = 60) -> Proof:
    r"""
    Prove `R` and the local energy on `B^{r_0,s} \otimes B^{r_1,t}`, for all widths at once.

    As in :func:`prove_energy`, the solver z3 decides claims on the very formulas that the package
    runs, here with both widths as unknowns. The tensor order is Sage's. It proves that

    - `R` maps the coordinate sets into each other, commutes with every `f_i`, and exchanges the
      maximal vectors;

    - the local energy is 0 on the maximal vectors and obeys Sage's recursion, which at node 0
      looks at `R`; and the formulas of the tables and of equal widths give the same values.

    Some rows reach these claims through simpler ones, which :doc:`/formulas` describes.

    INPUT:

    - ``type`` -- an affine type that has coordinate crystals; or a crystal, for its type and node

    - ``r`` -- (default: ``(1, 1)``) the two nodes, or one for both

    - ``timeout`` -- (default: 60) the seconds for the whole proof, or ``None`` for no limit; the
      time grows quickly with the rank and with `r`, and when it runs out the status is
      ``'unknown'``

    OUTPUT: a :class:`~sage_kmn.checks.proof.Proof`, whose counterexample has the least `s + t`

    EXAMPLES::

        sage: from sage_kmn import prove_R_matrix
        sage: prove_R_matrix('A3~', r=(2, 1))
        R and local energy of B^{2,s} (x) B^{1,t} of type A_3^(1): proved at all widths
          formula: the package's
          claims: operators, coordinate sets, commutation, recursion, maximal vectors, tables
          solver: z3 ..., 41 queries in ... s
          holds for: this type and rank only
          rests on: the solver, and the published theorem that the product is connected
    """
    affine_type, heights = _type_and_heights(type, r)
    search = Search(affine_type, timeout)
    right, left = (kr_crystal(affine_type, height, 1) for height in heights)
    _require_few_coordinates(left, right)
    record: dict[str, Any] = {"own": False, "heights": heights}

    def work() -> None:
        search.decide(*(claims.operator_claims(affine_type, r) for r in sorted({*heights})))
        if search.failure:
            return
        defining = pair_claims.defining_claims(left, right)
        if left.longest_word:
            defining = reductions.stepwise_claims(left)
            record["theorem"] = "theorems that R exists and that the crystal is regular"
        elif left is right and left.folding() and search.hold(reductions.folding_lemmas(left)):
            defining = reductions.folded_claims(left)
        search.decide(chain(defining, pair_claims.further_claims(left, right)))

    return search.proof(work, record)
