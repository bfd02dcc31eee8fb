"""The families. Only this package knows one type from another."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.counts import Row
from sage_kmn.formulas.families.barred import BarredRow, LastNode, NodeZero
from sage_kmn.formulas.families.cyclic import CyclicRow
from sage_kmn.formulas.families.denominators import (
    Factor,
    differences,
    doubled_tails,
    imaginary,
    pair_roots,
    tails,
    thetas,
)
from sage_kmn.formulas.families.layout import Kind
from sage_kmn.formulas.families.pattern import Pattern
from sage_kmn.formulas.families.rectangle import Rectangle
from sage_kmn.formulas.families.triality import TrialityRow
from sage_kmn.kernels.integers import Vector


class Family(NamedTuple):
    """The types X_N^(twist) with N = a n + b, where ``subscript`` is (a, b); or their duals."""

    name: str
    letter: str
    subscript: tuple[int, int]
    twist: int
    least_rank: int
    #: The crystal B^{1,s}, from n and s.
    row: Callable[[int, int], Row]
    #: F_s D(Phi^vee), from n, s and the degree L of the null coroot, where the paper gives it.
    denominator: Callable[[int, Vector, int], list[Factor]] | None = None
    #: How many ranks lie below the paper's least.
    low_ranks: int = 0
    dual: bool = False
    #: The crystal B^{r,s} for r > 1, from r, n and s.
    rectangle: Callable[[int, int, int], ClosedForm] | None = None


FAMILIES = (
    Family(
        "A_n^(1)", "A", (1, 0), twist=1, least_rank=1,
        row=CyclicRow, rectangle=Rectangle,
        denominator=lambda n, s, L: imaginary(L, n, n) + thetas(differences([*tails(s), 0]), L),
    ),
    Family(
        "A_2n^(2)", "A", (2, 0), twist=2, least_rank=1,
        row=partial(BarredRow, NodeZero.SHORT, LastNode.LONG),
        rectangle=partial(Pattern, "C", Kind.SHORT),
        denominator=lambda n, s, L: (
            imaginary(L, n, n)
            + thetas(tails(s) + pair_roots(s), L)
            + thetas([L + 2 * tail for tail in tails(s)], 2 * L)
        ),
    ),
    Family(
        "D_(n+1)^(2)", "D", (1, 1), twist=2, least_rank=2,
        row=partial(BarredRow, NodeZero.SHORT, LastNode.SHORT),
        rectangle=partial(Pattern, "B", Kind.SHORT),
        denominator=lambda n, s, L: (
            imaginary(L, n, n) + thetas(pair_roots(s, s[n]) + doubled_tails(s), L)
        ),
    ),
    Family(
        "C_n^(1)", "C", (1, 0), twist=1, least_rank=2,
        row=partial(BarredRow, NodeZero.LONG, LastNode.LONG),
        rectangle=partial(Pattern, "C", Kind.LONG),
        denominator=lambda n, s, L: (
            imaginary(L, n, 1) + thetas(tails(s), L) + thetas(pair_roots(s), 2 * L)
        ),
    ),
    Family(
        "A_(2n-1)^(2)", "A", (2, -1), twist=2, least_rank=2, low_ranks=1,
        row=partial(BarredRow, NodeZero.FORK, LastNode.LONG),
        rectangle=partial(Pattern, "C", Kind.FORK),
        denominator=lambda n, s, L: imaginary(L, n, n) + thetas(tails(s) + pair_roots(s), L),
    ),
    Family(
        "D_n^(1)", "D", (1, 0), twist=1, least_rank=3, low_ranks=1,
        row=partial(BarredRow, NodeZero.FORK, LastNode.FORK),
        rectangle=partial(Pattern, "D", Kind.FORK),
        denominator=lambda n, s, L: imaginary(L, n, n) + thetas(pair_roots(s, s[n - 1] + s[n]), L),
    ),
    Family(
        "B_n^(1)", "B", (1, 0), twist=1, least_rank=2, low_ranks=1,
        row=partial(BarredRow, NodeZero.FORK, LastNode.SHORT),
        rectangle=partial(Pattern, "B", Kind.FORK),
        denominator=lambda n, s, L: (
            imaginary(L, n, n - 1)
            + thetas(pair_roots(s, s[n]), L)
            + thetas(doubled_tails(s), 2 * L)
        ),
    ),
    Family(
        "the dual of A_2n^(2)", "A", (2, 0), twist=2, least_rank=1, dual=True,
        row=partial(BarredRow, NodeZero.LONG, LastNode.SHORT),
        rectangle=partial(Pattern, "B", Kind.LONG),
    ),
    Family("D_4^(3)", "D", (2, 0), twist=3, least_rank=2, row=TrialityRow),
)  # fmt: skip
