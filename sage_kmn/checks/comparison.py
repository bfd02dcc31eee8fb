"""The cross-check of the closed forms against Sage, or against their definition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import product
from random import Random
from time import perf_counter
from typing import Any

from sage.all import QQ, ZZ, Integer, Rational

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.names import public
from sage_kmn._support.progress import tracked
from sage_kmn.checks.axioms import Fault, Pair, isomorphism_faults, recursion_faults
from sage_kmn.checks.budget import DEFAULT_LIMIT, read_seconds, too_large_for_sage
from sage_kmn.checks.report import MAX_PLOTTED_PAIRS, Report
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.crystals.models import models_of
from sage_kmn.formulas.row import Row
from sage_kmn.kernels.integers import integer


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
        self.mismatches: list[dict[str, Any]] = []
        self.seconds = {"seconds": 0.0, "oracle_seconds": 0.0}
        total = self.first._row.elements.size * self.second._row.elements.size
        self.count = min(total, samples or total)
        require_memory(
            self.count * (200 if self.count == total else 1000 + 200 * self.first._row.n),
            f"a check of {readable(self.count)} pairs",
            "take a smaller random part with samples=",
        )
        self.sample = None if self.count == total else self._draw(Random(seed))

    def _draw(self, random: Random) -> list[Pair]:
        pairs: dict[Pair, None] = {}
        while len(pairs) < self.count:
            a, b = (
                B._model.element(B._row.elements.random(random)) for B in (self.first, self.second)
            )
            pairs[a, b] = None
        return list(pairs)

    def pairs(self) -> Iterable[Pair]:
        return self.sample or product(self.first, self.second)

    def tracked_pairs(self, label: str) -> Iterator[Pair]:
        return tracked(self.pairs(), label, self.count)

    def values(self, function: Callable[..., Any], clock: str) -> list[Any]:
        """Return ``function`` on each pair, and charge the time to ``clock``."""
        start = perf_counter()
        label = "formula" if clock == "seconds" else "oracle"
        values = [function(a, b) for a, b in self.tracked_pairs(label)]
        self.seconds[clock] += perf_counter() - start
        return values

    def note(self, pair: Pair, fault: Fault) -> None:
        check, value, expected = fault
        b1, b2 = (b and list(b._x) for b in pair)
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
        for B in dict.fromkeys((self.first, self.second)):
            psi = B.isomorphism()
            inverse = psi.inverse()
            elements = B
            if self.sample:
                elements = dict.fromkeys(b for pair in self.sample for b in pair if b in B)
            for b in tracked(elements, "isomorphism", len(elements)):
                for fault in isomorphism_faults(psi, inverse, b):
                    self.note((b, None) if B is self.first else (None, b), fault)
            if B.cardinality() != psi.codomain().cardinality():
                self.note((None, None), ("cardinality", len(B), psi.codomain().cardinality()))

    def sage_maps(self) -> tuple[Callable[..., Any], Callable[..., Pair]]:
        """Return Sage's own energy and R-matrix, as functions of two coordinate elements."""
        psi, psi2 = self.first.isomorphism(), self.second.isomorphism()
        K, K2 = psi.codomain(), psi2.codomain()
        energy, r_matrix = _on_factors(K.local_energy_function(K2), K.R_matrix(K2))
        to_first, to_second = cache(psi), cache(psi2)

        def sage_r_matrix(a: Any, b: Any) -> Pair:
            k2, k = r_matrix(to_first(a), to_second(b))
            return self.second(k2), self.first(k)

        return lambda a, b: energy(to_first(a), to_second(b)), sage_r_matrix

    def check_recursion(
        self, energy: Callable[..., Any], r_matrix: Callable[..., Pair], order: int = 1
    ) -> None:
        """Check maps in Sage's conventions; ``order`` is -1 if the pairs are in the paper's."""
        start = perf_counter()
        top = self.first.maximal_vector(), self.second.maximal_vector()
        if energy(*top):
            self.note(top, ("normalisation", energy(*top), 0))
        for pair in self.tracked_pairs("recursion"):
            for fault in recursion_faults(energy, r_matrix, pair[::order]):
                self.note(pair, fault)
        self.seconds["oracle_seconds"] += perf_counter() - start

    def two_crystals(self, oracle: str) -> dict[str, Any]:
        B, B2 = self.first, self.second
        closed = _on_factors(B.local_energy_function(B2), B.R_matrix(B2))
        energies, images = (self.values(function, "seconds") for function in closed)
        if oracle == "recursion":
            self.check_recursion(*closed)
            return {}
        sage_energy, sage_r_matrix = self.sage_maps()
        self.compare("R-matrix", images, self.values(sage_r_matrix, "oracle_seconds"))
        expected = self.values(sage_energy, "oracle_seconds")
        self.compare("energy", energies, expected)
        return self._tables(energies, expected)

    def one_crystal(self, oracle: str, formula: Callable[..., Any] | None) -> dict[str, Any]:
        B = self.first
        constant = B._row.normalising_constant
        values = self.values(formula or B.energy, "seconds")
        closed = [B.energy(a, b) for a, b in self.tracked_pairs("formula")] if formula else values
        recursive = [B.energy(a, b, "recursive") for a, b in self.tracked_pairs("recursive form")]
        self.compare("recursive form", recursive, closed)
        if oracle == "recursion":
            self.check_recursion(lambda a, b: constant - B.energy(b, a), lambda a, b: (a, b), -1)
            expected = closed
        else:
            sage_energy, _ = self.sage_maps()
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
        return {"constant": _plain(constant + offset), "offset": _plain(offset), **tables}

    def _tables(self, values: list[Any], expected: list[Any]) -> dict[str, Any]:
        if self.sample or self.count > MAX_PLOTTED_PAIRS:
            return {}
        return {"tables": [list(map(_plain, table)) for table in (values, expected)]}


