"""Characters and products from the Cartan matrix alone."""

from collections import Counter
from functools import partial

import pytest
from sage.all import (
    QQ,
    CartanType,
    RootSystem,
    WeylCharacterRing,
    crystals,
)
from sage.all import IntegrableRepresentation as SageRepresentation
from sage.combinat.root_system import integrable_representations
from support import EVERY, down_to_grade, failing_examples, for_types, sage_type, weights_of_level

import sage_kmn as kmn
from sage_kmn import AffineCharacter, RogersRamanujanIdentity
from sage_kmn.adapters.cartan import read_type
from sage_kmn.dropins import IntegrableRepresentation

Sages = integrable_representations.IntegrableRepresentation

EXCEPTIONAL = [CartanType(t) for t in ("E6~", "F4~", "G2~", ["E", 6, 2], ["D", 4, 3])]
ODD = [
    CartanType("G2~").dual(),
    CartanType("F4~").dual(),
    CartanType("B1~"),
    CartanType("C1~"),
    CartanType("C2~").relabel({0: 2, 1: 0, 2: 1}),
    CartanType("B3~").relabel({0: "a", 1: "d", 2: "b", 3: "c"}),
]
TYPES = [*map(sage_type, EVERY), *EXCEPTIONAL, *ODD]


def for_sage_types(types):
    return pytest.mark.parametrize("ct", types, ids=str)


def fundamental(ct):
    return RootSystem(ct).weight_space(extended=True).fundamental_weights()


def small_weight(ct):
    """Lambda_0, and in a small type another fundamental weight too."""
    La = fundamental(ct)
    return La[ct.special_node()] + (ct.rank() < 4) * La[ct.index_set()[-1]]


@for_sage_types([*TYPES, CartanType("E7~"), CartanType("E8~"), CartanType(["A", 11, 2])])
def test_the_diagram_is_sages_and_its_name_is_read_back(ct):
    affine_type = read_type(ct)
    assert read_type(str(affine_type)) == read_type(str(ct)) == affine_type
    nodes, roots = affine_type.nodes, affine_type.diagram.simple_roots
    assert list(nodes) == list(ct.index_set())
    assert [
        roots[j][i] for i in nodes.values() for j in nodes.values()
    ] == ct.cartan_matrix().list()


@for_sage_types(TYPES)
def test_multiplicities_and_the_product_against_ls_paths(ct):
    top = small_weight(ct)
    layer, V = {crystals.LSPaths(top).module_generators[0]: top}, AffineCharacter(top)
    roots, counts = top.parent().simple_roots(), []
    for _ in range(8):
        counts.append(len(layer))
        assert all(V.mult(mu) == count for mu, count in Counter(layer.values()).items())
        layer = {
            c: mu - roots[i] for b, mu in layer.items() for i in ct.index_set() if (c := b.f(i))
        }
    assert RogersRamanujanIdentity(top).product_side().series(8).list() == counts


