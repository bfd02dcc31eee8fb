"""The names that outlive any move of a module: those of the public, and those in pickles."""

from __future__ import annotations

import functools
import importlib
import importlib.util
import shlex
import sys
from typing import Any, TypeVar

VERSION = "0.4.0"

_PACKAGE = "sage_kmn"
_PICKLE_FORMAT = 1

# Classes that users receive and may store, but never name. Pickles hold these keys.
_STORED = {
    "counterexample": ("checks.proof", "Counterexample"),
    "proof": ("checks.proof", "Proof"),
    "carriers": ("automata.history", "Carriers"),
    "history": ("automata.history", "History"),
    "mismatch": ("checks.report", "Mismatch"),
    "partition": ("paths.partitions", "ColouredPartition"),
    "partitions": ("paths.partitions", "ColouredPartitions"),
    "product": ("products.product", "InfiniteProduct"),
    "verification": ("characters.verification", "Verification"),
    "wall": ("paths.walls", "YoungWall"),
    "soliton": ("automata.scattering", "Soliton"),
    "heading": ("crystals.labelled", "Heading"),
    "sums": ("sums.by_weight", "ByWeight"),
    "sweep": ("checks.sweeps.sweep", "Sweep"),
    "report": ("checks.report", "Report"),
}

_NO_SAGE = (
    "sage_kmn needs Sage, and this Python has none. Run it with your Sage's Python, which "
    "sage -c 'import sys; print(sys.executable)' names, or get a Sage with "
    f"{shlex.quote(sys.executable)} -m pip install --only-binary :all: passagemath-standard "
    "(4.3 GB)."
)

if importlib.util.find_spec("sage") is None:
    # With the package's own name, 'python -m sage_kmn' prints one line and no traceback.
    raise ImportError(_NO_SAGE, name=_PACKAGE)


def load_sage() -> None:
    """Import ``sage.all``, before which SageMath 9.5 cannot import its other modules."""
    try:
        importlib.import_module("sage.all")
    except ModuleNotFoundError as error:
        if error.name not in ("sage", "sage.all"):
            raise
        raise ImportError(_NO_SAGE) from None


def load(module: str, name: str) -> Any:
    """Return ``name`` from a module of the package that needs Sage."""
    load_sage()
    return getattr(importlib.import_module(f"{_PACKAGE}.{module}"), name)


_Named = TypeVar("_Named")


def public(definition: _Named, module: str = _PACKAGE) -> _Named:
    """Have pickles call a class or function by its public name."""
    # These are slow to load, and Sage has them by now.
    import inspect

    from sage_kmn._support.signatures import shown_like

    if isinstance(definition, type):
        # Sage's `??` would look for the class in `__init__.py`; a namesake shows where it stands.
        place = {
            k: v for k, v in vars(definition).items() if k in ("__module__", "__firstlineno__")
        }
        source = functools.partial(inspect.getsourcelines, type(definition.__name__, (), place))
        definition._sage_src_lines_ = staticmethod(source)  # type: ignore[attr-defined]
    elif callable(definition):
        shown_like(definition, definition)
    definition.__module__ = module
    return definition


def drop_in(definition: _Named) -> _Named:
    return public(definition, f"{_PACKAGE}.dropins")


def _restore(kind: str, version: int, *data: object) -> object:
    """Rebuild a stored object. Pickles call this ``sage_kmn._restore``."""
    if version > _PICKLE_FORMAT or kind not in _STORED:
        raise ValueError(f"this {kind} was stored by a later sage_kmn; upgrade to open it")
    return load(*_STORED[kind])(*data)


_restore.__module__ = _PACKAGE


def stored(kind: str, *data: object) -> tuple[object, tuple[object, ...]]:
    """Return the value of ``__reduce__`` for :func:`_restore`."""
    return _restore, (kind, _PICKLE_FORMAT, *data)


def install_command(package: str) -> str:
    """Return a command that adds a package to the running Python."""
    import site
    import sysconfig
    from pathlib import Path

    is_guarded = Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists()
    pip = f"{shlex.quote(sys.executable)} -m pip install"
    if not (is_guarded and sys.prefix == sys.base_prefix):
        return f"{pip} {package}"
    # Debian's `sage` moves the user's packages to ~/.sage/local, which a plain shell does not know.
    base = shlex.quote(site.getuserbase())
    return f"PYTHONUSERBASE={base} {pip} --user --break-system-packages {package}"
