"""A researcher's formula for the energy, read from a symbolic expression into any arithmetic."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import reduce
from math import lcm
from operator import add, mul, sub, truediv
from typing import Any, NamedTuple

from sage.all import QQ, SR, Integer, Rational, abs_symbolic, max_symbolic, min_symbolic
from sage.structure.element import Element
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_kmn.cartan.numbers import plain
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms

_ALLOWED = "a formula is built from rational linear terms, max_symbolic, min_symbolic and abs"


_NO_MAXIMUM = (
    "it has no maximum; Python's max of symbols keeps only its first argument, so write "
    "max_symbolic, or put the formula in quotes"
)
#: For a formula with its factors exchanged or not, times a sign: what to say if that one holds.
SLIPS = {
    (True, 1): "it would hold with the factors exchanged; the paper's order is not Sage's",
    (False, -1): "it would hold with the other sign; the paper's sign is not Sage's",
    (True, -1): "it would hold with the factors exchanged and with the other sign, as Sage has it",
}
_FUNCTIONS = {
    **dict.fromkeys(
        ("max", "max_symbolic"), lambda *terms: max_symbolic(*terms) if terms[1:] else terms[0]
    ),
    **dict.fromkeys(
        ("min", "min_symbolic"), lambda *terms: min_symbolic(*terms) if terms[1:] else terms[0]
    ),
    "abs": abs_symbolic,
}
_OPERATORS = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv}


def _built(node: ast.AST) -> Any:
    terms = []
    while isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:  # A long sum is deep.
        terms.append((_OPERATORS[type(node.op)], _built(node.right)))
        node = node.left
    if isinstance(node, ast.Constant) and type(node.value) is int:
        value = SR(Integer(node.value))
    elif isinstance(node, ast.Name):
        value = SR.symbol(node.id)
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.USub, ast.UAdd)):
        value = _built(node.operand) * (-1 if isinstance(node.op, ast.USub) else 1)
    elif isinstance(node, ast.Call) and getattr(node.func, "id", 0) in _FUNCTIONS and node.args:
        value = _FUNCTIONS[ast.unparse(node.func)](*map(_built, [*node.args, *node.keywords]))
    else:
        raise ValueError(f"cannot read {ast.unparse(node)[:60]!r} in this formula; {_ALLOWED}")
    for operation, term in reversed(terms):
        value = operation(value, term)
    return value


def _parsed(text: str) -> Any:
    """Return a formula as it prints. Python only parses the text, and nothing in it is run."""
    try:
        return _built(ast.parse(" ".join(plain(text).split()), mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError, ZeroDivisionError, TypeError):
        raise ValueError(
            f"cannot read {text[:60]!r} as a formula; write it like max(y1, y0 + y1 - x1)"
        ) from None


class _Scaled(NamedTuple):
    """An expression, as an integer term over a denominator."""

    denominator: int
    numerator: Callable[[Arithmetic, Terms], Term]


def is_symbolic(energy: Any) -> bool:
    """Whether ``energy`` is a number, a polynomial, an expression or its text."""
    return (
        isinstance(energy, (int, str))
        or (isinstance(energy, Element) and SR.has_coerce_map_from(energy.parent()))
        or hasattr(energy, "is_relational")
    )


def _rational(constant: Any) -> Any:
    if constant.is_numeric() and isinstance(constant.pyobject(), (int, Integer, Rational)):
        return QQ(constant.pyobject())
    raise ValueError(f"the constant {constant} is not an exact rational; {_ALLOWED}")


class Formula:
    """An expression in the coordinates of one crystal or two, and its level l or their s and t."""

    def __init__(self, expression: Any, *crystals: KRCrystal) -> None:
        self.expression = _parsed(expression) if isinstance(expression, str) else SR(expression)
        first, second, affine_type = crystals[0], crystals[-1], crystals[0].affine_type
        self._per_level = affine_type.width(1, first.r) if first is second else 1
        self._names = [f"x{name}" for name in first.subscripts]
        self._names += [f"y{name}" for name in second.subscripts]
        self._names += ["l"] if first is second else ["s", "t"]
        self._widths, self._is_linear = [] if first is second else [second.width], True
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
        self._is_linear &= operator is add_vararg
        parts = list(map(self._read, operands))
        common = lcm(*(below for below, _ in parts))
        return _Scaled(
            common, lambda ar, v: combine(ar, [common // d * f(ar, v) for d, f in parts])
        )

    def record(self) -> dict[str, str]:
        """Return what a proof or a report keeps of the formula."""
        return {
            "formula": str(self.expression),
            **({"hint": _NO_MAXIMUM} if self._is_linear else {}),
        }

    def numerator(self, B: KRCrystal, x: Terms, y: Terms) -> Term:
        """Return the value on x (x) y times the denominator, in the crystal's arithmetic."""
        return self._numerator(B.arithmetic, [*x, *y, B.width, *self._widths])

    def substituted(self, x: Terms, y: Terms, width: Term) -> Any:
        """Return the value by Sage's own substitution, which shares nothing with the reader."""
        values = dict(zip(self._names, [*x, *y, SR(width) / self._per_level]))
        return self.expression.subs({v: values[str(v)] for v in self.expression.variables()})
