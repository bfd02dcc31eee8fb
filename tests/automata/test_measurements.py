"""Steps back, solitons and periods, against automata that are run on lists."""

from itertools import product
from random import Random

import pytest
from sage.all import ZZ, dumps, latex, loads
from support import EVERY, lopsided, sage_type

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal
from sage_kmn.dropins import PeriodicSolitonCellularAutomata as Ring
from sage_kmn.dropins import SolitonCellularAutomata as Line

CELLS = [(ct, 1) for ct in EVERY] + [(("A", 3, 1), 2), (("D", 4, 1), 2), (("D", 4, 1), 4)]
CELLS += [(("B", 3, 1), 3), (("C", 3, 1), 2), (("C", 2, 1), 2), ("A4^2*", 2), (("G", 2, 1), 2)]
CELLS += [(("E", 6, 1), 1), (("E", 6, 1), 2), (("F", 4, 1), 1), (("E", 6, 2), 1), (("E", 8, 1), 8)]
for_cells = pytest.mark.parametrize(("ct", "r"), CELLS, ids=str)


def seeded(ct, r, seed, sites=9, widths=(1,)):
    random = Random(seed)
    crystals = [CoordinateCrystal(sage_type(ct), random.choice(widths), r=r) for _ in range(sites)]
    return [lopsided(B, random) if random.random() < 0.4 else B.maximal_vector() for B in crystals]


def held(S, time=-1):
    """Return the coordinates of the cells other than the vacuum, by site."""
    vacuum, history = S._states.vacuum, S._states
    state = history.entries[time]
    cells = map(tuple, state.cells.tolist())
    return {site: cell for site, cell in enumerate(cells, state.right) if cell != vacuum}


def passage(cells, r, capacity):
    """Send a carrier along a list by the public R-matrix. Return the new list and the energy."""
    C, after, energy = CoordinateCrystal(cells[0].cartan_type(), capacity, r=r), [], 0
    carrier = C.maximal_vector()
    for b in cells[::-1]:
        energy += kmn.local_energy_function(b.parent(), C)(b, carrier)
        carrier, b = kmn.R_matrix(b.parent(), C)(b, carrier)
        after.append(b)
    return after[::-1], energy


@for_cells
@pytest.mark.parametrize("widths", [(1,), (1, 1, 2)], ids=str)
def test_a_step_back_undoes_a_step_and_energies_are_conserved(ct, r, widths):
    B = CoordinateCrystal(sage_type(ct), 1, r=r)
    cells = [*seeded(ct, r, 1, widths=widths), B[1]]
    S = Line([B.maximal_vector()] * 12 + cells, sage_type(ct), r)
    energies = [passage([B.maximal_vector()] * 9 + cells, r, c)[1] for c in (1, 2, 3)]
    for capacity in (2, None, 10**20):
        S.evolve_back(capacity, number=2)
        assert [S.conserved_energy(c) for c in (1, 2, 3)] == energies
        assert held(S) != held(S, 0)
        S.evolve(capacity, number=3)
        S.evolve_back([capacity])
        assert held(S) == held(S, 0)
    array = S.states_array()
    assert (array[0] == array[-1]).all() and len(S._states[-1]) == array.shape[1]
    assert (loads(dumps(S)).states_array() == array).all() and str(loads(dumps(S))) == str(S)
    S.reset()
    assert len(S._states[0]) == 12 + len(cells)


def test_carriers_of_another_node(capsys):
    S = Line("..3.42.3.", 4)
    energies = [S.conserved_energy(c, r) for c, r in product((1, 2), (1, 2, 3))]
    cells = [CoordinateCrystal("A3~", 1)(b) for b in S._states[0]]
    assert energies == [passage(cells, r, c)[1] for c, r in product((1, 2), (1, 2, 3))]
    with pytest.raises(ValueError, match="carrier_index=1"):
        S.evolve_back(2, 2)
    S.evolve(2, 2, number=2)
    S.evolve_back(2, 2, number=2)
    assert held(S) == held(S, 0) and "Last carrier" in capsys.readouterr().out


@for_cells
@pytest.mark.parametrize("widths", [(1,), (1, 1, 2)], ids=str)
def test_solitons_are_what_is_left_after_many_steps(ct, r, widths):
    B = CoordinateCrystal(sage_type(ct), 1, r=r)
    for seed in range(1 if ct == ("E", 8, 1) else 3):
        S = Line([B.maximal_vector(), *seeded(ct, r, seed, widths=widths)], sage_type(ct), r)
        for sign in (1, -1):
            solitons = S.solitons(incoming=sign < 0)
            assert len(S._states) == 1 and [s.length for s in solitons] == S.soliton_lengths()
            (S.evolve if sign > 0 else S.evolve_back)(50, number=60)
            expected = {
                phase + sign * 60 * length + place: (*B(b).coordinates(), 1)
                for length, content, phase in solitons
                for place, b in enumerate(content[::-1])
            }
            assert {site: cell for site, cell in held(S).items() if cell[-1] == 1} == expected
            S.reset()


