"""The crystals of the exceptional types. Their rule at node 0 rests on these checks alone."""

from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest
from sage.all import RiggedConfigurations, tensor
from support import EXCEPTIONAL, KR, for_types, long, lopsided, sage_type, weights_of_level

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal
from sage_kmn.adapters.cartan import read_type
from sage_kmn.formulas.exceptional import Exceptional
from sage_kmn.formulas.registry import kr_crystal

# The numbers of elements at the widths 1 and 2.
SIZES = {
    ("E6~", 1): (27, 351),
    ("E6~", 6): (27, 351),
    ("E6~", 2): (79, 2509),
    ("E7~", 7): (56, 1463),
    ("E7~", 1): (134, 7505),
    ("E8~", 8): (249, 27249),
    ("F4~", 1): (53, 1106),
    ("G2~", 2): (15, 92),
    ("E6^2", 1): (27, 351),
}
for_nine = pytest.mark.parametrize(("ct", "r"), SIZES)


@for_nine
def test_the_sizes(ct, r):
    for s, size in enumerate(SIZES[ct, r], 1):
        B = CoordinateCrystal(ct, s, r=r)
        assert B.cardinality() == size == len({*map(tuple, B._crystal.elements.columns(int).T)})
    B = CoordinateCrystal(ct, 70, r=r)
    ring = B.cartan_type().classical().root_system().ambient_space()
    dimensions = (
        ring.weyl_dimension(b.phi(r) * ring.fundamental_weight(r)) for b in B.module_generators
    )
    assert B.cardinality() == sum(dimensions)


@pytest.mark.parametrize(("ct", "r"), [long(*c) if SIZES[c][0] > 100 else c for c in SIZES])
def test_every_arrow_is_that_of_the_ls_paths(ct, r):
    B = CoordinateCrystal(ct, 1, r=r)
    L = KR(B.cartan_type(), r, 1, model="LSPaths")
    image = {B.maximal_vector(): L.module_generators[0]}
    for b in (met := list(image)):  # grows as it is read
        assert B(image[b]) == b
        for name, i in product("ef", B.index_set()):
            c, expected = getattr(b, name)(i), getattr(image[b], name)(i)
            met += [c] * (c is not None and c not in image)
            assert expected is None if c is None else image.setdefault(c, expected) == expected
    assert len(image) == B.cardinality()


@for_nine
def test_the_classical_arrows_are_those_of_rigged_configurations(ct, r):
    B, random = CoordinateCrystal(ct, 2, r=r), Random(0)
    psi, rigged = B.isomorphism(), KR(B.cartan_type(), r, 2, model="RC")
    x = rigged.module_generators[-1]
    for _ in range(30):
        b, i = B(x), random.choice(B.index_set()[1:])
        assert B(psi(b)) == b and (b.epsilon(i), b.phi(i)) == (x.epsilon(i), x.phi(i))
        if x.phi(i):
            x = x.f(i)
            assert B(x) == b.f(i)


@pytest.mark.parametrize(
    ("ct", "r", "s"),
    [(("D", 4, 3), 1, 3), (("D", 4, 1), 2, 2), (("D", 4, 3), 1, 10**20), (("D", 4, 1), 2, 10**20)],
    ids=str,
)
def test_the_same_formulas_give_two_crystals_that_have_other_coordinates(ct, r, s):
    X, random = read_type(sage_type(ct)), Random(0)
    crystals = Exceptional(X, r, s), kr_crystal(X, r, s)
    met = [[B.maximal for B in crystals]]
    for _ in range(400):
        i = random.randrange(X.n + 1)
        first, second = ((B.epsilons(x), B.phis(x)) for B, x in zip(crystals, met[-1]))
        assert first == second
        k = random.randint(-first[0][i], first[1][i])
        met.append([B.f(x, i, k) if k > 0 else B.e(x, i, -k) for B, x in zip(crystals, met[-1])])
    for xs, ys in zip(met[:30], met[200:]):
        assert len({B.energy(x, y) for B, x, y in zip(crystals, xs, ys)}) == 1


@pytest.mark.parametrize(
    ("ct", "shapes"),
    [
        ("G2~", [(2, 3), (2, 2)]),
        ("G2~", [(2, 1), (2, 2), (2, 1)]),
        ("F4~", [(1, 2), (1, 1)]),
        ("E6^2", [(1, 2), (1, 3)]),
        ("E6~", [(1, 2), (6, 3)]),
        ("E6~", [(2, 2), (1, 1), (6, 1)]),
        ("E7~", [(1, 1), (7, 2)]),
        ("E8~", [(8, 1), (8, 1)]),
        long("G2~", [(2, 5), (2, 4)]),
        long("E8~", [(8, 2), (8, 2)]),
        long("F4~", [(1, 3), (1, 2), (1, 1)]),
    ],
    ids=str,
)
def test_x_equals_m(ct, shapes):
    factors = [CoordinateCrystal(ct, s, r=r) for r, s in shapes]
    transfer, fermionic = (kmn.one_dimensional_sums(factors, a) for a in ("transfer", "fermionic"))
    assert transfer == fermionic


@pytest.mark.parametrize(
    ("ct", "r", "level"),
    [*((*c, 1) for c in SIZES), ("G2~", 2, 4), ("E6^2", 1, 3), ("E6~", 1, 3), ("E7~", 1, 2)],
)
def test_perfectness_by_listing(ct, r, level):
    B = PerfectCrystal(ct, level, r=r)
    _, epsilons = B._crystal._listed
    levels = epsilons @ np.array(list(B.cartan_type().dual().a()), int)
    minimal = sorted(map(tuple, epsilons[levels == level].tolist()))
    assert levels.min() == level and minimal == sorted(weights_of_level(B.cartan_type(), level))


