from collections import defaultdict
from itertools import product
from math import prod
from random import Random

import pytest
from sage.all import (
    QQ,
    ZZ,
    CartanType,
    FusionRing,
    RiggedConfigurations,
    RootSystem,
    WeylCharacterRing,
    crystals,
    dumps,
    loads,
    q_binomial,
    tensor,
)
from support import EVERY, KR, for_types, long, sage_type, sage_weight, weights_of_level

from sage_kmn import CoordinateCrystal, one_dimensional_sums, restricted_sums

q = ZZ["q"].gen()


def plain(sums):
    return {tuple(nu[i] for i in nu.parent().index_set()): X for nu, X in sums.items()}


def with_boundary(b, c):
    """Carry each factor to the right end by Sage's R, and add up Sage's local energies."""
    total = 0
    for j, moving in enumerate(b):
        for other in [*b[j + 1 :], c]:
            K, L = moving.parent(), other.parent()
            H = K.local_energy_function(L)
            pair = H.domain()(moving, other)
            total += H(pair)
            moving = other if K is L else K.R_matrix(L)(pair)[1]
    return total


def searched(factors, weight, boundary=None):
    nodes, paths = factors[0].index_set(), [([], weight)]
    for K in reversed(factors):
        arrows = [(b, [b.epsilon(i) for i in nodes], [b.phi(i) for i in nodes]) for b in K]
        paths = [
            ([b, *path], tuple(c - e + p for c, e, p in zip(w, epsilon, phi)))
            for path, w in paths
            for b, epsilon, phi in arrows
            if all(e <= c for e, c in zip(epsilon, w))
        ]
    sums, T = defaultdict(int), tensor(factors)
    for path, end in paths:
        if boundary is None:
            sums[end] += q ** T(*path).energy_function("definition")
        else:
            sums[end] += q ** with_boundary(path, boundary)
    return sums


