"""
What is proved of one crystal and its energy, as statements of linear integer arithmetic.

A claim runs the package's own formulas, in any arithmetic: on a solver's terms to be decided, and
on integers to replay a counterexample. Tensor products are in the paper's order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from operator import mul
from typing import NamedTuple

from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.paper.ground_states import degree
from sage_kmn.formulas.registry import kr_crystal
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms

#: The energy of x (x) y, times a denominator.
Energy = Callable[[KRCrystal, Terms, Terms], Term]


class Statement(NamedTuple):
    #: Terms that are assumed not to be negative.
    hypotheses: list[Term]
    #: Each is what is compared, its value, and the value that it should have.
    equations: list[tuple[str, Term, Term]]
    #: The one or two elements that it is about.
    elements: tuple[Terms, ...]


class Claim(NamedTuple):
    name: str
    node: int | None
    #: ``state`` takes these, each at a width of its own, and then groups of so many unknowns.
    crystals: tuple[KRCrystal, ...]
    sizes: tuple[int, ...]
    state: Callable[..., Statement]


def in_set(B: KRCrystal, *elements: Terms) -> list[Term]:
    return [slack for x in elements for slack in (*x, *(c for c, _ in B.conditions(x)))]


def _operator(affine_type: AffineType, i: int, name: str, B: KRCrystal, x: Terms) -> Statement:
    walk, sign = B.directed(upwards=name == "f"), 1 if name == "f" else -1
    other, ahead, behind = ("e", "phi", "epsilon") if name == "f" else ("f", "epsilon", "phi")
    y, image = walk.f(x, i), f"{name}_{i}(b1)"
    weights = zip(B.weight(y), B.weight(x), affine_type.diagram.simple_roots[i])
    equations = [
        (f"the distance of {image} from the coordinate set", B.defect(y), 0),
        (f"{ahead}_{i} of {image}", walk.phi(y, i), walk.phi(x, i) - 1),
        (f"{behind}_{i} of {image}", walk.epsilon(y, i), walk.epsilon(x, i) + 1),
        *((f"a coordinate of {other}_{i}({image})", *pair) for pair in zip(walk.e(y, i), x)),
        *((f"a coefficient of the weight of {image}", a, b - sign * c) for a, b, c in weights),
    ]
    return Statement([*in_set(B, x), walk.phi(x, i) - 1], equations, (x,))


def _lengths(B: KRCrystal, x: Terms) -> Statement:
    least = -B.arithmetic.greatest([0, *(-count for count in B.phis(x) + B.epsilons(x))])
    return Statement(in_set(B, x), [("the least of 0, the phi_i and epsilon_i", least, 0)], (x,))


def lowered_pair(
    i: int, on_left: bool, left: KRCrystal, right: KRCrystal, x: Terms, y: Terms
) -> tuple[list[Term], tuple[Terms, Terms]]:
    """Return the hypotheses under which f_i acts on one side of x (x) y, and what it gives."""
    lead, given = left.phi(x, i) - right.epsilon(y, i), in_set(left, x) + in_set(right, y)
    if on_left:
        return [*given, lead - 1], (left.f(x, i), y)
    return [*given, -lead, right.phi(y, i) - 1], (x, right.f(y, i))


def _recursion(
    energy: Energy, scale: int, i: int, on_left: bool, B: KRCrystal, x: Terms, y: Terms
) -> Statement:
    hypotheses, lowered = lowered_pair(i, on_left, B, B, x, y)
    expected = energy(B, x, y) + scale * (-1 if on_left else 1) * (i == 0)
    equation = f"H(f_{i}(b1 (x) b2))", energy(B, *lowered), expected
    return Statement(hypotheses, [equation], (x, y))


def _normalisation(energy: Energy, scale: int, B: KRCrystal) -> Statement:
    maximal = B.maximal
    equation = ("H(b1 (x) b2)", energy(B, maximal, maximal), scale * B.normalising_constant)
    return Statement([], [equation], (maximal, maximal))


def _maximum_without_max(B: KRCrystal, pair: Terms) -> Statement:
    spelt = Arithmetic.max_free(B.arithmetic).maximum(*pair)
    return Statement([], [("(a + b + |a - b|) / 2", spelt, B.arithmetic.maximum(*pair))], ())


def _second_form(B: KRCrystal, x: Terms, y: Terms) -> Statement:
    equation = ("the recursive form of H(b1 (x) b2)", B.recursive_energy(x, y), B.energy(x, y))
    return Statement(in_set(B, x, y), [equation], (x, y))


def _degree(B: KRCrystal, x: Terms, y: Terms) -> Statement:
    equation = ("the lesser of 0 and E(b1, b2)", B.arithmetic.minimum(degree(B, x, y), 0), 0)
    return Statement(in_set(B, x, y), [equation], (x, y))


def _minimal(affine_type: AffineType, B: KRCrystal, weight: Terms) -> Statement:
    x, y = B.minimal_elements(weight)
    gap = affine_type.width(sum(map(mul, affine_type.diagram.comarks, weight))) - B.width
    equations = [
        ("the distance of b1 and b2 from the coordinate set", B.defect(x) + B.defect(y), 0),
        *((f"phi_{i} of the minimal b1", *pair) for i, pair in enumerate(zip(B.phis(x), weight))),
        *((f"epsilon_{i} of the minimal b2", *p) for i, p in enumerate(zip(B.epsilons(y), weight))),
    ]
    return Statement([*weight, gap, -gap], equations, (x, y))


def papers_energy(B: KRCrystal, x: Terms, y: Terms) -> Term:
    return B.energy(x, y)


def operator_claims(affine_type: AffineType, r: int = 1) -> Iterator[Claim]:
    """By induction along a string, these say that epsilon and phi count its steps."""
    B = kr_crystal(affine_type, r, 1)
    one = (B,), (B.length,)
    yield Claim("operators", None, *one, _lengths)
    for i in range(affine_type.n + 1):
        for name in "fe":
            yield Claim("operators", i, *one, partial(_operator, affine_type, i, name))


def recursion_claims(B: KRCrystal, energy: Energy, scale: int) -> Iterator[Claim]:
    for i in range(B.n + 1):
        for on_left in (True, False):
            state = partial(_recursion, energy, scale, i, on_left)
            yield Claim("recursion", i, (B,), (B.length,) * 2, state)


def normalisation_claim(B: KRCrystal, energy: Energy, scale: int) -> Claim:
    return Claim("normalisation", None, (B,), (), partial(_normalisation, energy, scale))


def further_claims(affine_type: AffineType) -> Iterator[Claim]:
    rows = (kr_crystal(affine_type, 1, 1),)
    two = (rows[0].length,) * 2
    yield Claim("recursive form", None, rows, (2,), _maximum_without_max)
    yield Claim("recursive form", None, rows, two, _second_form)
    yield Claim("degree", None, rows, two, _degree)
    yield Claim(
        "minimal elements", None, rows, (affine_type.n + 1,), partial(_minimal, affine_type)
    )
