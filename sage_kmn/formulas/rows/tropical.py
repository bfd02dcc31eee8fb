"""
The tropical R of type D_N^(1), into which all barred families fold.

It is due to Kuniba, Okado, Takagi and Yamada (arXiv math/0208239). Running maxima bring its cost
from N^2 down to N.
"""

from __future__ import annotations

from itertools import accumulate
from typing import NamedTuple

from sage_kmn.kernels.arithmetic import Arithmetic, Term


class Signed(NamedTuple):
    """x_1, ..., x_(N-1), their barred partners in the same order, and x_N of either sign."""

    plain: list[Term]
    barred: list[Term]
    last: Term

    def star(self) -> Signed:
        return Signed(self.barred, self.plain, self.last)

    def first_pair_exchanged(self) -> Signed:
        plain, barred = self.plain, self.barred
        return Signed(barred[:1] + plain[1:], plain[:1] + barred[1:], self.last)

    def width(self) -> Term:
        return sum(self.plain) + sum(self.barred) + self.last


def _potentials(ar: Arithmetic, x: Signed, y: Signed) -> list[Term]:
    """Return V_0, ..., V_(N-1)."""
    lx, ly, maximum = x.width(), y.width(), ar.maximum
    a = list(accumulate((p - q for p, q in zip(x.barred, y.barred)), initial=0))
    b = list(accumulate((q - p for p, q in zip(x.plain, y.plain)), initial=0))
    excess = [q - p for p, q in zip(x.plain, y.barred)]
    # For j < N - 1 a candidate counts with its excess and without; for j = N - 1 only with it.
    t = [total + maximum(d, 0) for total, d in zip(a[1:-1], excess)] + [a[-1] + excess[-1]]
    u = [total + maximum(-d, 0) for total, d in zip(b[1:-1], excess)] + [b[-1] - excess[-1]]
    common = maximum(lx + ar.greatest(u), ly + a[-1] + x.last)
    up_to = accumulate((lx + value for value in t), maximum, initial=common)
    beyond = list(accumulate((ly + value for value in reversed(t)), maximum, initial=common))[::-1]
    final = [lx + b[-1] - x.last] * len(a)
    final[-1] = final[-1] + lx - ly
    return [maximum(maximum(p, q), r) - total for total, p, q, r in zip(a, up_to, beyond, final)]


def _first_factor(y: Signed, v: list[Term], v_star: list[Term], w: list[Term]) -> Signed:
    drops = [before - after for before, after in zip(v, v[1:])]
    barred = [entry + drop for entry, drop in zip(y.barred, drops)]
    plain = [entry + drop + w[i + 1] - w[i] for i, (entry, drop) in enumerate(zip(y.plain, drops))]
    return Signed(plain, barred, y.last + v[-1] - v_star[-1])


def tropical_r(ar: Arithmetic, x: Signed, y: Signed) -> tuple[Signed, Signed]:
    """Return R(x (x) y). The second factor follows the rule of the first, under the star."""
    v, v_star = _potentials(ar, x, y), _potentials(ar, y.star(), x.star())
    w = [
        ar.maximum(v[i + 1] + v_star[i] - y.plain[i], v[i] + v_star[i + 1] - x.barred[i])
        + ar.minimum(x.plain[i], y.barred[i])
        for i in range(len(v) - 2)
    ] + [v[-1] + v_star[-1]]
    # V*_0 = V_0, so this choice of W_0 brings the index 1 under the rule of the others.
    exchanged = _potentials(ar, x.first_pair_exchanged(), y.first_pair_exchanged())[0]
    w.insert(0, w[0] + v[0] - exchanged)
    return _first_factor(y, v, v_star, w), _first_factor(x.star(), v_star, v, w).star()
