"""
What :func:`~sage_kmn.prove_energy` proves, as statements of linear integer arithmetic.

A claim runs the package's own formulas, in any arithmetic: on a solver's terms to be decided, and
on integers to replay a counterexample. Tensor products are in the paper's order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from operator import mul
from typing import NamedTuple

from sage_kmn.formulas.row import Row
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.notation.affine_type import AffineType

#: The energy of x (x) y in a row, times a denominator.
Energy = Callable[[Row, Terms, Terms], Term]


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
    #: The number of unknowns in each group that ``state`` takes after the row.
    sizes: tuple[int, ...]
    state: Callable[..., Statement]


def _in_set(row: Row, *elements: Terms) -> list[Term]:
    return [slack for x in elements for slack in (*x, *(c for c, _ in row.conditions(x)))]


def _operator(affine_type: AffineType, i: int, name: str, row: Row, x: Terms) -> Statement:
    rule, back, sign = row.lowering[i], row.raising[i], 1
    other, ahead, behind = "e", f"phi_{i}", f"epsilon_{i}"
    if name == "e":
        rule, back, sign, other, ahead, behind = back, rule, -1, "f", behind, ahead
    y, image = rule.apply(x), f"{name}_{i}(b1)"
    weights = zip(row.weight(y), row.weight(x), affine_type.diagram.simple_roots[i])
    equations = [
        (f"the distance of {image} from the coordinate set", row.defect(y), 0),
        (f"{ahead} of {image}", rule.length(y), rule.length(x) - 1),
        (f"{behind} of {image}", back.length(y), back.length(x) + 1),
        *((f"a coordinate of {other}_{i}({image})", *pair) for pair in zip(back.apply(y), x)),
        *((f"a coefficient of the weight of {image}", a, b - sign * c) for a, b, c in weights),
    ]
    return Statement([*_in_set(row, x), rule.length(x) - 1], equations, (x,))


def _lengths(row: Row, x: Terms) -> Statement:
    least = -row.arithmetic.greatest([0, *(-count for count in row.phi(x) + row.epsilon(x))])
    return Statement(_in_set(row, x), [("the least of 0, the phi_i and epsilon_i", least, 0)], (x,))


def _recursion(
    energy: Energy, scale: int, i: int, on_left: bool, row: Row, x: Terms, y: Terms
) -> Statement:
    f = row.lowering[i]
    lead = f.length(x) - row.raising[i].length(y)
    lowered: tuple[Terms, Terms]
    if on_left:
        acts, lowered, step = [lead - 1], (f.apply(x), y), -1
    else:
        acts, lowered, step = [-lead, f.length(y) - 1], (x, f.apply(y)), 1
    expected = energy(row, x, y) + scale * step * (i == 0)
    equation = f"H(f_{i}(b1 (x) b2))", energy(row, *lowered), expected
    return Statement([*_in_set(row, x, y), *acts], [equation], (x, y))


def _normalisation(energy: Energy, scale: int, row: Row) -> Statement:
    top = row.highest(row.width)
    equation = "H(b1 (x) b2)", energy(row, top, top), scale * row.normalising_constant
    return Statement([], [equation], (top, top))


def _maximum_without_max(row: Row, pair: Terms) -> Statement:
    spelt = Arithmetic.max_free(row.arithmetic).maximum(*pair)
    return Statement([], [("(a + b + |a - b|) / 2", spelt, row.arithmetic.maximum(*pair))], ())


def _second_form(row: Row, x: Terms, y: Terms) -> Statement:
    equation = "the recursive form of H(b1 (x) b2)", row.recursive_energy(x, y), row.energy(x, y)
    return Statement(_in_set(row, x, y), [equation], (x, y))


def _degree(row: Row, x: Terms, y: Terms) -> Statement:
    equation = "the lesser of 0 and E(b1, b2)", row.arithmetic.minimum(row.degree(x, y), 0), 0
    return Statement(_in_set(row, x, y), [equation], (x, y))


def _minimal(affine_type: AffineType, row: Row, weight: Terms) -> Statement:
    x, y = row.minimal_elements(weight)
    gap = affine_type.width(sum(map(mul, affine_type.diagram.comarks, weight))) - row.width
    equations = [
        ("the distance of b1 and b2 from the coordinate set", row.defect(x) + row.defect(y), 0),
        *((f"phi_{i} of the minimal b1", *pair) for i, pair in enumerate(zip(row.phi(x), weight))),
        *(
            (f"epsilon_{i} of the minimal b2", *p)
            for i, p in enumerate(zip(row.epsilon(y), weight))
        ),
    ]
    return Statement([*weight, gap, -gap], equations, (x, y))


def papers_energy(row: Row, x: Terms, y: Terms) -> Term:
    return row.energy(x, y)


def operator_claims(affine_type: AffineType) -> Iterator[Claim]:
    """By induction along a string, these say that epsilon and phi count its steps."""
    one = (len(affine_type.row(1).letters),)
    yield Claim("operators", None, one, _lengths)
    for i in range(affine_type.n + 1):
        for name in "fe":
            yield Claim("operators", i, one, partial(_operator, affine_type, i, name))


def recursion_claims(affine_type: AffineType, energy: Energy, scale: int) -> Iterator[Claim]:
    two = (len(affine_type.row(1).letters),) * 2
    for i in range(affine_type.n + 1):
        for on_left in (True, False):
            yield Claim("recursion", i, two, partial(_recursion, energy, scale, i, on_left))


def normalisation_claim(energy: Energy, scale: int) -> Claim:
    return Claim("normalisation", None, (), partial(_normalisation, energy, scale))


def further_claims(affine_type: AffineType) -> Iterator[Claim]:
    two = (len(affine_type.row(1).letters),) * 2
    yield Claim("recursive form", None, (2,), _maximum_without_max)
    yield Claim("recursive form", None, two, _second_form)
    yield Claim("degree", None, two, _degree)
    yield Claim("minimal elements", None, (affine_type.n + 1,), partial(_minimal, affine_type))
