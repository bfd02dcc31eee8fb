"""A formula given as text or as a symbolic expression."""

import pytest
from sage.all import (
    SR,
)

import sage_kmn as kmn
from sage_kmn import PerfectCrystal


@pytest.mark.parametrize("ct", ["A2^2", "A2~", "C2~", "D4^3"])
def test_a_formula_is_read_as_it_prints(ct):
    B = PerfectCrystal(ct, 1)
    text = str(B.energy_formula())
    assert (proof := kmn.prove_energy(B, text)).ok and text in str(proof)
    assert (report := kmn.cross_check(ct, 1, energy=text)).ok and text in str(report)


def test_a_collapsed_maximum_is_pointed_out():
    y1 = SR.var("y1")
    for outcome in (kmn.prove_energy("A1~", y1), kmn.cross_check("A1~", 2, energy=y1)):
        assert not outcome.ok and "y1" in str(outcome) and "max_symbolic" in str(outcome)


@pytest.mark.parametrize("text", ["__import__('os').getpid()", "x1.real", "x1 +", "1/0", "1.5*x1"])
def test_the_text_of_a_formula_is_not_run(text):
    with pytest.raises(ValueError, match="cannot read"):
        kmn.prove_energy("A1~", text)
