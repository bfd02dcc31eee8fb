"""The cross-check of the closed forms against Sage, or against their definition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from itertools import product
from random import Random
from time import perf_counter
from typing import Any

from sage.all import QQ, ZZ, Integer, Rational
from sage.structure.element import parent

from sage_kmn._support.caches import MANY, cached
from sage_kmn._support.limits import DEFAULT_LIMIT, readable, require_memory
from sage_kmn._support.names import public
from sage_kmn._support.progress import announced, say, tracked
from sage_kmn._support.unpatched import unpatched
from sage_kmn.adapters.adapter import coordinate_adapter, coordinates_of
from sage_kmn.adapters.algorithms import algorithm_for
from sage_kmn.adapters.sage_methods import default_tensor_order, tensor_element
from sage_kmn.cartan.numbers import choice, integer, seconds
from sage_kmn.checks import subjects
from sage_kmn.checks.axioms import Fault, Pair, arrows_of, isomorphism_faults, recursion_faults
from sage_kmn.checks.budget import (
    NO_LIMIT_IS_NO_HELP,
    Extent,
    fits_in_sage,
    sage_seconds,
    suits_sage,
    too_large_for_sage,
    too_large_for_the_recursion,
)
from sage_kmn.checks.expression import SLIPS, Formula, is_symbolic
from sage_kmn.checks.report import MAX_PLOTTED_PAIRS, Report

_SAGE = "Sage's values"


def _is_ours(crystal: Any) -> bool:
    return subjects.adapter(crystal).has_closed_form


def _plain(value: Any) -> Any:
    return int(value) if isinstance(value, (Integer, Rational)) and value in ZZ else value


def _exact(value: Any, pair: Pair) -> Any:
    try:
        if value is None or isinstance(value, str):  # QQ would take both
            raise TypeError
        return value if isinstance(value, Integer) else QQ(value)
    except (TypeError, ValueError):
        raise TypeError(f"energy{pair} must be an integer, not {value!r}") from None


class _Comparison:
    """One run of a cross-check, on ``pairs`` of elements of the one or two ``crystals``."""

    def __init__(self, crystals: list[Any], samples: int | None, seed: int) -> None:
        self.first, self.second = crystals[0], crystals[-1]
        self._tableau = cache(lambda b: subjects.in_model(b, self._models[parent(b)]))
        self.mismatches: list[dict[str, Any]] = []
        self.seconds = {"seconds": 0.0, "oracle_seconds": 0.0}
        first, second = map(subjects.extent, (self.first, self.second))
        total = first.size * second.size
        self.count = min(total, samples or total)
        require_memory(
            self.count * (200 if self.count == total else 1000 + 200 * first.n),
            f"a check of {readable(self.count)} pairs",
            "take a smaller random part, with samples=1000",
        )
        self.sample = None if self.count == total else self._draw(Random(seed))

    @cached_property
    def _models(self) -> dict[Any, Any]:
        return subjects.sage_models([self.first, self.second])

    def _draw(self, random: Random) -> list[Pair]:
        pairs: dict[Pair, None] = {}
        while len(pairs) < self.count:
            pairs[subjects.drawn(self.first, random), subjects.drawn(self.second, random)] = None
        return list(pairs)

    def pairs(self) -> Iterable[Pair]:
        return self.sample or product(self.first, self.second)

    def tracked_pairs(self, label: str) -> Iterator[Pair]:
        # Sage spends most of its time on the first few pairs, so a percentage would mislead.
        return tracked(self.pairs(), label, None if label == _SAGE else self.count)

    def values(self, function: Callable[..., Any], clock: str) -> list[Any]:
        """Return ``function`` on each pair, and charge the time to ``clock``."""
        start = perf_counter()
        values = [
            function(a, b)
            for a, b in self.tracked_pairs("formula" if clock == "seconds" else _SAGE)
        ]
        self.seconds[clock] += perf_counter() - start
        return values

    def note(self, pair: Pair, fault: Fault) -> None:
        check, value, expected = fault
        b1, b2 = (None if b is None else subjects.address(b) for b in pair)
        self.mismatches.append(
            {
                "b1": b1,
                "b2": b2,
                "value": _plain(value),
                "expected": _plain(expected),
                "check": check,
            }
        )

    def compare(self, check: str, values: list[Any], expected: list[Any]) -> None:
        for pair, ours, theirs in zip(self.pairs(), values, expected):
            if ours != theirs:
                if isinstance(ours, tuple):
                    ours, theirs = str(ours), str(theirs)
                self.note(pair, (check, ours, theirs))

    def check_isomorphisms(self) -> None:
        for B in filter(_is_ours, dict.fromkeys((self.first, self.second))):
            psi = subjects.isomorphism(B, self._models[B])
            inverse = psi.inverse()
            elements = B
            if self.sample:
                elements = dict.fromkeys(b for pair in self.sample for b in pair if b in B)
            for b in tracked(elements, "isomorphism", len(elements)):
                for fault in isomorphism_faults(psi, inverse, b):
                    self.note((b, None) if B is self.first else (None, b), fault)
            if B.cardinality() != psi.codomain().cardinality():
                self.note((None, None), ("cardinality", len(B), psi.codomain().cardinality()))

    def sage_maps(self, order: int = 1) -> tuple[Callable[..., Any], Callable[..., Pair]]:
        """Return Sage's own energy and R-matrix, as functions of two elements that we check."""
        K, K2 = (self._models[self.first], self._models[self.second])[::order]
        for crystal in (K, K2):  # Under accelerate(), this value may be ours.
            getattr(crystal.maximal_vector, "clear_cache", bool)()
        energy, r_matrix = K.local_energy_function(K2), K.R_matrix(K2)
        T = r_matrix.domain()
        return (
            lambda a, b: energy(tensor_element(T, map(self._tableau, (a, b)))),
            lambda a, b: tuple(r_matrix(tensor_element(T, map(self._tableau, (a, b))))),
        )

    def check_recursion(
        self, energy: Callable[..., Any], r_matrix: Callable[..., Pair], order: int = 1
    ) -> None:
        """Check maps in Sage's conventions; ``order`` is -1 if the pairs are in the paper's."""
        start = perf_counter()
        maximal = self.first.maximal_vector(), self.second.maximal_vector()
        if value := energy(*maximal[::order]):
            self.note(maximal, ("normalisation", value, 0))
        energy, r_matrix = cached(16 * MANY)(energy), cached(MANY)(r_matrix)
        arrows = cached(MANY)(arrows_of)
        for pair in self.tracked_pairs("recursion"):
            for fault in recursion_faults(energy, r_matrix, pair[::order], arrows):
                self.note(pair, fault)
        self.seconds["oracle_seconds"] += perf_counter() - start

    def in_sage_convention(self, oracle: str, with_r_matrix: bool) -> dict[str, Any]:
        algorithm = algorithm_for(self.first, self.second)
        energies = self.values(algorithm.energy, "seconds")
        if oracle == "recursion":
            self.check_recursion(algorithm.energy, lambda a, b: tuple(algorithm.r_matrix(a, b)))
            return {}
        sage_energy, sage_r_matrix = self.sage_maps()
        if with_r_matrix:
            images = [
                tuple(map(self._tableau, y)) for y in self.values(algorithm.r_matrix, "seconds")
            ]
            self.compare("R-matrix", images, self.values(sage_r_matrix, "oracle_seconds"))
        expected = self.values(sage_energy, "oracle_seconds")
        self.compare("energy", energies, expected)
        return self._tables(energies, expected)

    def in_paper_convention(
        self, oracle: str, formula: Callable[..., Any] | None
    ) -> dict[str, Any]:
        B, B2 = self.first, self.second
        crystal, other = (coordinate_adapter(K).crystal for K in (B, B2))
        constant = min(crystal.normalising_constant, other.normalising_constant)
        maps = algorithm_for(B2, B)  # in Sage's order
        ours = B.energy if B is B2 else lambda a, b: constant - maps.energy(b, a)
        values = self.values(formula or ours, "seconds")
        closed = [ours(a, b) for a, b in self.tracked_pairs("formula")] if formula else values
        if crystal.has_recursive_form and B is B2:
            pairs = self.tracked_pairs("recursive form")
            self.compare("recursive form", [B.energy(*pair, "recursive") for pair in pairs], closed)
        if oracle == "recursion":
            r_matrix = (lambda *x: x) if B is B2 else lambda *x: tuple(maps.r_matrix(*x))
            self.check_recursion(lambda a, b: constant - ours(b, a), r_matrix, -1)
            expected = closed
        else:
            sage_energy, _ = self.sage_maps(-1)
            expected = self.values(lambda a, b: constant - sage_energy(b, a), "oracle_seconds")
        offset = 0
        if formula:
            values = [_exact(value, pair) for value, pair in zip(values, self.pairs())]
            # The commonest difference, so that no single pair can pose as the normalisation.
            differences = Counter(ours - theirs for ours, theirs in zip(values, expected))
            offset = max(differences, key=lambda d: (differences[d], -abs(d)))
            expected = [value + offset for value in expected]
        self.compare("energy", values, expected)
        tables = self._tables(values, expected) if oracle == "sage" else {}
        hint = self._slip(values, closed) if formula and values != expected else {}
        return {"constant": _plain(constant + offset), "offset": _plain(offset), **tables, **hint}

    def _slip(self, values: list[Any], closed: list[Any]) -> dict[str, str]:
        """Return the convention in which a formula that fails would hold, if there is one."""
        energy = algorithm_for(self.first, self.second).energy
        exchanged = [-energy(a, b) for a, b in self.tracked_pairs("the other order")]
        for (is_exchanged, sign), hint in SLIPS.items():
            others = exchanged if is_exchanged else closed
            if len({value - sign * other for value, other in zip(values, others)}) == 1:
                return {"hint": hint}
        return {}

    def _tables(self, values: list[Any], expected: list[Any]) -> dict[str, Any]:
        if self.sample or self.count > MAX_PLOTTED_PAIRS:
            return {}
        return {"tables": [list(map(_plain, table)) for table in (values, expected)]}


