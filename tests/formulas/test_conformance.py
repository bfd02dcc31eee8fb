"""What every registered crystal must do. A new family needs only a type in ``TYPES``."""

from itertools import product
from random import Random

import numpy as np
import pytest
from sage.all import TestSuite, dumps, latex, loads, set_random_seed
from support import EVERY, EXCEPTIONAL, KR, long, lopsided, sage_type, weights_of_level

from sage_kmn import CoordinateCrystal, PerfectCrystal
from sage_kmn.adapters.cartan import read_type
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.rigged import product_energy
from sage_kmn.adapters.tableaux import has_default_model
from sage_kmn.checks.axioms import recursion_faults
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.listing import Listing
from sage_kmn.formulas.registry import REGISTRY, has_closed_form, kr_crystal

TYPES = [
    *EVERY,
    ("A", 3, 1),
    ("A", 4, 1),
    ("C", 3, 1),
    ("D", 5, 1),
    ("D", 4, 2),
    "A6^2*",
    *EXCEPTIONAL,
]
NODES = [
    (ct, r) for ct in TYPES for r in range(1, 9) if has_closed_form(read_type(sage_type(ct)), r)
]
HIGH = [("B8~", 3), ("B7~", 7), ("C8~", 5), ("C6~", 6), ("D8~", 4), ("D7~", 6), ("D8~", 8)]
HIGH += [("A12^2", 6), ("A16^2", 2), ("A14^2*", 3), ("A11^2", 6), ("D7^2", 3), ("D8^2", 7)]
HIGH += [(ct, 1) for ct in ("A12~", "A18^2", "D12^2", "C9~", "A15^2", "D11~", "B10~", "A18^2*")]
HIGH += [("A8~", 3), ("A8~", 5)]


def _small(condition=bool):
    for (ct, r), s in product(NODES, (1, 2, 3)):
        B = CoordinateCrystal(ct, s, r=r)
        if (size := B.cardinality()) <= 400 and condition(B._adapter):
            yield (ct, r, s) if size <= 100 else long(ct, r, s)


for_small = pytest.mark.parametrize(("ct", "r", "s"), list(_small()), ids=str)
for_large = pytest.mark.parametrize(("ct", "r"), NODES + HIGH, ids=str)


def test_the_cases_reach_every_line_of_the_registry():
    met = {(type(kr_crystal(X := read_type(ct), r, 1)), X.family) for ct, r in NODES}
    assert met == {(kind, family) for kind, families, _ in REGISTRY for family in families}


