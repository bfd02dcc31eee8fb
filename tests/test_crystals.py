from collections import Counter
from itertools import product
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import CartanType, TestSuite, latex, set_random_seed, tensor
from sage.categories.loop_crystals import KirillovReshetikhinCrystals
from support import (
    FAMILIES,
    LEAST,
    NEXT,
    SMALL,
    classical_rank,
    for_families,
    for_paper,
    for_types,
    in_the_papers_set,
    rows,
    sage_row,
    sage_weight,
    types_of,
    weights_of_level,
)

from sage_kmn import CoordinateCrystal, PerfectCrystal


@for_paper
def test_elements_stand_in_the_papers_order(table):
    B = PerfectCrystal(table["cartan_type"], 2)
    assert [list(b.coordinates()) for b in B] == table["elements"]


@for_types(SMALL)
@pytest.mark.parametrize("s", [1, 2, 3])
def test_enumeration(ct, s):
    B = CoordinateCrystal(ct, s)
    every = list(product(range(s + 1), repeat=len(B[0].coordinates())))
    expected = [x for x in every if in_the_papers_set(ct, s, x)]
    elements = B.list()
    assert sorted(b.coordinates() for b in elements) == expected
    assert [x for x in every if x in B] == expected
    assert B.cardinality() == len(expected)
    assert [B[i] for i in range(len(B))] == elements == sorted(elements)
    assert [b.rank() for b in elements] == list(range(len(B)))
    assert (B[-1], B[1::2], B[::-1]) == (elements[-1], elements[1::2], elements[::-1])


@for_types(LEAST + NEXT)
@pytest.mark.parametrize("s", [1, 2, 3])
def test_isomorphism_commutes_with_everything(ct, s):
    B, K = CoordinateCrystal(ct, s), sage_row(ct, s)
    psi = B.isomorphism()
    assert (psi.domain(), psi.codomain()) == (B, K)
    assert {psi(b) for b in B} == set(K)
    for b in B:
        k = b.to_kirillov_reshetikhin_crystal()
        assert B(k) == psi.inverse()(k) == b
        assert (b.weight(), b.classical_weight()) == (k.weight(), k.classical_weight())
        for i in B.index_set():
            assert (psi(b.e(i)), psi(b.f(i))) == (k.e(i), k.f(i))
            assert (b.epsilon(i), b.phi(i)) == (k.epsilon(i), k.phi(i))


@for_types(LEAST)
@pytest.mark.parametrize("s", [1, 2])
def test_behaves_as_sages_own(ct, s):
    B, K = CoordinateCrystal(ct, s), sage_row(ct, s)
    psi = B.isomorphism()
    assert B in KirillovReshetikhinCrystals()
    TestSuite(B).run(raise_on_failure=True)
    assert psi.is_isomorphism()
    assert B.digraph().is_isomorphic(K.digraph(), edge_labels=True)
    assert B.classical_decomposition() is K.classical_decomposition()
    assert B.is_perfect() == K.is_perfect()
    assert set(map(psi, B.module_generators)) == set(K.module_generators)
    assert (psi(B.maximal_vector()), psi(B.b_sharp())) == (K.maximal_vector(), K.b_sharp())
    assert [b.energy_function() for b in B] == [psi(b).energy_function() for b in B]
    assert B.q_dimension() == K.q_dimension()
    assert tensor([B, B]).cardinality() == len(K) ** 2


def test_latex_draws_the_graph():
    B = PerfectCrystal("A2^2", 1)
    assert all(str(latex(b)) in latex(B) for b in B)


@for_families
@given(data=st.data())
def test_crystal_axioms(family, data):
    (b,) = data.draw(rows(family, 1))
    B = b.parent()
    cartan = B.cartan_type().cartan_matrix()
    for i in B.index_set():
        assert b.phi(i) - b.epsilon(i) == b.weight()[i]
        assert (b.f(i) is None, b.e(i) is None) == (b.phi(i) == 0, b.epsilon(i) == 0)
        if (c := b.f(i)) is not None:
            assert c.coordinates() in B
            assert c.e(i) == b
            assert (c.epsilon(i), c.phi(i)) == (b.epsilon(i) + 1, b.phi(i) - 1)
            lost = b.weight() - c.weight()
            assert [lost[j] for j in B.index_set()] == list(cartan.column(i))
        if (c := b.e(i)) is not None:
            assert c.coordinates() in B
            assert c.f(i) == b


@for_types(SMALL)
def test_minimal_elements_are_the_only_ones(ct):
    B = PerfectCrystal(ct, 3)
    phi = {b: tuple(map(b.phi, B.index_set())) for b in B}
    epsilon = {b: tuple(map(b.epsilon, B.index_set())) for b in B}
    for weight in weights_of_level(ct, 3):
        (lower,) = (b for b in B if phi[b] == weight)
        (upper,) = (b for b in B if epsilon[b] == weight)
        assert B.minimal_elements(weight) == (lower, upper)
        assert B.minimal_elements(sage_weight(ct, weight)) == (lower, upper)


@for_families
@given(data=st.data())
def test_minimal_elements_at_any_level(family, data):
    ct = data.draw(types_of(family))
    weight = [data.draw(st.integers(i == 0, 10**20)) for i in range(classical_rank(ct) + 1)]
    level = sum(m * c for m, c in zip(weight, CartanType(list(ct)).dual().a()))
    B = PerfectCrystal(ct, level)
    lower, upper = B.minimal_elements(weight)
    assert lower.coordinates() in B and upper.coordinates() in B
    assert list(map(lower.phi, B.index_set())) == list(map(upper.epsilon, B.index_set())) == weight


@for_families
def test_rank_thirty_at_level_ten_to_the_thirty(family):
    B = PerfectCrystal(FAMILIES[family][1](30), 10**30)
    b = B.random_element()
    assert b.coordinates() in B
    index = B.rank(b)
    assert B[index] == b < B[index + 1]
    assert B.rank(B[-1]) == B.cardinality() - 1
    assert B.is_perfect() and B.level() == 10**30
    assert B.subcrystal(max_depth=1, direction="lower").cardinality() > 1


def test_cardinalities_of_the_papers_examples():
    level = 10**9
    for name, expected in {
        "A2^2": (level + 1) * (level + 2) // 2,
        "D3^2": comb(level + 4, 4) + comb(level + 3, 4),
        "A5^2": comb(level + 5, 5),
        "D4~": comb(level + 7, 7) - comb(level + 5, 7),
        "B3~": comb(level + 5, 5) + comb(level + 4, 5),
    }.items():
        assert PerfectCrystal(name, level).cardinality() == expected
    assert PerfectCrystal("C2~", 500).cardinality() == sum(comb(2 * r + 3, 3) for r in range(501))


@for_types(SMALL)
def test_random_elements_are_uniform(ct):
    B = CoordinateCrystal(ct, 3)
    set_random_seed(0)
    counts = Counter(B.random_element() for _ in range(200 * len(B)))
    assert set(counts) == set(B)
    # Five standard deviations.
    assert 130 < min(counts.values()) <= max(counts.values()) < 270
