import numpy as np
import pytest
from sage.all import (
    QQ,
    CartanMatrix,
    CartanType,
    DynkinDiagram,
    Integer,
    RootSystem,
    crystals,
    latex,
    tensor,
    vector,
)
from support import EVERY, SMALL, for_types, sage_row, sage_type, sage_weight

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal
from sage_kmn.cartan.numbers import level_ranges

ERRORS = (ValueError, TypeError, NotImplementedError)


@pytest.mark.parametrize(
    ("spelling", "meaning"),
    [
        *((text, ["D", 4, 1]) for text in ["D4~", " d4~ ", "D4^(1)", "D_4^{(1)}", "$D_{4}^{(1)}$"]),
        *((text, ["D", 4, 1]) for text in ["D4^1", "d 4 ^ (1)", "D4(1)", "['D', 4, 1]", "D₄⁽¹⁾"]),
        *((text, ["A", 4, 2]) for text in ["A4^2", "a_4^{(2)}", "BC2~", "A,4,2"]),
        *((text, ["D", 4, 1]) for text in ["D^{(1)}_4", "D(1)4", "('D',4,1)", r"\tilde{D}_4"]),
        (r"\widehat{sl}_3", ["A", 2, 1]),
        (r"\widehat{\mathfrak{so}}_7", ["B", 3, 1]),
        ("A5^2", ["A", 5, 2]),
        ("B3~*", ["A", 5, 2]),
        ("['C', 2, 1]^*", ["D", 3, 2]),
        ("A10~", ["A", 10, 1]),
        (["BC", 2, 2], ["A", 4, 2]),
        (("d", np.int8(4), Integer(1)), ["D", 4, 1]),
        (["A4^2"], ["A", 4, 2]),
        (CartanType(["B", 3, 1]).dual(), ["A", 5, 2]),
        (RootSystem(["C", 2, 1]), ["C", 2, 1]),
        (DynkinDiagram(["C", 2, 1]), ["C", 2, 1]),
        (CartanType(["C", 2, 1]).cartan_matrix(), ["C", 2, 1]),
    ],
    ids=str,
)
def test_spellings_of_a_type(spelling, meaning):
    assert PerfectCrystal(spelling, 1).cartan_type() == CartanType(meaning)


@for_types(SMALL)
def test_equal_input_gives_one_parent(ct):
    B = CoordinateCrystal(ct, 2)
    for two in (Integer(2), np.int64(2), np.uint8(2), QQ(2)):
        assert CoordinateCrystal(CartanType(list(ct)), s=two) is B
    assert PerfectCrystal(ct, B.level()) is B
    assert B(vector(B[1].coordinates())) == B[1]
    assert B(np.array(B[1].coordinates(), np.int8)) == B(*B[1].coordinates()) == B[np.int64(1)]


def test_numpy_integers_do_not_overflow():
    B = PerfectCrystal("A2^2", np.int8(127))
    assert B.energy(B(np.array([0, 127], np.int8)), B([127, 0])) == 254


def test_text_is_never_evaluated(tmp_path):
    target = tmp_path / "made"
    text = f"A(open({str(target)!r}, 'w').write('x'))~"
    for value in (text, [text], ["A", text[1:-1], 1], [[text], [text]]):
        with pytest.raises(ERRORS):
            PerfectCrystal(value, 1)
    assert not target.exists()


D4, C2, B3 = (PerfectCrystal(name, 2) for name in ("D4~", "C2~", "B3~"))
C2_ODD, HUGE = CoordinateCrystal("C2~", 3), PerfectCrystal("D30~", 10**30)
A1 = RootSystem(["A", 1, 1])
La, V = A1.weight_space(extended=True).fundamental_weights(), kmn.AffineCharacter("A1~", [1, 0])
R = C2.R_matrix(C2_ODD)
KR = crystals.KirillovReshetikhin
COLUMN, E6 = KR(["D", 4, 1], 2, 1), KR(["E", 6, 1], 3, 1, model="KR")
IDENTITY = kmn.RogersRamanujanIdentity("D4~", [1, 1, 0, 0, 0])
BIG = kmn.AffineCharacter("D4~", [1, 1, 0, 0, 0])

