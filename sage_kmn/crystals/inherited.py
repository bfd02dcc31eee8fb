"""Sage's methods that walk a whole crystal: each gets a closed form here, or a limit."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from operator import mul
from typing import Any

from sage.all import ZZ, Integer
from sage.categories.loop_crystals import KirillovReshetikhinCrystals
from sage.rings.power_series_ring_element import PowerSeries

from sage_kmn._support.limits import MAX_WALK, require_memory, require_walk
from sage_kmn._support.progress import announced
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.sage_methods import guarded, inherited
from sage_kmn.cartan.classical_roots import levi_roots
from sage_kmn.cartan.numbers import precision
from sage_kmn.crystals.pictures import require_drawable
from sage_kmn.formulas.crystal import KRCrystal

_MAX_Q_DEGREES = 10**6


def _limited(name: str, is_exempt: Callable[..., bool] = lambda *_, **__: False) -> Any:
    """Return the category's method, refused where it would visit too many elements."""

    def guard(crystal: Any, *arguments: Any, **options: Any) -> None:
        if name in ("_latex_", "latex_file", "plot3d"):
            require_drawable(crystal)
        elif not is_exempt(*arguments, **options):
            require_walk(crystal.cardinality(), f"{name}()", "take a lower level or rank")

    return guarded(KirillovReshetikhinCrystals().parent_class, name, guard)


class InheritedMethods:
    _crystal: KRCrystal
    _adapter: Adapter
    _coordinates: Any
    _require_elements: Any
    maximal_vector: Any

    _latex_ = _limited("_latex_")
    latex_file = _limited("latex_file")
    plot3d = _limited("plot3d")
    dot_tex = _limited("dot_tex")
    metapost = _limited("metapost")
    dual_equivalence_graph = _limited("dual_equivalence_graph", lambda X=None, *_, **__: bool(X))
    crystal_morphism = _limited("crystal_morphism", lambda *_, check=True, **__: not check)

    def connected_components_generators(self) -> tuple[Any]:
        r"""
        Return the maximal vector alone, for the crystal is connected.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('D4~', 10^6).is_connected()
            True
        """
        return (self.maximal_vector(),)

    def is_perfect(self, ell: Any = None) -> bool:
        r"""
        Return whether the crystal is perfect, and of level ``ell`` if that is given.

        Only an odd width is not perfect: for `r < n` in type `C_n^{(1)}`, and for `r = n` in type
        `B_n^{(1)}`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: [CoordinateCrystal('C2~', s).is_perfect() for s in (1, 2)]
            [False, True]
        """
        if ell is not None and ell not in ZZ:
            raise ValueError(f"a level must be an integer, not {ell}")
        level = self._adapter.affine_type.level(self._crystal.width, self._crystal.r)
        return level.denominator == 1 and ell in (None, level.numerator)

    def level(self) -> Integer:
        r"""
        Return the level of a perfect crystal.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('C2~', 4).level()
            2
        """
        return Integer(self._crystal.level())

    @announced("crystal graph")
    def digraph(self, subset: Any = None, index_set: Any = None) -> Any:
        r"""
        Return the crystal graph, or its part on ``subset`` with the arrows in ``index_set``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 1).digraph().edges(sort=True)
            [((0|0), (1|0), 0), ((1|0), (0|1), 1), ((0|1), (0|0), 0)]
        """
        if subset is None or subset is self:
            self._require_elements(self._crystal.elements.size, copies=self._crystal.n + 2)
        return inherited(self, InheritedMethods, "digraph")(subset, index_set)

    @announced("subcrystal")
    def subcrystal(
        self,
        index_set: Any = None,
        generators: Any = None,
        max_depth: Any = inf,
        direction: str = "both",
        *arguments: Any,
        **options: Any,
    ) -> Any:
        r"""
        Return a subcrystal, as Sage does. One that Sage would list in full must be of modest size.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('D4~', 10^6).subcrystal(max_depth=2).cardinality()
            8
        """
        crystal = self._crystal
        if (
            max_depth == inf
            and direction in ("upper", "lower")
            and crystal.elements.size > MAX_WALK
        ):
            walk = crystal.directed(upwards=direction == "upper")
            nodes = set(range(crystal.n + 1) if index_set is None else map(int, index_set))
            found = list(map(self._coordinates, generators or [self.maximal_vector()]))
            seen, advice = set(found), "give a max_depth, or fewer nodes"
            for x in found:  # grows as it is read
                found += (new := {walk.e(x, i) for i in nodes if walk.epsilon(x, i)} - seen)
                seen |= new
                at_least = crystal.elements.size if len(nodes) > crystal.n else len(found)
                require_walk(at_least, "this subcrystal", advice)
        original = inherited(self, InheritedMethods, "subcrystal")
        return original(index_set, generators, max_depth, direction, *arguments, **options)

    @announced("q-dimension")
    def q_dimension(self, q: Any = None, prec: int | None = None, use_product: bool = False) -> Any:
        r"""
        Return the `q`-dimension of the classical crystal, by Weyl's product for each component.

        INPUT:

        - ``q`` -- (default: the generator of ``ZZ['q']``) an element of a ring

        - ``prec`` -- (optional) leave out the terms from `q^{\mathrm{prec}}` on

        - ``use_product`` -- as in Sage, this makes ``prec`` of no effect

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('D4~', 10^6).q_dimension(prec=4)
            4*q^3 + 2*q^2 + q + 1
        """
        crystal, ring = self._crystal, ZZ["q"]
        roots = levi_roots(self._adapter.affine_type.diagram)
        terms = roots.doubled_height(crystal.weight(crystal.maximal)[1:]) + 1
        if prec is not None and not use_product:
            terms = min(terms, precision(prec))
        if terms * crystal.elements.components > _MAX_Q_DEGREES:
            raise ValueError(
                f"this q-dimension has more than {_MAX_Q_DEGREES:,} terms over all its classical "
                "components, which is the limit; give a small prec=, or take a lower level"
            )
        require_memory(
            terms * crystal.elements.size.bit_length(), "this polynomial", "give a prec="
        )
        coroots, total = roots.coroots, ring.zero()
        for highest in (
            crystal.weight(x)[1:] for x in (crystal.highest_elements() if terms else ())
        ):
            above = below = ring.one()
            for coroot in coroots:
                if rise := sum(map(mul, coroot, highest)):
                    below -= below.shift(sum(coroot))
                    if rise + sum(coroot) < terms:
                        above = (above - above.shift(rise + sum(coroot))).truncate(terms)
            total += above.multiplication_trunc(below.inverse_series_trunc(terms), terms)
        return substituted(total, q, None if use_product else prec)


def substituted(polynomial: Any, q: Any, prec: int | None) -> Any:
    """Return a polynomial at ``q``; in a ring of power series, with its precision if it is cut."""
    if q is None:
        return polynomial
    value = polynomial(q)
    is_cut = prec is not None and polynomial.degree() == prec - 1
    return value.add_bigoh(prec) if is_cut and isinstance(value, PowerSeries) else value
