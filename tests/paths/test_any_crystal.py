"""Paths, specialisations and walls in crystals other than rows."""

from collections import Counter
from random import Random

import pytest
from sage.all import (
    ZZ,
    Partitions,
    PowerSeriesRing,
    RootSystem,
    ascii_art,
    crystals,
    dumps,
    latex,
    loads,
    prod,
    tensor,
)
from support import KR, SMALL, sage_type, sage_weight, weights_of_level

import sage_kmn as kmn
from sage_kmn import AffineCharacter, PathCrystal, PerfectCrystal, RogersRamanujanIdentity
from sage_kmn.formulas import tables

# A type, a node and a level.
PERFECT = [
    (("A", 3, 1), 2, 1),
    (("A", 3, 1), 2, 2),
    (("A", 2, 1), 2, 2),
    (("D", 4, 1), 2, 1),
    (("D", 4, 1), 4, 2),
    (("D", 5, 1), 4, 1),
    (("B", 3, 1), 2, 1),
    (("B", 3, 1), 3, 1),
    (("C", 2, 1), 2, 2),
    (("C", 3, 1), 2, 1),
    (("A", 5, 2), 3, 1),
    (("A", 4, 2), 2, 2),
    ("A4^2*", 2, 2),
    (("D", 3, 2), 2, 2),
    (("D", 4, 2), 2, 1),
    (("D", 4, 3), 1, 2),
    (("G", 2, 1), 2, 2),
    (("F", 4, 1), 1, 1),
    (("E", 6, 2), 1, 1),
    (("E", 6, 1), 6, 1),
    *((ct, 1, 2) for ct in SMALL),
]
for_perfect = pytest.mark.parametrize(("ct", "r", "level"), PERFECT, ids=str)
t = PowerSeriesRing(ZZ, "t").gen()


def layers(crystal, depth):
    """Yield each element down to a depth, with a word that leads to it."""
    layer = {crystal.module_generators[0]: ()}
    for _ in range(depth + 1):
        yield from layer.items()
        lowered = ((b.f(i), (*word, i)) for b, word in layer.items() for i in crystal.index_set())
        layer = {b: word for b, word in lowered if b is not None}


def some_specialisations(ct, random):
    n = sage_type(ct).rank()
    free = [random.randrange(1, 4) for _ in range(n)]
    return [(1,) + (0,) * (n - 1), tuple(free), (0, *free[1:])]


@for_perfect
def test_the_principal_sum_is_the_product(ct, r, level):
    B = PerfectCrystal(sage_type(ct), level, r=r)
    for weight in weights_of_level(ct, level):
        identity = RogersRamanujanIdentity(B, weight)
        assert identity.sum_side(10) == identity.product_side().series(10)
        assert identity.path_crystal().perfect_crystal() is B
    assert identity.difference_matrix(1) == (E := B.degree_matrix())
    assert min(E.list()) == 0
    assert [B.degree(B[1], b) for b in B] == list(E[1])


@for_perfect
def test_paths_are_sages_ls_paths_and_walls_record_their_operators(ct, r, level):
    weight = weights_of_level(ct, level)[0]
    P = PathCrystal(B := PerfectCrystal(sage_type(ct), level, r=r), weight)
    top, count = P.module_generators[0], 0
    for ls, word in layers(crystals.LSPaths(sage_weight(ct, weight, True)), 4):
        p, acted, count = top, [Counter() for _ in range(5)], count + 1
        for i in word:
            before, p = p.factors(5), p.f(i)
            (k,) = (k for k, b in enumerate(p.factors(5)) if b != before[k])
            acted[k][i] += 1
        assert p.weight() == ls.weight()
        wall = p.young_wall()
        assert list(map(Counter, wall.blocks())) == [column for column in acted if column]
        assert wall.heights() == tuple(map(len, wall.blocks()))
        heights, factors = (*wall.heights(), 0), p.factors(6)
        for k, column in enumerate(wall.blocks()):
            assert heights[k] - heights[k + 1] == B.degree(factors[k], factors[k + 1])
            assert top.factors(5)[k].f_string(column) == factors[k]
        assert P(wall) == wall.to_path() == p == P(str(p)) == loads(dumps(wall)).to_path()
    assert count == sum(P.q_dimension(prec=5).list())