@pytest.mark.parametrize(("ct", "r", "s"), list(_small(has_default_model)), ids=str)
def test_the_whole_graph_is_sages(ct, r, s):
    B = CoordinateCrystal(K := KR(sage_type(ct), r, s))
    image = {B.maximal_vector(): K.maximal_vector()}
    for b in (met := list(image)):  # grows as it is read
        k = image[b]
        assert (b.Epsilon(), b.Phi(), b.weight()) == (k.Epsilon(), k.Phi(), k.weight())
        for name, i in product("ef", K.index_set()):
            c, expected = getattr(b, name)(i), getattr(k, name)(i)
            met += [c] * (c is not None and c not in image)
            assert expected is None if c is None else image.setdefault(c, expected) == expected
    assert sorted(image) == B.list() and len(image) == B.cardinality() == K.cardinality()
    for index, b in enumerate(B):
        assert (B.rank(b), B[index], B(str(b)), B(latex(b))) == (index, b, b, b)
        assert B.isomorphism()(b) == image[b] and B(image[b]) == b
        assert B(b.to_kirillov_reshetikhin_tableau()) == b
    for b in B[:: len(B) // 7 + 1]:
        assert image[b.lusztig_involution()] == image[b].lusztig_involution()
        assert b.classical_weight() == image[b].classical_weight()
        assert b.energy_function() == product_energy((adapter_of(K),), [image[b]])
        assert len(B) > 30 or b.energy_function() == image[b].energy_function()
    assert image[B.b_sharp()] == K.b_sharp() and B.q_dimension()(1) == len(B)
    assert {image[b] for b in B.module_generators} == set(K.module_generators)


@for_small
def test_the_set_and_its_minimal_elements(ct, r, s):
    B = CoordinateCrystal(ct, s, r=r)
    listed = {b.coordinates() for b in B}
    for x in sorted(listed)[:: len(listed) // 20 + 1]:
        for p, step in product(range(len(x)), (1, -1)):
            near = (*x[:p], x[p] + step, *x[p + 1 :])
            assert (near in B) == (near in listed)
    comarks = list(sage_type(ct).dual().a())
    by_level = {}
    for b in B:
        epsilon = tuple(map(b.epsilon, B.index_set()))
        by_level.setdefault(sum(a * e for a, e in zip(comarks, epsilon)), []).append(epsilon)
    least = min(by_level)
    assert B.is_perfect() == (sorted(by_level[least]) == sorted(weights_of_level(ct, least)))
    if B.is_perfect():
        assert B is PerfectCrystal(ct, least, r=r) and B.level() == least
        for weight in weights_of_level(ct, least):
            lower, upper = B.minimal_elements(weight)
            assert lower.coordinates() in listed and upper.coordinates() in listed
            assert [(lower.phi(i), upper.epsilon(i)) for i in B.index_set()] == [
                *zip(weight, weight)
            ]


@for_large
def test_what_defines_the_maps(ct, r):
    random = Random(r)
    nodes = [node for node in range(1, 9) if has_closed_form(read_type(ct), node)]
    shapes = (r, 10**20 + 1), (random.choice(nodes[:4]), 10**20 + 4), (nodes[0], 10**20 // 3)
    a, b, c = (lopsided(CoordinateCrystal(ct, s, r=height), random) for height, s in shapes)

    def R(u, v):
        return tuple(u.parent().R_matrix(v.parent())(u, v))

    def H(u, v):
        return u.parent().local_energy_function(v.parent())(u, v)

    assert H(*(u.parent().maximal_vector() for u in (a, b))) == 0
    assert R(*R(a, b)) == (a, b) and R(*R(c, a)) == (c, a)
    assert not [*recursion_faults(H, R, (a, c)), *recursion_faults(H, R, (b, a))]
    (b1, a1), (c1, b2) = R(a, b), R(b, c)
    (c2, a2), (c3, a3) = R(a1, c), R(a, c1)
    assert (*R(b1, c2), a2) == (c3, *R(a3, b2))


@for_large
def test_a_huge_crystal(ct, r):
    set_random_seed(r)
    B = PerfectCrystal(ct, 10**20 + 1, r=r)
    if isinstance(B._crystal.elements, Listing):
        b = lopsided(B, Random(r))
        for call in (B.random_element, lambda: B.rank(b)):
            with pytest.raises(ValueError, match="which ranks and samples need"):
                call()
    else:
        b = B.random_element()
        assert B[B.rank(b)] == b and B[-1] > b
        assert B.rank(B[-1]) == B.cardinality() - 1 and B.next(B[-1]) is None
    assert b == loads(dumps(b)) == B(b.coordinates()) and b > B[0]
    assert b.lusztig_involution().lusztig_involution() == b == b.s(0).s(0)
    weight = [Random(i).randrange(10**18) for i in B.index_set()]
    comarks = B.cartan_type().dual().a()
    P = PerfectCrystal(ct, sum(comarks[i] * m for i, m in enumerate(weight)), r=r)
    lower, upper = (P(c.coordinates()) for c in P.minimal_elements(weight))
    assert [(lower.phi(i), upper.epsilon(i)) for i in B.index_set()] == [*zip(weight, weight)]


@for_small
def test_each_override_is_the_derived_default(ct, r, s):
    B, random = kr_crystal(X := read_type(ct), r, s), Random(0)
    listed, derived = list(B.elements), Listing(B)
    assert list(map(tuple, B.elements.columns(np.dtype(int)).T.tolist())) == listed
    assert list(map(tuple, derived.columns(np.dtype(int)).T.tolist())) == list(derived)
    assert sorted(listed) == sorted(derived) and derived.components == B.elements.components
    assert derived.size == B.elements.size and B.sharp == KRCrystal.sharp.func(B)
    assert len({B.doubled_height(x) - KRCrystal.doubled_height(B, x) for x in listed}) == 1
    bound = tuple(random.randrange(s + 1) for _ in range(B.n))
    assert sorted(B.admissible(bound)) == sorted(KRCrystal.admissible(B, bound))
    if X.level(s, r).denominator == 1:
        assert B.doubled_degree_offset == KRCrystal.doubled_degree_offset.func(B)
    others = [kr_crystal(X, node, 1 + s % 2) for other, node in NODES if other == ct]
    for _ in range(12):
        x, y, other = random.choice(listed), random.choice(listed), random.choice(others)
        z = other.elements.random(random)
        for name in ("lusztig_involution", "intrinsic_energy"):
            assert getattr(B, name)(x) == getattr(KRCrystal, name)(B, x)
        assert B.energy(x, y) == B.recursive_energy(x, y) == KRCrystal.energy(B, x, y)
        assert 0 <= B.local_energy(x, B, y) <= B.greatest_energy(2)
        expected = KRCrystal.exchange(B, x, other, z)
        assert B.exchange(x, other, z) == expected
        assert (*B.r_matrix(x, other, z), B.local_energy(x, other, z)) == expected


@for_large
@pytest.mark.parametrize("s", [7, 10**20])
def test_the_axioms_and_the_bounds(ct, r, s):
    parent, random = CoordinateCrystal(ct, s, r=r), Random(s)
    B, matrix = parent._crystal, parent.cartan_type().cartan_matrix()
    for x, i in product([lopsided(parent, random)._x for _ in range(4)], range(B.n + 1)):
        epsilon, phi = B.epsilon(x, i), B.phi(x, i)
        assert min(epsilon, phi) >= 0 and phi - epsilon == B.weight(x)[i]
        assert max(x) <= B.entry_bound * s and max(epsilon, phi) <= B.string_bound * s
        y = B.f(x, i, k := random.choice([phi, phi // 2, min(phi, 1)]))
        assert B.broken_rule(y) is None and B.e(y, i, k) == x
        assert (B.epsilon(y, i), B.phi(y, i)) == (epsilon + k, phi - k)
        assert [a - b for a, b in zip(B.weight(x), B.weight(y))] == list(k * matrix.column(i))
        assert B.f(B.f(x, i, k // 3), i, k - k // 3) == y
        assert B.e(y, i, epsilon + k) == B.e(x, i, epsilon)


@pytest.mark.parametrize(("ct", "r"), NODES, ids=str)
def test_sages_suite(ct, r):
    TestSuite(CoordinateCrystal(ct, 1, r=r)).run(raise_on_failure=True, max_runs=20)
