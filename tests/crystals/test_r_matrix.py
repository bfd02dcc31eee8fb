import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import crystals, tensor
from sage.categories.crystals import CrystalMorphism
from support import LEAST, NEXT, SMALL, for_families, for_types, long, rows, sage_row

from sage_kmn import CoordinateCrystal, R_matrix, local_energy_function

CASES = [(ct, (1, 2)) for ct in SMALL] + [
    (long if ct[0] == "D" else pytest.param)(ct, (1, 3)) for ct in SMALL
]
CASES += [long(ct, (2, 3)) for ct in LEAST if ct[0] != "D"] + [long(("C", 2, 1), (4, 1))]
CASES += [long(ct, (1, 2)) for ct in NEXT if ct[0] != "A"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("ct", "widths"), CASES, ids=str)
def test_every_pair_against_sage(ct, widths, order):
    K, K2 = (sage_row(ct, s) for s in widths[::order])
    B, B2 = (CoordinateCrystal(ct, s) for s in widths[::order])
    sage_r, sage_h = K.R_matrix(K2), K.local_energy_function(K2)
    drop_in_r, drop_in_h = R_matrix(K, K2), local_energy_function(K, K2)
    R, H = B.R_matrix(B2), B.local_energy_function(B2)
    assert isinstance(R, CrystalMorphism)
    assert (R.domain(), R.codomain()) == (tensor([B, B2]), tensor([B2, B]))
    assert (drop_in_r.domain(), drop_in_r.codomain()) == (sage_r.domain(), sage_r.codomain())
    for x in sage_r.domain():
        image, ours = sage_r(x), R.domain()(B(x[0]), B2(x[1]))
        assert drop_in_r(x) == image
        assert R(ours) == R.codomain()(B2(image[0]), B(image[1]))
        assert drop_in_h(x) == H(ours) == sage_h(x)


def swap(a, b):
    R = a.parent().R_matrix(b.parent())
    return tuple(R(R.domain()(a, b)))


@for_families
@given(data=st.data())
def test_r_is_an_isomorphism_and_the_energy_obeys_its_recursion(family, data):
    a, b = data.draw(rows(family, 2))
    R, H = a.parent().R_matrix(b.parent()), a.parent().local_energy_function(b.parent())
    x = R.domain()(a, b)
    y = R(x)
    assert all(c.coordinates() in c.parent() for c in y)
    assert R.inverse()(y) == x
    assert H(R.domain()(a.parent().maximal_vector(), b.parent().maximal_vector())) == 0
    for i in x.index_set():
        assert (R(x.e(i)), R(x.f(i))) == (y.e(i), y.f(i))
        if x.e(i) is not None:
            # e_0 adds 1 if it acts on the left in both, and -1 if on the right in both.
            on_left = (x.e(i)[0] != x[0]) + (y.e(i)[0] != y[0])
            assert H(x.e(i)) == H(x) + (i == 0) * (on_left - 1)


@for_families
@given(data=st.data())
def test_yang_baxter(family, data):
    def braid(*positions):
        word = list(triple)
        for k in positions:
            word[k : k + 2] = swap(word[k], word[k + 1])
        return word

    triple = data.draw(rows(family, 3))
    assert braid(0, 1, 0) == braid(1, 0, 1)


@for_families
@given(data=st.data())
def test_equal_widths_give_the_identity_and_the_papers_energy(family, data):
    b1, b2 = data.draw(rows(family, 2, equal=True))
    B = b1.parent()
    H = B.local_energy_function(B)
    c = B.s() * (2 if family in ("A_even", "D_twisted") else 1)
    assert swap(b1, b2) == (b1, b2)
    assert H(H.domain()(b2, b1)) == c - B.energy(b1, b2, algorithm="recursive")


@for_types(LEAST)
def test_drop_ins_do_not_walk_the_crystal(ct, monkeypatch):
    K, K2 = sage_row(ct, 60), sage_row(ct, 41)
    B, B2 = CoordinateCrystal(ct, 60), CoordinateCrystal(ct, 41)
    b, b2 = B[len(B) // 3], B2[len(B2) // 2]
    x = tensor([K, K2])(B.isomorphism()(b), B2.isomorphism()(b2))
    for name in ("e", "f"):
        monkeypatch.setattr(K.element_class, name, None, raising=False)
    image = R_matrix(K, K2)(x)
    assert (B2(image[0]), B(image[1])) == swap(b, b2)
    assert local_energy_function(K, K2)(x) == local_energy_function(K2, K)(image)


def test_sages_option_for_the_tensor_order_changes_nothing():
    K, K2 = sage_row(("A", 2, 1), 1), sage_row(("A", 2, 1), 2)
    expected = {x: K.R_matrix(K2)(x) for x in tensor([K, K2])}
    crystals.TensorProduct.options.convention = "Kashiwara"
    try:
        assert {x: R_matrix(K, K2)(x) for x in expected} == expected
    finally:
        crystals.TensorProduct.options._reset()