def test_the_shifts_with_one_colour():
    random = Random(0)
    for _ in range(30):
        S = Line([random.choice([1, 1, 2]) for _ in range(40)])
        lengths = S.soliton_lengths()
        assert S.phase_shifts() == [
            2 * sum(k if k < j else -j if k > j else 0 for k in lengths) for j in lengths
        ]


def test_the_riggings_move_linearly():
    S = Line("." * 20 + "22..222.2" + "." * 9)
    before = S.rigged_configuration()[0]
    S.evolve(2)
    after = S.rigged_configuration()[0]
    assert list(before) == list(after) == S.soliton_lengths()[::-1]
    assert [abs(b - a) for a, b in zip(before.rigging, after.rigging)] == [min(j, 2) for j in after]


def period_by_running(boxes, capacity):
    """The rule of Takahashi and Matsukidaira, with the load that comes round unchanged."""

    def passed(load, state):
        after = []
        for ball in state:
            after.append(int(load == capacity if ball else load > 0))
            load += ball - after[-1]
        return load, after

    state, time = boxes, 0
    while not time or state != boxes:
        load = next(load for load in range(capacity + 1) if passed(load, state)[0] == load)
        state, time = passed(load, state)[1], time + 1
    return time


@pytest.mark.parametrize("capacity", [1, 2, 3, 9])
def test_the_period_with_one_colour(capacity):
    random = Random(capacity)
    rings = [*product((0, 1), repeat=8), *(random.choices((0, 1), k=18) for _ in range(20))]
    for boxes in map(list, rings):
        period = Ring([1 + ball for ball in boxes[::-1]]).period(capacity)
        assert period == period_by_running(boxes, capacity)


@for_cells
def test_rings_go_back_and_come_round(ct, r):
    B = CoordinateCrystal(sage_type(ct), 1, r=r)
    one, other = B.maximal_vector(), B.maximal_vector().f(r)
    rings = [[one, other, other, one, one, other, one], [one, other, other, other, one]]
    for cells in [*rings, [one, one, other, other], [one] * 5 + seeded(ct, r, 2, 3)]:
        S = Ring(cells, sage_type(ct), r)
        try:
            period = S.period(2, limit=300)
        except ValueError as error:
            assert cells not in rings and ("limit" in str(error) or "cannot find" in str(error))
            continue
        S.evolve(2, number=period)
        times = [t for t in range(period + 1) if held(S, t) == held(S, 0)]
        assert times == [0, period]
        fresh = Ring(cells, sage_type(ct), r)
        fresh.evolve_back(2)
        assert held(fresh) == held(S, -2) and fresh.conserved_energy(2) == S.conserved_energy(2)


def test_a_long_ring_and_refusals():
    random = Random(0)
    assert Ring([random.choice([1, 1, 2]) for _ in range(1000)]).period() > ZZ(10) ** 9
    with pytest.raises(ValueError, match="limit="):
        Ring("..223..32..2....", 3).period(limit=3)
    with pytest.raises(ValueError, match="on a ring"):
        Ring("..22").solitons()
    with pytest.raises(ValueError, match="vacuum=2"):
        Line([CoordinateCrystal("G2~", 1, r=2)[0]], "G2~")


def test_an_automaton_without_tableaux_prints(capsys):
    B = CoordinateCrystal("G2~", 1, r=2)
    S = Line([1, 1, 1, B[3], str(B[5]), 1], "G2~", 2)
    S.print_states(2)
    assert "t: 1" in capsys.readouterr().out and "vacuum = 2" in str(S)
    assert latex(B[3]) in S.latex_states() and S.state_evolution(0)[-1].parent().s() == 6
    for call in (S.rigged_configuration, lambda: S.print_state_evolution(0)):
        with pytest.raises(NotImplementedError, match="G_2"):
            call()


def test_the_picture_marks_solitons_and_numbers_long_letters():
    B = CoordinateCrystal("E6~", 1)
    S = Line([B[0]] * 6 + [B[5], B[0], B[0], B[2], B[9]], "E6~")
    S.evolve(number=3)
    picture = S.plot(solitons=True)
    assert sum(type(p).__name__ == "Line" for p in picture) == 2 * len(S.solitons())
    legend, *labels = (p.string for p in picture if hasattr(p, "string"))
    assert legend.startswith("1: (") and max(map(len, labels)) == 1
