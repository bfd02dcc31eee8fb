"""The coordinate crystals B^{r,s} as Sage parents."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from sage.all import Integer, Parent, Tableau, UniqueRepresentation, cached_method, lazy_attribute
from sage.combinat.crystals.affinization import AffinizationOfCrystal
from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinCrystal
from sage.combinat.crystals.subcrystal import Subcrystal
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn._support.progress import announced
from sage_kmn._support.signatures import constructed_like
from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import CoordinateAdapter, coordinates_of
from sage_kmn.adapters.cartan import dominant_weight, read_type, sage_type, stored_type
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.tableaux import from_rows, has_default_model, has_rows, has_tableaux, rows_of
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer, integers
from sage_kmn.crystals import pair_maps
from sage_kmn.crystals.category import CoordinateCrystals
from sage_kmn.crystals.display import DisplayOptions, label_of, read_label
from sage_kmn.crystals.element import CoordinateElement
from sage_kmn.crystals.energy import EnergyMethods
from sage_kmn.crystals.enumeration import EnumerationMethods
from sage_kmn.crystals.inherited import InheritedMethods
from sage_kmn.crystals.morphisms import RowIsomorphism
from sage_kmn.crystals.pictures import layered_graph, require_drawable
from sage_kmn.formulas.element_text import coordinates_from_text
from sage_kmn.formulas.registry import default_node
from sage_kmn.kernels.integers import Vector

_MAX_LISTED_GENERATORS = 10**4


def _warn_of_order(B: CoordinateCrystal, first: str) -> None:
    warnings.warn(
        f"this is {B._adapter.name}: {the(first)} comes first here, and r first in Sage's "
        f"KirillovReshetikhin; write r={B.r()} to say so",
        stacklevel=3,
    )


@public
@constructed_like(lambda cartan_type, s=None, r=1: None)
class CoordinateCrystal(
    EnergyMethods, EnumerationMethods, InheritedMethods, UniqueRepresentation, Parent
):
    r"""
    The Kirillov-Reshetikhin crystal `B^{r,s}` in coordinates.

    An element records how often each letter stands in each row of its tableau; or, for `r > 1`
    outside type `A_n^{(1)}`, its classical component and its Lusztig data; or, in the types `E`,
    `F` and `G`, its component and the simple roots taken off along a word. The operators are
    piecewise-linear rules on these numbers, so nothing is listed unless you ask for it. An element
    is given by its coordinates, by its printed form, as one of Sage's elements, or by its letters,
    with ``rows=``.

    INPUT:

    - ``cartan_type`` -- an affine type, as Sage takes it, or as text such as ``'D4~'``,
      ``'a4^2'`` or ``'D_4^{(1)}'``

    - ``s`` -- the width, a positive integer; it is the level, or twice the level where
      :func:`PerfectCrystal` says so, and there an odd width gives a crystal that is not perfect

    - ``r`` -- (default: 1) the node; give it by its name, for Sage's constructor has `r` before
      `s`. The exceptional types have 1, 2 and 6 in `E_6^{(1)}`, 1 and 7 in `E_7^{(1)}`, 8 in
      `E_8^{(1)}`, 2 in `G_2^{(1)}`, and 1 in `F_4^{(1)}`, `E_6^{(2)}` and `D_4^{(3)}`

    One of Sage's crystals `B^{r,s}`, in any of its tableau models, can stand for all three.

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal
        sage: B = CoordinateCrystal(['C', 2, 1], 3); B
        Coordinate crystal B^{1,3} of type C_2^(1)
        sage: b = B([1, 0, 0, 0]); b
        (1,0|0,0)
        sage: b.f(0)
        (3,0|0,0)
        sage: B.is_perfect()
        False
        sage: B([1, 1, 0, 0])
        Traceback (most recent call last):
        ...
        ValueError: (1, 1, 0, 0) is not in B^{1,3} of type C_2^(1): the sum must be odd like the
        width, not 2

    A rectangle, row after row::

        sage: b = CoordinateCrystal('A3~', 3, r=2)('(2,1,0|1,0,2)')
        sage: b.to_tableau()
        [[1, 1, 2], [2, 4, 4]]
        sage: B2 = CoordinateCrystal(crystals.KirillovReshetikhin(['A', 3, 1], 2, 3))
        sage: b == B2(rows=[[1, 1, 2], [2, 4, 4]]) == B2(b.to_tableau())
        True

    In the other types, the shape and then a block of data for each index::

        sage: b = CoordinateCrystal('C3~', 3, r=2)(rows=[[1, -3, -3], [-3, -1, -1]]); b
        (3,3|0,2,2,0|3,0,0|3)
        sage: b.f(0)
        (3,3|0,1,1,0|3,0,0|3)

    In an exceptional type::

        sage: CoordinateCrystal('G2~', 3, r=2)('(3|3,9,5,7,0)').f(0)
        (3|3,9,3,4,0)

    TESTS::

        sage: TestSuite(B).run()
    """

    Element = CoordinateElement
    options = DisplayOptions

    @staticmethod
    def __classcall_private__(
        cls: Any, cartan_type: Any, s: Any = None, *third: Any, **named: Any
    ) -> Any:
        if len(third) + len(named) > 1 or named.keys() - {"r"}:
            raise TypeError("CoordinateCrystal takes a type, a width s and r=, or one crystal")
        if isinstance(cartan_type, Parent) and s is None and not named:
            if not (adapter := adapter_of(cartan_type)):
                raise TypeError(
                    f"{the(cartan_type)} is not a B^{{r,s}} in one of Sage's tableau models, under "
                    "the standard labels; give a type, a width and r="
                )
            return UniqueRepresentation.__classcall__(
                cls, adapter.affine_type, adapter.width, adapter.r
            )
        (r,) = third or [named.get("r", 1)]
        shape = integer(s, "the width", least=1), integer(r, "the node r", least=1)
        B = UniqueRepresentation.__classcall__(cls, read_type(cartan_type), *shape)
        # Pickles of format 1 make this very call, with a tuple and Python's integers.
        if third and shape[0] != shape[1] and not (type(cartan_type) is tuple and type(s) is int):
            _warn_of_order(B, "width")
        return B

    def __init__(self, cartan_type: AffineType, s: int, r: int = 1) -> None:
        self._adapter = CoordinateAdapter(cartan_type, r, s)
        self._crystal, self._cartan_type = self._adapter.crystal, sage_type(cartan_type)
        Parent.__init__(self, category=CoordinateCrystals())
        self._adapter.bind(self)

    def __reduce__(self) -> tuple[Any, ...]:
        r = self._crystal.r
        make = partial(CoordinateCrystal, r=r) if r > 1 else CoordinateCrystal
        return make, (stored_type(self._adapter.affine_type), self._crystal.width)

    def _repr_(self) -> str:
        return f"Coordinate crystal {self._adapter.name}"

    def _coordinates(self, b: Any) -> Vector:
        """Return the coordinates of an element however the user has given it."""
        if (home := parent(b)) is self:
            return self._adapter.coordinates(b)
        if hasattr(b, "phi"):
            if isinstance(home, Subcrystal):
                return self._coordinates(b.value)
            if isinstance(home, AffinizationOfCrystal):
                return self._coordinates(b._b)
            if (
                isinstance(home, Parent)
                and (adapter := adapter_of(home))
                and adapter.name == self._adapter.name
            ):
                return adapter.coordinates(b)
            raise ValueError(
                f"{b!r} is an element of another crystal ({home}), not of {self._adapter.name}"
            )
        if isinstance(b, str) and (x := read_label(self, b)) is not None:
            return x
        if isinstance(b, Tableau):
            return self._from_rows(b)
        if isinstance(b, (list, tuple)) and b and isinstance(b[0], (list, tuple)):
            raise TypeError(
                f"{b!r} is no list of coordinates; for the rows of a tableau, take B(rows={b!r})"
            )
        x = (
            coordinates_from_text(b, self._crystal)
            if isinstance(b, str)
            else integers(b, "the coordinates")
        )
        if rule := self._crystal.broken_rule(x):
            raise ValueError(f"{x} is not in {self._adapter.name}: {rule}")
        return x

    def _from_rows(self, given: Any) -> Vector:
        if not isinstance(given, Iterable) or isinstance(given, str):
            raise TypeError(f"rows must be a list of lists of letters, not {given!r}")
        if not has_rows(self._adapter):
            raise ValueError(f"{self._crystal} has no rows of integers; give its coordinates")
        rows = [integers(row, "the letters of a row") for row in given]
        rows = [row for row in rows if row]
        with suppress(ValueError, TypeError, KeyError, IndexError, AttributeError):
            return from_rows(self, rows)
        crystal = self._crystal
        example = f"{crystal.r} rows of length {crystal.width}"
        if crystal.width < 20:
            example = (
                f"the rows {list(map(list, rows_of(self.isomorphism()(self.maximal_vector()))))}"
            )
        raise ValueError(
            f"the rows {list(map(list, rows))} are not a tableau of {crystal}, whose maximal "
            f"vector has {example}"
        )

    def _element_constructor_(self, *coordinates: Any, rows: Any = None) -> CoordinateElement:
        if rows is not None and coordinates not in ((), (0,)):  # Sage puts 0 for no argument.
            raise TypeError("give either the coordinates or rows=, and not both")
        given = coordinates[0] if len(coordinates) == 1 else coordinates
        return self._adapter.element(
            self._coordinates(given) if rows is None else self._from_rows(rows)
        )

    def __contains__(self, b: Any) -> bool:
        if hasattr(b, "phi"):
            return parent(b) is self
        try:
            self._coordinates(b)
        except (TypeError, ValueError):
            return False
        return True

    @lazy_attribute
    def module_generators(self) -> tuple[Any, ...]:
        r"""
        The classically highest elements, as in Sage.

        If there are more than 10,000, this is the maximal vector alone, which also generates the
        crystal.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 2).module_generators
            ((0|0), (1|0), (2|0))
        """
        if self._crystal.elements.components > _MAX_LISTED_GENERATORS:
            return (self.maximal_vector(),)
        return self.classically_highest_weight_vectors()

    def r(self) -> Integer:
        r"""
        Return the node, the `r` of `B^{r,s}`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 3).r()
            1
        """
        return Integer(self._crystal.r)

    def s(self) -> Integer:
        r"""
        Return the width, the `s` of `B^{r,s}`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 3).s()
            6
        """
        return Integer(self._crystal.width)

    def coordinate_names(self, letter: str = "x") -> tuple[str, ...]:
        r"""
        Return the names of the coordinates, as a formula for the energy has them.

        They begin with ``x`` in the first factor, and with ``y`` in the second. A ``b`` stands for
        a bar or a minus sign.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 1).coordinate_names()
            ('x1', 'x2', 'xb2', 'xb1')
            sage: PerfectCrystal('G2~', 1).coordinate_names('y')
            ('yk', 'y1', 'y2', 'y3', 'y4', 'y5')
        """
        return tuple(letter + subscript for subscript in self._crystal.subscripts)

    def maximal_vector(self) -> Any:
        r"""
        Return the tableau with `s` letters `t` in each row `t`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 3).maximal_vector()
            (6,0|0,0)
        """
        return self._adapter.maximal

    def b_sharp(self) -> Any:
        r"""
        Return the element `b^\sharp`, whose `\varphi` is the least multiple of `\Lambda_0`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('D4~', 3).b_sharp()
            (0,0,0,0|0,0,0,3)
        """
        return self._adapter.element(self._crystal.sharp)

    def classically_highest_weight_vectors(self) -> tuple[Any, ...]:
        r"""
        Return the elements that every `e_i` with `i \neq 0` annihilates.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 2).classically_highest_weight_vectors()
            ((0,0|0,0), (2,0|0,0), (4,0|0,0))
        """
        self._require_elements(self._crystal.elements.components)
        return tuple(map(self._adapter.element, self._crystal.highest_elements()))

    def minimal_elements(self, weight: Any) -> tuple[Any, Any]:
        r"""
        Return `(b_\lambda, b^\lambda)`, for which
        `\varphi(b_\lambda) = \lambda = \varepsilon(b^\lambda)`.

        INPUT:

        - ``weight`` -- a dominant weight `\lambda` of the crystal's level, or its coefficients

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('D4~', 2)
            sage: B.minimal_elements([1, 0, 0, 1, 0])
            ((0,0,0,0|1,0,0,1), (1,0,0,1|0,0,0,0))
        """
        checked = dominant_weight(weight, self._adapter.affine_type)
        if checked.level != self.level():
            raise ValueError(
                f"the weight has level {checked.level}, but the crystal has level {self.level()}"
            )
        lower, upper = self._crystal.minimal_elements(checked.coefficients)
        return self._adapter.element(lower), self._adapter.element(upper)

    @announced("Sage's crystal")
    def kirillov_reshetikhin_crystal(self) -> Any:
        r"""
        Return Sage's own `B^{r,s}`: of tableaux if Sage has them, or else rigged configurations.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 2).kirillov_reshetikhin_crystal()
            Kirillov-Reshetikhin crystal of type ['C', 2, 1] with (r,s)=(1,4)
        """
        self._adapter.require_tableaux()
        adapter = self._adapter
        model = "KN" if has_default_model(adapter) else "KR" if has_tableaux(adapter) else "RC"
        return KirillovReshetikhinCrystal(self._cartan_type, self.r(), self.s(), model)

    def classical_decomposition(self) -> Any:
        r"""
        Return the crystal without its 0-arrows, as Sage's crystal of tableaux.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('C2~', 2).classical_decomposition()
            The crystal of tableaux of type ['C', 2] and shape(s) [[], [2], [4]]
        """
        if not has_default_model(self._adapter):
            raise NotImplementedError(
                f"Sage has no classical decomposition of {self._crystal}; take "
                "classically_highest_weight_vectors(), or isomorphism()"
            )
        return self.kirillov_reshetikhin_crystal().classical_decomposition()

    @cached_method
    def isomorphism(self) -> Any:
        r"""
        Return the crystal isomorphism onto :meth:`kirillov_reshetikhin_crystal`.

        It writes the row with `x_i` letters `i`, `\bar x_i` letters `-i` and `x_0` letters 0 (in
        type `A_n^{(1)}`, letters `n + 1`). Lusztig data are raised to their highest weight element,
        whose tableau is lowered by the same strings. The morphism has an ``inverse()``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('D3^2', 3)
            sage: psi = B.isomorphism()
            sage: b = B([0, 1, 1, 0, 0])
            sage: psi(b), psi(b.f(0)), psi(b).f(0)
            ([[2, 0]], [[1, 2, 0]], [[1, 2, 0]])
            sage: psi.inverse()(psi(b))
            (0,1|1|0,0)
        """
        adapter = adapter_of(self.kirillov_reshetikhin_crystal())
        assert adapter is not None
        return RowIsomorphism(self._adapter, adapter)

    def local_energy_function(self, B: Any) -> Any:
        r"""
        Return the local energy on ``tensor([self, B])``, in Sage's conventions.

        On equal widths, its value at ``T(b2, b1)`` is `c - H_X(b_1 \otimes b_2)`, where `c` is
        `2rs` in types `A_{2n}^{(2)}`, `D_{n+1}^{(2)}` and `D_4^{(3)}`, and otherwise `rs`.

        INPUT:

        - ``B`` -- any crystal `B^{r,s}` of the same type

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: B, B2 = CoordinateCrystal('A1~', 10^20), CoordinateCrystal('A1~', 3)
            sage: H = B.local_energy_function(B2)
            sage: H(B([10^20, 0]), B2([1, 2]))
            2
        """
        return pair_maps.local_energy_function(self, B)

    def R_matrix(self, K: Any) -> Any:
        r"""
        Return the crystal isomorphism from ``tensor([self, K])`` to ``tensor([K, self])``.

        INPUT:

        - ``K`` -- any crystal `B^{r,s}` of the same type

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: B, B2 = CoordinateCrystal('A1~', 10^20), CoordinateCrystal('A1~', 3)
            sage: R = B.R_matrix(B2)
            sage: R(B([10^20, 0]), B2([1, 2]))
            [(3,0), (99999999999999999998,2)]
        """
        return pair_maps.R_matrix(self, K)

    def promotion(self) -> Any:
        r"""
        Return promotion, in type `A_n^{(1)}`, as a function of the elements.

        As Sage's does, it also takes the tableaux of :meth:`classical_decomposition`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: B = CoordinateCrystal('A2~', 3)
            sage: B.promotion()(B([0, 2, 1]))
            (1,0,2)
        """
        self.maximal_vector().promotion()  # refuses the other types

        def promote(b: Any) -> Any:
            if parent(b) is self or not hasattr(b, "promotion"):
                return self(b).promotion()
            return self(self.kirillov_reshetikhin_crystal().retract(b)).promotion().lift()

        return promote

    @announced("picture")
    def plot(self, labels: str | None = None, **options: Any) -> Any:
        r"""
        Return a picture of the crystal graph, with the coordinates as labels.

        The elements stand by height, and colour tells the arrows apart. The options are those of
        ``show`` and of a graph's ``plot``, such as ``figsize`` and ``edge_labels``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 1).plot()
            Graphics object consisting of 8 graphics primitives
        """
        require_drawable(self)
        heights = {b: self._crystal.doubled_height(coordinates_of(b)) for b in self}
        shown = {b: label_of(self, coordinates_of(b), labels).lines for b in heights}
        return layered_graph(self.digraph(), heights, shown, self._crystal.n, **options)


@public
def PerfectCrystal(cartan_type: Any, level: Any, *third: Any, r: Any = None) -> CoordinateCrystal:
    r"""
    Return the perfect crystal of this level, a :class:`CoordinateCrystal`.

    It is `B^{r,2l}` for `r < n` in type `C_n^{(1)}` and for `r = n` in type `B_n^{(1)}`, and
    otherwise `B^{r,l}`.

    INPUT:

    - ``cartan_type`` -- an affine type, as for :class:`CoordinateCrystal`

    - ``level`` -- a positive integer `l`

    - ``r`` -- the node, as for :class:`CoordinateCrystal`; by default that of the smallest crystal,
      which is 7 in `E_7^{(1)}`, 8 in `E_8^{(1)}`, 2 in `G_2^{(1)}`, and otherwise 1

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal, PerfectCrystal
        sage: PerfectCrystal(['D', 4, 1], 2)
        Coordinate crystal B^{1,2} of type D_4^(1)
        sage: PerfectCrystal('c2~', 2) is CoordinateCrystal(['C', 2, 1], 4)
        True
        sage: PerfectCrystal('E8~', 2).cardinality()
        27249
    """
    if len(third) + (r is not None) > 1:
        raise TypeError("PerfectCrystal takes a type, a level and r=")
    affine_type, level = read_type(cartan_type), integer(level, "the level", least=1)
    r = third[0] if third else default_node(affine_type) if r is None else r
    r = integer(r, "the node r", least=1)
    B = CoordinateCrystal(affine_type, affine_type.width(level, r), r=r)
    if third and r != level:
        _warn_of_order(B, "level")
    return B
