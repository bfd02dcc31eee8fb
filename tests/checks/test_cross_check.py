import pytest
from sage.all import QQ, SR, crystals, dumps, loads, max_symbolic, min_symbolic
from sage.categories.loop_crystals import LocalEnergyFunction
from support import FURTHER, KR, LEAST, for_types, sage_row

from sage_kmn import CoordinateCrystal, PerfectCrystal, cross_check
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.rigged import ByRiggedConfigurations
from sage_kmn.formulas.pairs import Pair
from sage_kmn.formulas.paper.barred import BarredRow

B = PerfectCrystal("A5^2", 2)


@for_types(LEAST + FURTHER)
def test_all_families_agree(ct):
    first, second = CoordinateCrystal(ct, 2), CoordinateCrystal(ct, 1)
    size, other_size = len(sage_row(ct, 2)), len(sage_row(ct, 1))
    for report, pairs in (
        (cross_check(first), size * size),
        (cross_check(first, second), size * other_size),
    ):
        assert (report.ok, report.pairs, report.mismatches) == (True, pairs, [])
        assert report.oracle == "sage" and report.oracle_seconds > 0


@pytest.mark.parametrize("oracle", ["sage", "recursion"])
@pytest.mark.parametrize("wrong", [(B[0], B[0]), (B[3], B[17])])
@pytest.mark.parametrize("offset", [0, 5])
def test_one_wrong_pair_is_one_mismatch(oracle, wrong, offset):
    report = cross_check(B, energy=lambda *p: B.energy(*p) + offset - (p == wrong), oracle=oracle)
    right = B.energy(*wrong) + offset
    assert not report
    assert report.mismatches == [(*wrong, right - 1, right, "energy")]
    assert f"{wrong[0]}, {wrong[1]}: {right - 1}, expected {right}" in str(report)


@pytest.mark.parametrize("offset", [-3, QQ(1) / 2])
def test_a_constant_is_reported_as_such(offset):
    report = cross_check(B, energy=lambda a, b: B.energy(a, b) + offset)
    assert (report.ok, report.offset, report.constant) == (True, offset, 2 + offset)
    assert f"up to the constant {offset}" in str(report)


def test_the_other_tensor_order_fails():
    assert not cross_check(B, energy=lambda a, b: B.energy(b, a)).ok


def test_samples_are_distinct_and_seeded():
    def drawn(**options):
        seen = []
        report = cross_check(B, energy=lambda *p: seen.append(p) or B.energy(*p), **options)
        assert report.ok and report.pairs == len(seen) == len(set(seen))
        return seen

    assert drawn(samples=300, seed=1) == drawn(samples=300, seed=1) != drawn(samples=300, seed=2)
    assert len(drawn(samples=300)) == 300
    assert len(drawn(samples=10**6)) == 21**2


@for_types(LEAST + FURTHER)
def test_the_recursion_stands_in_beyond_sage(ct):
    first, second = CoordinateCrystal(ct, 10**20), CoordinateCrystal(ct, 10**19 + 1)
    for report in (cross_check(first, samples=20), cross_check(first, second, samples=20)):
        assert (report.ok, report.pairs, report.oracle) == (True, 20, "recursion")
        assert "not with Sage" in str(report)


def test_the_limit_can_be_lifted():
    C = PerfectCrystal("D4~", 3)
    with pytest.raises(ValueError, match="too large for Sage"):
        cross_check(C, limit=0.5)
    assert cross_check(C, limit=None).pairs == 112**2


def test_a_sample_leaves_sage_out_well_before_the_limit():
    C = PerfectCrystal("D4~", 3)
    choices = [{"limit": 5}, {"limit": 5, "oracle": "sage"}, {"limit": None}, {}]
    oracles = [cross_check(C, samples=5, **options).oracle for options in choices]
    assert oracles == ["recursion", "sage", "sage", "sage"]


# Each part of the check can fail.


def checks_failed(*crystals, **options):
    return {mismatch.check for mismatch in cross_check(*crystals, **options).mismatches}


def test_sage_is_really_asked(monkeypatch):
    honest = LocalEnergyFunction._call_
    monkeypatch.setattr(LocalEnergyFunction, "_call_", lambda H, x: honest(H, x) + 1)
    assert len(cross_check(B).mismatches) == 21**2


