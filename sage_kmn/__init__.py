r"""
Closed-form energy functions on the perfect crystals of the classical affine types

The formulas are those of Shaolong Han, *Closed formulas for energy functions on tensor squares
of higher-level perfect crystals in classical affine types*.

- crystals: ``CoordinateCrystal``, ``PerfectCrystal``, ``PathCrystal``
- drop-ins for Sage: ``R_matrix``, ``local_energy_function``, ``energy_function``,
  ``one_dimensional_sums``, ``one_dimensional_configuration_sum``, and the classes in
  ``sage_kmn.dropins``; ``accelerate`` puts them in the place of Sage's own
- series: ``restricted_sums``, ``AffineCharacter``, ``RogersRamanujanIdentity``, ``identities``,
  ``product_exponents``, ``guess_product``
- checks: ``cross_check``, ``prove_energy``, ``prove_R_matrix``, ``sweep``

EXAMPLES::

    sage: from sage_kmn import *
    sage: B = PerfectCrystal('D_4^(1)', 2)
    sage: B.energy(B[0], B[1])
    1
    sage: cross_check(B).ok
    True
"""

from typing import Any as _Any

from sage_kmn._support import names as _names

__version__ = _names.VERSION

# Each name is imported when it is first used.
_HOMES = {
    "CoordinateCrystal": "crystals.coordinate",
    "PerfectCrystal": "crystals.coordinate",
    "R_matrix": "crystals.pair_maps",
    "local_energy_function": "crystals.pair_maps",
    "energy_function": "sums.energy",
    "one_dimensional_sums": "sums.one_dimensional",
    "one_dimensional_configuration_sum": "sums.one_dimensional",
    "restricted_sums": "sums.restricted",
    "PathCrystal": "paths.crystal",
    "AffineCharacter": "characters.character",
    "RogersRamanujanIdentity": "characters.identity",
    "identities": "characters.table",
    "product_exponents": "products.guessing",
    "guess_product": "products.guessing",
    "accelerate": "dropins.switch",
    "cross_check": "checks.comparison",
    "prove_energy": "checks.prover",
    "prove_R_matrix": "checks.prover",
    "sweep": "checks.sweeps.sweep",
}

__all__ = list(_HOMES)

# Pickles name this function here, so it must never go.
_restore = _names._restore


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = _names.load(_HOMES[name], name)
    return globals()[name]


_switches: list[_Any] = []


def load_ipython_extension(_: object) -> None:
    """Serve ``%load_ext sage_kmn``."""
    _switches.append(_names.load(_HOMES["accelerate"], "accelerate")())


def unload_ipython_extension(_: object) -> None:
    while _switches:
        _switches.pop().undo()


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
