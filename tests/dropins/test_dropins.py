"""The drop-ins on crystals without closed forms, and the two algorithms for sums."""

import re
from collections import defaultdict
from random import Random

import pytest
from sage.all import ZZ, RiggedConfigurations, crystals, tensor
from sage.categories import loop_crystals
from sage.combinat.rigged_configurations.tensor_product_kr_tableaux import (
    TensorProductOfKirillovReshetikhinTableaux,
)
from sage.libs.symmetrica.all import hall_littlewood
from support import EVERY, KR, failing_examples, for_types, sage_type

import sage_kmn as kmn

PAIRS = [
    (("D", 4, 1), (2, 1), (1, 1)),
    (("D", 4, 1), (4, 1), (3, 2)),
    (("B", 3, 1), (3, 1), (1, 2)),
    (("B", 2, 1), (2, 2), (2, 3)),
    (("C", 2, 1), (2, 2), (1, 1)),
    (("A", 4, 2), (2, 1), (1, 2)),
    (("A", 5, 2), (3, 1), (1, 1)),
    (("D", 3, 2), (2, 2), (1, 1)),
    ("A4^2*", (2, 1), (1, 2)),
    (("E", 6, 1), (1, 1), (6, 1)),
]
for_pairs = pytest.mark.parametrize(("ct", "first", "second"), PAIRS, ids=str)


@for_pairs
def test_every_pair_in_both_orders(ct, first, second):
    K, K2 = (KR(sage_type(ct), *shape) for shape in (first, second))
    for A, B in ((K, K2), (K2, K)):
        R, H = kmn.R_matrix(A, B), kmn.local_energy_function(A, B)
        assert "closed form" in str(R) and "closed form" in str(H)
        sages_r, sages_h = A.R_matrix(B), A.local_energy_function(B)
        for x in R.domain():
            assert H(x) == sages_h(x)
            # Sage searches anew for each value of R, and the operators carry it to the rest.
            if x.is_highest_weight(A.index_set()[1:]):
                assert R(x) == sages_r(x)
            assert all(R(x.f(i)) == R(x).f(i) for i in A.index_set()[:2])


# Sage cannot pass between its two models in type E.
@pytest.mark.parametrize(("ct", "first", "second"), PAIRS[:-1], ids=str)
def test_filled_tableaux_agree_with_the_default_model(ct, first, second):
    random, shapes = Random(0), [first, second, second]
    T = TensorProductOfKirillovReshetikhinTableaux(sage_type(ct), shapes)
    default = [KR(sage_type(ct), *shape) for shape in shapes]
    for _ in range(4):
        plain = [random.choice(K.list()) for K in default]
        filled = [b.to_kirillov_reshetikhin_tableau() for b in plain]
        x = tensor(default)(*plain)
        assert (
            kmn.energy_function(T(*filled))
            == kmn.energy_function(x)
            == x.energy_function("definition")
        )
        image = kmn.R_matrix(*default[:2])(*plain[:2])
        expected = [b.to_kirillov_reshetikhin_tableau() for b in image]
        assert list(kmn.R_matrix(*T.crystals[:2])(*filled[:2])) == expected


@for_types(EVERY)
def test_both_of_sages_algorithms_for_the_energy(ct):
    K = KR(sage_type(ct), 1, kmn.PerfectCrystal(ct, 1).s())
    for x in tensor([K, K]).classically_highest_weight_vectors():
        # In the dual type Sage's grading never ends.
        for algorithm in ("definition", "grading")[: 1 + ("*" not in ct)]:
            assert kmn.energy_function(x, algorithm) == x.energy_function(algorithm)


def test_a_product_of_ours_and_sages():
    B, K = kmn.CoordinateCrystal("A2~", 2), KR(["A", 2, 1], 2, 1)
    assert tensor([B, K]).maximal_vector().energy_function() == 0
    B, K = kmn.CoordinateCrystal("C2~", 2), KR(["C", 2, 1], 2, 1)
    psi, T = B.isomorphism(), tensor([B.kirillov_reshetikhin_crystal(), K])
    for x in tensor([B, K]):
        assert x.energy_function() == T(psi(x[0]), x[1]).energy_function()


