"""The crystals B^{r,s} with r > 1 outside type A."""

import tracemalloc
from functools import cache
from itertools import product
from random import Random

import numpy as np
import pytest
from sage.all import RootSystem, TestSuite, crystals, tensor
from support import KR, lopsided, sage_type

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal, dropins
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.rigged import ByRiggedConfigurations

B2, B3, C2, C3, D3, D4, D5 = [(X, int(n), 1) for X, n in ["B2", "B3", "C2", "C3", "D3", "D4", "D5"]]
A3, A4, A5, D32, D42, DUAL = (
    ("A", 3, 2),
    ("A", 4, 2),
    ("A", 5, 2),
    ("D", 3, 2),
    ("D", 4, 2),
    "A4^2*",
)
PRODUCTS = [
    (B2, (2, 3), (2, 2)),
    (B3, (3, 1), (2, 1)),
    (C2, (2, 2), (1, 3)),
    (C3, (2, 1), (3, 1)),
    (D3, (2, 2), (1, 1)),
    (D4, (2, 1), (1, 2)),
    (D4, (3, 2), (4, 1)),
    (D5, (5, 1), (4, 1)),
    (A3, (2, 1), (2, 2)),
    (A4, (2, 1), (1, 2)),
    (A5, (3, 1), (1, 1)),
    (D32, (2, 1), (1, 2)),
    (D42, (2, 1), (3, 1)),
    (DUAL, (2, 1), (1, 2)),
]
for_products = pytest.mark.parametrize(("ct", "first", "second"), PRODUCTS, ids=str)


@for_products
def test_r_and_h_are_sages_on_all_pairs(ct, first, second):
    B, B2 = (CoordinateCrystal(ct, s, r=r) for r, s in (first, second))
    for A, A2 in ((B, B2), (B2, B)):
        K, K2 = A.kirillov_reshetikhin_crystal(), A2.kirillov_reshetikhin_crystal()
        R, H, T = A.R_matrix(A2), A.local_energy_function(A2), tensor([K, K2])
        psi, rigged = (
            cache(lambda b: b.to_kirillov_reshetikhin_crystal()),
            ByRiggedConfigurations(*map(adapter_of, (K, K2))),
        )
        pairs = list(product(A, A2))
        expected = [K.local_energy_function(K2)(T(psi(a), psi(b))) for a, b in pairs]
        x, y = ([b.coordinates() for b in side] for side in zip(*pairs))
        assert [H(*pair) for pair in pairs] == expected
        assert H.on_arrays(x, y).tolist() == H.array().ravel().tolist() == expected
        sages_order = kmn.local_energy_function(K, K2).array().ravel().tolist()
        assert sages_order == [K.local_energy_function(K2)(T(a, b)) for a in K for b in K2]
        for (a, b), *images in zip(pairs, *(side.tolist() for side in R.on_arrays(x, y))):
            assert [list(c.coordinates()) for c in R(a, b)] == images
            assert list(map(psi, R(a, b))) == rigged.r_matrix(psi(a), psi(b))
        for t in T.classically_highest_weight_vectors():
            assert kmn.R_matrix(K, K2)(t) == K.R_matrix(K2)(t)


@pytest.mark.parametrize(
    ("ct", "r", "s"), [(B2, 2, 3), (C3, 2, 1), (A4, 2, 1), (D4, 3, 1)], ids=str
)
def test_the_papers_convention(ct, r, s):
    B = CoordinateCrystal(ct, s, r=r)
    report = kmn.cross_check(B)
    assert report.ok and report.constant == r * s * (1 + (ct == A4))
    table = [[B.energy(a, b) for b in B] for a in B]
    assert B.energy_array().tolist() == B.energy_array(list(B), list(B)).tolist() == table
    assert B.energy_matrix()[1, 0] == B.energy(B[1], B[0], "recursive")
    TestSuite(B).run()
    assert len(B.plot()) > len(B) and len(B.plot_energy())


def test_the_published_example():
    B, B2 = CoordinateCrystal("C3~", 3, r=2), CoordinateCrystal("C3~", 2)
    x, y = B(rows=[[1, -3, -3], [-3, -1, -1]]), B2(rows=[[1, -1]])
    assert x.coordinates() == (3, 3, 0, 2, 2, 0, 3, 0, 0, 3) and B(x.to_tableau()) == x
    assert list(B.R_matrix(B2)(x, y)) == [B2(rows=[[-3, -3]]), B(rows=[[2, -3, -1], [-2]])]
    assert B.local_energy_function(B2)(x, y) == 1
    with pytest.raises(ValueError, match="not a tableau"):
        B(rows=[[1, 1, 1], [1, 2, 2]])


