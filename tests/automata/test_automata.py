from random import Random

import numpy as np
import pytest
from sage.all import Integer, dumps, loads
from sage.dynamics.cellular_automata import solitons
from support import EVERY, KR, failing_examples, for_types, sage_type

from sage_kmn import CoordinateCrystal
from sage_kmn.automata import carrier, periodic
from sage_kmn.dropins import PeriodicSolitonCellularAutomata as Ring
from sage_kmn.dropins import SolitonCellularAutomata as Line

Sages, SagesRing = solitons.SolitonCellularAutomata, solitons.PeriodicSolitonCellularAutomata


def seeded(ct, sites, seed=0, r=1, widths=(1,), density=0.4):
    """Return a state as Sage takes it: the letters of each cell."""
    random, state = Random(seed), []
    for _ in range(sites):
        K = KR(sage_type(ct), r, random.choice(widths), model="KR")
        b = random.choice(sorted(K, key=str)) if random.random() < density else K.maximal_vector()
        state.append([a.value if a.value == "E" else Integer(a.value) for a in b])
    return state


def shown(S, capsys):
    S.print_states()
    return str(S), capsys.readouterr().out, S._states[-1]


def test_sages_own_examples(tmp_path):
    prelude = (
        "from sage_kmn.dropins import SolitonCellularAutomata, PeriodicSolitonCellularAutomata"
    )
    failed, output = failing_examples(solitons, prelude, tmp_path)
    assert not failed, output


@for_types(EVERY)
@pytest.mark.parametrize("widths", [(1,), (1, 2)], ids=str)
def test_seeded_states_agree_with_sage(ct, widths, capsys):
    results = []
    for kind in (Line, Sages):
        S = kind(seeded(ct, 9, widths=widths), sage_type(ct))
        S.evolve([3, 1, None, 2])
        results.append(shown(S, capsys))
    assert results[0] == results[1]


@pytest.mark.parametrize(
    ("ct", "vacuum", "index"),
    [(("A", 3, 1), *pair) for pair in [(1, 2), (2, 2), (2, 1), (3, 2)]]
    + [(("C", 2, 1), 1, 2), (("C", 2, 1), 2, 2)],
)
def test_other_heights_agree_with_sage(ct, vacuum, index, capsys):
    results = []
    for kind in (Line, Sages):
        S = kind(seeded(ct, 7, r=vacuum, density=0.7), sage_type(ct), vacuum)
        S.evolve([2, 3, 2], [index, vacuum, index])
        results.append(shown(S, capsys))
    assert results[0] == results[1]


@for_types(EVERY)
def test_rings_agree_with_sage(ct, capsys):
    for seed in range(3):
        results = []
        for kind in (Ring, SagesRing):
            S = kind(seeded(ct, 6, seed, density=0.3 * (seed + 1)), sage_type(ct))
            try:
                S.evolve([2, 1])
            except ValueError as error:
                print(error)
            results.append(shown(S, capsys))
        assert results[0] == results[1]


@pytest.mark.parametrize("state", ["2222.22.222...22", "..2.22....2", "22..2.2."])
def test_a_large_periodic_carrier_is_found_without_a_list(state, monkeypatch):
    sages = SagesRing(state)
    sages.evolve(20, number=3)
    monkeypatch.delattr(periodic, "_every_returning")
    S = Ring(state)
    S.evolve(10**20, number=3)
    assert S._states[-1] == sages._states[-1]


def occupied_part(S):
    line = S.states_array()[-1][::-1]
    return line[: np.flatnonzero((line != line[-1]).any(axis=1))[-1] + 1].tolist()


@for_types(EVERY)
def test_energies_are_conserved_and_evolutions_commute(ct):
    state = [[1]] * 200 + seeded(ct, 30, seed=1)
    first, second, wide = (Line(state, ct) for _ in range(3))
    first.evolve([2, 10**20, 5])
    second.evolve([5, 2, 10**20])
    wide.evolve([2, 150, 5])
    assert occupied_part(first) == occupied_part(second) == occupied_part(wide)
    assert Line(first.states_array()[-1], ct).soliton_lengths() == first.soliton_lengths()