def test_other_models_are_searched():
    L = KR(["A", 2, 1], 1, 2, model="LSPaths")
    assert [kmn.energy_function(b) for b in L] == [b.energy_function() for b in L]
    assert kmn.one_dimensional_configuration_sum([L]) == L.one_dimensional_configuration_sum()
    L2 = KR(["A", 2, 1], 2, 1, model="LSPaths")
    R = kmn.R_matrix(L, L2)
    assert "search" in str(R)
    assert all(R(x.f(0)) == R(x).f(0) and R(x).weight() == x.weight() for x in R.domain())
    paths = crystals.ProjectedLevelZeroLSPaths(L.weight + L2.weight)
    assert kmn.one_dimensional_configuration_sum(paths) == paths.one_dimensional_configuration_sum()


@for_pairs
def test_sums_by_both_algorithms_and_by_listing(ct, first, second):
    factors = [KR(sage_type(ct), *shape) for shape in (first, second)]
    T, listed = tensor(factors), defaultdict(int)
    nodes = T.index_set()[1:]
    for x in T.classically_highest_weight_vectors():
        listed[tuple(map(x.phi, nodes))] += ZZ["q"].gen() ** x.energy_function("definition")
    for algorithm in ("transfer", "fermionic"):
        sums = kmn.one_dimensional_sums(factors, algorithm)
        assert {tuple(weight[i] for i in nodes): X for weight, X in sums.items()} == listed
    factors += [factors[1]] * 2
    assert kmn.one_dimensional_sums(factors, "transfer") == kmn.one_dimensional_sums(
        factors, "fermionic"
    )


@pytest.mark.parametrize(
    ("ct", "shapes"),
    [(ct, [(1, 3), (1, 2), (1, 1), (1, 2), (1, 1)]) for ct in EVERY]
    + [(("A", 4, 1), [(2, 2), (3, 1), (1, 3), (2, 2), (2, 2)])],
    ids=str,
)
def test_the_two_algorithms_on_mixed_widths(ct, shapes):
    factors = [kmn.CoordinateCrystal(ct, s, r=r) for r, s in shapes]
    assert kmn.one_dimensional_sums(factors, "transfer") == kmn.one_dimensional_sums(
        factors, "fermionic"
    )


def test_mixed_widths_against_sages_other_ways():
    shapes = [(1, 3), (2, 1), (1, 2)]
    sages = RiggedConfigurations(["D", 4, 1], shapes).fermionic_formula(only_highest_weight=True)
    ours = kmn.one_dimensional_sums([KR(["D", 4, 1], *shape) for shape in shapes])
    assert sorted(ours.values()) == sorted(sages.coefficients())
    widths = [4, 3, 2, 1, 1]
    ours = kmn.one_dimensional_sums([kmn.CoordinateCrystal("A4~", s) for s in widths])
    expansion = hall_littlewood(widths)
    top = sum(i * s for i, s in enumerate(widths))
    assert len(ours) == len(expansion)
    for shape, K in expansion:
        rows = [*shape, 0, 0, 0, 0, 0]
        (X,) = (
            X for w, X in ours.items() if all(w[i] == rows[i - 1] - rows[i] for i in range(1, 5))
        )
        assert X.reverse(top).list() == K.list()


def test_tableaux_without_a_default_model_obey_the_definition():
    K, K2 = (KR(["D", 4, 3], r, 1, model="KR") for r in (2, 1))
    assert kmn.cross_check(K, K2, samples=15, oracle="recursion").ok


@pytest.mark.long
def test_sages_own_examples_with_our_calls(tmp_path):
    call = r"(\w+)\.(R_matrix|local_energy_function|energy_function|one_dimensional_conf\w+)\("
    failed, output = failing_examples(
        loop_crystals,
        "import sage_kmn, warnings; warnings.filterwarnings('ignore', 'Sage means model')",
        tmp_path,
        lambda text: re.sub(call, r"sage_kmn.\2(\1, ", text),
    )
    # Our map adds its way to Sage's printed form.
    assert set(failed) == {"H = sage_kmn.local_energy_function(K, Kp); H"}, output
