"""Sage's options, integers, tableaux and maps, as they meet ours."""

import pytest
from sage.all import (
    Tableau,
    crystals,
    tensor,
)
from support import KR, run_python

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal


@pytest.fixture
def kashiwara():
    crystals.TensorProduct.options(convention="Kashiwara")
    yield
    crystals.TensorProduct.options._reset()


def test_the_other_tensor_order(kashiwara):
    K, K2 = KR(["A", 3, 1], 1, 1), KR(["A", 3, 1], 2, 1)
    R, H = kmn.R_matrix(K, K2), kmn.local_energy_function(K, K2)
    sages = K.R_matrix.f(K, K2)  # Its cache would keep a map of this order.
    for x in tensor([K, K2]):
        assert kmn.energy_function(x) == x.energy_function() == H(x)
        assert R(x) == sages(x)


def test_sage_has_no_energy_of_mixed_widths_in_that_order():
    code = """
from sage.all import *
import sage_kmn
K, K2 = (crystals.KirillovReshetikhin(['A', 2, 1], 1, s) for s in (1, 2))
expected = {tuple(x): x.energy_function() for x in tensor([K2, K])}
crystals.TensorProduct.options(convention='Kashiwara')
assert {tuple(x): sage_kmn.energy_function(x) for x in tensor([K, K2])} == expected
tensor([K, K2]).first().energy_function()
"""
    assert "no module generator" in run_python("-c", code)[2]


@pytest.mark.parametrize("make", [kmn.R_matrix, kmn.local_energy_function])
def test_our_maps_have_the_methods_of_sages(make):
    K, K2 = KR(["C", 2, 1], 1, 1), KR(["C", 2, 1], 2, 1)
    ours, sages = make(K, K2), getattr(K, make.__name__)(K2)
    assert [name for name in dir(sages) if name[0] != "_" and not hasattr(ours, name)] == []
    assert ours.parent() is sages.parent()
    if make is kmn.R_matrix:
        assert ours.im_gens() == sages.im_gens() and set(ours.image()) == set(sages.image())
        for x in ours.domain():
            top, operators, nodes = ours.to_module_generator(x)
            for name, i in zip(operators, nodes):
                x = getattr(x, name)(i)
            assert x == top == sages.to_module_generator(top)[0]


def test_sages_unique_objects_keep_sages_integers():
    code = """
from sage.all import *
import sage_kmn as kmn
from sage_kmn.dropins import SolitonCellularAutomata
KR, one, three, six = crystals.KirillovReshetikhin, *map(Integer, (1, 3, 6))
kmn.PerfectCrystal('B3~', 2)[0].to_kirillov_reshetikhin_tableau()
for K in (KR(['B', three, one], three, three), KR(['E', six, one], Integer(2), one)):
    kmn.energy_function(tensor([K, K])(K.module_generators[0], K.module_generators[-1].f(K.r())))
S = SolitonCellularAutomata([1, 2], 'C2~'); S.evolve(3); S.state_evolution(0)
shapes = (['B', 3, 1], 3, 3), (['B', 3, 1], 1, 2), (['E', 6, 1], 2, 1), (['C', 2, 1], 1, 3)
for (letter, *ct), r, s in shapes:
    K = KR([letter, *map(Integer, ct)], Integer(r), Integer(s), model='KR')
    assert {type(K.r()), type(K.s()), type(K.cartan_type().n)} == {Integer}, K
"""
    assert run_python("-c", code) == (0, "", "")


@pytest.mark.parametrize(("ct", "r"), [(["A", 3, 1], 2), (["A", 2, 1], 1), (["D", 3, 2], 1)])
def test_elements_by_their_letters(ct, r):
    B = CoordinateCrystal(K := KR(ct, r, 2))
    for b in K:
        rows = [[int(str(letter)) for letter in row] for row in b.to_tableau()]
        assert B(rows=rows) == B(b.to_tableau()) == B(Tableau(rows)) == B(b)
    for rows in ([[2, 1]] * r, [[1, 1, 1]], [[9, 9]], [[1], [1, 2], [3]]):
        with pytest.raises(ValueError, match="not a tableau"):
            B(rows=rows)


@pytest.mark.parametrize(
    ("ct", "r", "s"), [("D4~", 4, 1), ("D4~", 3, 3), ("B3~", 3, 3), ("D3^2", 2, 1)]
)
def test_a_spin_column_is_the_first_column(ct, r, s):
    B = CoordinateCrystal(ct, s, r=r)
    assert [B(b.to_tableau()) for b in B] == B.list()
    for b in B if s == 1 else ():
        assert str(b.to_tableau()) == str(b.to_kirillov_reshetikhin_tableau().to_tableau())
