"""The outcome of one cross-check."""

from __future__ import annotations

from collections.abc import Callable
from textwrap import fill
from typing import Any, NamedTuple

from sage.all import Integer, SageObject

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable
from sage_kmn._support.names import stored
from sage_kmn._support.typeset import latex_table, latex_text
from sage_kmn.adapters.cartan import read_type, sage_value
from sage_kmn.checks import subjects
from sage_kmn.crystals.pictures import heat_maps

MAX_PLOTTED_PAIRS = 250_000
_SHOWN_MISMATCHES = 10
_COLUMNS = 78


class Mismatch(NamedTuple):
    """Two elements on which ``check`` found ``value`` where ``expected`` should be."""

    b1: Any
    b2: Any
    value: Any
    expected: Any
    check: str

    def __repr__(self) -> str:
        place = ", ".join(str(b) for b in (self.b1, self.b2) if b is not None)
        return f"{self.check} at {place}: {self.value}, expected {self.expected}"

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("mismatch", *self)


class Report(SageObject):
    r"""
    What :func:`~sage_kmn.cross_check` found. It is true if and only if ``ok`` is.

    Attributes:

    - ``ok`` -- whether the check ran to its end and found no mismatch

    - ``status`` -- ``'ok'`` or ``'mismatch'``; in a sweep also ``'refused'``, ``'error'``,
      ``'timeout'`` or ``'killed'``, which ``message`` explains

    - ``crystals`` -- the one or two crystals that were checked

    - ``oracle`` -- ``'sage'``, or ``'recursion'`` if the defining recursion was checked instead

    - ``pairs`` -- the number of pairs compared

    - ``mismatches`` -- a list of named tuples ``(b1, b2, value, expected, check)``

    - ``constant`` -- the normalising constant: the sum of the checked energy and Sage's, or
      ``None`` for two crystals or one without coordinates, where both follow Sage

    - ``offset`` -- by how much a formula of your own exceeds `H_X`; an energy function is only
      defined up to a constant, so this is no mismatch

    - ``seconds``, ``oracle_seconds`` -- the times of the formula and of the oracle

    EXAMPLES::

        sage: from sage_kmn import PerfectCrystal, cross_check
        sage: report = cross_check(PerfectCrystal('A2^2', 2))
        sage: report.ok, report.pairs, report.mismatches, report.constant
        (True, 36, [], 4)
    """

    def __init__(self, record: dict[str, Any]) -> None:
        # Plain data, so that it passes between processes and into files as it is.
        self._record = record
        self.status: str = record["status"]
        self.ok = self.status == "ok"
        self.message: str = record.get("message", "")
        self.oracle: str | None = record.get("oracle")
        self.pairs = Integer(record.get("pairs", 0))
        self.constant = sage_value(record.get("constant"))
        self.offset = sage_value(record.get("offset", 0))
        self.seconds: float = record.get("seconds", 0.0)
        self.oracle_seconds: float = record.get("oracle_seconds", 0.0)
        self.crystals = subjects.described(record)
        self.mismatches = [self._mismatch(**fault) for fault in record.get("mismatches", ())]

    def _mismatch(self, b1: Any, b2: Any, value: Any, expected: Any, check: str) -> Mismatch:
        # A fault of an isomorphism has one element, which may be of either crystal.
        first = None if b1 is None else subjects.at(self.crystals[0], b1)
        second = None if b2 is None else subjects.at(self.crystals[-1], b2)
        return Mismatch(first, second, sage_value(value), sage_value(expected), check)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("report", self._record)

    def __bool__(self) -> bool:
        return self.ok

    def _subject(self) -> str:
        if not self.crystals:
            return f"{self._record['type']} at level {self._record['level']}"
        rows = " (x) ".join(f"B^{{{B.r()},{B.s()}}}" for B in self.crystals)
        return f"{rows} of type {self._record['type']}"

    def _verdict(self) -> str:
        if self.status not in ("ok", "mismatch"):
            return f"{self.status}: {self.message}"
        count = len(self.mismatches)
        if count:
            return f"{count:,} mismatch" + "es" * (count > 1)
        return "agrees" + f" up to the constant {self.offset}" * bool(self.offset)

    def _facts(self) -> list[tuple[str, str]]:
        if self.oracle is None:
            return []
        first, second = self.crystals[0], self.crystals[-1]
        total = subjects.extent(first).size * subjects.extent(second).size
        extent = "all" if self.pairs == total else f"a random part of {readable(total)}"
        if self.oracle == "recursion":
            oracle = "the defining recursion, not with Sage"
        else:
            oracle = "Sage's local energy function" + " and R-matrix" * (
                self.constant is None and len(self.crystals) > 1
            )
        facts = [
            ("compared with", oracle),
            ("pairs", f"{readable(self.pairs)} ({extent}), {self._differing():,} differ"),
            ("time", self._times()),
        ]
        if "formula" in self._record:
            facts.insert(0, ("formula", self._record["formula"]))
        if "hint" in self._record and not self.ok:
            facts.insert(1, ("likely cause", self._record["hint"]))
        if self.constant is not None:
            note = f", off by {self.offset} from the paper's" * bool(self.offset)
            facts.insert(2, ("normalising constant", f"{self.constant}{note}"))
        return facts

    def _times(self) -> str:
        if not {"seconds", "oracle_seconds"} <= self._record.keys():
            return "times not recorded"
        name = "Sage" if self.oracle == "sage" else self.oracle
        return f"formula {self.seconds:.3f} s, {name} {self.oracle_seconds:.3f} s"

    def _on_pairs(self) -> list[Mismatch]:
        return [m for m in self.mismatches if m.b1 is not None and m.b2 is not None]

    def _differing(self) -> int:
        return len({(m.b1, m.b2) for m in self._on_pairs()})

    def _repr_(self) -> str:
        lines = [f"Cross-check of {self._subject()}: {self._verdict()}"]
        lines += [f"  {name}: {value}" for name, value in self._facts()]
        lines += [f"  {mismatch}" for mismatch in self.mismatches[:_SHOWN_MISMATCHES]]
        if (hidden := len(self.mismatches) - _SHOWN_MISMATCHES) > 0:
            lines.append(f"  and {hidden:,} more in .mismatches")
        return "\n".join(lines)

    def _latex_(self) -> str:
        rows = [latex_line(self)[::2]]
        rows += [(latex_text(name), latex_text(value)) for name, value in self._facts()]
        rows += [
            (latex_text("mismatch"), latex_text(m)) for m in self.mismatches[:_SHOWN_MISMATCHES]
        ]
        return latex_table(rows)

    def plot(self, **options: Any) -> Any:
        r"""
        Return the checked table of energies beside Sage's, with the pairs that differ in red.

        For one crystal, Sage's values are brought to the paper's convention. The check must have
        been of all pairs against Sage, and of at most 250,000. The options are those of
        ``matrix_plot`` and ``show``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal, cross_check
            sage: cross_check(PerfectCrystal('A1~', 1), energy=lambda b1, b2: 1).plot()
            Graphics object consisting of 20 graphics primitives
        """
        if "tables" not in self._record:
            raise ValueError(
                "this report holds no tables; plot that of cross_check() against Sage, without "
                f"samples, on at most {MAX_PLOTTED_PAIRS:,} pairs"
            )
        first, second = self.crystals[0], self.crystals[-1]
        ours, in_sage = (
            np.array(values, object).reshape(len(first), len(second))
            for values in self._record["tables"]
        )
        marks = {(first.rank(m.b1), second.rank(m.b2)) for m in self._on_pairs()}
        theirs = "Sage's energy" + ", in the paper's convention" * (self.constant is not None)
        panels = [(f"the formula: {self._verdict()}", ours), (theirs, in_sage)]
        titled = [(f"{self._subject()}\n{title}", table) for title, table in panels]
        return heat_maps(titled, first.list(), second.list(), marks, **options)


def record_of(report: Report) -> dict[str, Any]:
    return report._record


def report_line(report: Report, reword: Callable[[str], str] = str) -> str:
    """Return a report as one line of a table."""
    if report.oracle is None:
        line = f"{report._subject():<36} {reword(report._verdict())}"
        return fill(line, _COLUMNS, subsequent_indent="    ", break_on_hyphens=False)
    pairs = f"{readable(report.pairs):>9} pairs, {report._differing():,} differ"
    line = f"{report._subject():<36} {pairs}; {report._verdict()}"
    return line if len(line) <= _COLUMNS else fill(line, _COLUMNS, subsequent_indent="    ")


def latex_line(report: Report) -> tuple[str, ...]:
    """Return the crystals, the number of pairs and the verdict, in LaTeX."""
    subject = latex_text(report._subject())
    if report.crystals:
        subject = r" \otimes ".join(f"B^{{{B.r()},{B.s()}}}" for B in report.crystals)
        subject += r"\text{ of type }" + read_type(report._record["type"]).latex()
    return subject, str(report.pairs), latex_text(report._verdict())
