from collections import defaultdict
from math import prod
from random import Random

import pytest
from sage.all import QQ, ZZ, Partition, Partitions, tensor
from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial
from support import LEAST, SMALL, for_types, long, sage_row

from sage_kmn import (
    CoordinateCrystal,
    energy_function,
    one_dimensional_configuration_sum,
    one_dimensional_sums,
)

q = ZZ["q"].gen()


@for_types(SMALL)
@pytest.mark.parametrize(
    "widths", [(2,), (2, 2, 2), long((1, 1, 1, 1, 1)), (2, 1, 1, 2, 1)], ids=str
)
def test_energy_function_against_sage(ct, widths):
    T = tensor([sage_row(ct, s) for s in widths])
    ours = tensor([CoordinateCrystal(ct, s) for s in widths])
    random = Random(0)
    for _ in range(10):
        x = T(*(random.choice(K.list()) for K in T.crystals))
        y = ours(*(B(k) for B, k in zip(ours.crystals, x)))
        assert energy_function(x) == energy_function(y) == y.energy_function()
        assert energy_function(x) == x.energy_function()


@for_types(SMALL)
@pytest.mark.parametrize(
    "widths", [(1,), (2, 2), (1, 2, 1), long((1, 1, 1, 1)), long((1, 3, 2))], ids=str
)
def test_sums_against_sages_highest_elements(ct, widths):
    if ct[0] == "D" and 3 in widths:
        widths = (2, 1, 2)  # Sage's R-matrices on width 3 are slow here.
    T = tensor([sage_row(ct, s) for s in widths])
    lattice = T.weight_lattice_realization().classical()
    expected = defaultdict(int)
    for x in T.classically_highest_weight_vectors():
        expected[lattice(x.weight())] += q ** x.energy_function()
    assert one_dimensional_sums(T.crystals) == one_dimensional_sums(T) == expected
    assert one_dimensional_sums([CoordinateCrystal(ct, s) for s in widths]) == expected


@for_types(SMALL)
@pytest.mark.parametrize("widths", [(3,), (1, 1, 1), (2, 1)], ids=str)
def test_configuration_sum_against_sage(ct, widths):
    factors = [sage_row(ct, s) for s in widths]
    ours, expected = one_dimensional_configuration_sum(factors), tensor(factors)
    expected = expected.one_dimensional_configuration_sum()
    assert ours.parent() is expected.parent()
    assert ours == expected


@pytest.mark.parametrize("variable", [QQ["t"].gen() ** -1, ZZ(-1), ZZ(1)], ids=str)
def test_configuration_sum_at_another_q(variable):
    factors = [sage_row(("A", 2, 1), 1)] * 3
    expected = tensor(factors).one_dimensional_configuration_sum(variable)
    assert one_dimensional_configuration_sum(factors, variable) == expected


@pytest.mark.parametrize("mu", [[1] * 7, [2, 2, 2, 2], [3, 2, 2, 1], [4, 3, 1, 1]], ids=str)
@pytest.mark.parametrize("n", [1, 3, 30])
def test_type_a_gives_kostka_foulkes_polynomials(mu, n):
    sums = one_dimensional_sums([CoordinateCrystal(["A", n, 1], s) for s in mu[::-1]])
    ours = {tuple(weight[i] for i in range(1, n + 1)): value for weight, value in sums.items()}
    expected = {}
    for shape in Partitions(sum(mu), max_length=n + 1):
        if polynomial := q.parent()(KostkaFoulkesPolynomial(list(shape), mu, q)):
            parts = list(shape) + [0] * n
            weight = tuple(parts[i] - parts[i + 1] for i in range(n))
            expected[weight] = q ** Partition(mu).weighted_size() * polynomial(1 / q)
    assert ours == expected


@for_types(LEAST)
@pytest.mark.parametrize("widths", [(1,) * 14, (3,) * 4, (4, 3, 2, 2, 2)], ids=str)
def test_no_component_is_lost(ct, widths):
    factors = [CoordinateCrystal(ct, s) for s in widths]
    space = factors[0].cartan_type().classical().root_system().ambient_space()
    sums = one_dimensional_sums(factors)
    total = sum(space.weyl_dimension(space(weight)) * value(1) for weight, value in sums.items())
    assert total == prod(sage_row(ct, s).cardinality() for s in widths)


def test_coefficients_beyond_a_machine_word():
    # The q-hook formula for the shape (m, m) gives q^m times the q-Catalan number.
    m = 50
    sums = one_dimensional_sums([CoordinateCrystal("A1~", 1)] * (2 * m))
    catalan = prod(1 - q**k for k in range(m + 2, 2 * m + 1)) // prod(
        1 - q**k for k in range(2, m + 1)
    )
    (ours,) = (value for weight, value in sums.items() if not weight)
    assert ours == q**m * catalan
    assert max(ours) > 2**64