@for_nine
def test_node_zero_and_its_neighbour_obey_the_braid_relation(ct, r):
    B, random = CoordinateCrystal(ct, 10**20, r=r), Random(1)
    matrix = B.cartan_type().cartan_matrix()
    for _ in range(5):
        b = lopsided(B, random)
        for i in B.index_set()[1:]:
            if matrix[0, i]:
                assert b.s(0).s(i).s(0) == b.s(i).s(0).s(i)
            else:
                assert b.s(0).s(i) == b.s(i).s(0)


def test_examples():
    B, B2 = (CoordinateCrystal("G2~", s, r=2) for s in (3, 2))
    x, y = B("(3 | 3,9,5,7,0)"), B2([2, 2, 2, 0, 0, 0])
    assert [(x.epsilon(i), x.phi(i)) for i in range(3)] == [(0, 2), (8, 0), (0, 3)]
    assert list(kmn.R_matrix(B, B2)(x, y)) == [B2("(2|2,6,3,4,0)"), B("(2|1,3,2,2,0)")]
    assert kmn.local_energy_function(B, B2)(x, y) == 4
    with pytest.raises(NotImplementedError, match=r"only for r = 2; .*model='RC'"):
        CoordinateCrystal("G2~", 1)


@for_nine
def test_tables_arrays_and_single_values_agree(ct, r):
    B, random = CoordinateCrystal(ct, 1, r=r), Random(0)
    table, H = B.energy_array(), kmn.local_energy_function(B, B)
    greatest = 3 if (ct, r) == ("E7~", 7) else 2
    assert (table.min(), table.max()) == (0, greatest) and (greatest - H.array() == table.T).all()
    for _ in range(10):
        j, k = (random.randrange(len(B)) for _ in range(2))
        assert B.energy(B[j], B[k]) == table[j, k]
    wide, narrow = (CoordinateCrystal(ct, s, r=r) for s in (10**6, 5))
    pairs = [(lopsided(wide, random), lopsided(narrow, random)) for _ in range(3)]
    sides = [np.array([b._x for b in side]) for side in zip(*pairs)]
    expected = [narrow._crystal.exchange(b._x, wide._crystal, a._x) for a, b in pairs]
    energies = kmn.local_energy_function(wide, narrow).on_arrays(*sides)
    assert energies.tolist() == [energy for _, _, energy in expected]
    images = kmn.R_matrix(wide, narrow).on_arrays(*sides)
    assert [list(map(tuple, side.tolist())) for side in images] == [
        [image[k] for image in expected] for k in (1, 0)
    ]
    sides[1][2, -1] = 6
    with pytest.raises(ValueError, match="row 2"):
        kmn.R_matrix(wide, narrow).on_arrays(*sides)


@for_types(EXCEPTIONAL)
def test_the_sum_over_paths_is_the_product(ct):
    for level in (1, 2, 3):
        weight = weights_of_level(ct, level)[0]
        assert kmn.RogersRamanujanIdentity(sage_type(ct), weight).verify(20)


def test_e8():
    identity = kmn.RogersRamanujanIdentity("E8~", "L0")
    assert identity.sum_side(10).list() == [1, 1, 1, 1, 1, 1, 1, 2, 2, 2]
    assert kmn.RogersRamanujanIdentity("E8~", "3*L0").verify(20)


def test_sages_rigged_configurations_are_taken():
    sums = kmn.restricted_sums(RiggedConfigurations(["G", 2, 1], [[2, 2]] * 3), "2*L1")
    assert sum(polynomial(1) for polynomial in sums.values()) == 1
    for ct, r in (["G", 2, 1], 2), (["E", 8, 1], 8):
        K = KR(ct, r, 2, model="RC")
        top = max(K.module_generators, key=lambda b: b.phi(r))
        assert [kmn.local_energy_function(K, K)(b, top) for b in (top, top.f(r))] == [0, 1]


@pytest.mark.parametrize(
    ("crystals", "oracle"),
    [
        ([("G2~", 1, 2)], "sage"),
        ([("G2~", 2, 2)], "recursion"),
        ([("G2~", 1, 2), ("G2~", 2, 2)], "recursion"),
        ([("E6^2", 1, 1)], "sage"),
        ([("E6~", 1, 1)], "sage"),
        long([("E6~", 2, 1), ("E6~", 1, 6)], "sage"),
        long([("E8~", 1, 8)], "recursion"),
    ],
    ids=str,
)
def test_cross_check(crystals, oracle):
    report = kmn.cross_check(*(CoordinateCrystal(ct, s, r=r) for ct, s, r in crystals))
    assert report.ok and report.oracle == oracle


def test_cross_check_of_a_wide_crystal():
    B = PerfectCrystal("F4~", 10**20)
    assert kmn.cross_check(B, samples=3).ok
    with pytest.raises(ValueError, match="samples=1000"):
        kmn.cross_check(B)


def test_the_energies_of_highest_pairs_are_the_cocharges():
    B = CoordinateCrystal("G2~", 2, r=2)
    ours = Counter(map(kmn.energy_function, tensor([B, B]).classically_highest_weight_vectors()))
    rigged = RiggedConfigurations(["G", 2, 1], [[2, 2]] * 2).module_generators
    assert ours == Counter(x.cocharge() for x in rigged)
