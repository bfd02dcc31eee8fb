from collections import Counter, defaultdict
from random import Random

import pytest
from sage.all import QQ, ZZ, CartanType, IntegrableRepresentation, Partitions, crystals, prod
from support import (
    NEXT,
    SMALL,
    as_tuple,
    classical_rank,
    down_to_grade,
    for_types,
    sage_weight,
    weights_of_level,
)

from sage_kmn import AffineCharacter, PathCrystal

SAGE_WORKS = [ct for ct in SMALL if ct != ("D", 3, 2)]


def sample(weights, count):
    return Random(0).sample(weights, min(count, len(weights)))


@for_types(SAGE_WORKS)
@pytest.mark.parametrize("level", [1, 2, 3])
def test_against_integrable_representation(ct, level):
    depth = 4 if classical_rank(ct) < 3 else 5 - level
    for weight in sample(weights_of_level(ct, level), 4):
        top = sage_weight(ct, weight)
        V, W = AffineCharacter(top), IntegrableRepresentation(top)
        for shallower in (0, 1, depth):
            assert V.branch(depth=shallower) == W.branch(depth=shallower)
        assert V.strings(depth=depth) == W.strings(depth=depth)
        random, roots = Random(level), top.parent().simple_roots()
        for _ in range(20):
            mu = top - sum(random.randint(0, depth) * root for root in roots)
            assert V.mult(mu) == W.mult(mu)


@for_types([ct for ct in NEXT if ct != ("D", 4, 2)])
def test_one_rank_higher(ct):
    top = sage_weight(ct, weights_of_level(ct, 2)[1])
    assert AffineCharacter(top).strings(3) == IntegrableRepresentation(top).strings(3)


def test_paths_longer_than_the_precision():
    top = sage_weight(("A", 2, 1), [1, 1, 0])
    paths = down_to_grade(PathCrystal(top), 3)
    assert max(len(p.factors()) for p in paths if p.is_highest_weight([1, 2])) == 8
    assert AffineCharacter(top).branch(9) == IntegrableRepresentation(top).branch(depth=9)


@for_types([*SMALL, ("D", 4, 2)])
def test_against_ls_paths(ct):
    small = classical_rank(ct) < 3
    grade = (3 if CartanType(list(ct)).c()[0] == 2 or ct[0] == "D" else 2) if small else 1
    for weight in sample(weights_of_level(ct, 2), 3):
        top = sage_weight(ct, weight, space=True)
        V = AffineCharacter(top)
        paths = down_to_grade(crystals.LSPaths(top), grade)
        weights = Counter(path.weight() for path in paths)
        assert {mu: V.mult(mu) for mu in weights} == weights

        null_root = top.parent().null_root()
        maximal = {mu for mu in weights if mu.is_dominant() and mu + null_root not in weights}
        strings = V.strings(1, complete=True)
        assert {mu: counts for mu, counts in strings.items() if mu["delta"] >= -grade} == {
            mu: [weights[mu]] for mu in maximal
        }

        epsilons = {path: [path.epsilon(i) for i in path.index_set()] for path in paths}
        highest = Counter(as_tuple(p.weight())[1:] for p in paths if not any(epsilons[p][1:]))
        assert highest == {
            (*(nu.scalar(h) for h in nu.parent().simple_coroots()), -d): count
            for d, part in enumerate(V.branch(grade))
            for nu, count in part
        }

        for other in (w for level in (1, 2, 5) for w in sample(weights_of_level(ct, level), 2)):
            expected = Counter(
                as_tuple(path.weight() + sage_weight(ct, other, space=True))
                for path in paths
                if all(e <= m for e, m in zip(epsilons[path], other))
            )
            assert expected == {
                (*as_tuple(nu)[:-1], -d): count
                for nu, series in V.tensor_multiplicities(other, grade + 1).items()
                for d, count in series.dict().items()
            }