BAD_INPUT = [
    ("finite", lambda: PerfectCrystal("D4", 1)),
    ("finite", lambda: PerfectCrystal(["D", 4], 1)),
    ("finite", lambda: PerfectCrystal(CartanType(["D", 4]), 1)),
    ("exceptional", lambda: PerfectCrystal("E6~", 1, r=3)),
    ("exceptional", lambda: CoordinateCrystal("G2~", 1)),
    ("exceptional", lambda: PerfectCrystal(CartanType(["E", 6, 2]), 1, r=4)),
    ("relabelled", lambda: PerfectCrystal(CartanType(["C", 2, 1]).relabel({0: 2, 1: 1, 2: 0}), 1)),
    *(
        (r"take A_1\^\(1\)", lambda t=t: PerfectCrystal(t, 1))
        for t in ("B1~", "C1~", "D2^2", "A1^2")
    ),
    ("too small", lambda: PerfectCrystal("D2~", 1)),
    (r"affine type is A_2\^\(1\)", lambda: PerfectCrystal("sl3", 1)),
    ("only for r = 1", lambda: PerfectCrystal("D4^3", 1, r=2)),
    ("from 1 to 3", lambda: PerfectCrystal("A3~", 1, r=4)),
    ("columns must increase", lambda: CoordinateCrystal("A2~", 1, r=2)([0, 1, 1, 0])),
    ("indefinite", lambda: kmn.AffineCharacter(CartanMatrix([[2, -3], [-3, 2]]), [1, 0])),
    ("negative level", lambda: kmn.AffineCharacter("E6~", "-L0")),
    ("no paths", lambda: kmn.AffineCharacter("C1~", "L0").strings(2, algorithm="paths")),
    ("no sum side", lambda: kmn.RogersRamanujanIdentity("C1~", "L0").sum_side(5)),
    ("level 0", lambda: kmn.PathCrystal(La[0].parent().null_root())),
    ("level 0", lambda: kmn.RogersRamanujanIdentity("A1~", [0, 0])),
    ("too small", lambda: PerfectCrystal(["A", 0, 1], 1)),
    ("too large", lambda: PerfectCrystal(["A", 10**12, 1], 1)),
    ("not a known", lambda: PerfectCrystal("B3^2", 1)),
    ("cannot read", lambda: PerfectCrystal("", 1)),
    ("not an affine type", lambda: PerfectCrystal(None, 1)),
    ("level must be at least 1", lambda: PerfectCrystal("A1~", 0)),
    ("level must be an integer", lambda: PerfectCrystal("C2~", 1.5)),
    ("level must be an integer", lambda: PerfectCrystal("C2~", QQ(3) / 2)),
    ("width must be an integer", lambda: CoordinateCrystal("A1~", True)),
    ("negative", lambda: C2([3, -1, 0, 0])),
    ("must be an integer", lambda: C2([0.5, 1.5, 0, 0])),
    ("list of integers", lambda: C2("1100")),
    ("length must be 4", lambda: C2([1, 1])),
    ("at most 4", lambda: C2([6, 0, 0, 0])),
    ("must be even", lambda: C2([1, 0, 0, 0])),
    ("sum must be 2", lambda: D4([1, 0, 0, 0, 0, 0, 0, 0])),
    ("x4 and xb4", lambda: D4([0, 0, 0, 1, 1, 0, 0, 0])),
    ("x0 must be 0 or 1", lambda: B3([0, 0, 0, 2, 0, 0, 0])),
    ("another crystal", lambda: C2(C2_ODD[0])),
    ("another crystal", lambda: C2.energy(C2[0], PerfectCrystal("C2~", 1)[0])),
    ("another crystal", lambda: C2.energy(C2_ODD[0], C2_ODD[0])),
    ("another crystal", lambda: C2.energy_array([D4[0]])),
    ("another crystal", lambda: C2(sage_row(("C", 2, 1), 2).an_element())),
    ("another crystal", lambda: D4(COLUMN.an_element())),
    ("not an element", lambda: C2.isomorphism()(C2_ODD[0])),
    ("index set", lambda: C2[0].f(-1)),
    ("algorithm", lambda: C2.energy(C2[0], C2[0], algorithm="fast")),
    ("integer type", lambda: C2.energy_array(dtype=float)),
    ("too narrow", lambda: D4.energy_array(dtype=np.uint64)),
    ("memory", lambda: PerfectCrystal("D4~", 40).energy_array()),
    ("memory", HUGE.energy_matrix),
    ("memory", HUGE.degree_matrix),
    ("memory", HUGE.list),
    ("memory", HUGE.digraph),
    ("memory", lambda: HUGE.energy_array([HUGE[0]])),
    ("too wide", HUGE.isomorphism),
    ("at most 3,000", HUGE.plot_energy),
    ("not perfect", lambda: C2_ODD.minimal_elements([1, 0, 0])),
    ("level 1", lambda: C2.minimal_elements([1, 0, 0])),
    ("samples=.*limit=None", lambda: kmn.cross_check(PerfectCrystal("C2~", 6))),
    ("samples=1000; limit=None is no help", lambda: kmn.cross_check(HUGE)),
    ("no closed form to check", lambda: kmn.cross_check(KR(["A", 2, 1], 1, 1, model="LSPaths"))),
    ("samples must be at least 1", lambda: kmn.cross_check(C2, samples=0)),
    ("positive number of seconds", lambda: kmn.cross_check(C2, limit=-1)),
    ("s, t", lambda: kmn.cross_check(C2, C2_ODD, energy="l")),
    ("must be an integer", lambda: kmn.cross_check(B3, energy=lambda a, b: None)),
    ("different types", lambda: C2.R_matrix(D4)),
    ("different types", lambda: kmn.one_dimensional_sums([C2, D4])),
    ("no coordinates", lambda: kmn.R_matrix(E6, E6).on_arrays([], [])),
    ("expected a coordinate crystal", lambda: kmn.R_matrix(D4, 3)),
    ("empty", lambda: kmn.one_dimensional_sums([])),
    ("empty", lambda: kmn.one_dimensional_configuration_sum([])),
    ("list of crystals", lambda: kmn.one_dimensional_sums(D4)),
    ("memory", lambda: kmn.one_dimensional_sums([D4] * 10**4)),
    ("memory", lambda: kmn.one_dimensional_sums([HUGE] * 2)),
    ("tensor product", lambda: R(R.codomain()(C2_ODD[0], C2[0]))),
    ("tensor product", lambda: R(R.domain()(C2_ODD[0], C2[0]))),
    ("tensor product", lambda: C2.local_energy_function(C2_ODD)(C2[0])),
    ("tensor product", lambda: kmn.energy_function(R.domain()(C2_ODD[0], C2[0]))),
    ("tensor product", lambda: kmn.energy_function([C2[0]])),
    ("precision", lambda: V.series(-1)),
    ("precision", lambda: V.tensor_multiplicities(La[0], -1)),
    ("precision", lambda: IDENTITY.verify(-1)),
    ("precision", lambda: IDENTITY.product_side().series(1.5)),
    ("precision", lambda: IDENTITY.path_crystal().q_dimension(prec=-1)),
    ("depth", lambda: V.branch(-1)),
    ("depth", lambda: V.strings(-1)),
    ("size", lambda: IDENTITY.partitions(-1)),
    ("falling parts", lambda: IDENTITY.partition([], excess=[1, 2])),
    ("35 rows", lambda: IDENTITY.verify(5, degree_matrix=C2.degree_matrix())),
    ("negative", lambda: IDENTITY.verify(5, degree_matrix=D4.energy_matrix())),
    ("of type D_4", lambda: V.mult(BIG.highest_weight())),
    ("of type D_4", lambda: V.tensor_multiplicities(BIG.highest_weight(), 2)),
    ("memory", lambda: BIG.series(10**4)),
    ("memory", lambda: BIG.branch(10**5)),
    ("memory", lambda: BIG.strings(10**9)),
    ("memory", lambda: BIG.tensor_multiplicities([1, 0, 0, 0, 0], 10**9)),
    ("memory", lambda: kmn.AffineCharacter("D4~", [10**6, 0, 0, 0, 0]).strings(2)),
    ("memory", lambda: IDENTITY.sum_side(10**9)),
    ("memory", lambda: IDENTITY.product_side().series(10**12)),
    ("memory", lambda: IDENTITY.partitions(10**9)),
    ("memory", lambda: kmn.identities("D4~", 10**6)),
    ("level must be at least 1", lambda: kmn.identities("D4~", 0)),
    ("exceptional", lambda: kmn.sweep(["E6~"], [1], r=3)),
    ("empty", lambda: kmn.sweep(["A1~"], [])),
    ("Executor", lambda: kmn.sweep(["A1~"], [1], executor=2)),
]


