r"""
Subclasses of Sage's classes, under Sage's names and with its signatures.

They are not part of ``from sage_kmn import *``, which leaves Sage's own classes in place.

EXAMPLES::

    sage: from sage_kmn.dropins import SolitonCellularAutomata
    sage: S = SolitonCellularAutomata('........222...2')
    sage: S.print_state(2)
    ..222.......2..
"""

from sage_kmn._support import names as _names

_names.load_sage()

# Each class is imported when it is first used, so that switching on loads none.
_HOMES = {
    "IntegrableRepresentation": "characters.representation",
    "PeriodicSolitonCellularAutomata": "automata.ring",
    "SolitonCellularAutomata": "automata.solitons",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _names.load(_HOMES[name], name)


def __dir__() -> list[str]:
    return __all__