@pytest.mark.parametrize(("ct", "r"), [(D5, 3), (C3, 2), (B3, 3), (A4, 2), (D42, 2), (DUAL, 2)])
def test_the_cardinality_past_the_first_sums(ct, r):
    B = CoordinateCrystal(ct, 61, r=r)
    space = RootSystem(sage_type(ct).classical()).ambient_space()
    tops = B.classically_highest_weight_vectors()
    assert B.cardinality() == sum(space.weyl_dimension(b.classical_weight()) for b in tops)


@pytest.mark.parametrize(("ct", "r", "r2"), [(D4, 2, 1), (A4, 2, 2), (B3, 3, 1), (D32, 2, 2)])
def test_the_edges_of_each_integer_type(ct, r, r2):
    random = Random(0)
    for bits, step in product((7, 15, 31, 63), (0, 1, 2, 4, 5, 6)):
        s = max(1, (1 << bits - step) - (step < 2))
        B, B2 = CoordinateCrystal(ct, s, r=r), CoordinateCrystal(ct, s, r=r2)
        pairs = [(B[-1], B2.b_sharp()), (B.b_sharp(), B2[0])]
        pairs += [(lopsided(B, random), lopsided(B2, random)) for _ in range(3)]
        x, y = ([b._x for b in side] for side in zip(*pairs))
        exact = [B2._crystal.exchange(b, B._crystal, a) for a, b in zip(x, y)]
        second, first = B.R_matrix(B2).on_arrays(x, y)
        found = zip(first.tolist(), second.tolist(), B.local_energy_function(B2).on_arrays(x, y))
        assert [(tuple(a), tuple(b), h) for a, b, h in found] == exact


def test_a_large_table_takes_little_more_than_itself():
    B, random = CoordinateCrystal("D4~", 3, r=2), Random(0)
    tracemalloc.start()
    table = B.energy_array(dtype=np.int8)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * table.nbytes
    for i, j in ((random.randrange(len(B)), random.randrange(len(B))) for _ in range(100)):
        assert table[i, j] == B.energy(B[i], B[j])


def test_sages_kyoto_paths():
    weight = RootSystem(sage_type(B3)).weight_lattice().fundamental_weight(0)
    layers = [
        [len(crystals.KyotoPathModel(B, weight).subcrystal(max_depth=d)) for d in range(5)]
        for B in (PerfectCrystal(B3, 1, r=3), KR(B3, 1, 1))
    ]
    assert layers[0] == layers[1]


@pytest.mark.parametrize(
    ("ct", "r", "carriers"), [(D4, 2, [2, 1, 4]), (B3, 3, [3, 1]), (C2, 1, [2]), (A4, 2, [2, 1])]
)
@pytest.mark.parametrize("name", ["SolitonCellularAutomata", "PeriodicSolitonCellularAutomata"])
def test_automata_are_sages(ct, r, carriers, name):
    from sage import all as sages

    K, random = KR(sage_type(ct), r, 1, model="KR"), Random(1)
    cells = [K.maximal_vector()] * 4 + [random.choice(K.list()) for _ in range(2)]
    state, found = [[letter.value for letter in b] for b in cells], []
    for module in (sages, dropins):
        S = getattr(module, name)(state, sage_type(ct), r)
        try:
            S.evolve([2] * len(carriers), carriers)
        except ValueError as error:
            found.append(str(error))
        found.append((str(S), S._states[-1]))
    assert found[: len(found) // 2] == found[len(found) // 2 :]
    assert S.states_array().shape[2] == len(CoordinateCrystal(K)[0].coordinates())


def test_a_huge_carrier_is_a_wide_one():
    state = [[2, 1]] * 9 + [[4, 3], [-1, 2], [2, 1], [-3, 1]]
    S, U = (dropins.SolitonCellularAutomata(state, "D4~", 2) for _ in range(2))
    S.evolve(10**20)
    U.evolve(40)
    assert (S.states_array()[-1, -13:] == U.states_array()[-1, -13:]).all()
    assert S.soliton_lengths() == U.soliton_lengths() != []


def test_what_has_no_meaning_yet_is_refused():
    B = CoordinateCrystal("D4~", 2, r=2)
    with pytest.raises(NotImplementedError, match="only for rows"):
        B.energy_formula()
    for text, cause in (
        ("(2,1|0,0,0,0|0,0,0,0|0,0)", "c_2 must equal c_1"),
        ("(3,3|0,0,0,0|0,0,0,0|0,0)", "c_1 must not exceed"),
        ("(2,2|1,0,0,0|0,0,0,0|0,0)", "M.1_1 exceeds L.1_1"),
        ("(2,2|0,0,0,0|0,0,0,0|0,-1)", r"x\(3, 4\) is -1"),
    ):
        with pytest.raises(ValueError, match=cause):
            B(text)