def check(ct, shapes, levels, boundary_shape=None):
    factors, random = [KR(sage_type(ct), r, s) for r, s in shapes], Random(0)
    least, found = max(K.level() if K.is_perfect() else -(-K.s() // 2) for K in factors), 0
    for level in levels:
        weights = weights_of_level(ct, level)
        for weight in weights[-1:] + random.sample(weights, min(3, len(weights))):
            expected = searched(factors, weight)
            found += bool(expected)
            for algorithm in (None, "transfer"):
                assert plain(restricted_sums(factors, weight, algorithm=algorithm)) == expected
            if weight[0] >= least - 1 or level < least:
                assert plain(restricted_sums(factors, weight, algorithm="alternating")) == expected
            else:
                with pytest.raises(ValueError, match="'transfer'"):
                    restricted_sums(factors, weight, algorithm="alternating")
            if boundary_shape:
                c = random.choice(KR(sage_type(ct), *boundary_shape).list())
                assert plain(restricted_sums(factors, weight, c)) == searched(factors, weight, c)
    assert found


@pytest.mark.parametrize("ct", [ct for ct in EVERY if ct not in ("A2^2*", "A4^2*")], ids=str)
def test_rows_against_a_search_of_sages_crystals(ct):
    check(ct, [(1, 1), (1, 2), (1, 1), (1, 1)], [1, 2, 3], (1, 1))


@for_types(["A2^2*", "A4^2*"])
def test_the_dual_whose_first_weight_has_level_two(ct):
    factors = [KR(sage_type(ct), 1, s) for s in (1, 2, 1)]
    for weight in (w for level in (1, 2, 3, 4) for w in weights_of_level(ct, level)):
        expected = searched(factors, weight)
        for algorithm in (None, "transfer", *["alternating"] * bool(weight[0])):
            assert plain(restricted_sums(factors, weight, algorithm=algorithm)) == expected


@pytest.mark.parametrize(
    ("ct", "shapes", "boundary"),
    [
        (("A", 3, 1), [(2, 1), (1, 2), (2, 1), (3, 1)], (2, 2)),
        (("A", 1, 1), [(1, 3), (1, 3), (1, 1)], (1, 2)),
        (("C", 2, 1), [(2, 1), (1, 3), (2, 1)], (2, 1)),
        (("B", 3, 1), [(3, 1), (3, 1), (1, 1), (3, 1)], (3, 2)),
        (("A", 4, 2), [(2, 1), (2, 1), (1, 1)], (1, 1)),
        long(("D", 3, 2), [(2, 2), (1, 1), (2, 2)], (2, 1)),
        long(("D", 4, 1), [(2, 1), (4, 1), (2, 1)], (3, 1)),
        long(("E", 6, 1), [(1, 1), (6, 1), (1, 1)], (1, 1)),
    ],
    ids=str,
)
def test_rectangles_against_a_search(ct, shapes, boundary):
    check(ct, shapes, [1, 2, 3] if ct[0] != "E" else [1, 2], boundary)


def test_every_way_to_name_the_product():
    ct, shapes = ["A", 2, 1], [(1, 1), (1, 1), (2, 1), (2, 1)]
    expected = searched([KR(ct, *shape) for shape in shapes], (2, 0, 0))
    assert expected[2, 0, 0](1) == 2
    ours = [CoordinateCrystal(ct, s, r=r) for r, s in shapes]
    models = [[KR(ct, *shape, model=model) for shape in shapes] for model in ("KN", "KR", "RC")]
    for given in (ours, tensor(ours), RiggedConfigurations(ct, shapes), *models):
        for algorithm in ("transfer", "alternating"):
            assert plain(restricted_sums(given, "2*L0 - 3*delta", algorithm=algorithm)) == expected
    with pytest.raises(NotImplementedError, match="ProjectedLevelZeroLSPaths"):
        restricted_sums([KR(ct, *shape, model="LSPaths") for shape in shapes], [2, 0, 0])
    La = RootSystem(ct).weight_space().fundamental_weights()
    paths = restricted_sums(crystals.ProjectedLevelZeroLSPaths(2 * La[1] + 2 * La[2]), [2, 0, 0])
    assert {nu: X(1) for nu, X in plain(paths).items()} == {nu: X(1) for nu, X in expected.items()}


def test_the_transfer_in_every_model_of_type_e():
    expected = restricted_sums([KR(["E", 6, 1], 1, 1)] * 4, "L0 + L1", algorithm="alternating")
    rigged = RiggedConfigurations(["E", 6, 1], [[1, 1]] * 4)
    assert expected and restricted_sums(rigged, "L0 + L1", algorithm="transfer") == expected


def abf(length, a, b, c, r):
    """The polynomial of Andrews, Baxter and Forrester, in their variable."""

    def half(a):
        total, x = 0, QQ["x"].fraction_field().gen()
        for j in range(-length, length + 1):
            k = QQ(length + a - b) / 2 - r * j
            if 0 <= k <= length:
                power = r * (r - 1) * j * j - a * (r - 1) * j + QQ(b + c - 1) * (2 * r * j - a) / 4
                total += x ** ZZ(4 * power) * q_binomial(length, ZZ(k))(x**4)
        return total

    return QQ["x"].gen() ** (a * (a - 1) + b * c) * (half(a) - half(-a))


@pytest.mark.parametrize(("k", "length"), [(2, 7), (3, 8), (5, 11), (2, 40)])
def test_the_polynomials_of_andrews_baxter_and_forrester(k, length):
    B, x, count = CoordinateCrystal("A1~", 1), QQ["x"].gen(), 0  # x is the fourth root of q.
    for b, letter in product(range(1, k + 2), (1, 2)):
        if 0 < (c := b + 2 * letter - 3) < k + 2:
            sums = restricted_sums([B] * length, [k + 1 - b, b - 1], B(rows=[[letter]]))
            for (_, end), X in plain(sums).items():
                shift = length * (length + 1 + b - c) - (end + 1 - b)
                assert X(x**4) == x**shift * abf(length, end + 1, b, c, k + 2)(1 / x)
                count += 1
    assert count > k


@pytest.mark.parametrize(
    ("letter", "n", "level", "shapes"),
    [
        ("G", 2, 2, [(1, 1), (2, 2), (1, 3), (2, 1)]),
        ("G", 2, 3, [(1, 4), (1, 2), (2, 1)]),
        ("F", 4, 2, [(4, 1), (4, 2), (1, 1)]),
        ("B", 3, 3, [(3, 3), (2, 1), (1, 2)]),
        long("E", 8, 2, [(8, 1), (8, 1)]),
    ],
)
def test_fusion_rings(letter, n, level, shapes):
    ct, ring = CartanType([letter, n, 1]), FusionRing([letter, n], level)
    fields = {tuple(b.weight().scalar(h) for h in ring.simple_coroots()): b for b in ring.basis()}
    whole, classical = ring.one(), WeylCharacterRing([letter, n], style="coroots")
    for shape in shapes:  # Sage decomposes each factor, and the ring takes it to the level.
        tops = [b.weight() for b in RiggedConfigurations(ct, [shape]).module_generators]
        whole *= sum(
            ring._product_helper(
                classical(*(w[i] for i in range(1, n + 1))).weight_multiplicities(),
                ring.space().zero(),
            )
            for w in tops
        )
    for weight in weights_of_level((letter, n, 1), level):
        if weight[0] or letter == "B":
            sums = plain(restricted_sums(RiggedConfigurations(ct, shapes), weight))
            assert (
                sum(X(1) * fields[end[1:]] for end, X in sums.items()) == whole * fields[weight[1:]]
            )


def test_a_high_level_restricts_nothing():
    factors = [CoordinateCrystal("D5^2", s, r=r) for r, s in [(1, 2), (2, 1), (1, 2), (4, 1)]]
    free = one_dimensional_sums(factors)
    for algorithm in ("transfer", "alternating"):
        sums = restricted_sums(factors, [10**20, 0, 0, 0, 0], algorithm=algorithm)
        assert len(sums) == len(free) and all(sums[nu] == X for nu, X in free.items())
        deep = restricted_sums(factors, [10**20] * 5, algorithm=algorithm)
        assert sum(X(1) for X in deep.values()) == prod(B.cardinality() for B in factors)


def test_keys_however_they_are_spelt():
    B, system = CoordinateCrystal("C2~", 2), RootSystem(["C", 2, 1])
    sums = loads(dumps(restricted_sums([B] * 3, [2, 0, 0])))
    key = sage_weight(("C", 2, 1), (0, 2, 0))
    assert key in list(sums) and list(sums) == sorted(sums, key=lambda w: (-w[0], -w[1]))
    spaces = system.weight_lattice(), system.weight_space(extended=True), system.ambient_space()
    finite = RootSystem(["C", 2])
    spaces += finite.weight_lattice(), finite.ambient_space()
    for weight in (*(2 * L.fundamental_weight(1) for L in spaces), "2*L1", (0, 2, 0), [2, 0]):
        assert sums.copy()[weight] == dict(sums)[key] and weight in sums
    assert sums[0] == sums["2*L0"] and sums.get([1, 2, 0]) is None and "x" not in sums


def test_refusals():
    B, rigged = CoordinateCrystal("A1~", 2), RiggedConfigurations(["G", 2, 1], [[1, 6]])
    for arguments, cause in [
        (([B], [2, 0], B[0], "alternating"), "no boundary"),
        (([B], [0, 2], None, "alternating"), "at least 1"),
        (([B], [2, 0], None, "fermionic"), "'alternating'"),
        (([B], [-1, 3]), "not dominant"),
        (([B], [2, 0], 1), "must be an element"),
        (([B], [2, 0], B), "must be an element"),
        (([B], [2, 0], CoordinateCrystal("A2~", 1)[0]), "same Cartan type"),
        (([B] * 10**6, [9, 0]), "memory"),
        ((rigged, [0, 0, 1]), "'alternating'"),
    ]:
        with pytest.raises((TypeError, ValueError, NotImplementedError), match=cause):
            restricted_sums(*arguments)
    assert (
        restricted_sums([B], [1, 0], algorithm="alternating") == restricted_sums([B], [0, 0]) == {}
    )
