"""The elements of a coordinate crystal."""

from __future__ import annotations

from typing import Any

from sage.all import Integer, Tableau, lazy_attribute
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from sage_kmn._support.limits import require_walk
from sage_kmn.adapters.adapter import coordinate_adapter
from sage_kmn.adapters.cartan import in_basis
from sage_kmn.adapters.sage_methods import inherited
from sage_kmn.adapters.tableaux import filled_adapter, has_rows, rows_of
from sage_kmn.crystals.display import label_of
from sage_kmn.crystals.tuple_element import TupleElement
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts, counted


class CoordinateElement(TupleElement):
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

    _crystal: KRCrystal

    # What this element adds to each candidate of the energy, as the left and as the right factor.
    # The parent is kept beside it, since looking it up costs as much as the formula. It is None
    # where the energy has no short list of candidates.
    @lazy_attribute
    def _as_left(self) -> tuple[Any, list[int]]:
        crystal = self._crystal
        return (
            (self.parent(), counted(crystal).left_parts(self._x))
            if crystal.has_few_candidates
            else (None, [])
        )

    @lazy_attribute
    def _as_right(self) -> tuple[Any, list[int]]:
        crystal = self._crystal
        return (
            (self.parent(), counted(crystal).right_parts(self._x))
            if crystal.has_few_candidates
            else (None, [])
        )

    def _repr_(self) -> str:
        return label_of(self.parent(), self._x).text

    def _latex_(self) -> str:
        return label_of(self.parent(), self._x).latex

    def _richcmp_(self, other: CoordinateElement, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return bool(richcmp(self._x, other._x, op))
        key = self._crystal.elements.sort_key
        return bool(richcmp(key(self._x), key(other._x), op))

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

    def weight(self) -> Any:
        r"""
        Return the weight `\sum_i (\varphi_i - \varepsilon_i) \Lambda_i`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 1)([1, 1, 0, 0]).weight()
            -Lambda[0] + Lambda[2]
        """
        return in_basis(self.parent().weight_lattice_realization(), self._crystal.weight(self._x))

    def classical_weight(self) -> Any:
        r"""
        Return the weight in the ambient space of the classical type.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 2)([3, 0, 1, 0]).classical_weight()
            (3, -1)
        """
        if not (isinstance(self._crystal, LetterCounts) and self._crystal.orthonormal):
            return inherited(self, CoordinateElement, "classical_weight")()
        space = self.cartan_type().classical().root_system().ambient_space()
        return space.sum(
            (count if letter > 0 else -count) * space.monomial(abs(letter) - 1)
            for letter, count in zip(self._crystal.letters, self._x)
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
        return Integer(self._crystal.intrinsic_energy(self._x))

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
        self.parent().classical_decomposition()  # Sage may have none.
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
        if not has_rows(coordinate_adapter(self.parent())):
            return self.to_kirillov_reshetikhin_tableau().to_tableau()
        b = self.to_kirillov_reshetikhin_crystal()
        if hasattr(b.lift(), "to_tableau"):
            return b.to_tableau()
        return Tableau([list(map(Integer, row)) for row in rows_of(b)])

    def pp(self) -> None:
        r"""
        Print the tableau.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('A2~', 2, r=2)([1, 1, 0, 2]).pp()
            1  2
            3  3
        """
        b = self.to_kirillov_reshetikhin_crystal()
        b.pp() if hasattr(b, "pp") else print(b)

    def to_kirillov_reshetikhin_tableau(self) -> Any:
        r"""
        Return the element of Sage's ``model='KR'``, which fills the whole rectangle.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A4^2', 2)([0, 1, 0, 0]).to_kirillov_reshetikhin_tableau()
            [[2, E]]
        """
        adapter = coordinate_adapter(self.parent())
        return filled_adapter(adapter.affine_type, adapter.r, adapter.width).element(self._x)

    def promotion(self) -> CoordinateElement | None:
        r"""
        Return Schuetzenberger's promotion, in type `A_n^{(1)}`. It carries `f_i` to `f_{i+1}`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: b = CoordinateCrystal('A2~', 10^20, r=2).maximal_vector()
            sage: b.promotion().promotion().promotion() == b
            True
        """
        return self._sibling(self._crystal.promotion(self._x))

    def promotion_inverse(self) -> CoordinateElement | None:
        r"""
        Undo :meth:`promotion`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('A2~', 3)([0, 2, 1]).promotion_inverse()
            (2,1,0)
        """
        return self._sibling(self._crystal.promotion(self._x, inverse=True))

    def lusztig_involution(self) -> CoordinateElement | None:
        r"""
        Return the image under the classical Lusztig involution.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 10^6)([5, 1, 0, 2]).lusztig_involution()
            (2,0|1,5)
        """
        return self._sibling(self._crystal.lusztig_involution(self._x))

    def all_paths_to_highest_weight(self, index_set: Any = None) -> Any:
        r"""
        Iterate over the sequences of `e_i` that lead to the highest element for ``index_set``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: list(PerfectCrystal('A2~', 2)([1, 0, 1]).all_paths_to_highest_weight([1, 2]))
            [[1, 2, 1], [2, 1, 1]]
        """
        self.to_highest_weight(index_set)  # refuses a sequence that is endless or too long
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
