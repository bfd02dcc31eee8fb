"""Types, figures, strategies and oracles that several tests use."""

import io
import json
import os
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from hypothesis import strategies as st
from sage.all import CartanType, RootSystem, crystals
from sage.combinat.root_system.cartan_type import CartanType_abstract

from sage_kmn import CoordinateCrystal

ROOT = Path(__file__).parents[1]

# The level-two tables in the appendices of Shaolong Han, "Closed formulas for energy functions on
# tensor squares of higher-level perfect crystals in classical affine types".
PAPER = json.loads((ROOT / "tests/data/level_two.json").read_text())

FAMILIES = {
    "A": (1, lambda n: ("A", n, 1)),
    "A_even": (1, lambda n: ("A", 2 * n, 2)),
    "D_twisted": (2, lambda n: ("D", n + 1, 2)),
    "C": (2, lambda n: ("C", n, 1)),
    "A_odd": (3, lambda n: ("A", 2 * n - 1, 2)),
    "D": (4, lambda n: ("D", n, 1)),
    "B": (3, lambda n: ("B", n, 1)),
}
LEAST = [of_rank(least) for least, of_rank in FAMILIES.values()]
NEXT = [of_rank(least + 1) for least, of_rank in FAMILIES.values()]
# A_1^(1) hides too much of its family.
SMALL = [*LEAST, ("A", 2, 1), ("A", 4, 2)]
# Beyond the paper's families.
FURTHER = [("B", 2, 1), ("D", 3, 1), ("A", 3, 2), "A2^2*", "A4^2*", ("D", 4, 3)]
EVERY = SMALL + FURTHER
EXCEPTIONAL = [("E", 6, 1), ("E", 7, 1), ("E", 8, 1), ("F", 4, 1), ("G", 2, 1), ("E", 6, 2)]

KR = crystals.KirillovReshetikhin


def sage_type(ct):
    """Return Sage's type of Kac's triple, or of text such as 'A4^2*' for a dual."""
    if isinstance(ct, CartanType_abstract):
        return ct
    if isinstance(ct, str):
        return CartanType([ct[0], int(ct[1:-3]), int(ct[-2])]).dual()
    return CartanType(list(ct))


def _name(ct):
    return ct if isinstance(ct, str) else "{}{}^{}".format(*ct)


def long(*values):
    """Mark a case on which Sage is slow."""
    return pytest.param(*values, marks=pytest.mark.long)


def for_types(types):
    return pytest.mark.parametrize("ct", types, ids=_name)


for_families = pytest.mark.parametrize("family", FAMILIES)
for_paper = pytest.mark.parametrize(
    "table", PAPER, ids=lambda t: "{}{}^{}".format(*t["cartan_type"])
)


def sage_row(ct, s):
    return KR(sage_type(ct), 1, s)


def classical_rank(ct):
    return sage_type(ct).rank() - 1


def weights_of_level(ct, level):
    marks = list(sage_type(ct).dual().a())
    every = product(range(level + 1), repeat=len(marks))
    return [m for m in every if sum(a * b for a, b in zip(m, marks)) == level]


def sage_weight(ct, coefficients, space=False):
    system = RootSystem(sage_type(ct))
    lattice = (system.weight_space if space else system.weight_lattice)(extended=True)
    return lattice.sum(m * lattice.fundamental_weight(i) for i, m in enumerate(coefficients))


def as_tuple(weight):
    """Return the coefficients of the Lambda_i, and then that of delta."""
    return tuple(weight[i] for i in [*weight.parent().index_set(), "delta"])


def down_to_grade(crystal, grade):
    """List the elements of a highest weight crystal that take at most `grade` arrows f_0."""
    layer, found = {crystal.module_generators[0]: 0}, []
    while layer:
        found += layer
        lowered = ((b.f(i), d + (i == 0)) for b, d in layer.items() for i in crystal.index_set())
        layer = {b: d for b, d in lowered if b is not None and d <= grade}
    return found


