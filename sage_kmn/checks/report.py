"""The outcome of one cross-check."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from sage.all import Integer, SageObject

from sage_kmn._support.limits import readable
from sage_kmn._support.names import stored
from sage_kmn._support.typeset import latex_table, latex_text
from sage_kmn.crystals.cartan import read_type
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.crystals.pictures import heat_maps

MAX_PLOTTED_PAIRS = 250_000
_SHOWN_MISMATCHES = 10


def _sage_value(value: Any) -> Any:
    return Integer(value) if isinstance(value, int) else value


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

    - ``oracle`` -- ``'sage'``, or ``'recursion'`` if the defining recursion stood in for Sage

    - ``pairs`` -- the number of pairs compared

    - ``mismatches`` -- a list of named tuples ``(b1, b2, value, expected, check)``

    - ``constant`` -- the normalising constant: the sum of the checked energy and Sage's, or
      ``None`` for two crystals, where both follow Sage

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
        self.constant = _sage_value(record.get("constant"))
        self.offset = _sage_value(record.get("offset", 0))
        self.seconds: float = record.get("seconds", 0.0)
        self.oracle_seconds: float = record.get("oracle_seconds", 0.0)
        self.crystals = tuple(
            CoordinateCrystal(record["type"], width) for width in record.get("widths", ())
        )
        self.mismatches = [self._mismatch(**fault) for fault in record.get("mismatches", ())]

    def _mismatch(self, b1: Any, b2: Any, value: Any, expected: Any, check: str) -> Mismatch:
        # A fault of an isomorphism has one element, which may be of either crystal.
        first = None if b1 is None else self.crystals[0](b1)
        second = None if b2 is None else self.crystals[-1](b2)
        return Mismatch(first, second, _sage_value(value), _sage_value(expected), check)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("report", self._record)

    def __bool__(self) -> bool:
        return self.ok

    def _subject(self) -> str:
        if not self.crystals:
            return f"{self._record['type']} at level {self._record['level']}"
        rows = " (x) ".join(f"B^{{1,{B.s()}}}" for B in self.crystals)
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
        total = first.cardinality() * second.cardinality()
        extent = "all" if self.pairs == total else f"a random part of {readable(total)}"
        if self.oracle == "recursion":
            oracle = "the defining recursion, not with Sage"
        else:
            oracle = "Sage's local energy function" + " and R-matrix" * (len(self.crystals) > 1)
        facts = [
            ("compared with", oracle),
            ("pairs", f"{readable(self.pairs)} ({extent}), {self._differing():,} differ"),
            ("time", self._times()),
        ]
        if self.constant is not None:
            note = f", off by {self.offset} from the paper's" * bool(self.offset)
            facts.insert(2, ("normalising constant", f"{self.constant}{note}"))
        return facts

    def _times(self) -> str:
        name = "Sage" if self.oracle == "sage" else self.oracle
        return f"formula {self.seconds:.3f} s, {name} {self.oracle_seconds:.3f} s"

    def _differing(self) -> int:
        return len({(m.b1, m.b2) for m in self.mismatches if m.b1 and m.b2})

    def _line(self) -> str:
        """Return the report as one line of a table."""
        if self.oracle is None:
            return f"{self._subject():<36} {self._verdict()}"
        return (
            f"{self._subject():<36} {readable(self.pairs):>9} pairs, {self._differing():,} differ; "
            f"{self._times()}; {self._verdict()}"
        )

    def _repr_(self) -> str:
        lines = [f"Cross-check of {self._subject()}: {self._verdict()}"]
        lines += [f"  {name}: {value}" for name, value in self._facts()]
        lines += [f"  {mismatch}" for mismatch in self.mismatches[:_SHOWN_MISMATCHES]]
        if (hidden := len(self.mismatches) - _SHOWN_MISMATCHES) > 0:
            lines.append(f"  and {hidden:,} more in .mismatches")
        return "\n".join(lines)

    def _latex_subject(self) -> str:
        if not self.crystals:
            return latex_text(self._subject())
        rows = r" \otimes ".join(f"B^{{1,{B.s()}}}" for B in self.crystals)
        return rows + r"\text{ of type }" + read_type(self._record["type"]).latex()

    def _latex_(self) -> str:
        rows = [(self._latex_subject(), latex_text(self._verdict()))]
        rows += [(latex_text(name), latex_text(value)) for name, value in self._facts()]
        rows += [
            (latex_text("mismatch"), latex_text(m)) for m in self.mismatches[:_SHOWN_MISMATCHES]
        ]
        return latex_table(rows)

    def plot(self) -> Any:
        r"""
        Return the checked table of energies beside Sage's, with the pairs that differ in red.

        For one crystal, Sage's values are brought to the paper's convention. The check must have
        been of all pairs against Sage, and of at most 250,000.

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
        ours, sages = (
            np.array(values, object).reshape(len(first), len(second))
            for values in self._record["tables"]
        )
        marks = {(first.rank(m.b1), second.rank(m.b2)) for m in self.mismatches if m.b1 and m.b2}
        theirs = "Sage" if self.constant is None else f"{self.constant} minus Sage's"
        panels = [(f"formula: {self._verdict()}", ours), (theirs, sages)]
        return heat_maps(panels, first.list(), second.list(), marks)
