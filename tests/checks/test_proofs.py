import sys

import pytest
import z3
from cysignals.alarm import alarm
from sage.all import QQ, SR, dumps, latex, loads, max_symbolic, min_symbolic, sin
from solvers import answer_of_cvc5, hypotheses_can_hold
from support import FURTHER, LEAST, for_types, long

from sage_kmn import CoordinateCrystal, PerfectCrystal, cross_check, prove_energy
from sage_kmn.formulas.paper import ground_states
from sage_kmn.formulas.paper.barred import BarredRow
from sage_kmn.formulas.paper.energy import PaperRow
from sage_kmn.formulas.rows.triality import TrialityRow, _gaps, _partial_sums

x1, y1, level = SR.var("x1 y1 l")


def formula(ct):
    return PerfectCrystal(ct, 1).energy_formula()


# cvc5 needs minutes for D_4^(3).
@pytest.mark.parametrize("ct", [*LEAST, *FURTHER[:-1], long("D4^3")], ids=str)
def test_every_family_is_proved_and_a_second_solver_agrees(ct):
    proof = prove_energy(ct, timeout=None)
    assert (proof.status, proof.ok, proof.counterexample, proof.offset) == ("proved", True, None, 0)
    for text in proof.smtlib():
        assert answer_of_cvc5(text) == "unsat"
        assert hypotheses_can_hold(text)


@pytest.mark.long
def test_the_term_of_triality_that_small_widths_never_need(monkeypatch):
    assert prove_energy("D4^3", timeout=None).ok
    honest = TrialityRow.left_parts

    def without_a_1(row, x):
        parts = honest(row, x)
        parts[3] = row.arithmetic.greatest(_partial_sums(*_gaps(x))[2:5])
        return parts

    monkeypatch.setattr(TrialityRow, "left_parts", without_a_1)
    assert prove_energy("D4^3", timeout=None).counterexample.level > 5


def test_the_result_says_what_it_rests_on():
    proof = prove_energy("A2~")
    for words in ("this type", z3.get_version_string(), "connected"):
        assert words in str(proof) and words in latex(proof)
    assert loads(dumps(proof)).smtlib() == proof.smtlib()


@for_types([*LEAST, "A2^2*"])
def test_dropping_a_candidate_is_refuted_unless_it_is_redundant(ct):
    candidates = formula(ct).operands()
    for k in range(len(candidates)):
        rest = max_symbolic(*candidates[:k], *candidates[k + 1 :], candidates[k - 1])
        proof = prove_energy(ct, rest)
        if proof.ok:
            assert cross_check(CoordinateCrystal(ct, 2), energy=rest, oracle="recursion")
            continue
        found = proof.counterexample
        assert not cross_check(found.b1.parent(), energy=rest, oracle="recursion")
        assert found.level == 1 or cross_check(PerfectCrystal(ct, found.level - 1), energy=rest)


@for_types([("A", 2, 1), ("A", 2, 2), ("C", 2, 1), ("B", 2, 1)])
def test_an_error_above_level_a_million(ct):
    per_level = PerfectCrystal(ct, 1).s()
    wrong = formula(ct) + max_symbolic(0, x1 - per_level * 10**6) / 3
    proof = loads(dumps(prove_energy(ct, wrong)))
    found = proof.counterexample
    assert (proof.status, found.level) == ("refuted", 10**6 + 1)
    assert found.b1.parent() is found.b2.parent() is PerfectCrystal(ct, found.level)
    assert abs(found.value - found.expected) in (QQ(1) / 3, QQ(2) / 3)
    assert str(found.b1) in str(proof)


def test_a_changed_sign_and_a_constant():
    for wrong in (-formula("D4~"), formula("D4~").subs({y1: -y1}), 0):
        assert prove_energy("D4~", wrong).counterexample.level == 1


def test_an_error_at_odd_widths_only():
    found = prove_energy("C2~", formula("C2~") + min_symbolic(x1, max_symbolic(0, 1 - level)))
    assert (found.counterexample.level, found.counterexample.b1.parent().s()) == (QQ(1) / 2, 1)


@pytest.mark.parametrize("offset", [3, -2 * level + QQ(1) / 2, abs(level - 5)])
def test_a_function_of_the_level_is_reported_as_such(offset):
    proof = prove_energy("C2~", formula("C2~") + offset)
    assert proof.ok and "level alone" in str(proof)
    assert all(proof.offset.subs({level: k}) == SR(offset).subs({level: k}) for k in range(1, 9))


@pytest.mark.parametrize(
    ("owner", "name", "change", "check"),
    [
        (BarredRow, "phi", lambda value, B, x, i: value + x[1] * (i == 1), "b1"),
        (BarredRow, "f", lambda y, B, x, *_: (y[0] + x[1], y[1] - x[1], *y[2:]), "b1"),
        (PaperRow, "energy", lambda value, *_: value + 1, "H(b1 (x) b2)"),
        (BarredRow, "alpha_beta", lambda ab, B, x, y: ([a + x[1] for a in ab[0]], ab[1]), "H(f_"),
        (BarredRow, "recursive_energy", lambda value, row, x, y: value + x[1], "recursive"),
        (ground_states, "doubled_degree", lambda value, *_: value - 2, "E(b1, b2)"),
        (BarredRow, "minimal_elements", lambda pair, *_: pair[::-1], "minimal"),
    ],
)
def test_each_claim_is_about_the_code_that_runs(monkeypatch, owner, name, change, check):
    honest = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a: change(honest(*a), *a))
    proof = prove_energy("A3^2")
    assert proof.status == "refuted" and check in proof.counterexample.check


def test_a_time_out_is_unknown():
    proof = prove_energy("D40~", timeout=0.2)
    assert (proof.status, proof.ok, proof.counterexample) == ("unknown", False, None)


def test_ctrl_c_stops_the_solver():
    with pytest.raises(KeyboardInterrupt):
        alarm(0.5)
        prove_energy("D40~", timeout=None)
    assert prove_energy("A1~").ok


@pytest.mark.parametrize(
    ("energy", "cause"),
    [
        (x1 * y1, r"x1\*y1 is nonlinear"),
        (x1**2, "nonlinear"),
        (sin(x1), r"sin\(x1\) is nonlinear"),
        (x1 + SR.var("x7"), "unknown variable x7"),
        (0.5 * x1, "not an exact rational"),
        (lambda a, b: 0, "cross_check"),
        ([1], "symbolic expression"),
    ],
)
def test_other_formulas_are_refused_by_name(energy, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        prove_energy("A1~", energy)


def test_without_the_solver_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(ImportError, match=r"pip install .*z3-solver"):
        prove_energy("A1~")
