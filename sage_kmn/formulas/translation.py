"""
R and the local energy of any two crystals, from their operators alone.

Whole strings along one word, a reduced word of a translation, take every pair to one Weyl image of
the maximal vectors. There R only exchanges the factors, and the energy is 0. So raise the pair, and
lower the exchanged one by the same strings, summing the recursion (1.3) at node 0. This rests on
the Demazure crystals of Kuniba, Misra, Okado and Uchiyama, and of Fourier, Schilling and Shimozono.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from sage_kmn._support.caches import cached
from sage_kmn.cartan.classical_roots import minus
from sage_kmn.formulas.tensor import powers, uncancelled
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.kernels.recorder import Formula

if TYPE_CHECKING:
    from sage_kmn.formulas.crystal import Element, KRCrystal

Step = Callable[..., Sequence[Terms]]


@cached()
def word_of(*shapes: tuple[Any, ...]) -> list[int]:
    """Return the word that makes Lambda_0, plus the lowest weights at level 1, dominant."""
    diagram = shapes[0][1].diagram
    negative = (-1, *[0] * diagram.n)
    for kind, affine_type, r in shapes:
        B = kind(affine_type, r, affine_type.width(1, r))
        _, lowest = diagram.descent(B.weight(B.maximal), B.classical_nodes)
        negative = minus(negative, diagram.comarks[0], lowest)
    return diagram.descent(negative, range(diagram.n + 1))[0]


def _string(left: KRCrystal, right: KRCrystal, length: Term) -> Term:
    """Tell the recorder the bound on a length, as a multiple of the bound on the entries."""
    strings = max(left.string_bound, right.string_bound)
    return left.arithmetic.within(length, -(-strings // max(left.entry_bound, right.entry_bound)))


def _entries(B: KRCrystal, x: Terms) -> Terms:
    return [B.arithmetic.within(entry, 1) for entry in x] if B.arithmetic.call else x


@cached(1024)
def _formula(step: Step, shapes: tuple[Any, Any], i: int) -> Formula:
    def on_terms(ar: Arithmetic, widths: Terms, *groups: Terms) -> Sequence[Terms]:
        left, right = (kind(*details, s, ar) for (kind, *details), s in zip(shapes, widths))
        return step(left, right, i, *groups)

    return on_terms


def _run(step: Step, left: KRCrystal, right: KRCrystal, i: int, *groups: Terms) -> Sequence[Terms]:
    """The recorder records a step once for each node, and copies it along the word."""
    if call := left.arithmetic.call:
        return call(
            _formula(step, (left.shape, right.shape), i), (left.width, right.width), *groups
        )
    return step(left, right, i, *groups)


def _step_up(left: KRCrystal, right: KRCrystal, i: int, x: Terms, y: Terms) -> Sequence[Terms]:
    """Apply a whole string of e_i to x (x) y. Return both factors, and the power on each."""
    epsilons = [_string(left, right, B.epsilon(b, i)) for B, b in ((left, x), (right, y))]
    q, p = uncancelled(left.arithmetic, epsilons, [_string(left, right, left.phi(x, i)), 0])
    return _entries(left, left.e(x, i, q)), _entries(right, right.e(y, i, p)), (q, p)


def _step_down(
    left: KRCrystal, right: KRCrystal, i: int, x: Terms, y: Terms, string: Terms
) -> Sequence[Terms]:
    """Apply f_i to y (x) x as often as ``string`` adds up to. Return x, y, and the power on y."""
    ar, phi = left.arithmetic, _string(left, right, right.phi(y, i))
    pluses = uncancelled(ar, [0, phi], [_string(left, right, left.epsilon(x, i)), 0])
    q, p = (_string(left, right, k) for k in powers(ar, pluses, sum(string)))
    return _entries(left, left.f(x, i, q)), _entries(right, right.f(y, i, p)), (p,)


def _raised(
    left: KRCrystal, right: KRCrystal, x: Terms, y: Terms
) -> tuple[Terms, Terms, list[Any]]:
    steps = []
    for i in word_of(left.shape, right.shape):
        x, y, string = _run(_step_up, left, right, i, x, y)
        steps.append((i, string))
    return x, y, steps


def energy_on_square(B: KRCrystal, x: Terms, y: Terms) -> Term:
    """Return the local energy on one crystal, where R is the identity and need not be found."""
    return sum(q - p for i, (q, p) in _raised(B, B, x, y)[2] if not i)


def exchange(
    left: KRCrystal, right: KRCrystal, x: Terms, y: Terms
) -> tuple[Element, Element, Term]:
    """Return R(x (x) y), and the local energy."""
    (x, y, steps), energy = _raised(left, right, x, y), 0
    for i, string in reversed(steps):
        x, y, (p,) = _run(_step_down, left, right, i, x, y, string)
        if not i:
            energy = energy + p - string[1]
    return tuple(y), tuple(x), energy