def test_a_wrong_recursive_form_is_found(monkeypatch):
    monkeypatch.setattr(BarredRow, "recursive_energy", lambda row, x, y: 0)
    assert checks_failed(B) == {"recursive form"}


def test_a_wrong_isomorphism_is_found(monkeypatch):
    model = adapter_of(B.kirillov_reshetikhin_crystal())
    honest = model.element
    monkeypatch.setattr(model, "element", lambda x: honest(x[::-1]))
    assert {"isomorphism under f_0", "inverse of the isomorphism"} <= checks_failed(B)


def test_a_wrong_r_matrix_is_found(monkeypatch):
    monkeypatch.setattr(Pair, "r_matrix", lambda pair, x, y: (y, x))
    B1 = PerfectCrystal("A5^2", 1)
    assert checks_failed(B, B1) == {"R-matrix"}
    assert "R-matrix under f_1" in checks_failed(B, B1, oracle="recursion")


def test_the_recursion_finds_a_wrong_closed_form(monkeypatch):
    honest = BarredRow.left_parts
    monkeypatch.setattr(BarredRow, "left_parts", lambda row, x: [a + x[0] for a in honest(row, x)])
    failed = checks_failed(PerfectCrystal("B5~", 10**9), samples=5)
    assert "change of the energy under f_1" in failed


@pytest.mark.parametrize("C", [B, PerfectCrystal("C2~", 1), PerfectCrystal("A3~", 2, r=2)], ids=str)
def test_symbolic_formulas(C):
    H, level = C.energy_formula(), SR.var("l")
    assert cross_check(C, energy=H).offset == 0
    report = cross_check(C, energy=-min_symbolic(*(-a for a in H.operands())) + level / 3)
    assert (report.ok, report.offset) == (True, C.level() / 3)
    assert not cross_check(C, energy=max_symbolic(*H.operands()[1:]) + abs(H.variables()[0]))


@pytest.mark.parametrize("model", ["KN", "KR"])
def test_sages_tableaux(model):
    K, K2 = KR(["C", 2, 1], 2, 1, model=model), KR(["C", 2, 1], 1, 2, model=model)
    assert (cross_check(K).pairs, cross_check(K, K2).pairs) == (25, 55)
    assert cross_check(K).ok and cross_check(K, K2).ok


def test_crystals_without_coordinates(monkeypatch):
    K, K2 = (KR(["D", 4, 3], r, 1, model="KR") for r in (2, 1))
    assert cross_check(K, K2, samples=9, oracle="recursion").ok
    monkeypatch.setattr(ByRiggedConfigurations, "r_matrix", lambda way, a, b: [b, a])
    report = loads(dumps(cross_check(K, K2, samples=30, oracle="recursion")))
    assert any("R-matrix" in m.check for m in report.mismatches)
    assert report.mismatches[0].b1.parent() is K


def test_kashiwaras_convention_changes_nothing():
    first, second = CoordinateCrystal("A3~", 1), CoordinateCrystal("A3~", 4)
    crystals.TensorProduct.options(convention="Kashiwara")
    try:
        assert cross_check(first, second).ok
        image = list(first.R_matrix(second)(first[1], second[7]))
        assert crystals.TensorProduct.options["convention"] == "Kashiwara"
    finally:
        crystals.TensorProduct.options._reset()
    K, K2 = sage_row(("A", 3, 1), 1), sage_row(("A", 3, 1), 4)
    R = K.R_matrix(K2)
    y, x = R(R.domain()(*(b.to_kirillov_reshetikhin_crystal() for b in (first[1], second[7]))))
    assert image == [second(y), first(x)]
    assert cross_check(first, second).ok


def test_the_advice_of_a_refusal_works():
    huge = PerfectCrystal("D4~", 10**6)
    for options in ({}, {"limit": None}, {"oracle": "sage", "samples": 5}):
        with pytest.raises(ValueError, match="samples=1000") as refusal:
            cross_check(huge, **options)
        assert "limit=None is no help" in str(refusal.value)
        advised = {"oracle": "recursion"} if "oracle='recursion'" in str(refusal.value) else {}
        assert cross_check(huge, **{**options, "samples": 10, **advised}).ok
