"""
A claim as a text in SMT-LIB.

Terms are kept as linear forms. Each distinct positive part or half becomes a new unknown, so that
two runs of a formula share all that they can, and the solver splits on each case only once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import gcd
from typing import NamedTuple

from sage_kmn.checks.claims import Claim
from sage_kmn.kernels.arithmetic import Arithmetic, Term

#: The key of the constant term.
_ONE = ""


class _Linear(dict[str, int]):
    """The coefficients that are not 0."""

    def __add__(self, other: Term) -> _Linear:
        total = _Linear(self)
        for name, c in _linear(other).items():
            total[name] = total.get(name, 0) + c
            if not total[name]:
                del total[name]
        return total

    def __mul__(self, factor: int) -> _Linear:
        return _Linear({name: factor * c for name, c in self.items() if factor})

    def __neg__(self) -> _Linear:
        return self * -1

    def __sub__(self, other: Term) -> _Linear:
        return self + -other

    def __rsub__(self, other: Term) -> _Linear:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def __str__(self) -> str:
        terms = []
        for name, c in sorted(self.items()):
            number = f"(- {-c})" if c < 0 else str(c)
            terms.append(number if name == _ONE else name if c == 1 else f"(* {number} {name})")
        return _joined("+", terms, "0")


def _linear(a: Term) -> _Linear:
    return a if isinstance(a, _Linear) else _Linear({_ONE: a} if a else {})


def _joined(operator: str, parts: list[str], empty: str) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty


class _Terms(Arithmetic):
    def __init__(self, pause: Callable[[], object]) -> None:
        super().__init__(lambda a, b: b + self._positive_part(_linear(a - b)), half=self._half)
        self._pause = pause
        #: The name of each new unknown, by the rule and the argument that define it.
        self._defined: dict[tuple[str, str], tuple[str, _Linear]] = {}

    def max_free(self) -> Arithmetic:
        # A claim of its own shows that the two maxima are one function. Nested, the spelling by
        # halves and absolute values would cost the solver exponential time.
        return self

    def _unknown(self, rule: str, argument: _Linear) -> _Linear:
        self._pause()
        new = f"m{len(self._defined)}", argument
        return _Linear({self._defined.setdefault((rule, str(argument)), new)[0]: 1})

    def _positive_part(self, a: _Linear) -> Term:
        if a.keys() <= {_ONE}:
            return max(a.get(_ONE, 0), 0)
        factor = gcd(*a.values()) * (1 if a[max(a)] > 0 else -1)
        reduced = _Linear({name: c // factor for name, c in a.items()})
        part = self._unknown("(and (>= {m} 0) (>= {m} {a}) (or (<= {m} 0) (<= {m} {a})))", reduced)
        return factor * part if factor > 0 else a - factor * part

    def _half(self, a: Term) -> Term:
        if isinstance(a, int):
            return a // 2
        whole = _Linear({name: c // 2 for name, c in a.items() if c // 2})
        if (rest := a - 2 * whole).keys() <= {_ONE}:
            return whole
        return whole + self._unknown("(<= (* 2 {m}) {a} (+ (* 2 {m}) 1))", rest)

    def definitions(self, terms: Iterable[_Linear]) -> dict[str, str]:
        """Return what defines the new unknowns on which some terms depend."""
        needed, found = {name for term in terms for name in term}, []
        for (rule, text), (name, argument) in reversed(self._defined.items()):
            if name in needed:
                needed.update(argument)
                found.append((name, rule.format(m=name, a=text)))
        return dict(reversed(found))


class Query(NamedTuple):
    #: The names of the widths, and then of each group of unknowns.
    unknowns: list[list[str]]
    #: It asserts the hypotheses, and last the denial of the conclusion.
    text: str


def query_of(claim: Claim, pause: Callable[[], object]) -> Query:
    """Return assertions that can hold together only if the claim is false."""
    ar, widths = _Terms(pause), list("st"[: len(claim.crystals)])
    groups = [[f"{letter}{i}" for i in range(size)] for letter, size in zip("xyuv", claim.sizes)]
    crystals = [B.over(ar, _Linear({s: 1})) for B, s in zip(claim.crystals, widths)]
    statement = claim.state(*crystals, *([_Linear({name: 1}) for name in g] for g in groups))
    slacks = [*(B.width - 1 for B in crystals), *map(_linear, statement.hypotheses)]
    gaps = [gap for _, a, b in statement.equations if (gap := _linear(a - b))]
    defined = ar.definitions(slacks + gaps)
    given = [*defined.values(), *(f"(>= {slack} 0)" for slack in slacks)]
    denied = [f"({sign} {gap} 0)" for gap in gaps for sign in "<>"]
    lines = [
        "(set-logic QF_LIA)",
        *(f"(declare-const {name} Int)" for names in (widths, *groups, defined) for name in names),
        *(f"(assert {fact})" for fact in (*given, _joined("or", denied, "false"))),
        "(check-sat)\n",
    ]
    return Query([widths, *groups], "\n".join(lines))
