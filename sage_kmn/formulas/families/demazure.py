"""
R and the local energy of any two crystals of a type B, C or D, from their operators alone.

Whole strings along one word, the reduced word of a translation, take every pair to one Weyl image
of the maximal vectors. There R only exchanges the factors, and the energy is 0. So raise the pair,
and lower the exchanged one by the same strings, summing the recursion of the energy at node 0.
"""

from __future__ import annotations

from functools import lru_cache
from operator import is_

from sage_kmn.formulas.closed_form import ClosedForm, Element
from sage_kmn.formulas.families.layout import Kind, Layout
from sage_kmn.formulas.nodes import Rule
from sage_kmn.kernels.arithmetic import Term, Terms


@lru_cache(maxsize=64)
def word_of(layout: Layout, heights: tuple[int, int]) -> list[int]:
    """Return the word of two heights in the type of ``layout``."""
    letter, n, z, word = layout.letter, layout.n, [0] * layout.n, []
    is_fork = layout.kind_of_rows is Kind.FORK
    for r in heights:
        if r >= layout.least_whole:
            z = [entry - 1 for entry in z]
            z[-1] += 2 * (letter == "D" and r % 2)
        else:
            z[:r] = [entry - 2 for entry in z[:r]]
    i = n
    while i >= 0:  # Take the greatest node that applies; a step can only wake its neighbours.
        if i == n and letter == "D" and z[-2] + z[-1] < 0:
            z[-2:] = -z[-1], -z[-2]
        elif i == n and letter != "D" and z[-1] < 0:
            z[-1] = -z[-1]
        elif 0 < i < n and z[i - 1] < z[i]:
            z[i - 1], z[i] = z[i], z[i - 1]
        elif i == 0 and is_fork and z[0] + z[1] > 2:
            z[:2] = 2 - z[1], 2 - z[0]
        elif i == 0 and not is_fork and z[0] > 1:
            z[0] = 2 - z[0]
        else:
            i -= 1
            continue
        word.append(i)
        i = min(n, i + 3)
    return word


def _moved(form: ClosedForm, rule: Rule, x: Terms, k: Term) -> Element:
    y = rule.apply(x, k)
    if form.reach > 1:  # A pattern bounds its own entries.
        return y
    within = form.arithmetic.within
    return tuple(b if same else within(b, 1) for b, same in zip(y, map(is_, x, y)))


def way_up(
    left: ClosedForm, right: ClosedForm, x: Terms, y: Terms, word: list[int]
) -> tuple[Terms, Terms, list[tuple[Term, Term]]]:
    """Return the end of the way, and how far each step has raised x and y."""
    ar, steps = left.arithmetic, []
    for i in word:
        q, phi = (ar.within(rules[i].length(x), 1) for rules in (left.raising, left.lowering))
        p = ar.maximum(ar.within(right.raising[i].length(y), 1) - phi, 0)
        x, y = _moved(left, left.raising[i], x, q), _moved(right, right.raising[i], y, p)
        steps.append((q, p))
    return x, y, steps


def exchanged(
    left: ClosedForm, right: ClosedForm, x: Terms, y: Terms, word: list[int]
) -> tuple[Element, Element, Term]:
    """Return R(x (x) y), and the local energy."""
    ar, energy = left.arithmetic, 0
    x, y, steps = way_up(left, right, x, y, word)
    for i, (q, p) in zip(reversed(word), reversed(steps)):
        phi, epsilon = ar.within(right.lowering[i].length(y), 1), left.raising[i].length(x)
        share = ar.minimum(k := p + q, ar.maximum(phi - ar.within(epsilon, 1), 0))
        y = _moved(right, right.lowering[i], y, share)
        x = _moved(left, left.lowering[i], x, ar.within(k - share, 1))
        if not i:
            energy = energy + share - p
    return tuple(y), tuple(x), energy
