"""The arguments of the constructors, and lists that are too long."""

import warnings

import pytest
from sage.all import (
    dumps,
    loads,
    tensor,
)
from support import KR

from sage_kmn import CoordinateCrystal, PerfectCrystal


def test_the_order_of_width_and_rows():
    ct = ["A", 3, 1]
    for make in (CoordinateCrystal, PerfectCrystal):
        with pytest.warns(UserWarning, match=r"B\^\{3,2\}"):
            B = make(ct, 2, 3)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert (
            loads(dumps(B)) is B is CoordinateCrystal("A3~", 2, r=3) is PerfectCrystal(ct, 2, r=3)
        )
        assert loads(b"csage_kmn\nCoordinateCrystal\n((VA\nI3\nI1\ntI2\nI3\ntR.", False) is B
        assert all(CoordinateCrystal(KR(ct, 3, 2, model=m)) is B for m in ("KN", "KR", "RC"))
        CoordinateCrystal(ct, 2, 2)


def test_a_huge_list_is_refused():
    B = PerfectCrystal("D4~", 1000)
    for crystal in (B, PerfectCrystal("D4~", 60), PerfectCrystal("D4~", 10**9), tensor([B, B])):
        with pytest.raises((ValueError, OverflowError, MemoryError)):
            list(crystal)
    assert len(B) == B.cardinality()
