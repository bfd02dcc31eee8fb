"""The highest weight crystal B(lambda), as Kyoto paths in a coordinate crystal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import ZZ, Integer, Parent, PowerSeriesRing, UniqueRepresentation, latex
from sage.categories.highest_weight_crystals import HighestWeightCrystals
from sage.categories.infinite_enumerated_sets import InfiniteEnumeratedSets
from sage.categories.regular_crystals import RegularCrystals
from sage.combinat.crystals.kyoto_path_model import KyotoPathModel
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.structure.element import parent
from sage.structure.element_wrapper import ElementWrapper
from sage.structure.richcmp import richcmp

from sage_kmn._support.limits import require_memory, require_walk
from sage_kmn._support.names import public
from sage_kmn._support.progress import announced
from sage_kmn._support.signatures import constructed_like
from sage_kmn._support.typeset import the
from sage_kmn.adapters.cartan import (
    OfHighestWeight,
    Weight,
    read_weight,
    sage_type,
    weight_or_type,
)
from sage_kmn.adapters.listed import ListedAdapter
from sage_kmn.adapters.sage_methods import guarded, inherited
from sage_kmn.cartan.numbers import choice, integer, precision
from sage_kmn.crystals.coordinate import CoordinateCrystal, PerfectCrystal
from sage_kmn.crystals.display import label_of
from sage_kmn.crystals.pictures import layered_graph, require_few
from sage_kmn.crystals.tuple_element import TupleElement
from sage_kmn.formulas.element_text import factors_from_text
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths.arguments import (
    describe,
    factor_adapter,
    paths_of,
    read_arguments,
    stored_arguments,
)
from sage_kmn.paths.kyoto import Path, Paths
from sage_kmn.paths.series import specialised_sum
from sage_kmn.paths.specialisation import specialisation
from sage_kmn.paths.walls import YoungWall


def factors_of(path: PathElement) -> Path:
    return path._x


def parts_of(path: PathElement, s: Vector | None) -> list[int]:
    return path._crystal.parts(path._x, s)


def _require_early(crystal: Any, path: Any) -> None:
    """Sage finds a path by listing all those of a lower degree."""
    if path not in crystal:
        raise ValueError(f"{path!r} is not in {the(crystal)}")
    degree = min(int(path.principal_degree()), 100)
    advice = "rank its partition in RogersRamanujanIdentity.partitions()"
    require_walk(sum(crystal.q_dimension(prec=degree).list()), "finding this path", advice)


def _require_subset(crystal: Any, X: Any = None, *_: Any, **__: Any) -> None:
    if X is None:
        raise ValueError("this crystal is infinite; give a finite set X of paths")


class PathElement(TupleElement):
    r"""
    A path `\cdots \otimes p_1 \otimes p_0` of a :class:`~sage_kmn.PathCrystal`.

    It prints in the paper's order, from the first factor of its ground-state tail down to `p_0`.

    EXAMPLES::

        sage: from sage_kmn import PathCrystal
        sage: p = PathCrystal('A1~', [2, 0]).highest_weight_vector().f_string([0, 1, 1]); p
        ... (x) (2,0) (x) (1,1) (x) (2,0)
        sage: latex(p)
        \cdots \otimes (2,0) \otimes (1,1) \otimes (2,0)
    """

    _crystal: Paths
    _has_highest_weight = True

    def _shown(self) -> tuple[Any, ...]:
        return self.factors(len(self._x) + 1)[::-1]

    def _repr_(self) -> str:
        return " (x) ".join(["...", *map(str, self._shown())])

    def _latex_(self) -> str:
        return r" \otimes ".join([r"\cdots", *(str(latex(b)) for b in self._shown())])

    def __reduce__(self) -> tuple[Any, ...]:
        # The index of a listed element need not last, so there the factors themselves are stored.
        is_listed = isinstance(self.parent()._adapter, ListedAdapter)
        return self.parent(), (self.factors() if is_listed else self._x,)

    def _richcmp_(self, other: PathElement, op: int) -> bool:
        return bool(richcmp((len(self._x), self._x), (len(other._x), other._x), op))

    def factors(self, length: int | None = None) -> tuple[Any, ...]:
        r"""
        Return `(p_0, p_1, \ldots)`, up to where the ground state begins or else to ``length``.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: p = PathCrystal('A1~', [2, 0]).highest_weight_vector().f(0)
            sage: p.factors(), p.factors(3)
            (((1,1),), ((1,1), (0,2), (2,0)))
        """
        length = len(self._x) if length is None else integer(length, "the length", least=0)
        require_memory(
            length * (300 + 8 * self._crystal.crystal.length), "these factors", "take fewer"
        )
        element = self.parent()._adapter.element
        return tuple(element(self._crystal.factor(self._x, k)) for k in range(length))

    def young_wall(self) -> YoungWall:
        r"""
        Return the Young wall, whose column `k` has a block for each `f_i` that acted on `p_k`.

        OUTPUT: a :class:`~sage_kmn.paths.walls.YoungWall`

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: p = PathCrystal('A2~', 'L0').highest_weight_vector().f_string([0, 1, 2, 2])
            sage: p.young_wall().blocks()
            ((0, 1, 2), (2,))
        """
        return YoungWall(self)

    def to_kyoto_path(self, crystal: Any = None) -> Any:
        r"""
        Return this path in Sage's ``KyotoPathModel``. The path crystal takes it back.

        INPUT:

        - ``crystal`` -- (optional) Sage's crystal of the same highest weight; by default it is
          built on the same perfect crystal

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: P = PathCrystal('A1~', [2, 0])
            sage: k = P.highest_weight_vector().f(0).to_kyoto_path(); k
            [(1,1), (0,2)]
            sage: P(k)
            ... (x) (0,2) (x) (1,1)
        """
        P = self.parent()
        if crystal is None:
            require_walk(
                P._crystal.crystal.elements.size, "Sage's KyotoPathModel", "take factors()"
            )
            lattice = P.cartan_type().root_system().weight_lattice()
            crystal = KyotoPathModel(
                P.perfect_crystal(), P._weight._replace(delta=0).to_sage(lattice)
            )
        P._require_same_weight(crystal)
        return crystal.module_generators[0].f_string(self.to_highest_weight()[1][::-1])

    def weight(self) -> Any:
        r"""
        Return the affine weight.

        The coefficient of Sage's ``delta``, which is the paper's `\delta / d_0`, has fallen by
        `\sum_k (k + 1) (H_X(p_{k+1} \otimes p_k) - H_X(g_{k+1} \otimes g_k))`.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A2^2', [2, 0]).highest_weight_vector().f(0).weight()
            Lambda[1] - delta
        """
        highest = self.parent()._weight
        delta = highest.delta - self._crystal.depth(self._x)
        return Weight(highest.affine_type, self._crystal.weight(self._x), delta).to_sage()

    def principal_degree(self) -> Integer:
        r"""
        Return `\sum_k (k + 1) E(p_k, p_{k+1})`, the number of arrows from the ground state.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: u = PathCrystal('D4~', [0, 0, 1, 0, 0]).highest_weight_vector()
            sage: u.f_string([2, 0, 1, 2]).principal_degree()
            4
        """
        return Integer(sum(self._crystal.parts(self._x)))


@public
@constructed_like(weight_or_type)
class PathCrystal(OfHighestWeight, Parent):
    r"""
    The crystal `B(\lambda)` of an integrable highest weight module, as Kyoto paths.

    A path is a sequence `\cdots \otimes p_1 \otimes p_0` in a perfect crystal of the level of
    `\lambda` that equals the ground-state path far to the left (Proposition 4.3 of the paper).
    A perfect crystal in closed form is never listed.

    INPUT:

    - ``weight`` -- a dominant weight of positive level in a Sage weight lattice or weight space;
      or an affine type or a perfect crystal, followed by

    - ``coefficients`` -- the weight, its coefficients of `\Lambda_0, \ldots, \Lambda_n`, or text
      such as ``'2*L0 + L1'``

    The perfect crystal may be ours, Sage's or your own, or a tensor product. Without one, it is
    :func:`PerfectCrystal` of the type and level.

    EXAMPLES::

        sage: from sage_kmn import PathCrystal
        sage: P = PathCrystal(['A', 1, 1], [2, 0]); P
        Path crystal of type A_1^(1) and highest weight 2*Lambda[0]
        sage: La = RootSystem(['A', 1, 1]).weight_space().fundamental_weights()
        sage: PathCrystal(2*La[0]) is P
        True
        sage: P.subcrystal(max_depth=3).cardinality()
        7

    Sage wraps the elements of a subcrystal, and ``P`` unwraps them::

        sage: sorted(P(p).principal_degree() for p in P.subcrystal(max_depth=3))
        [0, 1, 2, 2, 3, 3, 3]

    A path is given by its factors `p_0, p_1, \ldots`, by its printed form, or as a path of Sage's
    ``KyotoPathModel``::

        sage: P([[2, 0], [1, 1]]) == P('... (x) (1,1) (x) (2,0)')
        True
        sage: P([[2, 0], [1, 1]]).weight()
        4*Lambda[0] - 2*Lambda[1] - delta

    Paths in a spin crystal::

        sage: from sage_kmn import PerfectCrystal
        sage: PathCrystal(PerfectCrystal('D4~', 1, r=4), 'L0').q_dimension(prec=8)
        1 + q + q^2 + 3*q^3 + 3*q^4 + 4*q^5 + 7*q^6 + 8*q^7 + O(q^8)

    TESTS::

        sage: TestSuite(P).run(max_runs=50)
    """

    Element = PathElement

    rank = guarded(InfiniteEnumeratedSets().parent_class, "_rank_from_iterator", _require_early)
    next = guarded(InfiniteEnumeratedSets().parent_class, "_next_from_iterator", _require_early)
    dual_equivalence_graph = guarded(
        RegularCrystals().parent_class, "dual_equivalence_graph", _require_subset
    )

    @staticmethod
    def __classcall__(cls: Any, *arguments: Any, **named: Any) -> Any:
        return UniqueRepresentation.__classcall__(cls, *read_arguments(arguments, named))

    def __reduce__(self) -> tuple[Any, ...]:
        return PathCrystal, stored_arguments(self._weight, self._given)

    def __init__(self, weight: Weight, B: Any) -> None:
        self._weight, self._given = weight, B
        self._cartan_type = sage_type(weight.affine_type)
        self._perfect = PerfectCrystal(weight.affine_type, weight.level) if B is None else B
        self._adapter, self._crystal = factor_adapter(self._perfect), paths_of(weight, B)
        categories = HighestWeightCrystals(), RegularCrystals(), InfiniteEnumeratedSets()
        Parent.__init__(self, category=categories)
        self.module_generators = (self.element_class(self, ()),)

    def _repr_(self) -> str:
        weight = self._weight
        return (
            f"Path crystal of type {weight.affine_type} and highest weight {weight.to_sage()}"
            + describe(self._given)
        )

    def _latex_(self) -> str:
        return rf"\mathcal{{P}}({latex(self._weight.to_sage())})"

    def _element_constructor_(self, factors: Any) -> Any:
        if isinstance(factors, YoungWall):
            return self(factors.to_path())
        if isinstance(factors, ElementWrapper) and hasattr(factors, "phi"):  # from a subcrystal
            return self(factors.value)
        if isinstance(home := parent(factors), KyotoPathModel):
            self._require_same_weight(home)
        elif isinstance(factors, str):
            factors = factors_from_text(factors)
        elif not isinstance(factors, Iterable):
            raise TypeError(f"{factors!r} is not in this crystal, nor a list of factors p_0, p_1")
        read = getattr(self._perfect, "_coordinates", self._adapter.coordinates)
        return self.element_class(self, self._crystal.trimmed([read(b) for b in factors]))

    def _require_same_weight(self, kyoto: Any) -> None:
        if not isinstance(kyoto, KyotoPathModel) or read_weight(kyoto)[:2] != self._weight[:2]:
            raise ValueError(f"{the(kyoto)} is no KyotoPathModel, or has another highest weight")

    def __contains__(self, path: Any) -> bool:
        return parent(path) is self

    def weight_lattice_realization(self) -> Any:
        r"""
        Return the extended weight lattice, or space if the highest weight needs it.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A1~', [2, 0]).weight_lattice_realization()
            Extended weight lattice of the Root system of type ['A', 1, 1]
        """
        return self._weight.to_sage().parent()

    def perfect_crystal(self) -> Any:
        r"""
        Return the crystal of the factors.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('C2~', [1, 0, 1]).perfect_crystal()
            Coordinate crystal B^{1,4} of type C_2^(1)
        """
        return self._perfect

    def ground_state(self) -> tuple[Any, ...]:
        r"""
        Return the ground-state path over its least period, as `(g_0, g_1, \ldots)`.

        Here `\varphi(g_0) = \lambda` and `\varphi(g_{k+1}) = \varepsilon(g_k)`. The length of the
        tuple is the period.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A2~', [2, 1, 0]).ground_state()
            ((2,1,0), (1,0,2), (0,2,1))
        """
        return tuple(map(self._adapter.element, self._crystal.period))

    @announced("picture")
    def plot(self, depth: int = 3, labels: Any = None, **options: Any) -> Any:
        r"""
        Return a picture of the paths down to a principal degree, one degree in each layer.

        INPUT:

        - ``depth`` -- (default: 3) the last degree

        - ``labels`` -- ``'walls'`` for the Young walls; or ``'coordinates'`` or ``'tableaux'`` for
          the factors, with `p_0` at the bottom, which by default show as they print

        The other options are those of :meth:`CoordinateCrystal.plot`.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A2~', 'L0').plot(depth=3, labels='walls')
            Graphics object consisting of ... graphics primitives
        """
        depth = integer(depth, "the depth", least=0)
        choice(labels, "labels", ("walls", "coordinates", "tableaux"))
        for degree in range(depth + 1):  # The count stops a great depth early.
            require_few(
                sum(self.q_dimension(prec=min(2**degree, depth) + 1).list()), "a lower depth"
            )
            if 2**degree >= depth:
                break
        graph = self.digraph(depth=depth)
        heights = {p: -int(p.principal_degree()) for p in graph}

        def text(b: Any) -> str:
            is_ours = isinstance(b.parent(), CoordinateCrystal)
            return label_of(b.parent(), b._x, labels).text if is_ours else str(b)

        if labels == "walls":
            shown = {p: p.young_wall()._sketch() for p in graph}
        else:
            shown = {p: "\n".join(map(text, p.factors()[::-1])) or "ground state" for p in graph}
        return layered_graph(graph, heights, shown, self._weight.affine_type.n, **options)

    def lowest_weight_vectors(self) -> tuple[()]:
        r"""
        Return no element: at a positive level, some `f_i` applies to every path.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A2~', [2, 1, 0]).lowest_weight_vectors()
            ()
        """
        return ()

    @announced("sum over paths")
    def q_dimension(self, q: Any = None, prec: int | None = None, use_product: bool = False) -> Any:
        r"""
        Return the generating series of the paths by principal degree, without listing them.

        INPUT:

        - ``q`` -- (optional) the variable, an element of a ring

        - ``prec`` -- the precision; without it, Sage's lazy series walks the crystal

        - ``use_product`` -- accepted as by Sage; it changes nothing

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A1~', [2, 0]).q_dimension(prec=7)
            1 + q + 2*q^2 + 3*q^3 + 4*q^4 + 6*q^5 + 9*q^6 + O(q^7)
        """
        if prec is None:
            return inherited(self, PathCrystal, "q_dimension")(q)
        s = specialisation(self._weight.affine_type.diagram, None)
        counts = specialised_sum(self._crystal, s, prec := precision(prec)).get((), [])
        if q is None:
            return PowerSeriesRing(ZZ, "q")(counts, prec)
        value = ZZ["q"](counts)(q)
        return value.add_bigoh(prec) if isinstance(parent(q), PowerSeriesRing_generic) else value
