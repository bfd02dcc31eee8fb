from collections import Counter
from math import lcm
from random import Random

import pytest
from sage.all import ZZ, CartanType, crystals, latex, prod
from support import (
    FURTHER,
    LEAST,
    NEXT,
    PAPER,
    SMALL,
    as_tuple,
    classical_rank,
    down_to_grade,
    for_paper,
    for_types,
    sage_weight,
    weights_of_level,
)

import sage_kmn as kmn
from sage_kmn import RogersRamanujanIdentity, identities
from sage_kmn.products.product import InfiniteProduct

t = ZZ[["t"]].gen()


def expanded(exponents, prec):
    return prod((1 - t**j).add_bigoh(prec) ** a for j, a in exponents.items() if j < prec)


def printed_exponents(product, below):
    exponents = Counter()
    for symbol in product:
        for residue in symbol["residues"]:
            for j in range(residue, below, symbol["modulus"]):
                exponents[j] += symbol["power"]
    return exponents


def test_the_data_holds_all_of_the_papers_examples():
    groups = [group for table in PAPER for group in table["identities"]]
    assert (len(groups), sum(len(group["weights"]) for group in groups)) == (22, 38)


@for_paper
def test_level_two_identities_of_the_paper(table):
    ours = identities(table["cartan_type"], 2)
    assert {frozenset(as_tuple(w)[:-1] for w in ws) for ws in ours.groups().values()} == {
        frozenset(map(tuple, group["weights"])) for group in table["identities"]
    }
    for group in table["identities"]:
        exponents = printed_exponents(group["product"], 200)
        expected = expanded(exponents, 80)
        period = next(
            m for m in range(1, 99) if all(exponents[j] == exponents[j + m] for j in range(1, 99))
        )
        for weight in group["weights"]:
            identity = RogersRamanujanIdentity(table["cartan_type"], weight)
            product = identity.product_side()
            assert identity.sum_side(80).list() == product.series(80).list() == expected.list()
            assert product.modulus() == period
            assert product.exponents() == {j: a for j, a in exponents.items() if a and j <= period}


@pytest.mark.parametrize(
    ("ct", "level"),
    [(ct, level) for ct in SMALL for level in (1, 3, 4)] + [(ct, 2) for ct in NEXT],
    ids=str,
)
def test_the_sides_agree_for_every_weight(ct, level):
    table = identities(ct, level)
    assert sorted(as_tuple(i.highest_weight())[:-1] for i in table) == weights_of_level(ct, level)
    for identity in table:
        assert identity.sum_side(30).list() == identity.product_side().series(30).list()


def kacs_exponents(ct, weight, prec):
    """Kac's Proposition 10.10, with the real coroots from the Cartan matrix."""
    cartan_type = CartanType(list(ct))
    cartan, nodes = cartan_type.cartan_matrix(), cartan_type.index_set()
    n = len(nodes) - 1
    coroots = [tuple(int(i == j) for j in nodes) for i in nodes]
    multiplicity = dict.fromkeys(coroots, 1)
    for coroot in coroots:
        for i in nodes:
            step = -sum(coroot[j] * cartan[j, i] for j in nodes)
            image = tuple(c + step * (j == i) for j, c in enumerate(coroot))
            if step > 0 and sum(image) < prec and image not in multiplicity:
                multiplicity[image] = 1
                coroots.append(image)
    odd = {("B", 1): n - 1, ("C", 1): 1}.get((ct[0], ct[2]), n)  # Kac's Corollary 8.3
    for j in range(1, prec):
        multiplicity[tuple(j * c for c in cartan_type.dual().a())] = odd if j % 2 else n
    exponents = Counter()
    for coroot, count in multiplicity.items():
        exponents[sum(c * (m + 1) for c, m in zip(coroot, weight))] += count
        exponents[sum(coroot)] -= count
    return exponents


@for_types([*LEAST, *NEXT, ("D", 7, 1), ("B", 6, 1), ("A", 10, 2)])
def test_products_against_kacs_formula(ct):
    random = Random(0)
    for _ in range(3):
        weight = [random.randint(i == 0, 3) for i in range(classical_rank(ct) + 1)]
        product = RogersRamanujanIdentity(ct, weight).product_side()
        assert product.series(120).list() == expanded(kacs_exponents(ct, weight, 120), 120).list()


@for_types(SMALL)
def test_sum_against_ls_paths(ct):
    weight = weights_of_level(ct, 3)[1]
    expected = crystals.LSPaths(sage_weight(ct, weight, space=True)).q_dimension(prec=9)
    assert RogersRamanujanIdentity(ct, weight).sum_side(9).list() == expected.list()


