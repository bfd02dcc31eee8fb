"""
The shapes that a Kashiwara operator takes on coordinates.

A rule gives phi and the powers of f. Its mirror image gives epsilon and e, so no raising rule is
written out.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Protocol

from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms

#: Strings of operators, each as its node and its length.
Word = list[tuple[int, int]]


class Rule(Protocol):
    def length(self, x: Terms) -> Term:
        """Return how many times the operator applies to ``x``."""

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        """Apply the operator ``k`` times, for 0 <= k <= the length."""

    def mirror(self) -> Rule:
        """Return the rule of the inverse operator."""


@dataclass
class Arrow:
    """One arrow of letters, a -> b."""

    a: int
    b: int

    def length(self, x: Terms) -> Term:
        return x[self.a]

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        y = list(x)
        y[self.a], y[self.b] = x[self.a] - k, x[self.b] + k
        return tuple(y)

    def mirror(self) -> Rule:
        return Arrow(self.b, self.a)


@dataclass
class TwoArrows:
    """The arrows a -> b and c -> d, where each b shields one c."""

    arithmetic: Arithmetic
    a: int
    b: int
    c: int
    d: int

    def length(self, x: Terms) -> Term:
        return x[self.a] + self.arithmetic.maximum(x[self.c] - x[self.b], 0)

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        ar, a, b, c, d = self.arithmetic, self.a, self.b, self.c, self.d
        unshielded = ar.minimum(k, ar.maximum(x[c] - x[b], 0))
        rest, y = k - unshielded, list(x)
        y[a], y[b], y[c], y[d] = x[a] - rest, x[b] + rest, x[c] - unshielded, x[d] + unshielded
        return tuple(y)

    def mirror(self) -> Rule:
        return TwoArrows(self.arithmetic, self.d, self.c, self.b, self.a)


@dataclass
class ThroughZero:
    """The arrows a -> zero -> b, where the letter zero stands at most once."""

    arithmetic: Arithmetic
    a: int
    zero: int
    b: int

    def length(self, x: Terms) -> Term:
        return 2 * x[self.a] + x[self.zero]

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        left, y = self.length(x) - k, list(x)
        y[self.a] = plain = self.arithmetic.half(left)
        y[self.zero] = left - 2 * plain
        y[self.b] = x[self.b] + k - (x[self.a] - plain)
        return tuple(y)

    def mirror(self) -> Rule:
        return ThroughZero(self.arithmetic, self.b, self.zero, self.a)


@dataclass
class ThroughEmpty:
    """Removes a letter a that no b shields, or else adds a letter b; ``boxes`` times over."""

    arithmetic: Arithmetic
    a: int
    b: int
    boxes: int
    width: Term

    def length(self, x: Terms) -> Term:
        room = self.width - sum(x) + 2 * self.arithmetic.maximum(x[self.a] - x[self.b], 0)
        return room if self.boxes == 1 else self.arithmetic.half(room)

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        ar, boxes, y = self.arithmetic, self.boxes * k, list(x)
        removed = ar.minimum(ar.maximum(x[self.a] - x[self.b], 0), boxes)
        y[self.a], y[self.b] = x[self.a] - removed, x[self.b] + boxes - removed
        return tuple(y)

    def mirror(self) -> Rule:
        return ThroughEmpty(self.arithmetic, self.b, self.a, self.boxes, self.width)


@dataclass
class Reversed:
    """The mirror of a rule, in a crystal where reversing the coordinates exchanges e and f."""

    rule: Rule

    def length(self, x: Terms) -> Term:
        return self.rule.length(x[::-1])

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        return self.rule.apply(x[::-1], k)[::-1]

    def mirror(self) -> Rule:
        return self.rule


@dataclass
class OnPairs:
    """An operator on x (x) y. It begins on the factor ``first``, as far as the other allows."""

    arithmetic: Arithmetic
    rules: tuple[Rule, Rule]
    first: int

    def _unshielded(self, pair: Terms) -> Term:
        a, b = self.first, 1 - self.first
        excess = self.rules[a].length(pair[a]) - self.rules[b].mirror().length(pair[b])
        return self.arithmetic.maximum(excess, 0)

    def length(self, x: Terms) -> Term:
        return self._unshielded(x) + self.rules[1 - self.first].length(x[1 - self.first])

    def apply(self, x: Terms, k: Term = 1) -> tuple[Term, ...]:
        share = self.arithmetic.minimum(k, self._unshielded(x))
        counts = (k - share, share) if self.first else (share, k - share)
        return tuple(rule.apply(b, count) for rule, b, count in zip(self.rules, x, counts))

    def mirror(self) -> Rule:
        left, right = self.rules
        return OnPairs(self.arithmetic, (left.mirror(), right.mirror()), 1 - self.first)


def strings(rules: Mapping[Any, Rule], x: Any) -> Iterator[tuple[Any, int, Any]]:
    """Apply whole strings until no rule applies. Yield each node and length, and where it led."""
    idle = 0
    for i, rule in cycle(rules.items()):
        if count := rule.length(x):
            x, idle = rule.apply(x, count), 0
            yield i, count, x
        if (idle := idle + 1) >= len(rules):
            return


def to_end(rules: Mapping[Any, Rule], x: Any) -> tuple[Any, Word]:
    """Return the highest or lowest element that ``rules`` reach, and the way there."""
    word, end = [], x
    for i, count, end in strings(rules, x):  # noqa: B007
        word.append((i, count))
    return end, word


def along(rules: Mapping[Any, Rule], x: Any, nodes: Sequence[int]) -> tuple[Any, Word]:
    """Apply a whole string at each of some nodes in turn. Return the end, and the way there."""
    word = []
    for i in nodes:
        word.append((i, count := rules[i].length(x)))
        x = rules[i].apply(x, count)
    return x, word


def back(rules: Mapping[Any, Rule], x: Any, word: Word) -> Any:
    """Undo :func:`to_end` or :func:`along`, given the mirrors of its rules."""
    for i, count in reversed(word):
        x = rules[i].apply(x, count)
    return x


def classical(rules: Sequence[Rule]) -> dict[int, Rule]:
    return dict(enumerate(rules[1:], 1))