@for_types(EVERY)
def test_paths_and_freudenthal_agree(ct):
    for weight in weights_of_level(ct, 2)[:: 1 + len(sage_type(ct).index_set()) // 2]:
        V = AffineCharacter(ct, weight)
        for method, *arguments in (
            (V.strings, 5, True),
            (V.branch, 5),
            (partial(V.branch, i=1), 3),
            (V.series, 3),
            (V.tensor_multiplicities, "L0 + L1", 4),
        ):
            ways = [method(*arguments, algorithm=name) for name in ("paths", "freudenthal")]
            assert ways[0] == ways[1]


@for_sage_types([*EXCEPTIONAL[1:], CartanType("B3~"), CartanType(["A", 5, 2])])
def test_the_drop_in_is_sages(ct):
    La = RootSystem(ct).weight_lattice(extended=True).fundamental_weights()
    top = La[0] + La[1] * (ct.rank() < 5)
    ours, sages = IntegrableRepresentation(top), Sages(top)
    assert str(ours) == str(sages) and isinstance(ours, Sages)
    assert ours.coxeter_number() == sages.coxeter_number() and not hasattr(ours, "nothing")
    assert ours.strings(3) == sages.strings(3)
    assert set(ours.dominant_maximal_weights()) == set(sages.dominant_maximal_weights())
    for mu in sages.dominant_maximal_weights():
        assert ours.modular_characteristic(mu) == sages.modular_characteristic(mu)
    if ct.is_untwisted_affine():
        assert ours.branch(depth=2) == sages.branch(depth=2)


def test_branching_at_another_node():
    La = RootSystem("C3~").weight_lattice(extended=True).fundamental_weights()
    ring = WeylCharacterRing("A1xC2", style="coroots")
    expected = Sages(La[0]).branch(1, ring, depth=3)
    assert IntegrableRepresentation(La[0]).branch(1, ring, depth=3) == expected
    assert AffineCharacter(La[0]).branch(3, i=1) == expected


@for_sage_types([EXCEPTIONAL[2], ODD[0], ODD[4]])
def test_tensor_products_without_paths(ct):
    top, node = small_weight(ct), ct.special_node()
    other, roots = fundamental(ct)[node], top.parent().simple_roots()
    expected = Counter()
    layer = {crystals.LSPaths(other).module_generators[0]: (other, 0)}
    while layer:
        for b, (mu, grade) in layer.items():
            if all(b.epsilon(i) <= top[i] for i in ct.index_set()):
                expected[tuple((top + mu)[i] for i in ct.index_set()), grade] += 1
        steps = (
            (b.f(i), mu - roots[i], d + (i == node))
            for b, (mu, d) in layer.items()
            for i in ct.index_set()
        )
        layer = {c: (mu, d) for c, mu, d in steps if c is not None and d < 3}
    found = AffineCharacter(top).tensor_multiplicities(other, 3)
    assert expected == {
        (tuple(nu[i] for i in ct.index_set()), d): c
        for nu, X in found.items()
        for d, c in X.dict().items()
    }


def test_published_values():
    assert AffineCharacter("G2~", "L0 + L1").string("L0 + L1", 6) == [1, 7, 32, 117, 370, 1055]
    assert AffineCharacter("E6^2", "L0").string("L0", 8) == [1, 2, 7, 14, 35, 66, 140, 252]
    assert AffineCharacter("A1~", "L0").modular_characteristic() == QQ(-1) / 24
    V = AffineCharacter("A1~", "2*L0")
    assert [16 * V.modular_characteristic(mu) for mu in V.strings(1)] == [-1, 7]
    # The cube root of the modular invariant j.
    assert [part.degree() for part in AffineCharacter("E8~", "L0").branch(3)] == [
        1,
        248,
        4124,
        34752,
    ]


@pytest.mark.parametrize(
    ("ct", "weight", "modulus", "residues"),
    [
        ("A1~", [2, 1], 5, [1, 4]),  # Rogers and Ramanujan
        ("A1~", [3, 0], 5, [2, 3]),
        ("A2^2", [3, 0], 12, [2, 3, 9, 10]),  # Capparelli
        ("D4^3", [1, 1, 0], 9, [1, 3, 6, 8]),  # Kanade and Russell
        ("D4^3", [3, 0, 0], 9, [2, 3, 6, 7]),
        ("E8~", "L0", 1, []),
    ],
)
def test_published_reduced_products(ct, weight, modulus, residues):
    identity = RogersRamanujanIdentity(ct, weight)
    product = identity.product_side(reduced=True)
    assert (product.modulus(), product.exponents()) == (modulus, dict.fromkeys(residues, -1))
    assert not residues or identity.sum_side(30, reduced=True) == product.series(30)


def test_level_zero_is_the_trivial_module():
    V = AffineCharacter("F4~", "0")
    zero = V.highest_weight()
    assert V.strings(3) == {zero: [1, 0, 0]} and V.series(3) == 1
    assert [part.degree() for part in V.branch(2)] == [1, 0, 0]
    assert (V.mult(zero), V.mult("-delta"), V.level()) == (1, 0, 0)
    assert list(V.tensor_multiplicities("L1", 2).values()) == [1]


def test_branching_counts_the_crystal_in_a_twisted_type():
    ct = CartanType(["D", 4, 3])
    grades = Counter(
        -b.weight()["delta"] for b in down_to_grade(crystals.LSPaths(fundamental(ct)[0]), 3)
    )
    assert [part.degree() for part in AffineCharacter(ct, "L0").branch(3)] == [
        grades[d] for d in range(4)
    ]


def test_sages_own_examples(tmp_path):
    prelude = "from sage_kmn.dropins import IntegrableRepresentation"
    failed, output = failing_examples(integrable_representations, prelude, tmp_path)
    # Lambda_2 has level 2 here, and Sage finds it in a module of level 1.
    assert [line.replace(" ", "") for line in failed] == ["V.mult(Lambda[2]-2*delta)"], output


@for_sage_types([CartanType(["A", 4, 2]), CartanType(["A", 4, 2]).dual(), *EXCEPTIONAL[2:]])
def test_a_string_function_depends_on_its_weight_only_up_to_the_null_root(ct):
    top = 2 * small_weight(ct)
    V, lower = AffineCharacter(top), top - top.parent().null_root()
    assert V.modular_characteristic(lower) == V.modular_characteristic(top) + 1


def test_where_sages_representation_is_no_oracle():
    L = RootSystem(CartanType("A2~").relabel({0: 2, 1: 0, 2: 1})).weight_lattice(extended=True)
    top, alpha = 2 * L.fundamental_weight(2), L.simple_root(2)
    ours, sages = IntegrableRepresentation(top), SageRepresentation(top)
    assert sages.to_weight(ours.from_weight(top - alpha)) == top - alpha
    assert sages.to_weight(sages.from_weight(top - alpha)) != top - alpha
    assert ours.dominant_maximal_weights() == (top, top - alpha)
    assert top not in sages.dominant_maximal_weights()
    plain = kmn.AffineCharacter("A2~", "2*L0").modular_characteristic("2*L0 - alpha0")
    assert ours.modular_characteristic(top - alpha) == plain
    bare = 2 * RootSystem("A1~").weight_lattice().fundamental_weight(0)
    assert IntegrableRepresentation(bare).m((2, 2)) == 3  # Kac and Peterson's 1, 1, 3
    assert SageRepresentation(bare).m((2, 2)) != 3
