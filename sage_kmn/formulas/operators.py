"""Kashiwara operators on any set of elements, and whole strings of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any

from sage_kmn.kernels.arithmetic import Term

#: Powers of operators, each as its node and its exponent.
Steps = list[tuple[int, Term]]


class Operators(ABC):
    """A crystal in the sense of Definition 1.2. A power must not pass the end of its string."""

    @abstractmethod
    def epsilon(self, x: Any, i: int, /) -> Term: ...

    @abstractmethod
    def phi(self, x: Any, i: int, /) -> Term: ...

    @abstractmethod
    def f(self, x: Any, i: int, k: Term = 1, /) -> Any:
        """Return f_i^k x."""

    def e(self, x: Any, i: int, k: Term = 1, /) -> Any:
        """Return e_i^k x. Override this unless the formula of f holds for negative powers."""
        return self.f(x, i, -k)

    def directed(self, upwards: bool) -> Operators:
        """Return this crystal; or, if not ``upwards``, the one with e and f exchanged."""
        return self if upwards else _Dual(self)

    def strings_up(self, x: Any, nodes: Sequence[int]) -> Iterator[tuple[int, int, Any]]:
        """Apply whole strings of e_i until none acts. Yield each node and power, and the result."""
        idle = 0
        for i in cycle(nodes):
            if k := self.epsilon(x, i):
                x, idle = self.e(x, i, k), 0
                yield i, k, x
            if (idle := idle + 1) >= len(nodes):
                return

    def to_highest(self, x: Any, nodes: Sequence[int]) -> tuple[Any, Steps]:
        """Return the highest weight element above x for some nodes, and the steps to it."""
        walk = list(self.strings_up(x, nodes))
        return walk[-1][2] if walk else x, [(i, k) for i, k, _ in walk]

    def raise_along(self, x: Any, word: Iterable[int]) -> tuple[Any, Steps]:
        """Apply a whole string of e_i for each letter i of a word. Return the end and the steps."""
        steps = []
        for i in word:
            steps.append((i, k := self.epsilon(x, i)))
            x = self.e(x, i, k)
        return x, steps

    def lower_back(self, x: Any, steps: Steps) -> Any:
        """Undo the steps of :meth:`to_highest` or :meth:`raise_along`."""
        for i, k in reversed(steps):
            x = self.f(x, i, k)
        return x


class _Dual(Operators):
    def __init__(self, crystal: Operators) -> None:
        self._crystal = crystal

    def epsilon(self, x: Any, i: int) -> Term:
        return self._crystal.phi(x, i)

    def phi(self, x: Any, i: int) -> Term:
        return self._crystal.epsilon(x, i)

    def f(self, x: Any, i: int, k: Term = 1) -> Any:
        return self._crystal.e(x, i, k)

    def e(self, x: Any, i: int, k: Term = 1) -> Any:
        return self._crystal.f(x, i, k)
