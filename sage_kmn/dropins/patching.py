"""Putting a function in the place of one of Sage's, and taking it away again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import partial, update_wrapper
from typing import Any, NamedTuple

from sage.misc.cachefunc import CachedMethod
from sage.structure.element import parent

from sage_kmn._support.signatures import shown_like
from sage_kmn.models.sage_methods import SAGES_OWN, sages_own

Function = Callable[..., Any]
#: What a stand-in returns to hand the call to Sage. Any error that it raises does the same.
SAGES_TURN: Any = NotImplemented
#: The same for a call that is none of its business, and so is not counted.
PASS: Any = object()
_ABSENT = object()


class StandIn(NamedTuple):
    #: Sage's call, as the counts and the manual name it.
    name: str
    #: Finds the classes or modules that have the attribute.
    owners: Callable[[], Sequence[Any]]
    attribute: str
    ours: Function
    #: For a call that changes its object: an object for Sage to change, and what to compare.
    shadow: Function | None = None
    outcome: Function | None = None


class Difference(AssertionError):
    """Our answer is not Sage's."""


def _agree(ours: Any, sages: Any) -> bool:
    if type(ours) is not type(sages) or parent(ours) is not parent(sages):
        return False
    if isinstance(ours, dict):
        return _agree(list(ours.items()), list(sages.items()))
    if isinstance(ours, (list, tuple)):
        return len(ours) == len(sages) and all(map(_agree, ours, sages))
    return bool(ours == sages)


def _checked(stand_in: StandIn, sages: Function, *given: Any, **options: Any) -> Any:
    """Return our answer, once it has proved to be Sage's."""
    with sages_own():
        theirs = (stand_in.shadow(given[0]), *given[1:]) if stand_in.shadow else given
        if (value := stand_in.ours(*given, **options)) is SAGES_TURN or value is PASS:
            return value
        try:
            if stand_in.outcome:
                with redirect_stdout(None):
                    sages(*theirs, **options)
                found, expected = stand_in.outcome(given[0]), stand_in.outcome(theirs[0])
            else:
                found, expected = value, sages(*theirs, **options)
        except Exception as error:
            found, expected = value, error
    if not _agree(found, expected):
        shown = [*map(repr, given), *(f"{key}={option!r}" for key, option in options.items())]
        raise Difference(
            f"{stand_in.name} differs from Sage's\n  input: {', '.join(shown)}\n"
            f"  sage_kmn: {found!r} ({type(found).__name__})\n"
            f"  Sage: {expected!r} ({type(expected).__name__})"
        )
    return value


class _Bound(partial[Any]):
    """Our method on one object, with the attributes of Sage's cached one."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self.func.over.caller(self.args[0]), name)  # type: ignore[attr-defined]

    @property
    def __doc__(self) -> Any:  # type: ignore[override]
        return self.__getattr__("__doc__")


class _OverCache:
    """A cached method leaves its caller in the instance, where only a data descriptor beats it."""

    function: Function

    def __init__(self, sages: Any, name: str) -> None:
        self._sages, self._name = sages, name

    def caller(self, instance: Any) -> Any:
        if (found := vars(instance).get(self._name)) is None:
            return self._sages.__get__(instance, type(instance))
        return found

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self._sages.__get__(None, owner)
        return _Bound(self.function, instance)

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self._name] = value

    def __delete__(self, instance: Any) -> None:
        del vars(instance)[self._name]


class Patches:
    """The stand-ins that are in place."""

    def __init__(self) -> None:
        self.is_on, self.check = True, False
        #: For each name, how often it went our way and how often Sage's.
        self.tallies: dict[str, list[int]] = {}
        self._replaced: list[tuple[Any, str, Any]] = []

    def set(self, owner: Any, attribute: str, value: Any) -> None:
        before = vars(owner).get(attribute, _ABSENT)
        setattr(owner, attribute, value)
        self._replaced.append((owner, attribute, before))

    def add(self, stand_in: StandIn, owner: Any) -> None:
        replacement: Any
        if isinstance(sages := vars(owner)[stand_in.attribute], CachedMethod):
            over = replacement = _OverCache(sages, stand_in.attribute)
            over.function = self._either_way(
                stand_in, lambda x, *given, **options: over.caller(x)(*given, **options)
            )
            vars(over.function).update(over=over)
        else:
            replacement = shown_like(
                update_wrapper(self._either_way(stand_in, sages), sages), sages
            )
        self.set(owner, stand_in.attribute, replacement)

    def _either_way(self, stand_in: StandIn, sages: Function) -> Function:
        tally, ours, is_off = (
            self.tallies.setdefault(stand_in.name, [0, 0]),
            stand_in.ours,
            SAGES_OWN.get,
        )
        checked = partial(_checked, stand_in, sages)

        def call(*given: Any, **options: Any) -> Any:
            value = PASS
            if self.is_on and not is_off():  # A bound method may outlive the patch.
                try:
                    value = (checked if self.check else ours)(*given, **options)
                except Difference:
                    raise
                except Exception:
                    value = SAGES_TURN
            if value is PASS:
                return sages(*given, **options)
            if value is SAGES_TURN:
                tally[1] += 1
                with sages_own():
                    return sages(*given, **options)
            tally[0] += 1
            return value

        return call

    def remove(self) -> None:
        self.is_on = False
        while self._replaced:
            owner, attribute, before = self._replaced.pop()
            if before is _ABSENT:
                delattr(owner, attribute)
            else:
                setattr(owner, attribute, before)