def _on_factors(energy: Any, r_matrix: Any) -> tuple[Callable[..., Any], Callable[..., Pair]]:
    T = r_matrix.domain()
    # The element class ignores Sage's option for the order of tensor factors; T(a, b) does not.
    return (
        lambda a, b: energy(T.element_class(T, [a, b])),
        lambda a, b: tuple(r_matrix(T.element_class(T, [a, b]))),
    )


def _choose_oracle(rows: list[Row], samples: int | None, limit: float | None, oracle: Any) -> str:
    if oracle not in (None, "sage", "recursion"):
        raise ValueError(f"oracle must be 'sage', 'recursion' or None, not {oracle!r}")
    if samples and not oracle:
        # A sample is meant to be quick, and it spares Sage little of its search.
        return "recursion" if too_large_for_sage(rows, limit and limit / 10) else "sage"
    if oracle == "recursion" or not (reason := too_large_for_sage(rows, limit)):
        return str(oracle or "sage")
    raise ValueError(
        f"{reason}; check the defining recursion on random pairs with samples=1000, or lift the "
        "limit with limit=None"
    )


@public
def cross_check(
    B: Any,
    B2: Any = None,
    energy: Callable[[Any, Any], Any] | None = None,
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
    ``T(b1, b2)`` are compared with Sage's.

    INPUT:

    - ``B``, ``B2`` -- one or two coordinate crystals of one type

    - ``energy`` -- a function ``f(b1, b2)`` of your own, in the paper's convention, to check in
      place of `H_X`

    - ``samples``, ``seed`` -- check only this many different pairs, drawn with this seed

    - ``limit`` -- (default: 600) a check for which Sage is estimated to need more seconds than this
      is not put to Sage; ``None`` lifts the limit

    - ``oracle`` -- ``'sage'``, or ``'recursion'`` for the recursion that defines the energy, which
      can be checked at any level; by default Sage, unless ``samples`` is given and Sage would need
      more than a tenth of the limit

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

    Beyond Sage::

        sage: report = cross_check(PerfectCrystal('B10~', 10^20), samples=50)
        sage: report.ok, report.oracle
        (True, 'recursion')
    """
    models = models_of(*([B] if B2 is None else [B, B2]))
    crystals = [CoordinateCrystal(model.affine_type, model.row.width) for model in models]
    if energy is not None:
        if not callable(energy):
            raise TypeError(f"energy must be a function of two elements, not {energy!r}")
        if crystals[0] is not crystals[-1]:
            raise ValueError("energy= is in the paper's convention, for one width; leave out B2")
        crystals = crystals[:1]
    if samples is not None:
        samples = integer(samples, "samples", least=1)
    oracle = _choose_oracle(
        [C._row for C in crystals], samples, read_seconds(limit, "limit"), oracle
    )
    run = _Comparison(crystals, samples, integer(seed, "the seed"))
    if oracle == "sage":
        run.check_isomorphisms()
    findings = run.two_crystals(oracle) if len(crystals) > 1 else run.one_crystal(oracle, energy)
    return Report(
        {
            "type": str(models[0].affine_type),
            "widths": [C._row.width for C in crystals],
            "status": "mismatch" if run.mismatches else "ok",
            "oracle": oracle,
            "pairs": run.count,
            "mismatches": run.mismatches,
            **run.seconds,
            **findings,
        }
    )
