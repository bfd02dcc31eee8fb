"""What keeps the drop-ins as quick as Sage must not change an answer, or grow without bound."""

import gc
from itertools import product
from random import Random

import pytest
from sage.all import RiggedConfigurations, tensor
from support import KR

import sage_kmn as kmn
from sage_kmn._support.caches import clear_caches
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.rigged import ByRiggedConfigurations
from sage_kmn.dropins import SolitonCellularAutomata
from sage_kmn.sums import energy


@pytest.mark.parametrize(
    ("ct", "first", "second"),
    [(["A", 9, 1], (5, 2), (4, 3)), (["D", 7, 1], (3, 2), (2, 1)), (["C", 5, 1], (2, 3), (5, 1))],
    ids=str,
)
def test_near_the_maximal_vectors_and_further_down(ct, first, second):
    K, K2, random = KR(ct, *first), KR(ct, *second), Random(0)
    rigged, x = (
        ByRiggedConfigurations(adapter_of(K), adapter_of(K2)),
        tensor([K, K2])(K.maximal_vector(), K2.maximal_vector()),
    )
    for step in range(20):
        assert list(kmn.R_matrix(K, K2)(x)) == rigged.r_matrix(*x)
        assert kmn.local_energy_function(K, K2)(x) == rigged.energy(*x)
        x = x.e(0) if step == 3 else x.f(random.choice([i for i in K.index_set()[1:] if x.phi(i)]))


def test_a_loop_over_distinct_pairs_keeps_only_so_many():
    K = KR(["A", 2, 1], 1, 24)
    H, T = kmn.local_energy_function(K, K), tensor([K, K])
    assert sum(H(T(a, b)) == 0 for a, b in product(K, K)) == 49 * 50 // 2  # the top component
    kept = [x for x in gc.get_objects() if type(x) is T.element_class and x.parent() is T]
    assert len(kept) < 0.7 * T.cardinality()


def test_energies_keep_no_element_alive():
    T, before = tensor([KR(["C", 2, 1], 1, 1)] * 3), len(energy._known)
    for x in T:
        assert kmn.energy_function(x) == kmn.energy_function(x) == x.energy_function()
    assert len(energy._known) <= before + 1


def test_no_answer_depends_on_a_cache():
    K = KR(["D", 6, 1], 6, 1)
    RC, B = RiggedConfigurations(["A", 1, 1], [[1, 2], [1, 3]]), kmn.CoordinateCrystal(K)
    found = []
    for b in K:
        found.append(B(b))
        clear_caches()
    assert sorted(found) == B.list()
    kmn.one_dimensional_sums(RC).clear()
    assert kmn.one_dimensional_sums(RC) == dict(RC.fermionic_formula(only_highest_weight=True))


def test_a_remembered_cell_does_not_let_its_look_alike_pass():
    SolitonCellularAutomata([[1], [2]], "A1~")
    for letter in (2.0, True):
        with pytest.raises(ValueError, match="must be an integer"):
            SolitonCellularAutomata([[letter]], "A1~")
