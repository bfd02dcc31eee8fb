"""
The four shapes that a Kashiwara operator takes on coordinates.

A rule gives phi and f. Its mirror image gives epsilon and e, so no raising rule is written out.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

from sage_kmn.kernels.integers import Vector


class Rule(Protocol):
    def length(self, x: Vector) -> int:
        """Return how many times the operator applies to ``x``."""

    def apply(self, x: Vector) -> Vector:
        """Apply the operator once; the length must be positive."""

    def mirror(self) -> Rule:
        """Return the rule of the inverse operator."""


def _moved(x: Vector, source: int, target: int) -> Vector:
    y = list(x)
    y[source] -= 1
    y[target] += 1
    return tuple(y)


class Arrow(NamedTuple):
    """One arrow of letters, a -> b."""

    a: int
    b: int

    def length(self, x: Vector) -> int:
        return x[self.a]

    def apply(self, x: Vector) -> Vector:
        return _moved(x, self.a, self.b)

    def mirror(self) -> Rule:
        return Arrow(self.b, self.a)


class TwoArrows(NamedTuple):
    """The arrows a -> b and c -> d, where each b shields one c."""

    a: int
    b: int
    c: int
    d: int

    def length(self, x: Vector) -> int:
        return x[self.a] + max(x[self.c] - x[self.b], 0)

    def apply(self, x: Vector) -> Vector:
        if x[self.b] >= x[self.c]:
            return _moved(x, self.a, self.b)
        return _moved(x, self.c, self.d)

    def mirror(self) -> Rule:
        return TwoArrows(self.d, self.c, self.b, self.a)


class ThroughZero(NamedTuple):
    """The arrows a -> zero -> b, where the letter zero stands at most once."""

    a: int
    zero: int
    b: int

    def length(self, x: Vector) -> int:
        return 2 * x[self.a] + x[self.zero]

    def apply(self, x: Vector) -> Vector:
        return _moved(x, self.zero, self.b) if x[self.zero] else _moved(x, self.a, self.zero)

    def mirror(self) -> Rule:
        return ThroughZero(self.b, self.zero, self.a)


class ThroughEmpty(NamedTuple):
    """Removes a letter a that no b shields, or else adds a letter b; ``boxes`` times over."""

    a: int
    b: int
    boxes: int
    width: int

    def length(self, x: Vector) -> int:
        return (self.width - sum(x) + 2 * max(x[self.a] - x[self.b], 0)) // self.boxes

    def apply(self, x: Vector) -> Vector:
        removed = min(max(x[self.a] - x[self.b], 0), self.boxes)
        y = list(x)
        y[self.a] -= removed
        y[self.b] += self.boxes - removed
        return tuple(y)

    def mirror(self) -> Rule:
        return ThroughEmpty(self.b, self.a, self.boxes, self.width)