def in_the_papers_set(ct, s, x):
    """Section 2 of the paper, word for word."""
    letter, subscript, twist = ct
    n, total = classical_rank(ct), sum(x)
    if (letter, twist) == ("A", 1) or (letter == "A" and subscript % 2):
        return total == s
    return {
        ("A", 2): total <= s,
        ("D", 2): total <= s and x[n] <= 1,
        ("C", 1): total <= s and total % 2 == s % 2,
        ("D", 1): total == s and x[n - 1] * x[n] == 0,
        ("B", 1): total == s and x[n] <= 1,
    }[letter, twist]


widths = st.one_of(st.integers(1, 9), st.integers(1, 10**20))


def types_of(family, most=12):
    least, of_rank = FAMILIES[family]
    return st.integers(least, most).map(of_rank)


@st.composite
def elements_of(draw, B):
    """Draw an element with many small or equal coordinates, which a uniform one would not have."""
    letter, _, twist = ct = B._adapter.affine_type.kac
    n, s = classical_rank(ct), int(B.s())
    x, room = [0] * len(B[0].coordinates()), s
    large = draw(st.integers(0, s // 3))
    for position in draw(st.permutations(range(len(x)))):
        x[position] = min(room, draw(st.integers(0, 2)) + large * draw(st.sampled_from([0, 0, 1])))
        if position == n and (letter, twist) in (("B", 1), ("D", 2)):
            x[n] = min(x[n], 1)
        if (letter, twist) == ("D", 1) and x[n - 1] and x[n]:
            x[position] = 0
        room -= x[position]
    if not in_the_papers_set(ct, s, x) or draw(st.booleans()):
        x[draw(st.sampled_from([0, -1]))] += room
    return B(x)


@st.composite
def rows(draw, family, count, equal=False):
    """Draw elements of `count` rows of one type."""
    ct, s = draw(types_of(family)), draw(widths)
    near = st.integers(max(1, s - 2), s + 2)
    chosen = [s if equal else draw(st.one_of(near, widths)) for _ in range(count)]
    return [draw(elements_of(CoordinateCrystal(ct, width))) for width in chosen]


def _environment():
    return {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path])}


def python(*arguments, **options):
    return subprocess.Popen([sys.executable, *arguments], env=_environment(), text=True, **options)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def run_python(*arguments):
    process = python(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    out, err = process.communicate(timeout=300)
    return process.returncode, out, err


def lopsided(B, random):
    """Return a seeded element of any crystal, with many coordinates that are 0, small or equal."""
    b, nodes = B.maximal_vector(), list(B.index_set())
    for _ in range(random.randrange(4, 8 * len(nodes) * min(B.r() + 1, 4))):
        walk, i = B._crystal.directed(random.random() < 0.2), random.choice(nodes)
        most = walk.epsilon(b._x, i)
        steps = random.choice([1, 2, most, most - 1, most // 2, random.randint(0, most)])
        b = B._adapter.element(walk.e(b._x, i, max(0, min(steps, most))))
    return b


def failing_examples(module, prelude, tmp_path, rewrite=str, least=100):
    """Run the examples in one of Sage's modules after one more line; return those that fail."""
    source = rewrite(Path(module.__file__).read_text())
    blocks = re.findall(r'(?s)r?"""(.*?)"""', source)
    lines = []
    for block in filter(lambda block: "sage:" in block, blocks):
        indent = re.search(r"( *)sage:", block)[1]
        lines.append(f'def block():\n    r"""\n{indent}sage: {prelude}\n\n{block}"""\n')
    file = tmp_path / "examples.py"
    file.write_text("\n".join(lines))
    command = [sys.executable, str(ROOT / "tools/run_doctests.py"), "--long", str(file)]
    result = subprocess.run(command, env=_environment(), text=True, capture_output=True)
    assert int(re.search(r"\[(\d+) tests", result.stdout)[1]) > least, result.stdout
    return re.findall(r"Failed example:\n\s*(.*)", result.stdout), result.stdout
