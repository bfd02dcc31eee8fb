"""Rigged configurations as the name of a product, and weights however they are spelt."""

import pickle

import pytest
from sage.all import ZZ, CartanType, Partition, RiggedConfigurations, RootSystem, tensor
from support import KR, sage_type

import sage_kmn as kmn

q = ZZ["q"].gen()
PRODUCTS = [
    (["A", 3, 1], [[3, 1], [2, 2]]),
    (["B", 3, 1], [[3, 1], [2, 1], [3, 2]]),
    (["C", 2, 1], [[2, 1], [1, 3]]),
    (["A", 4, 2], [[2, 1], [1, 2]]),
    (sage_type("A4^2*"), [[2, 1], [1, 2]]),
    (["D", 3, 2], [[2, 2], [1, 1]]),
    (["G", 2, 1], [[2, 2], [1, 2]]),
    (["F", 4, 1], [[4, 2], [1, 1]]),
    (["E", 8, 1], [[8, 1], [8, 1]]),
    (["E", 6, 2], [[1, 1], [4, 1]]),
    (["D", 4, 3], [[2, 1], [1, 1]]),
]


@pytest.mark.parametrize(("ct", "shapes"), PRODUCTS, ids=str)
def test_sums_are_sages_fermionic_formula(ct, shapes):
    RC = RiggedConfigurations(ct, shapes)
    sages = dict(RC.fermionic_formula(only_highest_weight=True))
    assert kmn.one_dimensional_sums(RC) == sages
    assert kmn.one_dimensional_sums([KR(ct, *shape, model="RC") for shape in shapes]) == sages
    wide = RiggedConfigurations(ct, shapes * (2 if RC.cartan_type().rank() < 5 else 1))
    for weight, X in list(kmn.one_dimensional_sums(wide).items())[::7]:
        assert kmn.one_dimensional_sums(wide, weight=weight) == X
        assert kmn.one_dimensional_sums(wide, weight=-weight) == (0 if weight else X)


def test_a_module_without_tableaux():
    RC = RiggedConfigurations(["G", 2, 1], [[2, 2]])
    X = kmn.one_dimensional_configuration_sum(RC)
    assert RC.fermionic_formula() == X and sum(c(1) for c in X.coefficients()) == 92
    assert {kmn.energy_function(rc) for rc in RC} == {0, 1, 2}
    assert kmn.one_dimensional_sums(RC, "transfer") == kmn.one_dimensional_sums(RC, "fermionic")
    with pytest.raises(NotImplementedError, match="default algorithm"):
        kmn.one_dimensional_sums(RiggedConfigurations(["G", 2, 1], [[1, 2]]), "transfer")


def test_tableaux_that_sage_cannot_fill():
    K = KR(["E", 8, 1], 8, 1, model="KR")
    assert list(kmn.one_dimensional_sums([K]).values()) == [1, q]
    with pytest.raises(NotImplementedError, match="no tableaux"):
        kmn.cross_check(KR(["E", 8, 1], 1, 1, model="KR"))
    with pytest.raises(NotImplementedError, match="0-arrows"):
        kmn.cross_check(KR(["E", 6, 1], 3, 1, model="KR"), samples=2)


@pytest.mark.parametrize(("ct", "shapes"), [PRODUCTS[0], (["C", 2, 1], [[2, 1], [1, 2]])], ids=str)
def test_energy_and_r_matrix_of_configurations(ct, shapes):
    def default(rc):
        tableaux = rc.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        return [b.to_kirillov_reshetikhin_crystal() for b in tableaux]

    K, K2 = (KR(ct, *shape) for shape in shapes)
    T = tensor([K, K2])
    for rc in RiggedConfigurations(ct, shapes):
        assert kmn.energy_function(rc) == T(*default(rc)).energy_function("definition")
    RC, RC2 = (KR(ct, *shape, model="RC") for shape in shapes)
    R, H = kmn.R_matrix(RC, RC2), kmn.local_energy_function(RC, RC2)
    for a in RC:
        for b in RC2.module_generators:
            x = T(*default(a), *default(b))
            assert H(a, b) == K.local_energy_function(K2)(x)
            assert [default(c)[0] for c in R(a, b)] == list(K.R_matrix(K2)(x))


def test_wide_ls_paths_are_told_apart():
    with pytest.warns(UserWarning, match="single columns"):
        X = kmn.one_dimensional_configuration_sum([KR(["A", 2, 1], 1, 2, model="LSPaths")])
    assert sum(c(1) for c in X.coefficients()) == 9


@pytest.mark.parametrize("ct", [["A", 2, 1], ["B", 3, 1], ["A", 4, 2], ["D", 4, 3]], ids=str)
def test_a_weight_is_found_however_it_is_spelt(ct):
    K = KR(ct, 1, 1)
    T, sums = tensor([K] * 3), kmn.one_dimensional_sums([K] * 3)
    system = RootSystem(CartanType(ct).classical())
    for b in T.classically_highest_weight_vectors():
        listed = [b.phi(i) for i in K.index_set()[1:]]
        key = system.weight_lattice().from_vector((ZZ ** len(listed))(listed))
        for weight in (b.weight(), b.classical_weight(), system.weight_space()(key), listed):
            assert weight in sums and sums[weight] is sums.get(weight, 0) is dict(sums)[key]
            assert kmn.one_dimensional_sums(T, weight=weight) == sums[key]
    assert isinstance(sums, dict) and "nonsense" not in sums and sums.get(None) is None
    assert RootSystem("A5").weight_lattice().zero() not in sums
    assert pickle.loads(pickle.dumps(sums))[b.weight()] == sums.copy()[b.weight()]


def test_one_kostka_foulkes_polynomial():
    B = kmn.CoordinateCrystal("A28~", 1)
    X = kmn.one_dimensional_sums([B] * 30, weight=Partition([2] + [1] * 28))
    assert sum(q**k for k in range(406, 435)) == X  # n(1^30) = 435, less the charges 1 to 29
    assert kmn.one_dimensional_sums([kmn.CoordinateCrystal("A2~", 1)] * 3)[0] == q**3
