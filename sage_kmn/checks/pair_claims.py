"""What is proved of R and the local energy of two crystals. The tensor order is the paper's."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import add

from sage_kmn.checks.claims import Claim, Statement, in_set, lowered_pair
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.kernels.arithmetic import Term, Terms

IMAGE, ENERGY = "R(b1 (x) b2)", "H(b1 (x) b2)"


def same_pairs(name: str, pair: Terms, expected: Terms) -> list[tuple[str, Term, Term]]:
    sides = zip(("second", "first"), pair, expected)  # as Sage counts them
    return [
        (f"coordinate {place} of the {side} factor of {name}", *values)
        for side, a, b in sides
        for place, values in enumerate(zip(a, b))
    ]


def _maximal(left: KRCrystal, right: KRCrystal) -> Statement:
    x, y = left.maximal, right.maximal
    energy = ENERGY, left.local_energy(x, right, y), 0
    return Statement([], [*same_pairs(IMAGE, left.r_matrix(x, right, y), (y, x)), energy], (y, x))


def _sets(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    u, v = left.r_matrix(x, right, y)
    name = f"the distance of {IMAGE} from the coordinate sets"
    equations = [(name, right.defect(u), 0), (name, left.defect(v), 0)]
    return Statement(in_set(left, x) + in_set(right, y), equations, (y, x))


def _phi(i: int, left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    after = right.tensor(left).phi(left.r_matrix(x, right, y), i)
    equation = f"phi_{i} of {IMAGE}", after, left.tensor(right).phi((x, y), i)
    return Statement(in_set(left, x) + in_set(right, y), [equation], (y, x))


def _commutes(
    i: int, on_left: bool, left: KRCrystal, right: KRCrystal, x: Terms, y: Terms
) -> Statement:
    hypotheses, (a, b) = lowered_pair(i, on_left, left, right, x, y)
    expected = right.tensor(left).f(left.r_matrix(x, right, y), i)
    equations = same_pairs(f"R(f_{i}(b1 (x) b2))", left.r_matrix(a, right, b), expected)
    return Statement(hypotheses, equations, (y, x))


def recursion(
    i: int, on_left: bool, left: KRCrystal, right: KRCrystal, x: Terms, y: Terms
) -> Statement:
    hypotheses, (a, b) = lowered_pair(i, on_left, left, right, x, y)
    expected, ar = left.local_energy(x, right, y), left.arithmetic
    if not i:  # It moves only if f_0 acts on the same side of the pair and of its image.
        u, v = left.r_matrix(x, right, y)
        lead = right.phi(u, 0) - left.epsilon(v, 0)
        expected = expected + ar.minimum(ar.maximum(lead, 0), 1) - (not on_left)
    equation = f"H(f_{i}(b1 (x) b2))", left.local_energy(a, right, b), expected
    return Statement(hypotheses, [equation], (y, x))


def _other_formulas(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    energy = left.local_energy(x, right, y)
    *image, together = left.exchange(x, right, y)
    equations = same_pairs(f"{IMAGE}, with H", image, left.r_matrix(x, right, y))
    equations.append((f"{ENERGY}, with R", together, energy))
    if isinstance(left, LetterCounts) and isinstance(right, LetterCounts):
        parts = map(add, left.local_left_parts(x, right), left.local_right_parts(right, y))
        equations.append((f"{ENERGY} in a table", -left.arithmetic.greatest(parts), energy))
    return Statement(in_set(left, x) + in_set(right, y), equations, (y, x))


def _square(B: KRCrystal, x: Terms, y: Terms) -> Statement:
    value = B.normalising_constant - B.energy(x, y)
    equation = f"{ENERGY} by the energy of one crystal", value, B.local_energy(x, B, y)
    return Statement(in_set(B, x, y), [equation], (y, x))


def further_claims(left: KRCrystal, right: KRCrystal) -> Iterator[Claim]:
    crystals, sizes = (left, right), (left.length, right.length)
    yield Claim("maximal vectors", None, crystals, (), _maximal)
    yield Claim("tables", None, crystals, sizes, _other_formulas)
    if left.r == right.r:
        yield Claim("equal widths", None, (left,), sizes, _square)


def defining_claims(left: KRCrystal, right: KRCrystal) -> Iterator[Claim]:
    two = (left, right), (left.length, right.length)
    yield Claim("coordinate sets", None, *two, _sets)
    for i in reversed(range(left.n + 1)):  # Node 0 is the hardest.
        yield Claim("commutation", i, *two, partial(_phi, i))
        for name, state in (("commutation", _commutes), ("recursion", recursion)):
            for on_left in (True, False):
                yield Claim(name, i, *two, partial(state, i, on_left))