@pytest.mark.parametrize(("cause", "call"), BAD_INPUT, ids=[cause for cause, _ in BAD_INPUT])
def test_errors_name_their_cause(cause, call):
    with pytest.raises(ERRORS, match=cause):
        call()


@pytest.mark.parametrize("kind", ["PathCrystal", "AffineCharacter", "RogersRamanujanIdentity"])
@pytest.mark.parametrize(
    ("cause", "arguments"),
    [
        ("not dominant", (2 * La[0] - La[1],)),
        ("not dominant", ("A1~", [2, -1])),
        ("not integral", (La[0] / 2,)),
        ("integral", ("A1~", [1, 0.5])),
        ("wrong length", ("A1~", [1, 0, 0])),
        ("not of type A_2", ("A2~", La[0])),
        ("finite", (RootSystem(["A", 2]).weight_lattice().rho(),)),
        ("coweight", (A1.coweight_lattice().fundamental_weight(0),)),
        ("weight lattice", (A1.root_lattice().simple_root(0),)),
        ("coefficients", (["A", 1, 1],)),
    ],
)
def test_bad_weights(kind, cause, arguments):
    with pytest.raises(ERRORS, match=cause):
        getattr(kmn, kind)(*arguments)


def test_other_things_are_not_members():
    for thing in (C2_ODD[0], C2[1].to_kirillov_reshetikhin_crystal(), [1], "ab", None, 0):
        assert thing not in C2
    assert C2[0] != PerfectCrystal("C2~", 1)[0]
    with pytest.raises(IndexError):
        C2[46]