def _choose_oracle(
    extents: list[Extent], samples: int | None, limit: float | None, oracle: Any
) -> str:
    fits = fits_in_sage(extents)
    if not (oracle or suits_sage(extents)):
        if reason := not samples and too_large_for_the_recursion(extents, limit):
            raise ValueError(
                f"{reason}; check random pairs with samples=1000, or lift the limit with limit=None"
            )
        return "recursion"
    if samples and not oracle:
        # A sample is meant to be quick, and it spares Sage little of its search.
        is_quick = fits and not too_large_for_sage(extents, limit and limit / 10)
        return "sage" if is_quick else "recursion"
    if oracle == "recursion":
        return "recursion"
    if not (reason := too_large_for_sage(extents, limit)) and fits:
        return "sage"
    advice = "check the defining recursion on random pairs with samples=1000"
    raise ValueError(
        f"{reason or 'too large for Sage'}; {advice}"
        + " and oracle='recursion'" * bool(oracle)
        + (", or lift the limit with limit=None" if fits else f"; {NO_LIMIT_IS_NO_HELP}")
    )


def _function_of(energy: Any, crystals: list[Any]) -> tuple[Callable[..., Any], dict[str, str]]:
    """Return a user's energy as a function, and what a record says of it."""
    if not all(map(_is_ours, crystals)):
        raise ValueError(
            "energy= is a formula in coordinates, and this crystal has none; leave it out"
        )
    if is_symbolic(energy):
        adapter, other = (coordinate_adapter(crystals[k]) for k in (0, -1))
        formula = Formula(energy, adapter.crystal, other.crystal)
        below = Integer(formula.denominator)

        def value(a: Any, b: Any) -> Any:
            return formula.numerator(adapter.crystal, coordinates_of(a), coordinates_of(b)) / below

        return value, formula.record()
    if not callable(energy):
        raise TypeError(
            f"energy must be a function of two elements or a symbolic expression, not {energy!r}"
        )
    return energy, {}


