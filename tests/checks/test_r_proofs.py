import pytest
from sage.all import dumps, latex, loads
from solvers import answer_of_cvc5, hypotheses_can_hold
from support import long

from sage_kmn import CoordinateCrystal, prove_R_matrix
from sage_kmn.checks.search import Search
from sage_kmn.formulas.paper.barred import BarredRow
from sage_kmn.formulas.paper.cyclic import CyclicRow
from sage_kmn.formulas.rectangles.rectangle import Rectangle
from sage_kmn.formulas.rows.triality import TrialityRow

QUICK = [("A1~", 1), ("A8~", 1), ("A3~", (2, 1)), ("A3~", (1, 3)), ("A3^2", 1), ("A2^2", 1)]
QUICK += [("D3~", 1), ("C2~", 1), ("A2^2*", 1), ("B2~", 1)]
SLOW = [("A3~", 2), ("D4~", 1), ("D3^2", 1), ("D4^3", 1), ("C2~", (2, 1))]


@pytest.mark.parametrize(
    ("ct", "r"), [*QUICK, *(pytest.param(*case, marks=pytest.mark.long) for case in SLOW)], ids=str
)
def test_proved_from_hypotheses_that_can_hold(ct, r):
    proof = prove_R_matrix(ct, r, timeout=None)
    assert (proof.status, proof.counterexample) == ("proved", None)
    assert all(map(hypotheses_can_hold, proof.smtlib()))


@pytest.mark.parametrize("ct", ["A2~", long("A3^2")])
def test_a_second_solver_agrees(ct):
    assert {answer_of_cvc5(text) for text in prove_R_matrix(ct).smtlib()} == {"unsat"}


def excess(form):
    """0 up to the width 1,000, and then 1."""
    return form.arithmetic.minimum(form.arithmetic.maximum(form.width - 1000, 0), 1)


def shifted_image(image, form, x, other, y):
    """Move a letter of the wide factor, which stays in its set."""
    ar, (u, v) = form.arithmetic, image
    moved = ar.minimum(excess(form), v[1])
    return u, (v[0] + moved, v[1] - moved, *v[2:])


def raised_energy(value, form, x, other, y):
    return value + form.arithmetic.minimum(excess(form), y[1])


def plant(monkeypatch, owner, name, change, only=lambda form: True):
    honest = getattr(owner, name)
    monkeypatch.setattr(
        owner, name, lambda *a: change(honest(*a), *a) if only(a[0]) else honest(*a)
    )


@pytest.mark.parametrize(
    ("ct", "r", "owner", "name", "change"),
    [
        ("A2~", 1, CyclicRow, "r_matrix", shifted_image),
        ("A2~", 1, CyclicRow, "local_energy", raised_energy),
        ("A2~", (1, 2), Rectangle, "local_energy", raised_energy),
        ("A2~", (1, 2), Rectangle, "r_matrix", shifted_image),
        ("A3^2", 1, BarredRow, "r_matrix", shifted_image),
        ("A2^2", 1, BarredRow, "local_energy", raised_energy),
    ],
)
def test_an_error_above_width_1000(monkeypatch, ct, r, owner, name, change):
    plant(monkeypatch, owner, name, change)
    proof = loads(dumps(prove_R_matrix(ct, r, timeout=None)))
    found = proof.counterexample
    assert proof.status == "refuted" and found.value != found.expected
    assert (found.b1.parent().s(), found.b2.parent().s()) == (1, 1001)
    assert (found.b1.parent().r(), found.b2.parent().r()) == ((1, 1) if r == 1 else r)
    assert "widths 1 and 1001" in str(proof) and "its widths: the least" in str(proof)


@pytest.mark.parametrize(
    ("name", "change"), [("r_matrix", shifted_image), ("local_energy", raised_energy)]
)
def test_an_error_in_the_folded_type_alone(monkeypatch, name, change):
    plant(monkeypatch, BarredRow, name, change, only=lambda form: form.n == 2)
    found = prove_R_matrix("B2~", timeout=None).counterexample
    assert found.level == 1001 and found.b2.parent() is CoordinateCrystal("B2~", 1001)


@pytest.mark.long
@pytest.mark.parametrize("name", ["r_on_highest", "r_matrix"])
def test_an_error_in_the_fitted_formula(monkeypatch, name):
    plant(monkeypatch, TrialityRow, name, shifted_image)
    monkeypatch.setattr(Search, "_lower", lambda *_: None)  # The least one takes a minute more.
    assert prove_R_matrix("D4^3", timeout=None).counterexample.level > 1000


def test_an_error_in_the_tables_alone(monkeypatch):
    plant(monkeypatch, CyclicRow, "local_left_parts", lambda parts, *_: [1 + a for a in parts])
    assert "in a table" in prove_R_matrix("A2~").counterexample.check


def test_what_it_prints():
    proof = prove_R_matrix(CoordinateCrystal("A2~", 5, r=2))
    assert "B^{2,s} (x) B^{2,t} of type A_2^(1): proved at all widths" in str(proof)
    assert r"B^{2,s} \otimes B^{2,t}" in latex(proof) and "connected" in str(proof)


def test_a_time_out_is_unknown():
    proof = prove_R_matrix("D6~", (3, 2), timeout=0.3)
    assert (proof.status, proof.ok, proof.counterexample) == ("unknown", False, None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("A2~", (1, 3)), "node from 1 to 2"),
        (("A2~", (0, 1)), "two nodes"),
        (("A2~", (1, 1, 1)), "two nodes"),
        (("A2~", 1.5), "integer"),
        (("E6~", 3), "exceptional"),
        (("D4^3", (2, 1)), "only for r = 1"),
        (("A501~",), "limited to rank"),
        (("A100~", 50), "1,001 coordinates"),
        (("A2~", 1, 0), "positive number"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises((TypeError, ValueError, NotImplementedError), match=cause):
        prove_R_matrix(*arguments)
