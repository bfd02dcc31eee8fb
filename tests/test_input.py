import numpy as np
import pytest
from sage.all import QQ, CartanType, DynkinDiagram, Integer, RootSystem, crystals, tensor, vector
from support import SMALL, for_types, sage_row

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal

ERRORS = (ValueError, TypeError, NotImplementedError)


@pytest.mark.parametrize(
    ("spelling", "meaning"),
    [
        *((text, ["D", 4, 1]) for text in ["D4~", " d4~ ", "D4^(1)", "D_4^{(1)}", "$D_{4}^{(1)}$"]),
        *((text, ["D", 4, 1]) for text in ["D4^1", "d 4 ^ (1)", "D4(1)", "['D', 4, 1]", "D₄⁽¹⁾"]),
        *((text, ["A", 4, 2]) for text in ["A4^2", "a_4^{(2)}", "BC2~", "A,4,2"]),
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
COLUMN = crystals.KirillovReshetikhin(["D", 4, 1], 2, 1)
IDENTITY = kmn.RogersRamanujanIdentity("D4~", [1, 1, 0, 0, 0])
BIG = kmn.AffineCharacter("D4~", [1, 1, 0, 0, 0])

BAD_INPUT = [
    ("finite", lambda: PerfectCrystal("D4", 1)),
    ("finite", lambda: PerfectCrystal(["D", 4], 1)),
    ("finite", lambda: PerfectCrystal(CartanType(["D", 4]), 1)),
    ("exceptional", lambda: PerfectCrystal("E6~", 1)),
    ("exceptional", lambda: PerfectCrystal("D4^3", 1)),
    ("exceptional", lambda: PerfectCrystal(CartanType(["D", 4, 3]), 1)),
    ("exceptional", lambda: PerfectCrystal(CartanType(["E", 6, 2]), 1)),
    ("relabelled", lambda: PerfectCrystal(CartanType(["C", 2, 1]).relabel({0: 2, 1: 1, 2: 0}), 1)),
    ("not supported", lambda: PerfectCrystal(CartanType(["A", 4, 2]).dual(), 1)),
    ("too small", lambda: PerfectCrystal("D3~", 1)),
    ("too small", lambda: PerfectCrystal(CartanType(["A", 3, 2]), 1)),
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
    ("samples=.*limit=None", lambda: kmn.cross_check(PerfectCrystal("D4~", 10))),
    ("samples=.*limit=None", lambda: kmn.cross_check(HUGE)),
    ("samples must be at least 1", lambda: kmn.cross_check(C2, samples=0)),
    ("positive number of seconds", lambda: kmn.cross_check(C2, limit=-1)),
    ("leave out B2", lambda: kmn.cross_check(C2, C2_ODD, energy=C2.energy)),
    ("must be an integer", lambda: kmn.cross_check(B3, energy=lambda a, b: None)),
    ("different types", lambda: C2.R_matrix(D4)),
    ("different types", lambda: kmn.one_dimensional_sums([C2, D4])),
    ("r > 1 use Sage's own", lambda: kmn.R_matrix(COLUMN, D4)),
    ("r > 1 use Sage's own", lambda: D4.local_energy_function(COLUMN)),
    ("r > 1", lambda: kmn.energy_function(tensor([COLUMN, COLUMN]).an_element())),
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
    ("exceptional", lambda: kmn.sweep(["E6~"], [1])),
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
        ("level 0", (La[0].parent().null_root(),)),
        ("level 0", ("A1~", [0, 0])),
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
