"""Reading a weight."""

from __future__ import annotations

import re
from fractions import Fraction

from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integers, plain
from sage_kmn.kernels.integers import Vector

_NUMBER = r"[0-9]+(?:\^\{?[0-9]+\}?)?"
_LIST = re.compile(rf"[+-]?{_NUMBER}(?:(?:\s*,\s*|\s+)[+-]?{_NUMBER})*,?")
_TERM = re.compile(
    rf"""\s* (?P<sign>[+-]|^) \s* (?P<times>{_NUMBER})? (?:/(?P<over>[0-9]+))? \s* \*? \s* \\?
    (?: (?: (?P<root>alpha|\u03b1) | lambda|la|l|λ|omega|ω )
            _? [\[{{(]? (?: (?P<node>-?[0-9]+) | '(?P<label>[^']*)' ) [\]}})]?
        | (?P<rho>rho|\u03c1) | (?P<delta>delta|δ) ) (?:/(?P<under>[0-9]+))? \s*""",
    re.IGNORECASE | re.VERBOSE,
)


def weight_from_text(text: str, affine_type: AffineType) -> tuple[Vector, Fraction]:
    """Return the coefficients of the Lambda_i and of Sage's ``delta``, from ``2,0,1`` or a sum."""
    bare = re.sub(r"\\frac\{([0-9]+)\}\{([0-9]+)\}", r"\1/\2", plain(text))
    n = affine_type.n
    if bare == "0":
        return (0,) * (n + 1), Fraction(0)
    if _LIST.fullmatch(listed := bare.strip("[]() \t")):
        coefficients = integers(listed.replace(",", " ").split(), "the coefficients")
        return affine_type.standard_order(coefficients), Fraction(0)
    unreadable = ValueError(
        f"cannot read {text!r} as an integral weight; write its coefficients, like 2,0,1, or a "
        "sum like 2*L0 + L2 - delta"
    )
    if not bare or _TERM.sub("", bare):
        raise unreadable
    sums = [Fraction(0)] * (n + 2)
    for term in _TERM.finditer(bare):
        if not (below := int(term["over"] or 1) * int(term["under"] or 1)):
            raise unreadable
        times = Fraction(integer(term["sign"] + (term["times"] or "1"), "a coefficient"), below)
        if term["rho"] or term["delta"]:
            entries = [(i, 1) for i in range(n + 1)] if term["rho"] else [(-1, 1)]
        else:
            label = term["label"] or int(term["node"] or 0)
            if (node := affine_type.nodes.get(label)) is None:
                name = "alpha" if term["root"] else "Lambda"
                raise ValueError(
                    f"there is no {name}_{label} in this type: the nodes are "
                    + ", ".join(map(str, affine_type.nodes))
                )
            root = [*affine_type.diagram.columns[node], (-1, node == 0)]
            entries = root if term["root"] else [(node, 1)]
        for i, entry in entries:
            sums[i] += times * entry
    if any(c.denominator > 1 for c in sums[:-1]):
        raise ValueError(f"the weight {text} is not integral: its coefficients must be integers")
    return tuple(map(int, sums[:-1])), sums[-1]