@for_types(SMALL)
def test_series_is_the_plain_sum_over_paths(ct):
    inverse = CartanType(list(ct)).classical().cartan_matrix().inverse()
    n, prec = classical_rank(ct), 4 if classical_rank(ct) < 3 else 3
    halved = ct[0] == "A" and ct[2] == 2 and ct[1] % 2 == 0
    for weight in sample(weights_of_level(ct, 2), 2):
        expected = defaultdict(Counter)
        for path in down_to_grade(PathCrystal(ct, weight), prec - 1):
            change = as_tuple(path.weight() - sage_weight(ct, weight))
            exponent = inverse * (QQ**n)(change[1:-1])
            exponent[n - 1] *= 1 + halved
            expected[-change[-1]][tuple(exponent)] += 1
        series = AffineCharacter(ct, weight).series(prec)
        assert series.prec() == prec
        for d in range(prec):
            assert {tuple(e): c for e, c in series[d].dict().items()} == expected[d]


@pytest.mark.parametrize(
    ("name", "n", "depth"), [("A1~", 1, 420), ("A3~", 3, 25), ("D4~", 4, 20), ("D12~", 12, 4)]
)
def test_level_one_strings_are_powers_of_eulers_product(name, n, depth):
    partitions = ZZ[["q"]]([Partitions(k).cardinality() for k in range(depth)], depth)
    for node in (0, n):
        (string,) = (
            AffineCharacter(name, [int(i == node) for i in range(n + 1)]).strings(depth).values()
        )
        assert string == (partitions**n).list()
    assert n > 1 or string[-1] > 2**64


def test_ising_characters():
    prec = 40
    u = ZZ[["u"]].gen()  # the square root of q
    fermions = prod((1 + u**k).add_bigoh(2 * prec) for k in range(1, 2 * prec, 2)).padded_list()
    top = sage_weight(("A", 1, 1), [1, 0])
    ours = AffineCharacter(top).tensor_multiplicities(top, prec)
    assert {as_tuple(nu): series.padded_list(prec) for nu, series in ours.items()} == {
        (2, 0, 0): fermions[::2],
        (0, 2, 0): [0, *fermions[1::2][:-1]],
    }


def test_a_delta_part_is_honoured():
    top = sage_weight(("C", 2, 1), [1, 0, 1])
    delta = top.parent().null_root()
    V, shifted = AffineCharacter(top), AffineCharacter(top + 3 * delta)
    assert shifted.strings(3) == {mu + 3 * delta: s for mu, s in V.strings(3).items()}
    assert AffineCharacter(top - delta).strings(3) == IntegrableRepresentation(top - delta).strings(
        3
    )
    assert shifted.mult(top + delta) == IntegrableRepresentation(top).mult(top - 2 * delta)
    assert shifted.tensor_multiplicities(top - delta, 3) == {
        nu + 2 * delta: series for nu, series in V.tensor_multiplicities(top, 3).items()
    }


def test_weights_that_do_not_occur():
    top = sage_weight(("A", 2, 1), [1, 0, 0], space=True)
    La, delta = top.parent().fundamental_weights(), top.parent().null_root()
    far = top + 10**30 * top.parent().simple_root(1)
    for mu in (top + delta, top - delta / 2, La[1] - delta, 2 * top, (La[0] + La[1]) / 2, far):
        assert AffineCharacter(top).mult(mu) == 0


@for_types(SAGE_WORKS)
def test_shallow_grades_at_a_huge_level(ct):
    # Below grade k, the vacuum modules of all levels from k on have the same decomposition.
    n = classical_rank(ct)
    expected = IntegrableRepresentation(sage_weight(ct, [2] + [0] * n)).branch(depth=2)
    assert AffineCharacter(ct, [10**30] + [0] * n).branch(2) == expected


def test_empty_precisions():
    V = AffineCharacter("A1~", [1, 0])
    assert (V.series(0).prec(), V.tensor_multiplicities([1, 0], 0)) == (0, {})
    assert list(V.strings(0).values()) == [[]]


def test_ctrl_c_leaves_a_character_usable(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    top = sage_weight(("A", 1, 1), [4, 1])
    V = AffineCharacter(top)
    V.branch(1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("sage_kmn.kernels.transfer.Transfer.totals", interrupt)
        patch.setattr("sage_kmn._support.progress.Progress.advance", interrupt)
        V.branch(4)
    assert V.branch(4) == IntegrableRepresentation(top).branch(depth=4)
