"""The elements of a coordinate crystal."""

from __future__ import annotations

from typing import Any

from sage.all import Integer, Tableau, lazy_attribute
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from sage_kmn._support.limits import require_walk
from sage_kmn.formulas.closed_form import ClosedForm
from sage_kmn.formulas.counts import LetterCounts, Row
from sage_kmn.kernels.integers import Vector
from sage_kmn.models.cartan import in_basis
from sage_kmn.models.model import own_model
from sage_kmn.models.sage_methods import inherited, walked_to_end
from sage_kmn.models.tableaux import filled_model, rows_of
from sage_kmn.notation.numbers import integer


def node(form: ClosedForm, i: Any) -> int:
    """Return ``i`` as a node of the Dynkin diagram."""
    index = i if type(i) is int else integer(i, "a node")
    if not 0 <= index <= form.n:
        raise ValueError(f"{index} is not in the index set 0, ..., {form.n}")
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
        self._form: ClosedForm = parent._form

    # The parent and the parts of the energy stand together, since on an element a look-up
    # costs about as much as the formula.
    # A rectangle has too many parts, and shows no parent here.
    @lazy_attribute
    def _as_left(self) -> tuple[Any, list[int]]:
        form = self._form
        return (self.parent(), form.left_parts(self._x)) if isinstance(form, Row) else (None, [])

    @lazy_attribute
    def _as_right(self) -> tuple[Any, list[int]]:
        form = self._form
        return (self.parent(), form.right_parts(self._x)) if isinstance(form, Row) else (None, [])

    def _repr_(self) -> str:
        return self._form.text(self._x)

    def _latex_(self) -> str:
        return self._form.latex(self._x)

    def __hash__(self) -> int:
        return hash(self._x)

    def __bool__(self) -> bool:
        return True

    def _richcmp_(self, other: CoordinateElement, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return bool(richcmp(self._x, other._x, op))
        key = self._form.elements.sort_key
        return bool(richcmp(key(self._x), key(other._x), op))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._x,)

    def _sibling(self, x: Vector | None) -> CoordinateElement | None:
        return None if x is None else type(self)(self.parent(), x)

    def _power(self, i: int, k: int) -> CoordinateElement | None:
        """Return f_i^k, or e_i^-k for a negative k."""
        rules = self._form.lowering if k > 0 else self._form.raising
        return self._sibling(rules[node(self._form, i)].apply(self._x, abs(k)))

    def coordinates(self) -> tuple[Integer, ...]:
        r"""
        Return the coordinates, in the order in which they print.

        That is `(x_0, \ldots, x_n)` in type `A_n^{(1)}`, and otherwise
        `(x_1, \ldots, x_n, \bar x_n, \ldots, \bar x_1)`, with `x_0` in the middle where it exists.
        In a rectangle, each row `t` gives its numbers of the letters `t, \ldots, t + n + 1 - r`.
        For `r > 1` in the other types they are the shape and the Lusztig data.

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
        return self._sibling(self._form.e(self._x, node(self._form, i)))

    def f(self, i: int) -> CoordinateElement | None:
        r"""
        Return the image under `f_i`, or ``None``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: b = PerfectCrystal('C2~', 1)([1, 1, 0, 0])
            sage: [b.f(i) for i in b.index_set()]
            [None, (0,2|0,0), (1,0|1,0)]
        """
        return self._sibling(self._form.f(self._x, node(self._form, i)))

    def epsilon(self, i: int) -> Integer:
        r"""
        Return `\varepsilon_i`, the number of times that `e_i` applies.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20)([3, 1]).epsilon(0)
            100000000000000000000
        """
        return Integer(self._form.raising[node(self._form, i)].length(self._x))

    def phi(self, i: int) -> Integer:
        r"""
        Return `\varphi_i`, the number of times that `f_i` applies.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20)([3, 1]).phi(0)
            99999999999999999996
        """
        return Integer(self._form.lowering[node(self._form, i)].length(self._x))

    def weight(self) -> Any:
        r"""
        Return the weight `\sum_i (\varphi_i - \varepsilon_i) \Lambda_i`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 1)([1, 1, 0, 0]).weight()
            -Lambda[0] + Lambda[2]
        """
        return in_basis(self.parent().weight_lattice_realization(), self._form.weight(self._x))

    def classical_weight(self) -> Any:
        r"""
        Return the weight in the ambient space of the classical type.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 2)([3, 0, 1, 0]).classical_weight()
            (3, -1)
        """
        if not (isinstance(self._form, LetterCounts) and self._form.orthonormal):
            return inherited(self, CoordinateElement, "classical_weight")()
        space = self.cartan_type().classical().root_system().ambient_space()
        return space.sum(
            (count if letter > 0 else -count) * space.monomial(abs(letter) - 1)
            for letter, count in zip(self._form.letters, self._x)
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
        return Integer(self._form.intrinsic_energy(self._x))

    def to_kirillov_reshetikhin_crystal(self) -> Any:
        r"""
        Return the tableau of Sage's `B^{r,s}` with these numbers of each letter.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('B3~', 4)
            sage: k = B([2, 0, 0, 1, 0, 1, 0]).to_kirillov_reshetikhin_crystal(); k
            [[1, 1, 0, -2]]
            sage: B(k)
            (2,0,0|1|0,1,0)
        """
        return self.parent().isomorphism()(self)

    def lift(self) -> Any:
        r"""
        Return the element of Sage's classical crystal of tableaux.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 1)([1, 1, 0, 0]).lift().parent()
            The crystal of tableaux of type ['C', 2] and shape(s) [[], [2]]
        """
        return self.to_kirillov_reshetikhin_crystal().lift()

    def to_tableau(self) -> Any:
        r"""
        Return Sage's ``Tableau`` with these letters. A spin column is its first column.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('A2~', 2, r=2)([1, 1, 0, 2]).to_tableau()
            [[1, 2], [3, 3]]
            sage: CoordinateCrystal('D4~', 1, r=4).maximal_vector().f(4).to_tableau()
            [[1], [2], [-4], [-3]]
        """
        b = self.to_kirillov_reshetikhin_crystal()
        if hasattr(b.lift(), "to_tableau"):
            return b.to_tableau()
        letters = b.lift()[1].parent().letters
        return Tableau([[letters(Integer(a)) for a in row] for row in rows_of(b)])

    def pp(self) -> None:
        r"""
        Print the tableau.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('A2~', 2, r=2)([1, 1, 0, 2]).pp()
            1  2
            3  3
        """
        self.to_kirillov_reshetikhin_crystal().pp()

    def to_kirillov_reshetikhin_tableau(self) -> Any:
        r"""
        Return the element of Sage's ``model='KR'``, which fills the whole rectangle.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A4^2', 2)([0, 1, 0, 0]).to_kirillov_reshetikhin_tableau()
            [[2, E]]
        """
        model = own_model(self.parent())
        return filled_model(model.affine_type, model.r, model.width).element(self._x)

    def promotion(self) -> CoordinateElement | None:
        r"""
        Return Schuetzenberger's promotion, in type `A_n^{(1)}`. It carries `f_i` to `f_{i+1}`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: b = CoordinateCrystal('A2~', 10^20, r=2).maximal_vector()
            sage: b.promotion().promotion().promotion() == b
            True
        """
        return self._sibling(self._form.promotion(self._x))

    def promotion_inverse(self) -> CoordinateElement | None:
        r"""
        Undo :meth:`promotion`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('A2~', 3)([0, 2, 1]).promotion_inverse()
            (2,1,0)
        """
        return self._sibling(self._form.promotion(self._x, inverse=True))

    def s(self, i: int) -> CoordinateElement | None:
        r"""
        Return the reflection of this element along its `i`-string.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^6)([3, 1]).s(0)
            (1|3)
        """
        return self._power(i, int(self.phi(i) - self.epsilon(i)))

    def lusztig_involution(self) -> CoordinateElement | None:
        r"""
        Return the image under the classical Lusztig involution.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 10^6)([5, 1, 0, 2]).lusztig_involution()
            (2,0|1,5)
        """
        return self._sibling(self._form.lusztig_involution(self._x))

    def to_highest_weight(self, index_set: Any = None) -> list[Any]:
        r"""
        Return the highest element above this one for ``index_set``, and the `e_i` that lead there.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2~', 10^6)([1, 10^6 - 1, 0]).to_highest_weight([1, 2])
            [(0,1000000,0), [2, 1]]
        """
        return walked_to_end(self, index_set, upwards=True)

    def to_lowest_weight(self, index_set: Any = None) -> list[Any]:
        r"""
        Return the lowest element below this one for ``index_set``, and the `f_i` that lead there.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2~', 10^6)([10^6 - 1, 1, 0]).to_lowest_weight([1, 2])
            [(1000000,0,0), [1, 2]]
        """
        return walked_to_end(self, index_set, upwards=False)

    def all_paths_to_highest_weight(self, index_set: Any = None) -> Any:
        r"""
        Iterate over the sequences of `e_i` that lead to the highest element for ``index_set``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: list(PerfectCrystal('A2~', 2)([1, 0, 1]).all_paths_to_highest_weight([1, 2]))
            [[1, 2, 1], [2, 1, 1]]
        """
        self.to_highest_weight(index_set)  # refuses a way that is endless or too long
        return inherited(self, CoordinateElement, "all_paths_to_highest_weight")(index_set)

    def demazure_operator_simple(self, i: int, ring: Any = None) -> Any:
        r"""
        Return the Demazure operator `D_i` on this element, a sum along its `i`-string.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: len(PerfectCrystal('A1~', 2)([0, 2]).demazure_operator_simple(1))
            3
        """
        require_walk(abs(self.phi(i) - self.epsilon(i)), "this sum", "take a lower level")
        return inherited(self, CoordinateElement, "demazure_operator_simple")(i, ring)
