from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    QQ,
    RootSystem,
    TestSuite,
    crystals,
)
from support import (
    KR,
    SMALL,
    as_tuple,
    classical_rank,
    for_families,
    for_paper,
    for_types,
    sage_row,
    sage_weight,
    types_of,
    weights_of_level,
)

import sage_kmn as kmn
from sage_kmn import PathCrystal


def some_weights(ct):
    return [w for level in (1, 2, 3) for w in weights_of_level(ct, level)[:: 2 * level - 1][:3]]


def in_step(first, second, depth):
    """Yield corresponding elements of two highest weight crystals, checking that arrows match."""
    layer = {first.module_generators[0]: second.module_generators[0]}
    for degree in range(depth + 1):
        following = {}
        for a, b in layer.items():
            yield degree, a, b
            for i in first.index_set():
                assert (a.epsilon(i), a.phi(i)) == (b.epsilon(i), b.phi(i))
                assert (a.f(i) is None, a.e(i) is None) == (b.phi(i) == 0, b.epsilon(i) == 0)
                if (lower := a.f(i)) is not None:
                    assert lower.e(i) == a
                    assert following.setdefault(lower, b.f(i)) == b.f(i)
        assert len(set(following.values())) == len(following)
        layer = following


@for_types(SMALL)
def test_against_ls_paths(ct):
    for weight in some_weights(ct):
        P, degrees = PathCrystal(ct, weight), Counter()
        for degree, path, ls in in_step(P, crystals.LSPaths(sage_weight(ct, weight, True)), 5):
            assert path.weight() == ls.weight()
            assert path.principal_degree() == degree
            degrees[degree] += 1
        assert P.q_dimension(prec=6).list() == [degrees[d] for d in range(6)]


@for_types(SMALL)
def test_against_the_kyoto_path_model(ct):
    # Without the extended weights, in which Sage's model errs in type A_2n^(2).
    lattice = RootSystem(list(ct)).weight_lattice()
    for weight in weights_of_level(ct, 2)[::2]:
        P = PathCrystal(ct, weight)
        B = P.perfect_crystal()
        top = lattice.sum(m * lattice.fundamental_weight(i) for i, m in enumerate(weight))
        for _, path, kyoto in in_step(P, crystals.KyotoPathModel(sage_row(ct, B.s()), top), 3):
            assert path.factors(len(kyoto)) == tuple(map(B, kyoto))
            assert P(list(kyoto)) == path


@for_paper
def test_ground_states_of_the_paper(table):
    for entry in table["ground_states"]:
        ground = PathCrystal(table["cartan_type"], entry["weight"]).ground_state()
        assert [list(b.coordinates()) for b in ground] == [
            table["elements"][index] for index in entry["period"]
        ]


@for_families
@given(data=st.data())
def test_operators_move_the_weight_by_simple_roots_at_any_level(family, data):
    ct = data.draw(types_of(family, 8))
    nodes = range(classical_rank(ct) + 1)
    weight = [data.draw(st.sampled_from([0, 0, 1, 2, 10**6])) + (i == 1) for i in nodes]
    P = PathCrystal(ct, weight)
    path, expected = P.highest_weight_vector(), sage_weight(ct, weight)
    for degree in range(1, 20):
        i = data.draw(st.sampled_from([i for i in nodes if path.phi(i)]))
        assert path.f(i).e(i) == path
        path, expected = path.f(i), expected - expected.parent().simple_root(i)
        assert (path.weight(), path.principal_degree()) == (expected, degree)
        assert all(path.phi(j) - path.epsilon(j) == expected[j] for j in nodes)


def test_the_four_lattices_give_one_crystal():
    system = RootSystem(["C", 2, 1])
    for realization in (system.weight_lattice, system.weight_space):
        for extended in (False, True):
            La = realization(extended=extended).fundamental_weights()
            assert PathCrystal(La[0] + 2 * La[2]) is PathCrystal("C2~", [1, 0, 2])


@pytest.mark.parametrize("shift", [3, -1, QQ(1) / 2])
def test_a_delta_part_is_honoured(shift):
    top = sage_weight(("A", 2, 2), [1, 1], space=True)
    top += shift * top.parent().monomial("delta")
    path = PathCrystal(top).highest_weight_vector().f(0)
    assert as_tuple(path.weight()) == as_tuple(top - top.parent().simple_root(0))


@for_types(SMALL)
def test_sages_generic_methods(ct):
    weight = weights_of_level(ct, 2)[1]
    P, L = PathCrystal(ct, weight), crystals.LSPaths(sage_weight(ct, weight, True))
    TestSuite(P).run(max_runs=30, raise_on_failure=True)
    ours, theirs = (C.digraph(subset=C.subcrystal(max_depth=3)) for C in (P, L))
    assert ours.is_isomorphic(theirs, edge_labels=True)
    assert P.digraph(depth=3).is_isomorphic(theirs, edge_labels=True)
    assert P.q_dimension(prec=5) == L.q_dimension(prec=5)
    t = QQ["t"].gen()
    assert P.q_dimension(t, prec=5) == L.q_dimension(t, prec=5)


def test_the_paths_of_a_crystal():
    weight = RootSystem("C2~").weight_lattice().fundamental_weight(1)
    K = KR(["C", 2, 1], 1, 2)
    assert kmn.PathCrystal(K, weight) is kmn.PathCrystal([K], weight) is kmn.PathCrystal(weight)
    with pytest.raises(ValueError, match="level 2"):
        kmn.PathCrystal(K, 2 * weight)


def test_a_sum_with_many_states_and_coefficients_beyond_a_word():
    identity = kmn.RogersRamanujanIdentity("D4~", [0, 1, 1, 1, 0])
    series = identity.sum_side(130)
    assert series == identity.product_side().series(130) and series[129] > 2**32


def test_a_path_crystal_is_not_taken_for_the_crystal_of_its_factors():
    P = PathCrystal("A1~", [2, 0])
    with pytest.raises(ValueError, match="another crystal"):
        P.perfect_crystal()(P.module_generators[0].f(0))
    with pytest.raises(TypeError, match="is not a B"):
        kmn.CoordinateCrystal(P)
    with pytest.raises(ValueError, match="finite"):
        kmn.local_energy_function(P, P)
