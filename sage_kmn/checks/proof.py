"""The outcome of a proof."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.all import Integer, SageObject

from sage_kmn._support.names import stored
from sage_kmn._support.typeset import latex_table, latex_text
from sage_kmn.cartan.type_text import from_text


class Counterexample(NamedTuple):
    """
    Elements ``b1`` and ``b2``, where ``check`` is ``value`` and not ``expected``.

    ``level`` is the greater of their levels, and ``node`` the `i` of the operator.
    What a claim does not involve is ``None``.
    """

    level: Any
    b1: Any
    b2: Any
    node: int | None
    value: Any
    expected: Any
    check: str

    def __repr__(self) -> str:
        named = [f"{name} = {b}" for name, b in (("b1", self.b1), ("b2", self.b2)) if b]
        place = f"at level {self.level}"
        if self.b1 and self.b2 and self.b1.parent() is not self.b2.parent():
            place = f"at the widths {self.b1.parent().s()} and {self.b2.parent().s()}"
        place = ", ".join([place, *named])
        return f"{place}: {self.check} is {self.value}, expected {self.expected}"

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("counterexample", *self)


class Proof(SageObject):
    r"""
    What :func:`~sage_kmn.prove_energy` or :func:`~sage_kmn.prove_R_matrix` found.

    It is true if and only if ``ok`` is.

    Attributes:

    - ``status`` -- ``'proved'``, ``'refuted'``, or ``'unknown'``, which ``message`` explains

    - ``ok`` -- whether the status is ``'proved'``

    - ``counterexample`` -- ``None``, or a named tuple ``(level, b1, b2, node, value, expected,
      check)`` of the least level, or for `R` the least sum of the widths, that has one; the level
      is a half-integer at an odd width of a short node, as of the rows of `C_n^{(1)}`

    - ``offset`` -- the function of ``l`` by which a formula of your own exceeds `H_X`; an energy
      is only defined up to a constant at each level, so this is no fault

    - ``solver``, ``seconds`` -- the solver with its version, and the time taken

    EXAMPLES::

        sage: from sage_kmn import prove_energy
        sage: prove_energy('A2^2')
        Energy of the rows of type A_2^(2): proved at every level
          formula: the package's
          claims: operators, recursion, normalisation, recursive form, degree, minimal elements
          solver: z3 ..., 14 queries in ... s
          holds for: this type and rank only
          rests on: the solver, and the published theorem that B (x) B is connected
    """

    def __init__(self, record: dict[str, Any]) -> None:
        self._record = record
        self.status: str = record["status"]
        self.ok = self.status == "proved"
        self.message: str = record.get("message", "")
        self.counterexample: Counterexample | None = record.get("counterexample")
        self.offset = record.get("offset", Integer(0))
        self.solver: str = record["solver"]
        self.seconds: float = record["seconds"]

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("proof", self._record)

    def __bool__(self) -> bool:
        return self.ok

    def smtlib(self) -> list[str]:
        r"""
        Return the queries that were put, as SMT-LIB texts. In a proof each is unsatisfiable.

        A text asserts first the hypotheses of a claim, and then that its conclusion fails.

        EXAMPLES::

            sage: from sage_kmn import prove_energy
            sage: print(prove_energy('A1~').smtlib()[0])
            (set-logic QF_LIA)
            ...
            (check-sat)
        """
        return list(self._record["queries"])

    def _verdict(self) -> str:
        if not self.ok:
            return self.status + f": {self.message}" * (self.status == "unknown")
        if "heights" in self._record:
            return "proved at all widths"
        extent = (
            "width"
            if from_text(self._record["type"]).width(1, self._record.get("r", 1)) > 1
            else "level"
        )
        offset = f", up to {self.offset}, a function of the level alone"
        return f"proved at every {extent}" + offset * ("offset" in self._record)

    def _effort(self) -> str:
        return f"{len(self._record['queries'])} queries in {self.seconds:.1f} s"

    def _facts(self) -> list[tuple[str, str]]:
        own = "your own" + f", {self._record.get('formula')}" * ("formula" in self._record)
        facts = [("formula", own if self._record["own"] else "the package's")]
        if "hint" in self._record and self.counterexample:
            facts.append(("likely cause", self._record["hint"]))
        if self.counterexample:
            facts.append(("counterexample", f"{self.counterexample}"))
            least = f"not known to be the least: {self.message}" if self.message else "the least"
            facts.append(("its widths" if "heights" in self._record else "its level", least))
        if self.ok:
            facts.append(("claims", ", ".join(self._record["claims"])))
        facts.append(("solver", f"{self.solver}, {self._effort()}"))
        if self.ok:
            facts.append(("holds for", "this type and rank only"))
            product = "the product" if "heights" in self._record else "B (x) B"
            theorem = self._record.get("theorem", f"theorem that {product} is connected")
            facts.append(("rests on", f"the solver, and the published {theorem}"))
        return facts

    def _repr_(self) -> str:
        r = self._record.get("r")
        subject = f"Energy of B^{{{r},s}}" if r else "Energy of the rows"
        if heights := self._record.get("heights"):
            subject = "R and local energy of B^{{{},s}} (x) B^{{{},t}}".format(*heights)
        heading = f"{subject} of type {self._record['type']}: {self._verdict()}"
        return "\n".join([heading, *(f"  {name}: {value}" for name, value in self._facts())])

    def _latex_(self) -> str:
        r = self._record.get("r")
        subject = r"\text{Energy of }" + rf"B^{{{r},s}} \text{{ of }}" * bool(r) + r"\text{type }"
        if heights := self._record.get("heights"):
            product = r"B^{{{},s}} \otimes B^{{{},t}}".format(*heights)
            subject = rf"R \text{{ on }} {product} \text{{ of type }}"
        subject += from_text(self._record["type"]).latex()
        rows = [(latex_text(name), latex_text(value)) for name, value in self._facts()]
        return latex_table([(subject, latex_text(self._verdict())), *rows])


def proof_line(proof: Proof) -> str:
    """Return a proof as one line of a table."""
    heights = proof._record.get("heights")
    name = proof._record["type"] + (", r = {}, {}".format(*heights) if heights else "")
    name += f", r = {proof._record['r']}" if "r" in proof._record else ""
    return f"{name:<{20 if heights else 12}} {proof._effort()}; {proof._verdict()}"
