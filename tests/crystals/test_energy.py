import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import latex, tensor
from support import LEAST, NEXT, SMALL, for_families, for_paper, for_types, long, rows, sage_row

from sage_kmn import CoordinateCrystal, PerfectCrystal

AGAINST_SAGE = [(ct, 1) for ct in LEAST + NEXT] + [(ct, 2) for ct in LEAST]
AGAINST_SAGE += [long(ct, 2) for ct in NEXT] + [long(ct, 3) for ct in LEAST]
AGAINST_SAGE += [(("C", 2, 1), 4), (("A", 2, 1), 6), (("A", 2, 2), 4)]


@pytest.mark.parametrize(("ct", "s"), AGAINST_SAGE, ids=str)
def test_every_pair_against_sage(ct, s):
    B, K = CoordinateCrystal(ct, s), sage_row(ct, s)
    H, T = K.local_energy_function(K), tensor([K, K])
    c = 2 * s if ct[2] == 2 and (ct[0] == "D" or ct[1] % 2 == 0) else s
    images = list(map(B.isomorphism(), B))
    expected = [[c - H(T(k2, k1)) for k2 in images] for k1 in images]
    elements = B.list()
    for algorithm in ("max", "recursive"):
        assert [[B.energy(a, b, algorithm) for b in elements] for a in elements] == expected
    assert B.energy_array().tolist() == expected
    assert [list(row) for row in B.energy_matrix()] == expected


@for_families
@given(data=st.data())
def test_defining_recursion(family, data):
    b1, b2 = data.draw(rows(family, 2, equal=True))
    B = b1.parent()
    energy = B.energy(b1, b2)
    assert B.energy(b1, b2, algorithm="recursive") == energy
    assert B.energy(b1.coordinates(), b2.coordinates()) == energy
    assert B.degree(b1, b2) >= 0
    for i in B.index_set():
        if b1.phi(i) > b2.epsilon(i):
            assert B.energy(b1.f(i), b2) == energy - (i == 0)
        elif b2.f(i) is not None:
            assert B.energy(b1, b2.f(i)) == energy + (i == 0)


@for_paper
def test_degree_matrices_of_the_paper(table):
    B = PerfectCrystal(table["cartan_type"], 2)
    assert [list(row) for row in B.degree_matrix()] == table["degree_matrix"]
    assert [[B.degree(a, b) for b in B] for a in B] == table["degree_matrix"]


@for_types([*SMALL, ("A", 9, 1), ("D", 7, 1)])
def test_degree_matrix_holds_the_single_degrees(ct):
    B = PerfectCrystal(ct, {("A", 1, 1): 70, ("A", 2, 2): 15}.get(ct, 1))
    assert [list(row) for row in B.degree_matrix()] == [[B.degree(a, b) for b in B] for a in B]


def test_the_rule_of_dousse_hardiman_and_konan():
    n = 7
    B = PerfectCrystal("A1~", n)
    for i in range(n + 1):
        for j in range(n + 1):
            assert B.energy(B([i, n - i]), B([j, n - j])) == max(i, n - j)


# The expanded examples of the paper's section 3.3, with their repeated brackets named.


def p(a):
    return max(a, 0)


def example_a1(x0, y1, **_):
    return y1 + p(x0 - y1)


def example_a2(x1, xb1, y1, yb1):
    u, v = p(xb1 - x1), p(y1 - yb1)
    return u + v + abs(y1 + yb1 - x1 - xb1 + u - v)


def example_d3(x1, x2, xb2, xb1, y1, y2, yb2, yb1, x0=0, y0=0):
    u = p(xb1 - x1) + p(xb1 - yb1 + p(xb2 - x2) - p(xb1 - x1))
    v = p(y1 - yb1) + p(y1 - x1 + p(y2 - yb2) - p(y1 - yb1))
    return u + v + abs(y0 + y1 + y2 + yb1 + yb2 - x0 - x1 - x2 - xb1 - xb2 + u - v)


def example_c2(**values):
    return example_d3(**values) / 2


def example_a5(x1, x2, x3, xb3, xb2, xb1, y1, y2, y3, yb3, yb2, yb1, x4=None, yb4=None, **_):
    u = p(x1 - yb1 + p(xb2 - x2))
    u += p(x1 - yb1 + xb2 - yb2 + p(xb3 - x3) - u)
    v = p(yb1 - x1 + p(y2 - yb2))
    v += p(yb1 - x1 + y2 - x2 + p(y3 - yb3) - v)
    if x4 is not None:  # the two more terms of D_4^(1)
        u += p(x1 - yb1 + xb2 - yb2 + xb3 - yb3 + x4 - yb4 - u)
        v += p(yb1 - x1 + y2 - x2 + y3 - x3 + yb4 - x4 - v)
    u, v = xb1 - x1 + u, y1 - yb1 + v
    return (u + v + abs(u - v)) / 2


@pytest.mark.parametrize(
    ("name", "level", "subscripts", "example"),
    [
        ("A1~", 4, "0 1", example_a1),
        ("A2^2", 3, "1 b1", example_a2),
        ("D3^2", 2, "1 2 0 b2 b1", example_d3),
        ("C2~", 2, "1 2 b2 b1", example_c2),
        ("A5^2", 2, "1 2 3 b3 b2 b1", example_a5),
        ("D4~", 2, "1 2 3 4 b4 b3 b2 b1", example_a5),
        ("B3~", 2, "1 2 3 0 b3 b2 b1", example_a5),
    ],
)
def test_symbolic_formula_is_the_papers_example(name, level, subscripts, example):
    B = PerfectCrystal(name, level)
    formula = B.energy_formula()
    names = [letter + subscript for letter in "xy" for subscript in subscripts.split()]
    assert set(map(str, formula.variables())) <= set(names)
    for b1 in B:
        for b2 in B:
            values = dict(zip(names, b1.coordinates() + b2.coordinates()))
            assert formula.subs(**values) == example(**values)


def test_symbolic_formula_typesets_bars():
    assert r"\overline{x}_{2}" in latex(PerfectCrystal("D4~", 1).energy_formula())
