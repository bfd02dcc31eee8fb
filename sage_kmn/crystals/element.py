"""The elements of a coordinate crystal."""

from __future__ import annotations

from typing import Any

from sage.all import Integer, lazy_attribute
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from sage_kmn.crystals.cartan import in_basis
from sage_kmn.formulas.row import Row
from sage_kmn.kernels.integers import Vector, integer
from sage_kmn.sums.tensor_sums import product_energy


def node(row: Row, i: Any) -> int:
    """Return ``i`` as a node of the Dynkin diagram."""
    index = i if type(i) is int else integer(i, "a node")
    if not 0 <= index <= row.n:
        raise ValueError(f"{index} is not in the index set 0, ..., {row.n}")
    return index


class CoordinateElement(Element):
    r"""
    An element of a :class:`~sage_kmn.CoordinateCrystal`.

    Elements of one crystal compare in the order in which it lists them.

    EXAMPLES::

        sage: from sage_kmn import PerfectCrystal
        sage: b = PerfectCrystal('B3~', 2)([1, 0, 0, 1, 0, 0, 0]); b
        (1,0,0|1|0,0,0)
        sage: latex(b)
        (1,0,0 \mid 1 \mid 0,0,0)
    """

    def __init__(self, parent: Any, x: Vector) -> None:
        Element.__init__(self, parent)
        self._x = x
        self._row: Row = parent._row

    # The parent and the parts of the energy stand together, since on an element a look-up
    # costs about as much as the formula.
    @lazy_attribute
    def _as_left(self) -> tuple[Any, list[int]]:
        return self.parent(), self._row.left_parts(self._x)

    @lazy_attribute
    def _as_right(self) -> tuple[Any, list[int]]:
        return self.parent(), self._row.right_parts(self._x)

    def _repr_(self) -> str:
        return self._row.text(self._x)

    def _latex_(self) -> str:
        return self._row.latex(self._x)

    def __hash__(self) -> int:
        return hash(self._x)

    def __bool__(self) -> bool:
        return True

    def _richcmp_(self, other: CoordinateElement, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return bool(richcmp(self._x, other._x, op))
        key = self._row.elements.sort_key
        return bool(richcmp(key(self._x), key(other._x), op))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._x,)

    def _sibling(self, x: Vector | None) -> CoordinateElement | None:
        return None if x is None else type(self)(self.parent(), x)

    def coordinates(self) -> tuple[Integer, ...]:
        r"""
        Return the coordinates, in the order in which they print.

        That is `(x_0, \ldots, x_n)` in type `A_n^{(1)}`, and otherwise
        `(x_1, \ldots, x_n, \bar x_n, \ldots, \bar x_1)`, with `x_0` in the middle where it exists.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 1)[2].coordinates()
            (1, 1, 0, 0)
        """
        return tuple(map(Integer, self._x))

    def e(self, i: int) -> CoordinateElement | None:
        r"""
        Return the image under `e_i`, or ``None``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: b = PerfectCrystal('C2~', 1)([1, 1, 0, 0])
            sage: [b.e(i) for i in b.index_set()]
            [(0,1|0,1), (2,0|0,0), None]
        """
        return self._sibling(self._row.e(self._x, node(self._row, i)))

    def f(self, i: int) -> CoordinateElement | None:
        r"""
        Return the image under `f_i`, or ``None``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: b = PerfectCrystal('C2~', 1)([1, 1, 0, 0])
            sage: [b.f(i) for i in b.index_set()]
            [None, (0,2|0,0), (1,0|1,0)]
        """
        return self._sibling(self._row.f(self._x, node(self._row, i)))

    def epsilon(self, i: int) -> Integer:
        r"""
        Return `\varepsilon_i`, the number of times that `e_i` applies.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20)([3, 1]).epsilon(0)
            100000000000000000000
        """
        return Integer(self._row.raising[node(self._row, i)].length(self._x))

    def phi(self, i: int) -> Integer:
        r"""
        Return `\varphi_i`, the number of times that `f_i` applies.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20)([3, 1]).phi(0)
            99999999999999999996
        """
        return Integer(self._row.lowering[node(self._row, i)].length(self._x))

    def weight(self) -> Any:
        r"""
        Return the weight `\sum_i (\varphi_i - \varepsilon_i) \Lambda_i`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 1)([1, 1, 0, 0]).weight()
            -Lambda[0] + Lambda[2]
        """
        return in_basis(self.parent().weight_lattice_realization(), self._row.weight(self._x))

    def classical_weight(self) -> Any:
        r"""
        Return the weight in the ambient space of the classical type.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 2)([3, 0, 1, 0]).classical_weight()
            (3, -1)
        """
        space = self.cartan_type().classical().root_system().ambient_space()
        return space.sum(
            (count if letter > 0 else -count) * space.monomial(abs(letter) - 1)
            for letter, count in zip(self._row.letters, self._x)
            if letter and count
        )

    def energy_function(self) -> Integer:
        r"""
        Return Sage's intrinsic energy, which counts the boxes or dominoes that the row lacks.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 10^20)([1, 1, 0, 0]).energy_function()
            99999999999999999999
        """
        return Integer(product_energy([self._row], [self._x]))

    def to_kirillov_reshetikhin_crystal(self) -> Any:
        r"""
        Return the row of Sage's `B^{1,s}` with these numbers of each letter.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('B3~', 4)
            sage: k = B([2, 0, 0, 1, 0, 1, 0]).to_kirillov_reshetikhin_crystal(); k
            [[1, 1, 0, -2]]
            sage: B(k)
            (2,0,0|1|0,1,0)
        """
        return self.parent().isomorphism()(self)
