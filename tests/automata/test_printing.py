"""Copies, printed forms and warnings of the automata."""

import warnings
from copy import copy

import pytest
from sage.all import (
    Integer,
    SolitonCellularAutomata,
)

from sage_kmn import dropins


def test_a_copy_of_an_automaton_keeps_its_history():
    found = []
    for kind in (SolitonCellularAutomata, dropins.SolitonCellularAutomata):
        U = copy(S := kind("..22.2"))
        U.evolve()
        S.reset()
        found.append((str(U), str(S)))
    assert found[0] == found[1] and found[0][0] != found[0][1]


@pytest.mark.parametrize(
    ("state", "ct"), [([1, 2, 1, 2] * 26, ["A", 1, 1]), ([1, -2, 11, 3] * 30, ["D", 11, 1])]
)
def test_a_long_automaton_prints_in_sages_lines(state, ct):
    state = [[Integer(letter)] for letter in state]
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        ours = str(dropins.SolitonCellularAutomata(state, ct))
    assert ours == str(SolitonCellularAutomata(state, ct))


def test_an_automaton_warns_of_what_sage_does_silently():
    with pytest.warns(UserWarning, match="empty cells"):
        S = dropins.SolitonCellularAutomata([[1, 1], [1, 2], [2, 2]], ["A", 1, 1])
    with pytest.warns(UserWarning, match="empty cells"):
        S.evolve(number=2)
    with pytest.warns(UserWarning, match="reset"):
        S.evolve(number=-1)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        dropins.SolitonCellularAutomata([[1, 1]] * 4 + [[1, 2], [2, 2]], ["A", 1, 1]).evolve()