def test_a_thousand_terms():
    identity = RogersRamanujanIdentity("D4~", [1, 1, 0, 0, 0])
    series = identity.sum_side(1000)
    assert series.list() == identity.product_side().series(1000).list()
    assert series[999] > 2**100


@for_types(SMALL)
def test_a_huge_level(ct):
    weight = [10**30, 1] + [0] * (classical_rank(ct) - 1)
    identity = RogersRamanujanIdentity(ct, weight)
    assert identity.sum_side(12).list() == expanded(kacs_exponents(ct, weight, 12), 12).list()
    product = identity.product_side()
    assert identity.verify(12).ok and product.modulus() > 10**30
    assert product != RogersRamanujanIdentity(ct, [10**30 + 1, *weight[1:]]).product_side()
    assert len(str(product)) < 5000


def test_equal_products_compare_and_hash_equal():
    euler = InfiniteProduct([(2, 2, 1), (1, 1, -1)])
    odd = InfiniteProduct([(1, 6, -1), (3, 6, -1), (5, 6, -1)])
    assert euler == odd and hash(euler) == hash(odd)
    assert str(euler) == str(odd) == "1 / (t; t^2)_inf"
    assert euler != InfiniteProduct([(1, 6, -1), (3, 6, -1)])
    assert (str(euler / odd), (euler / odd).modulus()) == ("1", 1)
    assert (euler * odd).exponents() == {1: -2}


@for_types(SMALL)
def test_the_printed_symbols_are_the_product(ct):
    for identity in identities(ct, 4):
        product = identity.product_side()
        symbols = [symbol._asdict() for symbol in product._symbols]
        below = lcm(*(symbol["modulus"] for symbol in symbols)) + 1
        printed = printed_exponents(symbols, below)
        assert {j: a for j, a in printed.items() if a} == product.exponents()
        assert str(latex(identity)).endswith(str(latex(product)))


@for_types(SMALL)
def test_a_planted_error_is_named(ct):
    identity = RogersRamanujanIdentity(ct, weights_of_level(ct, 2)[0])
    P = identity.path_crystal()
    E = P.perfect_crystal().degree_matrix()
    assert str(identity.verify(15, degree_matrix=E)) == "The two sides agree below t^15"
    first = next(p for p in map(P.highest_weight_vector().f, P.index_set()) if p is not None)
    E[tuple(b.rank() for b in first.factors(2))] += 1
    result = identity.verify(15, degree_matrix=E)
    assert not result and result.first_difference == 1
    assert result.coefficients[0] == result.coefficients[1] - 1


@for_types(SMALL)
@pytest.mark.parametrize("relaxed", [False, True])
def test_partitions_meet_their_conditions_and_are_all_there(ct, relaxed):
    for weight in weights_of_level(ct, 2)[:2]:
        identity = RogersRamanujanIdentity(ct, weight)
        P = identity.path_crystal()
        B, ground = P.perfect_crystal(), P.ground_state()
        counts = identity.product_side(relaxed).series(8)
        if not relaxed:
            assert counts.list() == identity.sum_side(8).list()
        for size in range(8):
            found = identity.partitions(size, relaxed)
            assert len({tuple(pi) for pi in found}) == len(found) == counts[size]
            for pi in found:
                assert sum(pi.parts()) == pi.size() == size and all(pi.parts())
                terms = [*pi, (0, ground[len(pi) % len(ground)])]
                for (part, colour), (next_part, next_colour) in zip(terms, terms[1:]):
                    slack = part - next_part - B.degree(colour, next_colour)
                    assert slack >= 0 if relaxed else slack == 0
                assert pi.to_path() == P(pi.colours())
                assert identity.partition(pi.to_path(), pi.excess()) == pi


def test_empty_precisions():
    identity = RogersRamanujanIdentity("A1~", [1, 0])
    for prec in (0, 1, 2):
        for series in (identity.sum_side(prec), identity.product_side().series(prec)):
            assert (series.list(), series.prec()) == ([1] * prec, prec)


@for_types(FURTHER)
def test_paths_and_identities(ct):
    for weight in weights_of_level(ct, 2):
        identity = kmn.RogersRamanujanIdentity(ct, weight)
        assert identity.verify(25)
        assert len(identity.partitions(6)) == identity.product_side().series(7)[6]
        V, paths = kmn.AffineCharacter(ct, weight), down_to_grade(identity.path_crystal(), 1)
        weights = [p.weight() for p in paths]
        assert all(V.mult(mu) == weights.count(mu) for mu in set(weights))
    assert len(kmn.identities(ct, 3)) == len(weights_of_level(ct, 3))
