"""Beyond the paper's crystals: low ranks, the dual of A_2n^(2), D_4^(3) and rectangles."""

from itertools import product
from random import Random

import pytest
from sage.all import SR, TestSuite, dumps, loads, tensor
from support import FURTHER, KR, down_to_grade, for_types, lopsided, sage_type, weights_of_level

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal, cross_check

A3, A4 = ("A", 3, 1), ("A", 4, 1)
SHAPES = [(ct, 1) for ct in FURTHER] + [(("A", 2, 1), 2), (A3, 2), (A3, 3), (A4, 2), (A4, 3)]
for_shapes = pytest.mark.parametrize(("ct", "r"), SHAPES, ids=str)


@for_shapes
def test_the_crystal_is_sages(ct, r):
    B, K = CoordinateCrystal(ct, 2, r=r), KR(sage_type(ct), r, 2)
    TestSuite(B).run(raise_on_failure=True)
    psi, elements = B.isomorphism(), B.list()
    assert psi.codomain() is K and psi.is_isomorphism() and loads(dumps(B)) is B
    assert elements == sorted(elements) == [B[i] for i in range(len(K))]
    assert list(map(B.rank, elements)) == list(range(len(K)))
    assert psi(B.b_sharp()) == K.b_sharp() and psi(B.maximal_vector()) == K.maximal_vector()
    for b, k in zip(elements, map(psi, elements)):
        assert (b.weight(), b.classical_weight()) == (k.weight(), k.classical_weight())
        assert (b.energy_function(), psi(b.lusztig_involution())) == (
            k.energy_function(),
            k.lusztig_involution(),
        )


@for_shapes
def test_tables_and_formula(ct, r):
    B = CoordinateCrystal(ct, 2, r=r)
    table = [[B.energy(a, b) for b in B] for a in B]
    assert B.energy_array().tolist() == table
    assert B.degree_matrix().list() == [B.degree(a, b) for a in B for b in B]
    assert min(B.degree_matrix().list()) == 0
    assert cross_check(B, energy=B.energy_formula()).offset == 0
    assert cross_check(B, energy=B.energy_formula() + SR.var("l")).ok


@for_shapes
def test_minimal_elements(ct, r):
    B = PerfectCrystal(ct, 3, r=r)
    for weight in weights_of_level(ct, 3):
        lower, upper = B.minimal_elements(weight)
        assert (
            weight
            == tuple(map(lower.phi, B.index_set()))
            == tuple(map(upper.epsilon, B.index_set()))
        )


@pytest.mark.parametrize(("r", "r2"), list(product([1, 2, 3], repeat=2)))
def test_rectangles_against_sage_in_both_orders(r, r2):
    for s, s2 in ((1, 2), (2, 1)):
        assert cross_check(CoordinateCrystal(A3, s, r=r), CoordinateCrystal(A3, s2, r=r2)).ok


def test_a_rectangle_with_many_candidates():
    B, random = CoordinateCrystal("A17~", 3, r=9), Random(0)
    elements = [lopsided(B, random) for _ in range(3)]
    expected = [[B.energy(a, b) for b in elements] for a in elements]
    assert B.energy_array(elements, elements).tolist() == expected


@pytest.mark.parametrize("r", [1, 2, 3])
def test_promotion(r):
    B = CoordinateCrystal(A4, 2, r=r)
    sages = KR(list(A4), r, 2).promotion()
    for b in B:
        assert b.promotion().lift() == sages(b.lift()) == B.promotion()(b.lift())
        assert b.promotion().promotion_inverse() == b


LARGE = [(ct, (1, 1, 1)) for ct in [*FURTHER, "A18^2*"]] + [("A8~", (3, 5, 1)), ("A6~", (2, 2, 6))]


@pytest.mark.parametrize(("ct", "heights"), LARGE, ids=str)
@pytest.mark.parametrize("base", [6, 10**20])
def test_r_and_the_energy_have_their_defining_properties(ct, heights, base):
    random = Random(base)

    def R(x, k):
        return [*x[:k], *x[k].parent().R_matrix(x[k + 1].parent())(x[k], x[k + 1]), *x[k + 2 :]]

    for _ in range(12):
        widths = [random.choice([base, base + 1, base // 3, 2]) for _ in heights]
        x = [lopsided(CoordinateCrystal(ct, s, r=r), random) for s, r in zip(widths, heights)]
        assert R(R(x, 0), 0) == x
        assert R(R(R(x, 0), 1), 0) == R(R(R(x, 1), 0), 1)
        B, B2 = x[0].parent(), x[1].parent()
        H, exchange, pair = B.local_energy_function(B2), B.R_matrix(B2), tensor([B, B2])(*x[:2])
        assert H(B.maximal_vector(), B2.maximal_vector()) == 0
        for i in B.index_set():
            lower, image = pair.f(i), exchange(pair)
            assert exchange(lower) == image.f(i)
            if lower is not None:
                moved = (lower[1] != pair[1]) + (image.f(i)[1] != image[1])
                assert H(lower) - H(pair) == (moved - 1) * (i == 0)


@for_shapes
def test_ranks_at_level_ten_to_the_thirty(ct, r):
    B = PerfectCrystal(ct, 10**30, r=r)
    b = B.random_element()
    assert B[B.rank(b)] == b == loads(dumps(b)) and b < B.next(b)


@for_types(FURTHER)
def test_paths_and_identities(ct):
    for weight in weights_of_level(ct, 2):
        identity = kmn.RogersRamanujanIdentity(ct, weight)
        assert identity.verify(25)
        assert len(identity.partitions(6)) == identity.product_side().series(7)[6]
        V, paths = kmn.AffineCharacter(ct, weight), down_to_grade(identity.path_crystal(), 1)
        weights = [p.weight() for p in paths]
        assert all(V.mult(mu) == weights.count(mu) for mu in set(weights))
    assert len(kmn.identities(ct, 3)) == len(weights_of_level(ct, 3))
