from collections import Counter
from itertools import product
from math import comb

import pytest
from sage.all import TestSuite, latex, set_random_seed, tensor
from sage.categories.loop_crystals import KirillovReshetikhinCrystals
from support import (
    FAMILIES,
    LEAST,
    SMALL,
    for_families,
    for_paper,
    for_types,
    in_the_papers_set,
    sage_row,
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
