"""What the elements of a coordinate crystal and the paths have in common."""

from __future__ import annotations

from typing import Any

from sage.all import Integer
from sage.structure.element import Element

from sage_kmn.adapters.sage_methods import walked_to_end
from sage_kmn.cartan.numbers import integer


class TupleElement(Element):
    """A Sage element around a tuple, on which its parent's ``_crystal`` has the operators."""

    #: Whether the e_i of all nodes together come to an end.
    _has_highest_weight = False

    def __init__(self, parent: Any, x: tuple[Any, ...]) -> None:
        Element.__init__(self, parent)
        self._x, self._crystal = x, parent._crystal

    def __hash__(self) -> int:
        return hash(self._x)

    def __bool__(self) -> bool:
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._x,)

    def _sibling(self, x: tuple[Any, ...]) -> Any:
        return type(self)(self.parent(), x)

    def _node(self, i: Any) -> int:
        index = i if type(i) is int else integer(i, "a node")
        if not 0 <= index <= self._crystal.n:
            raise ValueError(f"{index} is not in the index set 0, ..., {self._crystal.n}")
        return index

    def _power(self, i: int, k: int) -> Any:
        """Return f_i^k, or e_i^-k for a negative k."""
        return self._sibling(self._crystal.directed(k < 0).e(self._x, self._node(i), abs(k)))

    def e(self, i: int) -> Any:
        r"""
        Return the image under `e_i`, or ``None``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: b = PerfectCrystal('C2~', 1)([1, 1, 0, 0])
            sage: [b.e(i) for i in b.index_set()]
            [(0,1|0,1), (2,0|0,0), None]
        """
        B, x, i = self._crystal, self._x, self._node(i)
        return self._sibling(B.e(x, i)) if B.epsilon(x, i) else None

    def f(self, i: int) -> Any:
        r"""
        Return the image under `f_i`, or ``None``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: b = PerfectCrystal('C2~', 1)([1, 1, 0, 0])
            sage: [b.f(i) for i in b.index_set()]
            [None, (0,2|0,0), (1,0|1,0)]
        """
        B, x, i = self._crystal, self._x, self._node(i)
        return self._sibling(B.f(x, i)) if B.phi(x, i) else None

    def epsilon(self, i: int) -> Integer:
        r"""
        Return `\varepsilon_i`, the number of times that `e_i` applies.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20)([3, 1]).epsilon(0)
            100000000000000000000
        """
        return Integer(self._crystal.epsilon(self._x, self._node(i)))

    def phi(self, i: int) -> Integer:
        r"""
        Return `\varphi_i`, the number of times that `f_i` applies.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20)([3, 1]).phi(0)
            99999999999999999996
        """
        return Integer(self._crystal.phi(self._x, self._node(i)))

    def s(self, i: int) -> Any:
        r"""
        Return the reflection of this element along its `i`-string.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^6)([3, 1]).s(0)
            (1|3)
        """
        return self._power(i, int(self.phi(i) - self.epsilon(i)))

    def to_highest_weight(self, index_set: Any = None) -> list[Any]:
        r"""
        Return the highest element above this one for ``index_set``, and the `e_i` that lead there.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2~', 10^6)([1, 10^6 - 1, 0]).to_highest_weight([1, 2])
            [(0,1000000,0), [2, 1]]
        """
        return walked_to_end(self, index_set, upwards=True, has_end=self._has_highest_weight)

    def to_lowest_weight(self, index_set: Any = None) -> list[Any]:
        r"""
        Return the lowest element below this one for ``index_set``, and the `f_i` that lead there.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2~', 10^6)([10^6 - 1, 1, 0]).to_lowest_weight([1, 2])
            [(1000000,0,0), [1, 2]]
        """
        return walked_to_end(self, index_set, upwards=False)
