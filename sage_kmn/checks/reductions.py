"""Simpler claims that imply those on R, where the solver cannot decide these directly."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product

from sage_kmn.checks.claims import Claim, Statement, in_set, papers_energy, recursion_claims
from sage_kmn.checks.pair_claims import ENERGY, IMAGE, defining_claims, recursion, same_pairs
from sage_kmn.formulas.crystal import Folding, KRCrystal
from sage_kmn.formulas.operators import Steps
from sage_kmn.kernels.arithmetic import INTEGERS, Term, Terms

# Halves would cost the solver exponential time. So a folded R is proved in the whole crystal, and
# the folding apart. Arrow by arrow from the maximal vectors, the whole R then takes each embedded
# pair to an embedded pair, which is the image under the folded R.


def _folding(B: KRCrystal) -> Folding:
    folding = B.folding()
    assert folding is not None
    return folding


def _embedding(i: int, acts: bool, B: KRCrystal, x: Terms) -> Statement:
    whole, embed, operators = _folding(B)
    nodes, power = operators[i]
    y = embed(x)
    equations = [("the distance from the whole crystal", whole.defect(y), 0)]
    for j in nodes:
        equations.append(("phi", whole.phi(y, j), power * B.phi(x, i)))
        equations.append(("epsilon", whole.epsilon(y, j), power * B.epsilon(x, i)))
        for _ in range(power * acts):
            y = whole.f(y, j)
    equations += same_pairs(f"f_{i}", [y], [embed(B.f(x, i) if acts else x)])
    return Statement([*in_set(B, x), B.phi(x, i) - acts], equations, (x,))


def _embedded_maximal(left: KRCrystal, right: KRCrystal) -> Statement:
    first, second = _folding(left), _folding(right)
    x, y = first.embed(left.maximal), second.embed(right.maximal)
    return Statement([], same_pairs(IMAGE, first.whole.r_matrix(x, second.whole, y), (y, x)), ())


def _folded_r(
    left: KRCrystal, right: KRCrystal, x: Terms, y: Terms, u: Terms, v: Terms
) -> Statement:
    first, second = _folding(left), _folding(right)
    image = first.whole.r_matrix(first.embed(x), second.whole, second.embed(y))
    gaps = [a - b for _, a, b in same_pairs(IMAGE, image, (second.embed(u), first.embed(v)))]
    hypotheses = [*in_set(left, x, v), *in_set(right, y, u), *gaps, *(-gap for gap in gaps)]
    return Statement(hypotheses, same_pairs(IMAGE, left.r_matrix(x, right, y), (u, v)), (y, x))


def _folded_energy(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    first, second = _folding(left), _folding(right)
    energy = first.whole.local_energy(first.embed(x), second.whole, second.embed(y))
    power = first.operators[0][1]
    equation = f"{power} " * (power > 1) + ENERGY, power * left.local_energy(x, right, y), energy
    return Statement(in_set(left, x) + in_set(right, y), [equation], (y, x))


def folding_lemmas(row: KRCrystal) -> Iterator[Claim]:
    """If these hold, :func:`folded_claims` imply the :func:`defining_claims`."""
    for i in range(row.n + 1):
        for acts in (False, True):
            yield Claim("folding", i, (row,), (row.length,), partial(_embedding, i, acts))
    yield Claim("folding", None, (row, row), (), _embedded_maximal)
    whole = _folding(row).whole.over(INTEGERS, 1)
    for claim in defining_claims(whole, whole):
        yield claim._replace(name=f"{claim.name} in D_{whole.n}^(1)")


def _energy_in_whole(B: KRCrystal, x: Terms, y: Terms) -> Statement:
    whole, embed, _ = _folding(B)
    gap = B.normalising_constant - whole.normalising_constant
    equation = "H(b1 (x) b2)", B.energy(x, y), whole.energy(embed(x), embed(y)) + gap
    return Statement(in_set(B, x, y), [equation], (x, y))


def energy_claims_by_triality(B: KRCrystal) -> Iterator[Claim]:
    """If the embedding is an isomorphism, these imply the recursion of the energy."""
    for i, acts in product(range(B.n + 1), (False, True)):
        yield Claim("triality", i, (B,), (B.length,), partial(_embedding, i, acts))
    yield from recursion_claims(_folding(B).whole, papers_energy, 1)
    yield Claim("triality", None, (B,), (B.length,) * 2, _energy_in_whole)


def folded_claims(row: KRCrystal) -> Iterator[Claim]:
    yield Claim("folding", None, (row, row), (row.length,) * 4, _folded_r)
    yield Claim("folding", None, (row, row), (row.length,) * 2, _folded_energy)


# Where R raises a pair, exchanges it there and lowers it, the solver cannot follow two such runs.
# But R is known to exist, and one step leads from each classically highest pair to a higher one:
# a whole string of e_0, and classical e_i. Formulas that follow this step, and are right on the
# maximal vectors, are right on every highest pair.


def _power(i: int, upwards: bool, B: KRCrystal, x: Terms, count: Terms) -> Statement:
    walk, k = B.directed(upwards), count[0]
    pair = walk.e(x, i, 0), walk.e(x, i, k + 1)
    equations = same_pairs(f"a power at node {i}", pair, (x, walk.e(walk.e(x, i, k), i)))
    return Statement([*in_set(B, x), k, walk.epsilon(x, i) - k - 1], equations, (x,))


def _through_highest(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    (a, b), word = left.tensor(right).raise_along((x, y), left.longest_word)
    expected = right.tensor(left).lower_back(left.r_on_highest(a, right, b), word)
    equations = same_pairs(IMAGE, left.r_matrix(x, right, y), expected)
    return Statement(in_set(left, x) + in_set(right, y), equations, (y, x))


def _step(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> tuple[Terms, Terms, Steps]:
    (x, y), word = left.tensor(right).raise_along((x, y), (0, *left.longest_word))
    return x, y, word


def _epsilons(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> list[Term]:
    return [left.tensor(right).epsilon((x, y), i) for i in left.classical_nodes]


def _highest(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> list[Term]:
    return in_set(left, x) + in_set(right, y) + [-e for e in _epsilons(left, right, x, y)]


def _step_rises(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    ar, (a, b, _) = left.arithmetic, _step(left, right, x, y)
    first = left.doubled_height(a) - left.doubled_height(x)
    rise = first + right.doubled_height(b) - right.doubled_height(y)
    room = left.doubled_height(left.maximal) + right.doubled_height(right.maximal)
    room -= left.doubled_height(x) + right.doubled_height(y)
    equations = [
        ("an epsilon after the step", sum(_epsilons(left, right, a, b)), 0),
        ("the lesser of 0 and the step's rise", ar.minimum(rise, 0), 0),
        ("whether the step gains", ar.minimum(ar.greatest([rise, first, 1 - room]), 1), 1),
    ]
    return Statement(_highest(left, right, x, y), equations, (y, x))


def _follows_step(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    u, v = left.r_on_highest(x, right, y)
    (a, b, word), (c, d, image_word) = _step(left, right, x, y), _step(right, left, u, v)
    equations = [
        (f"the distance of {IMAGE} from the coordinate sets", right.defect(u) + left.defect(v), 0),
        *((f"a string of e_{i} above {IMAGE}", m, k) for (i, k), (_, m) in zip(word, image_word)),
        *same_pairs("R after the step", left.r_on_highest(a, right, b), (c, d)),
    ]
    return Statement(_highest(left, right, x, y), equations, (y, x))


def _energy_on_step(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Statement:
    u = left.r_on_highest(x, right, y)[0]
    (a, b), [(_, count)] = left.tensor(right).raise_along((x, y), [0])
    # A whole string takes the left factor to its end, in the pair and in its image.
    expected = left.local_energy(x, right, y) + count
    expected -= left.epsilon(x, 0) + right.epsilon(u, 0)
    equation = "H at the end of the string of e_0", left.local_energy(a, right, b), expected
    return Statement(_highest(left, right, x, y), [equation], (y, x))


def stepwise_claims(row: KRCrystal) -> Iterator[Claim]:
    """With the existence of R, these imply the :func:`defining_claims`."""
    for i, upwards in product(range(row.n + 1), (False, True)):
        yield Claim("operators", i, (row,), (row.length, 1), partial(_power, i, upwards))
    two = (row, row), (row.length,) * 2
    for i, on_left in product(range(1, row.n + 1), (True, False)):
        yield Claim("recursion", i, *two, partial(recursion, i, on_left))
    for state in (_through_highest, _step_rises, _energy_on_step, _follows_step):
        yield Claim("steps between highest pairs", None, *two, state)
