r"""
Closed-form energy functions on the perfect crystals of the classical affine types

The formulas are those of Shaolong Han, *Closed formulas for energy functions on tensor squares
of higher-level perfect crystals in classical affine types*.

EXAMPLES::

    sage: from sage_kmn import *
    sage: B = PerfectCrystal('D_4^(1)', 2)
    sage: B.energy(B[0], B[1])
    1
    sage: cross_check(B).ok
    True
"""

from __future__ import annotations

import functools as _functools
import importlib as _importlib
import importlib.util as _importlib_util
import inspect as _inspect
import typing as _typing

__version__ = "0.1.0"

# Each name is imported when it is first used.
_HOMES = {
    "CoordinateCrystal": "crystals.coordinate",
    "PerfectCrystal": "crystals.coordinate",
    "R_matrix": "crystals.morphisms",
    "local_energy_function": "crystals.morphisms",
    "energy_function": "crystals.tensor_products",
    "one_dimensional_sums": "crystals.tensor_products",
    "one_dimensional_configuration_sum": "crystals.tensor_products",
    "PathCrystal": "crystals.paths",
    "AffineCharacter": "characters.character",
    "RogersRamanujanIdentity": "characters.identity",
    "identities": "characters.table",
    "cross_check": "checks.comparison",
    "sweep": "checks.sweeps",
}

__all__ = list(_HOMES)

# Classes that users receive and may store, but never name. Pickles hold these keys.
_STORED = {
    "mismatch": ("checks.report", "Mismatch"),
    "partition": ("characters.partitions", "ColouredPartition"),
    "product": ("characters.product", "InfiniteProduct"),
    "verification": ("characters.identity", "Verification"),
    "sweep": ("checks.sweeps", "Sweep"),
    "report": ("checks.report", "Report"),
}
_PICKLE_FORMAT = 1

_NO_SAGE = (
    "sage_kmn needs Sage, and this Python has none. Run it with 'sage -python', or get a Sage "
    "with 'pip install --only-binary :all: passagemath-standard' (4.3 GB)."
)

if _importlib_util.find_spec("sage") is None:
    # With the package's own name, 'python -m sage_kmn' prints one line and no traceback.
    raise ImportError(_NO_SAGE, name=__name__)


def _load_sage() -> None:
    """Import ``sage.all``, before which SageMath 9.5 cannot import its other modules."""
    try:
        _importlib.import_module("sage.all")
    except ModuleNotFoundError as error:
        if error.name not in ("sage", "sage.all"):
            raise
        raise ImportError(_NO_SAGE) from None


_Named = _typing.TypeVar("_Named")


def _public(definition: _Named) -> _Named:
    """Have pickles call a class or function by its public name, which outlives any move."""
    if isinstance(definition, type):
        # Sage's `??` would look for the class in this file; a namesake shows where it stands.
        place = {
            k: v for k, v in vars(definition).items() if k in ("__module__", "__firstlineno__")
        }
        source = _functools.partial(_inspect.getsourcelines, type(definition.__name__, (), place))
        definition._sage_src_lines_ = staticmethod(source)  # type: ignore[attr-defined]
    definition.__module__ = __name__
    return definition


def _restore(kind: str, version: int, *data: object) -> object:
    """Rebuild a stored object. Pickles name this function, so it must never move."""
    if version > _PICKLE_FORMAT or kind not in _STORED:
        raise ValueError(f"this {kind} was stored by a later sage_kmn; upgrade to open it")
    module, name = _STORED[kind]
    return getattr(_importlib.import_module(f"{__name__}.{module}"), name)(*data)


def _stored(kind: str, *data: object) -> tuple[object, tuple[object, ...]]:
    """Return the value of ``__reduce__`` for :func:`_restore`."""
    return _restore, (kind, _PICKLE_FORMAT, *data)


def __getattr__(name: str) -> _typing.Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _load_sage()
    globals()[name] = getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
