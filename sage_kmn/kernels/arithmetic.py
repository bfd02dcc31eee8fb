"""
The one arithmetic in which every formula is written.

A formula adds, subtracts and multiplies by constants with Python's operators, and takes all else
from an :class:`Arithmetic`. It never branches on a value, so the same code runs on integers,
arrays, symbols, a solver's terms and the recorder of programs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from typing import Any

from sage_kmn._support.lazy import np

#: A value of some arithmetic.
Term = Any
Terms = Sequence[Term]


class Arithmetic:
    __slots__ = ("call", "greatest", "half", "maximum", "minimum", "within")

    def __init__(
        self,
        maximum: Callable[[Term, Term], Term],
        minimum: Callable[[Term, Term], Term] | None = None,
        half: Callable[[Term], Term] = lambda a: a // 2,
        greatest: Callable[[Iterable[Term]], Term] | None = None,
        within: Callable[[Term, int], Term] = lambda a, times: a,
        call: Callable[..., Sequence[Terms]] | None = None,
    ) -> None:
        self.maximum = maximum
        self.minimum = minimum or (lambda a, b: -maximum(-a, -b))
        #: Rounds down.
        self.half = half
        self.greatest = greatest or partial(reduce, maximum)
        #: Returns a term that the formula knows to lie between 0 and so many times the largest
        #: input. Bounds would otherwise grow exponentially along a chain of operators.
        self.within = within
        #: Only the recorder has this: it runs a formula on groups of terms as a subroutine.
        self.call = call

    def plus(self, a: Term) -> Term:
        """Return the paper's (a)_+."""
        return self.maximum(a, 0)

    def absolute(self, a: Term) -> Term:
        return self.maximum(a, -a)

    def max_free(self) -> Arithmetic:
        """Return the arithmetic that spells a maximum by sums and an absolute value."""
        return Arithmetic(lambda a, b: self.half(a + b + self.absolute(a - b)), half=self.half)


# On two integers these are twice as fast as the built-in functions.
INTEGERS = Arithmetic(lambda a, b: a if a > b else b, lambda a, b: a if a < b else b, greatest=max)
#: On NumPy's arrays, whose type the caller must choose wide enough.
ARRAYS = Arithmetic(lambda a, b: np.maximum(a, b), lambda a, b: np.minimum(a, b))
