"""Our versions of the methods of Sage's ``IntegrableRepresentation``."""

from __future__ import annotations

from typing import Any
from weakref import WeakSet

from sage.all import ZZ, Integer, Modules
from sage.combinat.root_system.integrable_representations import IntegrableRepresentation
from sage.structure.category_object import CategoryObject
from sage.structure.element import parent

from sage_kmn._support.caches import MANY, cached
from sage_kmn._support.unpatched import unpatched
from sage_kmn.adapters.cartan import read_type
from sage_kmn.cartan.classical_roots import minus
from sage_kmn.characters import representation
from sage_kmn.dropins.patching import PASS, NotCovered, reading_arguments
from sage_kmn.kernels.integers import Vector

_INTEGERS = (int, Integer)


#: Sage's constructor lists the roots, which takes longer than most of our answers. So it waits.
unfinished: WeakSet[Any] = WeakSet()


@cached(64)
def _twin(V: Any) -> Any:
    """Return our class on the same weight, or raise if this case is left to Sage."""
    with reading_arguments():
        twin = representation.IntegrableRepresentation(V._Lam)
    is_plain = type(V) is IntegrableRepresentation and twin.weight_lattice() is V._P
    if not (is_plain and V._P.is_extended() and twin.level()) or V._P.root_system.dual_side:
        raise NotCovered
    if read_type(V._cartan_type).relabelling or V._Lam["delta"]:
        raise NotCovered
    return twin


def start(V: Any, Lam: Any) -> Any:
    if type(V) is not IntegrableRepresentation:
        if isinstance(V, representation.IntegrableRepresentation):
            return PASS
        raise NotCovered
    V._Lam, V._P = Lam, Lam.parent()
    V._cartan_type, V._index_set = V._P.cartan_type(), V._P.index_set()
    _twin(V)
    CategoryObject.__init__(V, base=ZZ, category=Modules(ZZ))
    unfinished.add(V)
    return None


def finish(V: Any) -> None:
    with unpatched():
        IntegrableRepresentation.__init__(V, V._Lam)
    unfinished.discard(V)


def finish_all() -> None:
    for V in list(unfinished):
        finish(V)


def missing_field(V: Any, name: str) -> Any:
    """Serve as ``__getattr__``."""
    if name not in representation.SAGE_FIELDS or V not in unfinished:
        raise AttributeError(f"{type(V).__name__!r} object has no attribute {name!r}")
    finish(V)
    return vars(V)[name]


def _typed(twin: Any, offset: Vector, value: Integer) -> Any:
    """Sage gives Python's integers for what it knows without Freudenthal's formula."""
    is_known = not value or (value == 1 and representation.is_extremal(twin, offset))
    return int(value) if is_known else value


@cached(MANY)
def m(V: Any, n: Any) -> Any:
    if type(n) is not tuple or not all(isinstance(c, _INTEGERS) for c in n):
        raise NotCovered
    return _typed(twin := _twin(V), tuple(map(int, n)), twin.m(n))


def string(V: Any, max_weight: Any, depth: Any = 12) -> Any:
    twin = _twin(V)
    if parent(max_weight) is not V._P or not isinstance(depth, _INTEGERS):
        raise NotCovered
    if (offset := representation.offset_of(twin, max_weight)) is None:
        raise NotCovered
    marks, values = read_type(V._cartan_type).diagram.marks, twin.string(max_weight, depth)
    return [_typed(twin, minus(offset, -d, marks), value) for d, value in enumerate(values)]


@cached(MANY)
def _mult(V: Any, mu: Any) -> Any:
    return string(V, mu, 1)[0]


def mult(V: Any, mu: Any) -> Any:
    if parent(mu) is not V._P:
        raise NotCovered
    return _mult(V, mu)


def maximal_weights(V: Any) -> Any:
    return _twin(V).dominant_maximal_weights()


def strings(V: Any, depth: Any = 12) -> Any:
    if not isinstance(depth, _INTEGERS):
        raise NotCovered
    found = _twin(V).strings(depth)
    if highest := found[V._Lam]:
        highest[0] = int(highest[0])
    return found


def branch(
    V: Any, i: Any = None, weyl_character_ring: Any = None, sequence: Any = None, depth: Any = 5
) -> Any:
    ring, twin = weyl_character_ring, _twin(V)
    if ring is None:
        if i or sequence is not None:
            raise NotCovered
        return twin.branch(depth=depth)
    if (not i or V._cartan_type.type() == "A") and ring.cartan_type() != V._cartan_type.classical():
        raise NotCovered
    if sequence is None:
        sequence = {j: j + (j < (i or 0)) for j in V._index_set}
    with reading_arguments():  # Sage does not check that the ring fits the other nodes.
        twin.branch(i, ring, sequence, -1)
    return twin.branch(i, ring, sequence, depth)
