"""Crystals that count letters: their tables and formulas, and the rectangles of type A."""

from itertools import product
from random import Random

import pytest
from sage.all import SR
from support import FURTHER, KR, lopsided

from sage_kmn import CoordinateCrystal, cross_check

A3, A4 = ("A", 3, 1), ("A", 4, 1)
SHAPES = [(ct, 1) for ct in FURTHER] + [(("A", 2, 1), 2), (A3, 2), (A3, 3), (A4, 2), (A4, 3)]
for_shapes = pytest.mark.parametrize(("ct", "r"), SHAPES, ids=str)


@for_shapes
def test_tables_and_formula(ct, r):
    B = CoordinateCrystal(ct, 2, r=r)
    table = [[B.energy(a, b) for b in B] for a in B]
    assert B.energy_array().tolist() == table
    assert B.degree_matrix().list() == [B.degree(a, b) for a in B for b in B]
    assert min(B.degree_matrix().list()) == 0
    assert cross_check(B, energy=B.energy_formula()).offset == 0
    assert cross_check(B, energy=B.energy_formula() + SR.var("l")).ok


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
