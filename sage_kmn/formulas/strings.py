"""A crystal whose formulas find the length of a string and the powers along it together."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

from sage_kmn.formulas.crystal import Element, KRCrystal
from sage_kmn.kernels.arithmetic import Term, Terms

#: An epsilon_i, and the function that takes k to f_i^k; a negative k stands for e_i.
String = tuple[Term, Callable[[Term], Element]]


class ByStrings(KRCrystal):
    @abstractmethod
    def string(self, x: Terms, i: int) -> String:
        """Return the i-string through x."""

    @abstractmethod
    def pairing(self, x: Terms, i: int) -> Term:
        """Return <h_i, wt x>."""

    @cached_property
    def _last(self) -> dict[int, tuple[Terms, String]]:
        """For each node, the last element and its string. A length and a power share the work."""
        return {}

    def _remembered(self, x: Terms, i: int) -> String:
        if (last := self._last.get(i)) is None or last[0] is not x:
            last = self._last[i] = x, self.string(x, i)
        return last[1]

    def weight(self, x: Terms) -> Element:
        return tuple(self.pairing(x, i) for i in range(self.n + 1))

    def epsilon(self, x: Terms, i: int) -> Term:
        return self._remembered(x, i)[0]

    def phi(self, x: Terms, i: int) -> Term:
        return self._remembered(x, i)[0] + self.pairing(x, i)

    def f(self, x: Terms, i: int, k: Term = 1) -> Element:
        return tuple(x) if type(k) is int and not k else self._remembered(x, i)[1](k)
