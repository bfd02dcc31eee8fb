"""A user's formula on crystals other than rows, and in the wrong convention."""

import pytest
from sage.all import SR, dumps, loads
from support import KR

from sage_kmn import CoordinateCrystal, PerfectCrystal, cross_check, prove_energy


def sages(B, B2):
    """Return Sage's own local energy, on our elements."""
    K, K2 = (C.kirillov_reshetikhin_crystal() for C in (B, B2))
    H = K.local_energy_function(K2)
    return lambda a, b: H(H.domain()(B.isomorphism()(a), B2.isomorphism()(b)))


@pytest.mark.parametrize(
    ("ct", "first", "second"),
    [
        ("A2~", (1, 2), (1, 2)),
        ("A2~", (1, 1), (1, 3)),
        ("D4~", (4, 1), (1, 1)),
        ("E6~", (1, 1), (1, 1)),
    ],
)
@pytest.mark.parametrize("oracle", ["sage", "recursion"])
def test_a_function_in_each_convention(ct, first, second, oracle):
    B, B2 = (CoordinateCrystal(ct, s, r=r) for r, s in (first, second))
    H, exchanged = sages(B2, B), sages(B, B2)
    assert cross_check(B, B2, lambda a, b: 7 - H(b, a), oracle=oracle).ok
    for formula, words in (
        (lambda a, b: H(b, a), "hold with the other sign;"),
        (lambda a, b: -exchanged(a, b), "hold with the factors exchanged;"),
        (exchanged, "exchanged and with the other sign"),
    ):
        report = loads(dumps(cross_check(B, B2, formula, oracle=oracle)))
        assert not report.ok and words in str(report)
    assert "likely cause" not in str(cross_check(B, B2, lambda a, b: int(a == B[0]), oracle=oracle))


def test_text_on_unequal_widths():
    B, B2 = (CoordinateCrystal("A1~", s) for s in (3, 2))
    assert cross_check(B, B2, "-min(x1, y0) + min(s, t)").ok
    assert "factors exchanged;" in str(cross_check(B, B2, "-min(x0, y1)"))
    with pytest.raises(ValueError, match="x0, x1, y0, y1, s, t"):
        cross_check(B, B2, "l")


@pytest.mark.parametrize(("ct", "r"), [("D4~", 4), ("C3~", 2), ("A3~", 2), ("G2~", 2), ("E6~", 1)])
def test_each_name_is_its_coordinate(ct, r):
    B = PerfectCrystal(ct, 1, r=r)
    x, y = B.coordinate_names(), B.coordinate_names("y")
    assert len({*x, *y}) == 2 * len(B[0].coordinates()) and str(SR.var(x[-1])) == x[-1]
    reports = [
        cross_check(B, energy=formula, samples=40, oracle="recursion")
        for formula in (
            f"max({x[1]}, 2*{y[-2]}) + l",
            lambda a, b: max(a.coordinates()[1], 2 * b.coordinates()[-2]) + 1,
        )
    ]
    assert reports[0].mismatches == reports[1].mismatches != []


def test_a_function_on_sages_crystal_of_type_e():
    K = KR(["E", 6, 1], 1, 1)
    assert cross_check(K, energy=CoordinateCrystal(K).energy).ok


@pytest.mark.parametrize(("ct", "r"), [("A3~", 2), ("D4~", 3), ("D4~", 4), ("D3~", 2)])
def test_our_energy_is_proved_at_other_nodes(ct, r):
    assert str(prove_energy(ct, r=r)).startswith(f"Energy of B^{{{r},s}} of type")
    assert prove_energy(PerfectCrystal(ct, 2, r=r)).ok


def test_a_formula_is_proved_or_refuted_at_other_nodes():
    H = PerfectCrystal("A3~", 1, r=2).energy_formula()
    assert prove_energy("A3~", H + 3, r=2).offset == 3
    assert "the other sign" in str(prove_energy("A3~", -H, r=2))
    proof = prove_energy("D4~", "max(x1_2, y3_4)", r=4)
    assert proof.status == "refuted" and proof.counterexample.b1 in PerfectCrystal("D4~", 1, r=4)
    assert prove_energy("G2~", "xk").status == "refuted"