@pytest.mark.parametrize(
    ("ct", "r"), [(ct, 1) for ct in EVERY] + [(("A", 3, 1), 2), (("C", 2, 1), 2)], ids=str
)
def test_solitons_are_the_rows_of_the_rigged_configuration(ct, r):
    state = seeded(ct, 8, r=r, density=0.6) + seeded(ct, 16, r=r, density=0)
    configuration = Sages(state, sage_type(ct), r)._states[0].to_rigged_configuration()
    assert Line(state, ct, r).soliton_lengths() == sorted(configuration[r - 1])


def test_published_solitons():
    # Project Euler 426, which moves its balls to the right.
    for state in ("22..22.22", "22.22..22"):
        assert Line(state).soliton_lengths() == [1, 2, 3]
    assert Ring("22..22.22......").soliton_lengths() == [1, 2, 3]


def test_the_forms_of_a_state_build_no_tableau(monkeypatch):
    B, letters = CoordinateCrystal("C2~", 1), [1, 1, -2, 2, 1, -1]
    elements = [B[{1: 0, 2: 1, -2: 2, -1: 3}[a]] for a in letters]
    array = np.array([b.coordinates() for b in elements], np.uint8)
    expected = Sages([[Integer(a)] for a in letters], ["C", 2, 1])
    with monkeypatch.context() as patch:
        patch.delattr("sage_kmn.automata.history.cell_adapter")
        forms = [Line(state, "C2~") for state in (letters, np.array(letters), elements, array)]
        for S in forms:
            assert (S.states_array() == array).all()
            S.evolve(3)
    expected.evolve(3)
    for S in forms:
        assert S == expected == loads(dumps(S)) and str(loads(dumps(S))) == str(expected)


@pytest.mark.parametrize(
    ("cause", "arguments"),
    [
        ("position 2", ([1, 2, 5], "A3~")),
        ("position 1", ("13",)),
        ("position 3", ("..2x",)),
        ("position 1", ([1, 0], "D4~")),
        ("position 0", ([[2, 1]], "A2~")),
        ("position 1", ([1, 1.5],)),
        ("position 1", (np.array([[0, 1], [1, 1]]),)),
        ("position 1", (np.array([[0, 1], [256, 1]]),)),
        ("position 1", ([[2, 1], [7, 1]], "D4~", 2)),
        ("empty", ([],)),
        ("from 1 to 1", ("12", 2, 2)),
    ],
)
def test_bad_states(cause, arguments):
    with pytest.raises(ValueError, match=cause):
        Line(*arguments)


def test_a_history_that_cannot_fit_is_refused_before_it_starts():
    S = Line("2..222")
    for call in (lambda: S.evolve(number=10**7), lambda: S.print_states(10**12)):
        with pytest.raises(ValueError, match="memory"):
            call()
    assert len(S.states_array()) == 1


def test_ctrl_c_leaves_the_finished_steps(monkeypatch):
    S, expected, honest = Line("2..222"), Line("2..222"), carrier.Carrier.in_full

    def interrupted(*arguments):
        if len(S._evolutions) == 2:
            raise KeyboardInterrupt
        return honest(*arguments)

    expected.evolve(number=2)
    monkeypatch.setattr(carrier.Carrier, "in_full", interrupted)
    with pytest.raises(KeyboardInterrupt):
        S.evolve(number=5)
    assert expected == S and (S.states_array() == expected.states_array()).all()


@pytest.mark.parametrize("sites", [20, 200, 10_000])
def test_the_picture_shows_where_the_balls_are(sites):
    S = Line([1] * (sites - 2) + [2, 2])
    S.evolve(number=3)
    cells = np.asarray(S.plot(figsize=5)[0].xy_data_array)
    held = cells > 0 if sites > 300 else ~np.isnan(cells)
    assert held.any(axis=1).all() and not held[:, :-8].any()
    if sites <= 300:
        assert (held == S.states_array()[:, :, 0]).all()