@pytest.mark.parametrize(
    ("text", "coefficients", "delta"),
    [
        ("Λ₀+Λ₁", [1, 1, 0], 0),
        (r"$\Lambda_0+\Lambda_1$", [1, 1, 0], 0),
        ("rho", [1, 1, 1], 0),
        ("2*Lambda[2] - delta", [0, 0, 2], -1),
        ("2 L0 - alpha_0", [0, 1, 1], -1),
        ("1, 0, 10^3", [1, 0, 1000], 0),
    ],
)
def test_weights_as_text(text, coefficients, delta):
    expected = sage_weight(("A", 2, 1), coefficients)
    expected += delta * expected.parent().null_root()
    assert kmn.AffineCharacter("A2~", text).highest_weight() == expected


def test_a_character_or_path_crystal_serves_as_its_weight():
    P, W = kmn.PathCrystal("A1~", [1, 1]), kmn.AffineCharacter("A1~", [1, 1])
    assert kmn.AffineCharacter(P) is W and kmn.PathCrystal(W) is P
    assert W.mult(P) == 1
    assert V.tensor_multiplicities(P, 3) == V.tensor_multiplicities([1, 1], 3)
    B = PerfectCrystal("A1~", 2)
    assert B.minimal_elements(W) == B.minimal_elements([1, 1])


@pytest.mark.parametrize(
    ("text", "levels"),
    [("10^30", [10**30]), ("1\u20132", [1, 2]), ("1,2", [1, 2]), ("1..3 5", [1, 2, 3, 5])],
)
def test_levels_as_text(text, levels):
    assert [level for span in level_ranges(text) for level in span] == levels


@for_types(EVERY)
def test_what_is_printed_is_read_back(ct):
    B = CoordinateCrystal(ct, 10**20)
    name = str(B).partition("of type ")[2]
    assert CoordinateCrystal(name, "10^20") is CoordinateCrystal(str(B.cartan_type()), 10**20) is B
    b = B.random_element()
    assert B(str(b)) == B(str(latex(b))) == b
    P = kmn.PathCrystal(ct, "rho")
    p = P.highest_weight_vector().f_string([1, 0])
    assert P(str(p)) == P(str(latex(p))) == p
    assert (
        kmn.AffineCharacter(P).mult(str(p.weight())) == kmn.AffineCharacter(P).mult(p.weight()) > 0
    )


@for_types(EVERY)
def test_elements_of_other_models(ct):
    B, filled = CoordinateCrystal(ct, 3), KR(sage_type(ct), 1, 3, model="KR")
    for t in filled:
        assert B(t) == B(t.to_kirillov_reshetikhin_crystal())
        assert B(t).to_kirillov_reshetikhin_tableau() == t
    assert all(B(b) == b.value for b in B.subcrystal(max_depth=2))


def test_a_path_of_sages_with_extended_weights():
    weight = sage_weight(("A", 2, 1), [1, 1, 0])
    sages, P = crystals.KyotoPathModel(KR(["A", 2, 1], 1, 2), weight), kmn.PathCrystal(weight)
    word = [0, 1, 1, 2, 0]
    assert P(sages.module_generators[0].f_string(word)) == P.highest_weight_vector().f_string(word)


@pytest.mark.parametrize("letters", [(1,), (2, 1), (4, -4), (1, 1, 1)])
@pytest.mark.parametrize("r", [1, 2])
def test_tableaux_that_sage_does_not_check_are_refused(letters, r):
    K, K2 = KR(["D", 4, 1], 1, 2), KR(["D", 4, 1], r, 1)
    x = tensor([K, K2])(K(*letters), K2.maximal_vector())
    for call in (kmn.R_matrix(K, K2), kmn.local_energy_function(K, K2), kmn.energy_function):
        with pytest.raises(ValueError, match="not an element"):
            call(x)


def test_a_lattice_without_delta_warns():
    L = A1.weight_lattice()
    top, alpha = L.fundamental_weight(0), L.simple_root(0)
    with pytest.warns(UserWarning, match="extended=True"):
        assert kmn.AffineCharacter(top).mult(top - alpha) == 0
