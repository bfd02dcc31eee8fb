"""The table of what is replaced in Sage, and the switch that replaces it."""

from __future__ import annotations

import sys
from threading import RLock, get_ident
from typing import Any

from sage.all import SageObject

from sage_kmn._support.names import public
from sage_kmn.dropins.patching import Difference, Patches
from sage_kmn.dropins.table import PATCHES, representations

_REPRESENTATIONS = f"{__package__}.representations"
_lock = RLock()
#: The switches that are on, the oldest first. They share one set of patches.
_switches: list[Switch] = []


def _missing_field(V: Any, name: str) -> Any:
    if module := sys.modules.get(_REPRESENTATIONS):
        return module.missing_field(V, name)
    raise AttributeError(f"{type(V).__name__!r} object has no attribute {name!r}")


def _put_in_place() -> Patches:
    patches = Patches()
    try:
        for patch in PATCHES:
            patches.add(patch)
        if "IntegrableRepresentation" not in patches.left_to_sage:
            patches.set(representations()[0], "__getattr__", _missing_field)
    except BaseException:
        patches.remove()
        raise
    return patches


class Switch(SageObject):
    r"""
    What :func:`~sage_kmn.accelerate` returns. It prints its :meth:`counts`.

    Leaving its ``with`` block puts Sage back as the block found it.

    EXAMPLES::

        sage: from sage_kmn import accelerate
        sage: with accelerate() as switch:
        ....:     KostkaFoulkesPolynomial([3, 1], [1, 1, 1, 1])
        t^5 + t^4 + t^3
        sage: switch
        Acceleration is off
          call                     ours  Sage's
          KostkaFoulkesPolynomial     1       0
    """

    def __init__(self, check: bool) -> None:
        self._check, self._thread = check, get_ident()
        with _lock:
            self._patches: Patches = _switches[0]._patches if _switches else _put_in_place()
            self._keep([*_switches, self])
        if check and (reasons := self._patches.left_to_sage):
            self.__exit__()
            lines = (f"\n  {name}: {reason}" for name, reason in reasons.items())
            raise Difference("these calls cannot be patched in this Sage:" + "".join(lines))

    def _keep(self, switches: list[Switch]) -> None:
        """Leave these switches on, and if there is none, take the patches away."""
        self._patches.check = any(switch._check for switch in switches)
        if not switches:
            if module := sys.modules.get(_REPRESENTATIONS):
                module.finish_all()
            self._patches.remove()
        _switches[:] = switches

    def __enter__(self) -> Switch:
        return self

    def __exit__(self, *exception: object) -> None:
        with _lock:
            if self in _switches:  # Those that this thread turned on meanwhile go too.
                place = _switches.index(self)
                others = [s for s in _switches[place:] if s._thread != self._thread]
                self._keep(_switches[:place] + others)

    def __reduce__(self) -> Any:
        raise TypeError("a switch belongs to its session; store its counts()")

    def undo(self) -> None:
        r"""
        Give Sage its own methods back, however often :func:`~sage_kmn.accelerate` was called.

        EXAMPLES::

            sage: from sage_kmn import accelerate
            sage: original = IntegrableRepresentation.strings
            sage: accelerate().undo()
            sage: IntegrableRepresentation.strings is original
            True
        """
        with _lock:
            if self._patches.is_on:
                self._keep([])

    def counts(self) -> dict[str, tuple[int, int]]:
        r"""
        Return, for each call that was made, how often we answered and how often Sage did.

        A call that this Sage does not let us patch is listed too, even as ``(0, 0)``. Printing
        the switch gives the reason. A value from one of Sage's caches is not counted.

        EXAMPLES::

            sage: from sage_kmn import accelerate
            sage: with accelerate() as switch:
            ....:     for t in (2, var('t')):
            ....:         _ = KostkaFoulkesPolynomial([2, 1], [1, 1, 1], t)
            sage: switch.counts()
            {'KostkaFoulkesPolynomial': (1, 1)}
        """
        tallies, left = self._patches.tallies.items(), self._patches.left_to_sage
        return {name: (a, b) for name, (a, b) in tallies if a or b or name in left}

    def _repr_(self) -> str:
        state = "on" + ", with checks" * self._patches.check if self._patches.is_on else "off"
        if not (counts := self.counts()):
            return f"Acceleration is {state}; no call that it covers has been made"
        table = [
            ("call", "ours", "Sage's"),
            *((n, f"{a:,}", f"{b:,}") for n, (a, b) in counts.items()),
        ]
        first, second, third = (max(map(len, column)) for column in zip(*table))
        lines = (f"  {n:<{first}}  {a:>{second}}  {b:>{third}}" for n, a, b in table)
        notes = (f"{n} is left to Sage: {why}" for n, why in self._patches.left_to_sage.items())
        return "\n".join([f"Acceleration is {state}", *lines, *notes])


@public
def accelerate(check: bool = False) -> Switch:
    r"""
    Patch Sage's own methods with our algorithms, also on the objects that exist already.

    This covers the `R`-matrix, the energies and their sums, the operators at node 0, the fermionic
    formula, Kostka-Foulkes polynomials, integrable representations and the automata. The answers
    are Sage's in value, type and parent. What we do not cover is left to Sage.

    INPUT:

    - ``check`` -- whether to run Sage's original method too; the first difference raises an
      ``AssertionError`` that names the call, its input and both answers, and so do an error in
      our code and a patch that cannot be applied

    OUTPUT: a :class:`~sage_kmn.dropins.switch.Switch`, which is also a context manager

    EXAMPLES::

        sage: from sage_kmn import accelerate
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 2, 1)
        sage: with accelerate() as switch:
        ....:     tensor([K] * 12)(*K.list()[:12]).energy_function()
        16
        sage: switch.counts()['energy_function']
        (1, 0)
    """
    return Switch(bool(check))
