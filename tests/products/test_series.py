"""Graded dimensions, cosets, and the product of a series."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    IntegrableRepresentation,
    LaurentSeriesRing,
    LyndonWords,
    PowerSeriesRing,
    PuiseuxSeriesRing,
    eisenstein_series_qexp,
    prod,
)
from sage.modular.etaproducts import qexp_eta
from support import EVERY, for_types, sage_weight, weights_of_level

from sage_kmn import AffineCharacter, RogersRamanujanIdentity, guess_product, product_exponents

Series = PowerSeriesRing(ZZ, "q")
q = Series.gen()


def euler(terms):
    return Series(qexp_eta(ZZ[["q"]], terms))


@pytest.mark.parametrize("ct", [("A", 2, 1), ("C", 2, 1), ("G", 2, 1)], ids=str)
def test_graded_dimension_against_sages_branch(ct):
    for weight in weights_of_level(ct, 2):
        expected = IntegrableRepresentation(sage_weight(ct, weight)).branch(depth=3)
        found = AffineCharacter(sage_weight(ct, weight)).graded_dimension(4)
        assert found.list() == [grade.degree() for grade in expected] and found.prec() == 4


@pytest.mark.parametrize("ct", [*EVERY, ("F", 4, 1), ("E", 6, 1), "E6^2", "B1~", "C1~"], ids=str)
def test_graded_dimension_against_the_multiplicities(ct):
    rank = len(AffineCharacter(ct, "L0").cartan_type().index_set())
    for weight in ("L0", f"L{rank - 1}", "L0 + L1"):
        V, terms = AffineCharacter(ct, weight), 12 if rank < 4 else 5
        assert V.graded_dimension(terms).list() == [x.degree() for x in V.branch(terms - 1)]


def test_graded_dimensions_in_closed_form():
    E4 = Series(240 * eisenstein_series_qexp(4, 101))
    assert AffineCharacter("E8~", "L0").graded_dimension(101) == E4 / euler(101) ** 8
    theta = sum(q ** (j * j) for j in range(-40, 41))
    assert AffineCharacter("A1~", "L0").graded_dimension(1500) == theta / euler(1500)
    # Far from every wall the module is as large as a Verma module.
    huge = AffineCharacter("A2~", [10**20, 10**30, 0]).graded_dimension(9)
    assert huge == (10**30 + 1) * (10**30 + 2) // 2 / euler(9) ** 8
    assert AffineCharacter("E8~", [10**6] + [0] * 8).graded_dimension(200) == euler(200) ** -248


def test_graded_dimension_at_the_edges():
    assert str(AffineCharacter("A1~", [0, 0]).graded_dimension(3)) == "1 + O(q^3)"
    assert str(AffineCharacter("A1~", [1, 0]).graded_dimension(0)) == "O(q^0)"
    for ct, terms, cause in [("E8~", 5000, "limit"), ("A1~", 10**12, "memory"), ("A1~", -1, "0")]:
        with pytest.raises(ValueError, match=cause):
            AffineCharacter(ct, "L0").graded_dimension(terms)


def test_central_charges():
    table = {"A4~": 4, "B3~": "7/2", "C3~": "21/5", "D5~": 5, "F4~": "26/5", "E7~": 7}
    table.update({"A4^2": 4, "A5^2": 5, "D4^2": 4, "E6^2": 6, "D4^3": 4, "A4^2*": "48/7"})
    for ct, charge in table.items():
        assert AffineCharacter(ct, "L0").central_charge() == QQ(charge)
    assert AffineCharacter("A1~", [0, 0]).central_charge() == 0


def rocha_caridi(p, r, s, terms):
    """Return h - c/24 and the character, in the minimal model (p, p + 1)."""

    def exponent(j, sign):
        return QQ((2 * p * (p + 1) * j + (p + 1) * r + sign * p * s) ** 2) / (4 * p * (p + 1))

    least = exponent(0, -1)
    signed = [(-e, exponent(j, e) - least) for j in range(-terms, terms) for e in (1, -1)]
    return least - QQ(1) / 24, sum(e * q ** ZZ(d) for e, d in signed if d < terms) / euler(terms)


@pytest.mark.parametrize("algorithm", [None, "paths", "freudenthal"])
@pytest.mark.parametrize("k", [1, 2, 5])
def test_the_characters_of_rocha_caridi(k, algorithm):
    for j in range(k + 1):
        for mu in ([1, 0], [0, 1]):
            found = AffineCharacter("A1~", [k - j, j]).branching_functions(mu, 25, algorithm)
            assert [nu[1] for nu in found] == list(range((j + mu[1]) % 2, k + 2, 2))
            for nu, (m, f) in found.items():
                assert (m, f) == rocha_caridi(k + 2, j + 1, nu[1] + 1, 25)
                assert f.prec() == 25 + nu["delta"] and m.parent() is QQ


def test_cosets_in_other_types():
    ising = {
        rocha_caridi(3, r, s, 4)[0]: rocha_caridi(3, r, s, 6)[1] for r in (1, 2) for s in (1, 2)
    }
    assert dict(AffineCharacter("E8~", "L0").branching_functions("L0", 6).values()) == ising
    vacuum = next(iter(AffineCharacter("C3~", "L0").branching_functions("L0", 7).values()))
    assert str(vacuum) == "(-7/120, 1 + q^2 + q^3 + 3*q^4 + 3*q^5 + 7*q^6 + O(q^7))"
    # The weights 1/40 and 1/8 of the Kac table at c = 4/5, whatever the delta parts.
    twisted = AffineCharacter("A2^2", "L0 + 3*delta").branching_functions("L0 - delta", 9)
    assert [(m / 2 + QQ(1) / 30, f.prec(), f.list()) for m, f in twisted.values()] == [
        (QQ(1) / 40, 5, [1, 1, 1, 1, 2]),
        (QQ(1) / 8, 4, [1, 0, 1, 1]),
    ]
    assert [nu["delta"] for nu in twisted] == [2, 1]


def test_exponents_against_the_product_multiplied_out():
    random = Random(0)
    for count in (0, 1, 2, 7, 60):
        exponents = [random.randint(-9, 9) for _ in range(count)]
        f = prod(
            ((1 - q**j).O(count + 1) ** a for j, a in enumerate(exponents, 1)), Series(1, count + 1)
        )
        listed = f.padded_list()
        spellings = [f, -3 * q**2 * f, f.change_ring(QQ) / 7, listed, iter(listed), (0, *listed)]
        spellings += [LaurentSeriesRing(QQ, "q")(f).shift(-3), [SR(c) for c in listed]]
        spellings += [[Fraction(int(c), 2) for c in listed], np.array(listed, object)]
        for given in spellings:
            assert product_exponents(given) == exponents
        assert product_exponents(f.polynomial(), prec=count + 1) == exponents
        assert product_exponents(f, prec=2) == product_exponents(listed, prec=2) == exponents[:1]
    assert product_exponents(np.array([1, -1, 0])) == [1, 0]
    # 1 - 2q has the numbers of Lyndon words as its exponents, which outgrow every machine word.
    lyndon = [LyndonWords(2, n).cardinality() for n in range(1, 100)]
    assert product_exponents(1 - 2 * q, prec=100) == lyndon


@pytest.mark.parametrize(
    ("f", "cause"),
    [
        (Series(0, 5), "is 0"),
        ([], "is 0"),
        ([2, 1], "not integral"),
        (1 + q, "prec="),
        (ZZ["q"]([1, 1]), "prec="),
        ([1, 0.5], "exact rational"),
        ([1, SR(1.0)], "exact rational"),
        (GF(5)[["q"]]([1, 2], 4), "exact rational"),
        (AffineCharacter("A1~", "L0").series(3), "exact rational"),
        (ZZ["x, y"].gen(), "one variable"),
        (PuiseuxSeriesRing(ZZ, "q").gen() ** (QQ(1) / 2) + 1, "whole powers"),
        ("1 + q", "expected a series"),
        (3, "expected a series"),
        (ZZ(3), "expected a series"),
        (Series([1, -9], 10**7), "memory"),
    ],
)
def test_refusals(f, cause):
    for function in (product_exponents, guess_product):
        with pytest.raises((TypeError, ValueError), match=cause):
            function(f)


@for_types(EVERY)
def test_a_product_is_found_from_the_least_number_of_terms(ct):
    P = RogersRamanujanIdentity(sage_weight(ct, weights_of_level(ct, 2)[-1])).product_side()
    p = P.modulus()
    least = 1 + max(2 * p, p + 20)
    assert guess_product(P.series(least)) == P != guess_product(P.series(least - 1))
    assert guess_product(P.series(2 * p + 1), spare=0) == P


@pytest.mark.parametrize(
    ("ct", "top", "mu", "m", "eta"),
    [
        ("A1~", "L0 + L1", "L0 + L1", 0, {1: -2, 2: 1}),
        ("A1~", "4*L0", "2*L0 + 2*L1 - delta", "2/3", {1: -2, 6: -1, 12: 2}),
        ("A1~", "3*L0", "L0 + 2*L1 - delta", "71/120", None),
        ("D4^3", "L0", "L0", "-1/6", {1: -1, 3: -1}),
        ("E6~", "L0", "L0", "-1/4", {1: -6}),
    ],
)
def test_string_functions_of_kac_and_peterson(ct, top, mu, m, eta):
    V = AffineCharacter(ct, top)
    string, m = V.string(mu, 60), QQ(m)
    P = guess_product(string, modular_characteristic=V.modular_characteristic(mu))
    assert (P.modular_characteristic(), P.eta_quotient()) == (m, eta)
    assert guess_product(string, modular_characteristic=m + 1) is None
    if eta:
        assert P.series(60).list() == prod(euler(60)(q**d) ** a for d, a in eta.items()).list()[:60]


def test_what_is_not_found_or_not_modular():
    assert guess_product((1 - q).O(99)) is guess_product([1]) is guess_product(euler(21)) is None
    lopsided = prod((1 - q**j).O(50) for j in range(1, 50, 3))
    assert guess_product(lopsided, modular_characteristic=0) is None
    assert guess_product(lopsided).eta_quotient() is None
    with pytest.raises(ValueError, match="not modular"):
        guess_product(lopsided).modular_characteristic()
    one = guess_product(Series(1, 30))
    assert (str(one), one.modular_characteristic(), one.eta_quotient()) == ("1", 0, {})


def test_the_characteristic_of_a_principal_product_at_any_level():
    # In type A_1^(1) the product is a theta function over the Euler product.
    for a, b in [(3, 2), (10**20 + 1, 7)]:
        P = RogersRamanujanIdentity("A1~", [a - 1, b - 1]).product_side()
        assert P.modular_characteristic() == QQ((a - b) ** 2) / (8 * (a + b))