@public
@announced("cross-check")
@unpatched()
def cross_check(
    B: Any,
    B2: Any = None,
    energy: Any = None,
    samples: int | None = None,
    seed: int = 0,
    *,
    limit: float | None = DEFAULT_LIMIT,
    oracle: str | None = None,
) -> Report:
    r"""
    Compare the closed forms with Sage's own computation, and return a report.

    First the isomorphism onto Sage's crystal is checked under every `e_i` and `f_i`. Then, for one
    crystal, `H_X(b_1 \otimes b_2)` is compared with its recursive form and with `c` less Sage's
    local energy of ``T(b2, b1)``. For two crystals, the `R`-matrix and the local energy of
    ``T(b1, b2)`` are compared with Sage's. A crystal without coordinates is checked likewise,
    on what :func:`R_matrix` and :func:`local_energy_function` find through rigged configurations.

    INPUT:

    - ``B``, ``B2`` -- one or two crystals `B^{r,s}` of one type: ours, or Sage's tableaux; or a
      type and a level, as for :func:`PerfectCrystal`

    - ``energy`` -- a formula of your own, in the paper's convention, to check in place of `H_X`:
      a function ``f(b1, b2)``, or an expression or its text as for :func:`prove_energy`. On two
      crystals it is compared with `H_X` on ``B`` `\otimes` ``B2``, and has the widths ``s`` and
      ``t`` in place of the level. The report says if it would hold in another order or sign

    - ``samples``, ``seed`` -- check only this many different pairs, drawn with this seed

    - ``limit`` -- (default: 600) a check for which Sage is estimated to need more seconds than this
      is not put to Sage; ``None`` lifts the limit

    - ``oracle`` -- ``'sage'``, or ``'recursion'`` for the recursion that defines the energy, which
      can be checked at any level; by default Sage, unless ``samples`` is given and Sage would need
      more than a tenth of the limit, or Sage has only large LS paths or no 0-arrows at all

    OUTPUT: a :class:`~sage_kmn.checks.report.Report`

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal, PerfectCrystal, cross_check
        sage: B = PerfectCrystal('D4~', 2)
        sage: cross_check(B)
        Cross-check of B^{1,2} of type D_4^(1): agrees
          compared with: Sage's local energy function
          pairs: 1,225 (all), 0 differ
          normalising constant: 2
          time: formula ... s, Sage ... s
        sage: cross_check(B, CoordinateCrystal('D4~', 1)).ok
        True

    A formula with one wrong value::

        sage: def mine(b1, b2):
        ....:     return B.energy(b1, b2) + (b1 == b2 == B[0])
        sage: cross_check(B, energy=mine).mismatches
        [energy at (2,0,0,0|0,0,0,0), (2,0,0,0|0,0,0,0): 3, expected 2]

    An expression, and one of Sage's crystals::

        sage: cross_check(B, energy=B.energy_formula() - var('l')).offset
        -2
        sage: cross_check(crystals.KirillovReshetikhin(['C', 2, 1], 2, 1)).ok
        True

    Sage's convention in place of the paper's::

        sage: print(cross_check(B, energy=B.local_energy_function(B)))
        Cross-check of B^{1,2} of type D_4^(1): ... mismatches
        ...
          likely cause: it would hold with the factors exchanged and with the other sign, ...

    Beyond Sage::

        sage: report = cross_check(PerfectCrystal('B10~', 10^20), samples=50)
        sage: report.ok, report.oracle
        (True, 'recursion')
    """
    crystals = subjects.read(B, B2)
    shown: dict[str, str] = {}
    if energy is not None:
        (energy, shown), crystals = _function_of(energy, crystals), [*dict.fromkeys(crystals)]
    if samples is not None:
        samples = integer(samples, "samples", least=1)
    extents = list(map(subjects.extent, crystals))
    choice(oracle, "oracle", ("sage", "recursion"))
    oracle = _choose_oracle(extents, samples, seconds(limit, "limit"), oracle)
    run = _Comparison(crystals, samples, integer(seed, "the seed"))
    if oracle == "sage" and (expected := sage_seconds(extents)) > 1:
        say(f"Sage is expected to take about {readable(expected)} s over this check.")
    with default_tensor_order():
        if oracle == "sage":
            run.check_isomorphisms()
        if energy is not None or (len(crystals) == 1 and _is_ours(crystals[0])):
            findings = run.in_paper_convention(oracle, energy)
        else:
            findings = run.in_sage_convention(oracle, with_r_matrix=len(crystals) > 1)
    return Report(
        {
            **subjects.describe(crystals),
            "status": "mismatch" if run.mismatches else "ok",
            "oracle": oracle,
            "pairs": run.count,
            "mismatches": run.mismatches,
            **run.seconds,
            **shown,
            **findings,
        }
    )
