import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SMALL, elements_of, for_families, for_types, types_of

from sage_kmn import CoordinateCrystal, PerfectCrystal
from sage_kmn._support.limits import core_count
from sage_kmn.kernels import max_plus


def one_by_one(B, left, right):
    return [[B.energy(a, b, "recursive") for b in right] for a in left]


@for_families
@given(data=st.data())
def test_widths_at_the_edge_of_each_integer_type(family, data):
    bits, divisor = data.draw(st.sampled_from([7, 15, 31, 63, 90])), data.draw(st.integers(1, 4))
    s = 2**bits // divisor + data.draw(st.integers(-2, 1))
    B = CoordinateCrystal(data.draw(types_of(family, 5)), s)
    left = [B[0], B[-1], B.maximal_vector(), *data.draw(st.lists(elements_of(B), max_size=3))]
    expected = one_by_one(B, left, left)
    assert B.energy_array(left, left, dtype=object).tolist() == expected
    for dtype in (np.int8, np.uint8, np.int16, np.int32, np.int64, np.uint64):
        if all(np.iinfo(dtype).min <= v <= np.iinfo(dtype).max for line in expected for v in line):
            table = B.energy_array(left, left, dtype)
            assert (table.dtype, table.tolist()) == (dtype, expected)
        else:
            with pytest.raises(ValueError, match="too narrow"):
                B.energy_array(left, left, dtype)


@for_types(SMALL)
@pytest.mark.parametrize("dtype", [np.int8, np.int64, object])
def test_many_small_blocks_and_strips(ct, dtype, monkeypatch):
    monkeypatch.setattr(max_plus, "_BLOCK_BYTES", 1024 if dtype is object else 256)
    monkeypatch.setattr(max_plus, "_LOOKUP_BYTES", 512)
    B = CoordinateCrystal(ct, {1: 12, 2: 4}.get(len(PerfectCrystal(ct, 1).index_set()) - 1, 3))
    elements = B.list()
    assert B.energy_array(dtype=dtype).tolist() == one_by_one(B, elements, elements)


def test_a_large_table_is_right_and_needs_only_a_few_blocks():
    B = PerfectCrystal("D4~", 10)
    tracemalloc.start()
    table = B.energy_array(dtype=np.int8)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert table.shape == (13013, 13013)
    assert peak - table.nbytes < (12 + 3 * core_count()) << 20
    elements = B.list()
    assert table[::97, ::89].tolist() == one_by_one(B, elements[::97], elements[::89])
    assert table[-1:].tolist() == one_by_one(B, elements[-1:], elements)


def test_one_side_given():
    B = PerfectCrystal("B3~", 2)
    table = B.energy_array()
    assert table.dtype == np.int64
    assert (B.energy_array(left=iter(B[3:5])) == table[3:5]).all()
    assert (B.energy_array(right=[B[7].coordinates()]) == table[:, 7:8]).all()
    assert B.energy_array([], None).shape == (0, 27)
