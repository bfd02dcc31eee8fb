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

from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.counts import counted
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.notation.affine_type import AffineType

#: The energy of x (x) y in a row, times a denominator.
Energy = Callable[[ClosedForm, Terms, Terms], Term]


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
    forms: tuple[ClosedForm, ...]
    sizes: tuple[int, ...]
    state: Callable[..., Statement]


def in_set(form: ClosedForm, *elements: Terms) -> list[Term]:
    return [slack for x in elements for slack in (*x, *(c for c, _ in form.conditions(x)))]


def _operator(affine_type: AffineType, i: int, name: str, form: ClosedForm, x: Terms) -> Statement:
    rule, back, sign = form.lowering[i], form.raising[i], 1
    other, ahead, behind = "e", f"phi_{i}", f"epsilon_{i}"
    if name == "e":
        rule, back, sign, other, ahead, behind = back, rule, -1, "f", behind, ahead
    y, image = rule.apply(x), f"{name}_{i}(b1)"
    weights = zip(form.weight(y), form.weight(x), affine_type.diagram.simple_roots[i])
    equations = [
        (f"the distance of {image} from the coordinate set", form.defect(y), 0),
        (f"{ahead} of {image}", rule.length(y), rule.length(x) - 1),
        (f"{behind} of {image}", back.length(y), back.length(x) + 1),
        *((f"a coordinate of {other}_{i}({image})", *pair) for pair in zip(back.apply(y), x)),
        *((f"a coefficient of the weight of {image}", a, b - sign * c) for a, b, c in weights),
    ]
    return Statement([*in_set(form, x), rule.length(x) - 1], equations, (x,))


def _lengths(form: ClosedForm, x: Terms) -> Statement:
    least = -form.arithmetic.greatest([0, *(-count for count in form.phi(x) + form.epsilon(x))])
    return Statement(in_set(form, x), [("the least of 0, the phi_i and epsilon_i", least, 0)], (x,))


def lowered_pair(
    i: int, on_left: bool, left: ClosedForm, right: ClosedForm, x: Terms, y: Terms
) -> tuple[list[Term], tuple[Terms, Terms]]:
    """Return the hypotheses under which f_i acts on one side of x (x) y, and what it gives."""
    f, g = left.lowering[i], right.lowering[i]
    lead, given = f.length(x) - right.raising[i].length(y), in_set(left, x) + in_set(right, y)
    if on_left:
        return [*given, lead - 1], (f.apply(x), y)
    return [*given, -lead, g.length(y) - 1], (x, g.apply(y))


def _recursion(
    energy: Energy, scale: int, i: int, on_left: bool, form: ClosedForm, x: Terms, y: Terms
) -> Statement:
    hypotheses, lowered = lowered_pair(i, on_left, form, form, x, y)
    expected = energy(form, x, y) + scale * (-1 if on_left else 1) * (i == 0)
    equation = f"H(f_{i}(b1 (x) b2))", energy(form, *lowered), expected
    return Statement(hypotheses, [equation], (x, y))


def _normalisation(energy: Energy, scale: int, form: ClosedForm) -> Statement:
    top = form.maximal
    equation = "H(b1 (x) b2)", energy(form, top, top), scale * form.normalising_constant
    return Statement([], [equation], (top, top))


def _maximum_without_max(form: ClosedForm, pair: Terms) -> Statement:
    spelt = Arithmetic.max_free(form.arithmetic).maximum(*pair)
    return Statement([], [("(a + b + |a - b|) / 2", spelt, form.arithmetic.maximum(*pair))], ())


def _second_form(form: ClosedForm, x: Terms, y: Terms) -> Statement:
    equation = "the recursive form of H(b1 (x) b2)", form.recursive_energy(x, y), form.energy(x, y)
    return Statement(in_set(form, x, y), [equation], (x, y))


def _degree(form: ClosedForm, x: Terms, y: Terms) -> Statement:
    equation = (
        "the lesser of 0 and E(b1, b2)",
        form.arithmetic.minimum(counted(form).degree(x, y), 0),
        0,
    )
    return Statement(in_set(form, x, y), [equation], (x, y))


def _minimal(affine_type: AffineType, form: ClosedForm, weight: Terms) -> Statement:
    x, y = form.minimal_elements(weight)
    gap = affine_type.width(sum(map(mul, affine_type.diagram.comarks, weight))) - form.width
    equations = [
        ("the distance of b1 and b2 from the coordinate set", form.defect(x) + form.defect(y), 0),
        *((f"phi_{i} of the minimal b1", *pair) for i, pair in enumerate(zip(form.phi(x), weight))),
        *(
            (f"epsilon_{i} of the minimal b2", *p)
            for i, p in enumerate(zip(form.epsilon(y), weight))
        ),
    ]
    return Statement([*weight, gap, -gap], equations, (x, y))


def papers_energy(form: ClosedForm, x: Terms, y: Terms) -> Term:
    return form.energy(x, y)


def operator_claims(affine_type: AffineType, r: int = 1) -> Iterator[Claim]:
    """By induction along a string, these say that epsilon and phi count its steps."""
    form = affine_type.form(1, r)
    one = (form,), (form.length,)
    yield Claim("operators", None, *one, _lengths)
    for i in range(affine_type.n + 1):
        for name in "fe":
            yield Claim("operators", i, *one, partial(_operator, affine_type, i, name))


def recursion_claims(row: ClosedForm, energy: Energy, scale: int) -> Iterator[Claim]:
    for i in range(row.n + 1):
        for on_left in (True, False):
            state = partial(_recursion, energy, scale, i, on_left)
            yield Claim("recursion", i, (row,), (row.length,) * 2, state)


def normalisation_claim(row: ClosedForm, energy: Energy, scale: int) -> Claim:
    return Claim("normalisation", None, (row,), (), partial(_normalisation, energy, scale))


def further_claims(affine_type: AffineType) -> Iterator[Claim]:
    rows = (affine_type.form(1),)
    two = (rows[0].length,) * 2
    yield Claim("recursive form", None, rows, (2,), _maximum_without_max)
    yield Claim("recursive form", None, rows, two, _second_form)
    yield Claim("degree", None, rows, two, _degree)
    yield Claim(
        "minimal elements", None, rows, (affine_type.n + 1,), partial(_minimal, affine_type)
    )
