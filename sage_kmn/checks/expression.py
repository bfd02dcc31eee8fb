"""A researcher's formula for the energy, read from a symbolic expression into any arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import lcm
from typing import Any, NamedTuple

from sage.all import QQ, SR, Integer, Rational, abs_symbolic, max_symbolic, min_symbolic
from sage.structure.element import Element
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_kmn.formulas.row import Row
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.notation.affine_type import AffineType

_ALLOWED = "a formula is built from rational linear terms, max_symbolic, min_symbolic and abs"


class _Scaled(NamedTuple):
    """An expression, as an integer term over a denominator."""

    denominator: int
    numerator: Callable[[Arithmetic, Terms], Term]


def is_symbolic(energy: Any) -> bool:
    """Whether ``energy`` is a number, a polynomial or an expression, and not a function."""
    return (
        isinstance(energy, int)
        or (isinstance(energy, Element) and SR.has_coerce_map_from(energy.parent()))
        or hasattr(energy, "is_relational")
    )


def _rational(constant: Any) -> Any:
    if constant.is_numeric() and isinstance(constant.pyobject(), (int, Integer, Rational)):
        return QQ(constant.pyobject())
    raise ValueError(f"the constant {constant} is not an exact rational; {_ALLOWED}")


class Formula:
    """An expression in the variables of ``energy_formula()``, and in the level ``l``."""

    def __init__(self, expression: Any, affine_type: AffineType, r: int = 1) -> None:
        self.expression, self._per_level = SR(expression), affine_type.width(1)
        subscripts = affine_type.row(1, r).subscripts
        self._names = [letter + subscript for letter in "xy" for subscript in subscripts] + ["l"]
        if unknown := [str(v) for v in self.expression.variables() if str(v) not in self._names]:
            raise ValueError(
                f"unknown variable {', '.join(unknown)}; in type {affine_type} a formula has the "
                f"variables {', '.join(self._names)}"
            )
        self.denominator, self._numerator = self._read(self.expression)

    def _read(self, part: Any) -> _Scaled:
        operator = part.operator()
        if part.is_symbol():
            place = self._names.index(str(part))
            return _Scaled(self._per_level if str(part) == "l" else 1, lambda _, v: v[place])
        if operator is None:
            value = _rational(part)
            constant = int(value.numerator())
            return _Scaled(int(value.denominator()), lambda *_: constant)
        operands = part.operands()
        if operator is mul_vararg and len(varying := [a for a in operands if a.variables()]) == 1:
            factor = QQ.prod(_rational(a) for a in operands if not a.variables())
            times, (below, inner) = int(factor.numerator()), self._read(varying[0])
            return _Scaled(below * int(factor.denominator()), lambda ar, v: times * inner(ar, v))
        combinations: list[tuple[Any, Callable[[Arithmetic, Terms], Term]]] = [
            (add_vararg, lambda ar, terms: sum(terms)),
            (max_symbolic, lambda ar, terms: ar.greatest(terms)),
            (min_symbolic, lambda ar, terms: reduce(ar.minimum, terms)),
            (abs_symbolic, lambda ar, terms: ar.absolute(terms[0])),
        ]
        combine = next((function for known, function in combinations if known is operator), None)
        if combine is None:
            raise ValueError(f"the term {part} is nonlinear; {_ALLOWED}")
        parts = list(map(self._read, operands))
        common = lcm(*(below for below, _ in parts))
        return _Scaled(
            common, lambda ar, v: combine(ar, [common // d * f(ar, v) for d, f in parts])
        )

    def numerator(self, row: Row, x: Terms, y: Terms) -> Term:
        """Return the value on x (x) y times the denominator, in the row's arithmetic."""
        return self._numerator(row.arithmetic, [*x, *y, row.width])

    def substituted(self, x: Terms, y: Terms, width: Term) -> Any:
        """Return the value by Sage's own substitution, which shares nothing with the reader."""
        values = dict(zip(self._names, [*x, *y, SR(width) / self._per_level]))
        return self.expression.subs({v: values[str(v)] for v in self.expression.variables()})
