r"""
Subclasses of Sage's classes, under Sage's names and with its signatures.

They are not part of ``from sage_kmn import *``, which leaves Sage's own classes in place.

EXAMPLES::

    sage: from sage_kmn.dropins import SolitonCellularAutomata
    sage: S = SolitonCellularAutomata('........222...2')
    sage: S.print_state(2)
    ..222.......2..
"""

from sage_kmn.automata.solitons import PeriodicSolitonCellularAutomata, SolitonCellularAutomata
from sage_kmn.characters.representation import IntegrableRepresentation

__all__ = ["IntegrableRepresentation", "PeriodicSolitonCellularAutomata", "SolitonCellularAutomata"]
