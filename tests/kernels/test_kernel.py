from random import Random

import numpy as np
import pytest
from cysignals.alarm import alarm
from support import EVERY, lopsided

from sage_kmn import CoordinateCrystal
from sage_kmn.formulas import pairs
from sage_kmn.kernels.arithmetic import INTEGERS
from sage_kmn.kernels.recorder import record

SHAPES = [(ct, 1, 1) for ct in EVERY] + [(("A", 4, 1), *r) for r in [(2, 3), (1, 2), (4, 1)]]
for_shapes = pytest.mark.parametrize(("ct", "r", "r2"), SHAPES, ids=str)


def edges(gain):
    """The widths on both sides of each change of the integer type."""
    most = [(2**bits - 1) // gain for bits in (7, 15, 31, 63)] + [2**63 - 1, 2**64]
    return [width + step for width in most for step in (0, 1) if width + step]


@for_shapes
def test_both_sides_of_each_boundary(ct, r, r2):
    random = Random(0)
    unit = pairs.Pair(
        CoordinateCrystal(ct, 1, r=r2)._crystal, CoordinateCrystal(ct, 1, r=r)._crystal
    )
    formulas = pairs.r_matrix, pairs.local_energy
    gains = {unit.program(f).gain for g in formulas for f in (g, pairs._checking(g))}
    for width in sorted({width for gain in gains for width in edges(gain)}):
        B, B2 = CoordinateCrystal(ct, width, r=r), CoordinateCrystal(ct, max(1, width - 1), r=r2)
        ends = [(a, b) for a in (B[0], B[-1]) for b in (B2[0], B2[-1])] if r * r2 == 1 else []
        sample = ends + [(lopsided(B, random), lopsided(B2, random)) for _ in range(4)]
        x, y = ([b._x for b in side] for side in zip(*sample))
        # The formulas on Python's integers, which no program is involved in.
        images = [B2._crystal.r_matrix(b, B._crystal, a) for a, b in zip(x, y)]
        energies = [B2._crystal.local_energy(b, B._crystal, a) for a, b in zip(x, y)]
        y2, x2 = B.R_matrix(B2).on_arrays(x, y)
        assert list(zip(map(tuple, x2.tolist()), map(tuple, y2.tolist()))) == images
        assert B.local_energy_function(B2).on_arrays(x, y).tolist() == energies
        once = unit.program(pairs.r_matrix).function(width)
        assert [once(b, a, (int(B2.s()), width)) for a, b in zip(x, y)] == images


@for_shapes
def test_arrays_and_tables_are_the_single_values(ct, r, r2):
    B, B2 = CoordinateCrystal(ct, 2, r=r), CoordinateCrystal(ct, 1, r=r2)
    H, R = B.local_energy_function(B2), B.R_matrix(B2)
    assert H.array().tolist() == [[H(a, b) for b in B2] for a in B]
    copies = 1 + 40_000 // (len(B) * len(B2))
    x = np.tile(np.repeat([b._x for b in B], len(B2), axis=0), (copies, 1))
    y = np.tile([b._x for b in B2], (len(B) * copies, 1))
    assert H.on_arrays(x, y).tolist() == H.array().ravel().tolist() * copies
    images = [[list(c._x) for c in R(a, b)] for a in B for b in B2]
    assert [side.tolist() for side in R.on_arrays(x, y)] == [list(s) * copies for s in zip(*images)]


@pytest.mark.parametrize("bad", [(2, 0, 0, 0), (4, -1, 0, 0), (259, 0, 0, 0), (2**70, 0, 0, 3)])
def test_the_first_line_outside_its_crystal_is_named(bad):
    B = CoordinateCrystal("C2~", 3)
    x = np.tile(
        np.array([3, 0, 0, 0], object if max(bad) > 999 else int),
        (1000 if max(bad) > 999 else 200_000, 1),
    )
    y = x.copy()
    x[-1] = y[-300] = y[-2] = bad
    for function in (B.R_matrix(B), B.local_energy_function(B)):
        with pytest.raises(ValueError, match=f"row {len(x) - 300} of y"):
            function.on_arrays(x, y)


def test_floats_and_wrong_shapes_are_refused():
    H = CoordinateCrystal("A1~", 1).local_energy_function(CoordinateCrystal("A1~", 1))
    for cause, x in [
        ("integers", np.eye(2)),
        ("2 coordinates", [1, 0]),
        ("equally many", [[1, 0]]),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            H.on_arrays(x, [[1, 0], [0, 1]])


def running_maximum(ar, state, item, fixed):
    return [ar.maximum(state[0] - fixed[0], item[0])], [ar.half(3 * state[0] - item[0]) - 5]


@pytest.mark.parametrize("bound", [20, 2**62, 2**90])
def test_a_scan_is_the_plain_loop(bound):
    random, state, lines = Random(0), [bound], []
    items = [[random.choice([0, 0, 0, 7, bound])] for _ in range(300)]
    for item in items:
        state, line = running_maximum(INTEGERS, state, item, [3])
        lines.append(line)
    last, found = record(running_maximum, (1, 1, 1)).scan(
        (bound,), np.array(items, object), (3,), bound
    )
    assert (list(last), found.tolist()) == (state, lines)


def test_a_formula_cannot_branch():
    with pytest.raises(TypeError, match="branch"):
        record(lambda ar, x: [[1 if x[0] else 0]], (1,))


def test_ctrl_c_stops_a_scan():
    def long(ar, state, item, fixed):
        value = state[0]
        for k in range(3000):
            value = ar.within(ar.minimum(value + k, item[0]), 1)
        return [value], [value]

    program, items = record(long, (1, 1, 1)), np.arange(10**6).reshape(-1, 1)
    with pytest.raises(KeyboardInterrupt):
        alarm(0.3)
        program.scan((0,), items, (0,), 10**6)
    assert program.scan((0,), items[:3], (0,), 10**6)[0] == (2,)
