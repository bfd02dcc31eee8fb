"""The way out that an error names leads to an answer."""

from itertools import count

import pytest
from sage.all import ZZ, CartanType, CuspForms, LazyLaurentSeriesRing, RootSystem, pari
from support import KR

import sage_kmn as kmn
from sage_kmn import AffineCharacter, CoordinateCrystal, PerfectCrystal
from sage_kmn.cli import main
from sage_kmn.dropins import SolitonCellularAutomata

HUGE, WIDE = PerfectCrystal("D4~", 10**7), PerfectCrystal("A1~", 200)
TOP, DEEP, C1 = HUGE.maximal_vector(), AffineCharacter("D4~", "L0"), AffineCharacter("C1~", "L0")
LINE = SolitonCellularAutomata("122")
LINE.evolve(10**20)
H, SQUARE = HUGE.local_energy_function(HUGE), HUGE.tensor(HUGE)
NO_SUM = kmn.RogersRamanujanIdentity(C1)

# The advice, the call that gives it, and that advice followed.
ADVICE = [
    ("energy_array.left, right", HUGE.energy_matrix, lambda: HUGE.energy_array([TOP], [TOP])),
    ("degree.b, b_next", HUGE.degree_matrix, lambda: HUGE.degree(TOP, TOP)),
    ("on_arrays", H.array, lambda: H.on_arrays([TOP.coordinates()], [TOP.coordinates()])),
    (
        "dtype=object",
        lambda: WIDE.energy_array(dtype="int8"),
        lambda: WIDE.energy_array(dtype=object),
    ),
    (r"B\[i\]", HUGE.list, lambda: HUGE[10**9]),
    ("random_element", SQUARE.list, SQUARE.random_element),
    ("prec=", HUGE.q_dimension, lambda: HUGE.q_dimension(prec=5)),
    (r"s\(i\)", lambda: TOP.to_lowest_weight([1]), lambda: TOP.s(1)),
    ("index set", TOP.to_highest_weight, lambda: TOP.to_highest_weight([1, 2, 3, 4])),
    (
        "max_depth",
        lambda: HUGE.subcrystal(direction="lower"),
        lambda: HUGE.subcrystal(direction="lower", max_depth=2),
    ),
    ("even width", CoordinateCrystal("C2~", 3).level, CoordinateCrystal("C2~", 4).level),
    ("A2~", lambda: PerfectCrystal("sl3", 1), lambda: PerfectCrystal("A2~", 1)),
    (
        r"\.affine",
        lambda: PerfectCrystal(CartanType("B3"), 1),
        lambda: PerfectCrystal(CartanType("B3").affine(), 1),
    ),
    (r"A_1\^\(1\)", lambda: PerfectCrystal("C1~", 1), lambda: PerfectCrystal("A_1^(1)", 1)),
    (
        "KirillovReshetikhin",
        lambda: PerfectCrystal("D4^3", 1, r=2),
        lambda: kmn.R_matrix(*[KR(["D", 4, 3], 2, 1, model="KR")] * 2),
    ),
    ("strings", lambda: DEEP.branch(1000), lambda: DEEP.strings(1000)),
    (
        "freudenthal",
        lambda: C1.branch(algorithm="paths"),
        lambda: C1.branch(algorithm="freudenthal"),
    ),
    ("series.prec", lambda: NO_SUM.verify(5), lambda: NO_SUM.product_side().series(5)),
    (
        "cross_check",
        lambda: kmn.prove_energy("A1~", WIDE.energy),
        lambda: kmn.cross_check(PerfectCrystal("A1~", 1), energy=lambda a, b: 0),
    ),
    ("states_array", lambda: LINE.state_evolution(0), LINE.states_array),
]


@pytest.mark.parametrize(("advice", "refused", "advised"), ADVICE, ids=[line[0] for line in ADVICE])
def test_in_python(advice, refused, advised):
    with pytest.raises((ValueError, TypeError, NotImplementedError), match=advice):
        refused()
    assert advised() is not None


def test_the_extended_lattice_has_the_weight_that_was_meant():
    L = RootSystem("A1~").weight_lattice(extended=True)
    assert (
        AffineCharacter(L.fundamental_weight(0)).mult(L.fundamental_weight(0) - L.simple_root(0))
        == 1
    )


@pytest.mark.parametrize(
    ("refused", "advice", "advised"),
    [
        ("check D4~ 99", "--samples 1000", "check D4~ 99 --samples 10"),
        ("table D4~ 99", "'energy'", "energy D4~ 99 99,0,0,0,0,0,0,0 99,0,0,0,0,0,0,0"),
        ("check --rows 2", "check A3~ --rows 2", "check A3~ --rows 2"),
        (
            "character C1~ L0 --algorithm paths",
            "--algorithm freudenthal",
            "character C1~ L0 --algorithm freudenthal",
        ),
        ("character C1~ L0 --check", "leave out --check", "character C1~ L0"),
    ],
)
def test_in_the_shell(capsys, refused, advice, advised):
    assert main(refused.split()) == 2 and advice in capsys.readouterr().err
    assert main(advised.split()) == 0


def _wide(ct, *shapes):
    return [CoordinateCrystal(ct, s, r=r) for r, s in shapes]


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: WIDE.energy([[1, 2]], [[1, 1]]), "rows="),
        (lambda: SolitonCellularAutomata([1, 2], "E6~"), r"tuple.*\(1,\)"),
        (lambda: PerfectCrystal("G_2^(2)", 1), r"D_4\^\(3\)"),
        (lambda: CoordinateCrystal("C3~", 1, r=2)(rows=[[1], [1]]), r"rows \[\[1\], \[2\]\]$"),
        (lambda: kmn.cross_check(KR("A2~", 1, 1, model="LSPaths")), "^on the crystal"),
        (CoordinateCrystal("C60~", 10**6, r=40).cardinality, "lower rank"),
        (CoordinateCrystal("D60~", 10**6, r=9).random_element, "lower rank"),
        (CoordinateCrystal("A60~", 10**6, r=30).random_element, "lower rank"),
        (lambda: kmn.restricted_sums(_wide("D4~", (1, 10**4), (1, 1000)), "10000*L0"), "narrower"),
        (lambda: kmn.restricted_sums(_wide("A3~", (2, 10**9), (1, 2)), "10^9*L1"), "narrower"),
        (lambda: AffineCharacter("D200~", "L0").branching_functions("L0", 10**30), "fewer terms"),
        (lambda: kmn.guess_product(ZZ["q"](1), prec=10**7), "lower prec"),
        (lambda: kmn.guess_product(count(1)), "give prec"),
        (lambda: kmn.guess_product(LazyLaurentSeriesRing(ZZ, "q")(lambda n: 0, 0), prec=9), "is 0"),
    ],
)
def test_a_refusal_names_the_way_out(call, advice):
    with pytest.raises((ValueError, TypeError, NotImplementedError), match=advice):
        call()


def test_modular_forms_and_the_series_of_pari():
    assert kmn.product_exponents(CuspForms(1, 12).gen(0), prec=9) == [24] * 7
    assert kmn.product_exponents(pari("eta(x + O(x^9)) / x^2")) == [1] * 8
