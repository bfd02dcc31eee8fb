"""The outcome of comparing the two sides of an identity."""

from __future__ import annotations

from typing import Any

from sage.all import Integer, SageObject

from sage_kmn._support.names import stored


class Verification(SageObject):
    r"""
    The outcome of :meth:`~sage_kmn.RogersRamanujanIdentity.verify`; true if the sides agree.

    Attributes:

    - ``ok`` -- whether all coefficients below `t^{\mathrm{prec}}` agree

    - ``prec`` -- the precision

    - ``first_difference`` -- ``None``, or the least exponent at which the sides differ

    - ``coefficients`` -- ``None``, or its coefficients in the sum and on the other side

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: result = RogersRamanujanIdentity('A1~', [1, 1]).verify(20)
        sage: result.ok, result.prec, result.first_difference
        (True, 20, None)
    """

    def __init__(self, prec: int, *difference: Any) -> None:
        """A ``difference`` is the exponent, both coefficients, and perhaps the other's name."""
        self._data = prec, *difference
        self.prec, self.ok = Integer(prec), not difference
        self.first_difference = Integer(difference[0]) if difference else None
        self.coefficients = tuple(map(Integer, difference[1:3])) or None

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("verification", *self._data)

    def __bool__(self) -> bool:
        return self.ok

    def _repr_(self) -> str:
        if self.ok:
            return f"The two sides agree below t^{self.prec}"
        return "The two sides differ first at t^{}: the sum has {}, the {} {}".format(
            *self._fault()
        )

    def _fault(self) -> tuple[Any, ...]:
        _, degree, ours, other, name = (*self._data, "product")[:5]
        return degree, ours, name, other

    def _latex_(self) -> str:
        if self.ok:
            return rf"\text{{The two sides agree below }} t^{{{self.prec}}}"
        return (
            r"\text{{The two sides differ first at }} t^{{{}}} \text{{: the sum has }} {}"
            r"\text{{, the {} }} {}"
        ).format(*self._fault())
