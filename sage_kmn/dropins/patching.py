"""Putting a function in the place of one of Sage's, and taking it away again."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import update_wrapper
from typing import Any, NamedTuple

from sage.misc.cachefunc import CachedMethod
from sage.structure.element import parent

from sage_kmn._support.names import load
from sage_kmn._support.signatures import shown_like
from sage_kmn._support.unpatched import IS_UNPATCHED, unpatched

Function = Callable[..., Any]
#: What our function returns for a call that is none of its business, and so is not counted.
PASS: Any = object()
_ABSENT = object()


class NotCovered(Exception):
    """Our function leaves this call to Sage."""


class Refusal(ValueError):
    """Neither we nor Sage can answer, and Sage would not say why."""


class Difference(AssertionError):
    """Our answer is not Sage's."""


class Patch(NamedTuple):
    #: Sage's call, as the counts and the manual name it.
    name: str
    #: Finds the classes or modules that have the attribute.
    owners: Callable[[], Sequence[Any]]
    attribute: str
    #: The parameters of Sage's function, with their defaults, as ours expects them.
    parameters: str
    #: Our function, as module.name in this folder. It is imported at its first call.
    function: str

    def load(self, name: str | None = None) -> Function:
        module, own_name = self.function.split(".")
        return load(f"dropins.{module}", name or own_name)


@contextmanager
def reading_arguments() -> Iterator[None]:
    """Leave to Sage the arguments that we refuse."""
    try:
        yield
    except (ValueError, TypeError, NotImplementedError):
        raise NotCovered from None


def _agree(ours: Any, in_sage: Any) -> bool:
    if type(ours) is not type(in_sage) or parent(ours) is not parent(in_sage):
        return False
    if isinstance(ours, dict):
        return _agree(list(ours.items()), list(in_sage.items()))
    if isinstance(ours, (list, tuple)):
        return len(ours) == len(in_sage) and all(map(_agree, ours, in_sage))
    return bool(ours == in_sage)


def _attempt(function: Function, *given: Any, **options: Any) -> Any:
    try:
        return function(*given, **options)
    except (NotCovered, Refusal):
        raise
    except Exception as error:
        return error


def _checked(patch: Patch, original: Function, *given: Any, **options: Any) -> Any:
    """Return our answer, once it has proved to be Sage's."""
    # An automaton's methods change it, so Sage gets a copy, and the two are compared afterwards.
    changes = patch.function.startswith("automata.")
    with unpatched():
        theirs = (patch.load("copy_for_sage")(given[0]), *given[1:]) if changes else given
        found = value = _attempt(patch.load(), *given, **options)
        if value is PASS:
            return value
        with redirect_stdout(None if changes else sys.stdout):
            expected = _attempt(original, *theirs, **options)
        failures = [isinstance(answer, Exception) for answer in (found, expected)]
        if all(failures):
            raise NotCovered
        if changes and not any(failures):
            found, expected = map(patch.load("last_step"), (given[0], theirs[0]))
    if not _agree(found, expected):
        first = f"<{type(given[0]).__name__}>" if patch.attribute == "__init__" else repr(given[0])
        shown = [first, *map(repr, given[1:]), *(f"{k}={v!r}" for k, v in options.items())]
        raise Difference(
            f"{patch.name} differs from Sage's\n  input: {', '.join(shown)}\n"
            f"  sage_kmn: {found!r} ({type(found).__name__})\n"
            f"  Sage: {expected!r} ({type(expected).__name__})"
        ) from (found if failures[0] else None)
    return value


def _parameters(function: Function) -> str:
    return ", ".join(
        str(parameter.replace(annotation=parameter.empty))
        for parameter in inspect.signature(function).parameters.values()
    )


class Patches:
    """The patches that are in place."""

    def __init__(self) -> None:
        self.is_on, self.check = True, False
        #: For each name, how many calls we answered, and how many Sage did.
        self.tallies: dict[str, list[int]] = {}
        #: For each patch that this Sage does not allow, the reason.
        self.left_to_sage: dict[str, str] = {}
        self._replaced: list[tuple[Any, str, Any]] = []

    def set(self, owner: Any, attribute: str, value: Any) -> None:
        before = vars(owner).get(attribute, _ABSENT)
        setattr(owner, attribute, value)
        self._replaced.append((owner, attribute, before))

    def add(self, patch: Patch) -> None:
        self.tallies.setdefault(patch.name, [0, 0])
        try:
            if not (owners := [o for o in patch.owners() if patch.attribute in vars(o)]):
                raise LookupError(f"this Sage has no {patch.attribute} there")
            for owner in owners:
                self._replace(patch, owner)
        except Exception as error:
            self.left_to_sage[patch.name] = str(error)

    def _replace(self, patch: Patch, owner: Any) -> None:
        original = vars(owner)[patch.attribute]
        if is_cached := isinstance(original, CachedMethod):
            original = original.__get__(None, owner).f
        if (found := _parameters(original)) != patch.parameters:
            self.left_to_sage[patch.name] = f"its signature is ({found}), not ({patch.parameters})"
        function = shown_like(update_wrapper(self._dispatcher(patch, original), original), original)
        self.set(owner, patch.attribute, CachedMethod(function) if is_cached else function)

    def _dispatcher(self, patch: Patch, original: Function) -> Function:
        tally, is_unpatched = self.tallies[patch.name], IS_UNPATCHED.get
        ours: Any = None

        def call(*given: Any, **options: Any) -> Any:
            nonlocal ours
            if not self.is_on or is_unpatched():  # A bound method may outlive the patch.
                return original(*given, **options)
            try:
                if ours is None:
                    if patch.name in self.left_to_sage:
                        raise NotCovered
                    ours = patch.load()
                if self.check:
                    value = _checked(patch, original, *given, **options)
                else:
                    value = ours(*given, **options)
            except (Difference, Refusal):
                raise
            except Exception:
                value = NotCovered
            if value is PASS:
                return original(*given, **options)
            if value is NotCovered:
                tally[1] += 1
                with unpatched():
                    return original(*given, **options)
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