@for_perfect
def test_specialised_sums_and_their_partitions(ct, r, level):
    random, B = Random(str(ct)), PerfectCrystal(sage_type(ct), level, r=r)
    for s in some_specialisations(ct, random):
        weight, terms = random.choice(weights_of_level(ct, level)), 3 if 0 in s else 9
        identity = RogersRamanujanIdentity(B, weight, specialisation=s)
        series = identity.sum_side(terms)
        assert series == AffineCharacter(sage_type(ct), weight).specialisation(s, terms)
        assert identity.verify(terms)
        rules = [identity.difference_matrix(k) for k in range(4)]
        for relaxed in (False, True):
            found = identity.partitions(terms - 1, relaxed=relaxed)
            divisor = prod(1 - t**k for k in range(1, terms)) if relaxed else 1
            assert found.cardinality() == (series / divisor)[terms - 1]
            for index in range(0, found.cardinality(), 1 + found.cardinality() // 10):
                pi = found[index]
                assert (pi.size(), found.rank(pi), loads(dumps(pi))) == (terms - 1, index, pi)
                parts, colours = (*pi.parts(), *[0] * 5), pi.to_path().factors(5)
                for k, rule in enumerate(rules):
                    slack = parts[k] - parts[k + 1] - rule[tuple(map(B.rank, colours[k : k + 2]))]
                    assert slack >= 0 if relaxed else slack == 0


@pytest.mark.parametrize("ct", [*SMALL, "A4^2*", ("G", 2, 1), ("D", 4, 3)], ids=str)
def test_the_specialised_character_counts_ls_paths(ct):
    random, weight = Random(1), weights_of_level(ct, 2)[0]
    s = [random.randrange(1, 3) for _ in weight]
    words = (word for _, word in layers(crystals.LSPaths(sage_weight(ct, weight, True)), 5))
    sizes = Counter(sum(s[i] for i in word) for word in words)
    series = AffineCharacter(sage_type(ct), weight).specialisation(s, 6)
    assert series.padded_list(6) == [sizes[k] for k in range(6)]


@for_perfect
def test_the_weights_are_those_of_freudenthals_formula(ct, r, level):
    weight, B = weights_of_level(ct, level)[-1], PerfectCrystal(sage_type(ct), level, r=r)
    ours = RogersRamanujanIdentity(B, weight, "homogeneous").sum_side(3, weights=True)
    assert ours.list() == AffineCharacter(sage_type(ct), weight).series(3).list()


@pytest.mark.parametrize(("ct", "r", "s"), [(["A", 3, 1], 2, 2), (["D", 4, 1], 4, 1)])
def test_sages_kyoto_paths_go_to_and_fro(ct, r, s):
    top = s * RootSystem(ct).weight_lattice().fundamental_weight(1)
    model, P = crystals.KyotoPathModel(K := KR(ct, r, s), top), PathCrystal(K, top)
    for kyoto, word in layers(model, 4):
        assert P(kyoto) == P.module_generators[0].f_string(word)
        assert P(kyoto).to_kyoto_path(model) == kyoto
        assert P(P(kyoto).to_kyoto_path()) == P(kyoto)


@pytest.mark.parametrize(
    ("ct", "s", "series", "product"),
    [
        ("A1~", (2, 1), [1, 0, 1, 1, 1, 1, 2, 1, 2, 3, 3, 3, 5], (12, 2, 3, 9, 10)),
        ("C2~", (2, 1, 2), [1, 0, 1, 1, 1, 1, 3, 1, 3, 4, 4, 4, 8], (12, 2, 3, 6, 9, 10)),
        (
            "C2~",
            (2, 1, 1),
            [1, 0, 1, 1, 2, 2, 3, 3, 5, 5, 7, 8, 11],
            (16, 2, 3, 4, 5, 11, 12, 13, 14),
        ),
        ("A2~", (1, 2, 2), [1, 1, 0, 2, 0, 2, 2, 2, 4, 3, 5, 5, 5], None),
    ],
)
def test_series_that_were_found_by_listing_paths(ct, s, series, product):
    identity = RogersRamanujanIdentity(ct, "L0", specialisation=s)
    assert identity.sum_side(13).list() == series
    assert loads(dumps(identity)) is identity
    if product is None:
        assert "no product" in str(identity) and "no product" in latex(identity)
        with pytest.raises(ValueError, match="no product"):
            identity.product_side()
        return
    parts = (k for k in range(1, 40) if k % product[0] in product[1:])
    assert identity.product_side().series(40) == 1 / prod(1 - t**k for k in parts).add_bigoh(40)
    for shown in (identity, identity.product_side(), loads(dumps(identity.product_side()))):
        assert "guessed from 150 terms" in str(shown) and "guessed" in latex(shown)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_heights_in_type_a_are_the_partitions_of_misra_and_miwa(n):
    identity = RogersRamanujanIdentity(["A", n, 1], "L0")
    for size in range(9):
        ours = [list(pi.to_path().young_wall().heights()) for pi in identity.partitions(size)]
        theirs = [p for p in Partitions(size) if all(a - b <= n for a, b in zip(p, [*p[1:], 0]))]
        assert sorted(ours) == sorted(map(list, theirs))


def test_pictures_of_walls():
    P = PathCrystal(PerfectCrystal("A3~", 1, r=2), "L0")
    wall = P.module_generators[0].f_string([0, 1, 3, 2]).young_wall()
    count = sum(wall.heights())
    assert sum(map(str.isdigit, str(ascii_art(wall)))) == latex(wall).count("rectangle") == count
    assert sorted(p.string for p in wall.plot() if hasattr(p, "string")) == list("0123")
    for labels in (None, "walls"):
        arrows = [p for p in P.plot(depth=3, labels=labels) if "Arrow" in type(p).__name__]
        assert len(arrows) == P.digraph(depth=3).size()
    with pytest.raises(ValueError, match="lower depth"):
        P.plot(depth=10**9)


def test_primcs_crystal():
    P = tensor([K := KR(["A", 1, 1], 1, 1), K])
    H, T = kmn.local_energy_function(P, P), tensor([P, P])
    values = Counter(H(x) for x in H.domain())
    assert [values[h] for h in sorted(values)] == [5, 6, 5] and T.cardinality() == 16
    assert RogersRamanujanIdentity(P, "L0").sum_side(10).list() == [1, 1, 1, 2, 2, 3, 4, 5, 6, 8]
    Q = tensor([KR(["A", 2, 1], 1, 1), KR(["A", 2, 1], 2, 1)])
    identity = RogersRamanujanIdentity(Q, "L1", "homogeneous")
    assert identity.verify(6) and RogersRamanujanIdentity(Q, "L1").verify(15)
    pi = identity.partitions(2)[3]
    assert loads(dumps(pi)) == pi and pi.colours()[0] in Q


@pytest.mark.parametrize("ct", [["A", 3, 1], ["C", 2, 1], ["G", 2, 1], ["D", 3, 2]], ids=str)
def test_the_search_gives_sages_energy_and_an_isomorphism_on_ls_paths(ct):
    A, B = (KR(ct, r, 1, model="LSPaths") for r in (1, 2))
    H, R, theirs = kmn.local_energy_function(A, B), kmn.R_matrix(A, B), A.local_energy_function(B)
    for x in theirs.domain():
        assert H(x) == theirs(x)
        for i in A.index_set():
            assert R(x).f(i) == (None if x.f(i) is None else R(x.f(i)))


def test_a_wide_crystal_is_never_listed():
    B = PerfectCrystal("D4~", 10**9, r=2)
    identity = RogersRamanujanIdentity(B, [10**9, 0, 0, 0, 0])
    assert identity.sum_side(12) == identity.product_side().series(12)


def test_refusals(monkeypatch):
    with pytest.raises(ValueError, match="not perfect"):
        PathCrystal(kmn.CoordinateCrystal("C3~", 1, r=2), "L0")
    with pytest.raises(ValueError, match="not perfect"):
        PathCrystal(tensor([KR(["A", 1, 1], 1, 1), KR(["A", 1, 1], 1, 2)]), "2*L0")
    with pytest.raises(ValueError, match="weight has level 2"):
        RogersRamanujanIdentity(PerfectCrystal("A3~", 1, r=2), "2*L0")
    with pytest.raises(ValueError, match="too large"):
        kmn.R_matrix(*[tensor([KR(["A", 9, 1], 3, 1)] * 4)] * 2)
    twice = crystals.DirectSum([KR(["A", 1, 1], 1, 1), KR(["A", 1, 1], 1, 2)])
    with pytest.raises(ValueError, match="no energy function"):
        kmn.local_energy_function(twice, twice)
    for s in ((1,), (0, 0), (1, -1), "other"):
        with pytest.raises((ValueError, TypeError), match="specialisation"):
            RogersRamanujanIdentity("A1~", "L0", specialisation=s)
    original = tables.energy_table
    monkeypatch.setattr(tables, "energy_table", lambda *given: -original(*given))
    with pytest.raises(ValueError, match="negative"):
        RogersRamanujanIdentity(PerfectCrystal("A3~", 1, r=2), "L0").sum_side(9)
