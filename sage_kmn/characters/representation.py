"""Sage's ``IntegrableRepresentation``, on the algorithms of :class:`~sage_kmn.AffineCharacter`."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from inspect import unwrap
from typing import Any

from sage.all import ZZ, Integer, Modules, RootSystem, cached_method
from sage.combinat.root_system import integrable_representations
from sage.combinat.root_system.weight_space import WeightSpaceElement
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.structure.category_object import CategoryObject

from sage_kmn._support.caches import MANY, cached
from sage_kmn._support.names import drop_in
from sage_kmn._support.signatures import constructed_like, shown_like
from sage_kmn.cartan.numbers import integers
from sage_kmn.characters.character import AffineCharacter
from sage_kmn.characters.levi import for_ring, levi
from sage_kmn.kernels.integers import Vector

_SageRepresentation = integrable_representations.IntegrableRepresentation
SAGE_FIELDS = {
    name
    for name in unwrap(_SageRepresentation.__init__).__code__.co_names
    if name[0] == "_" != name[1]
}


def _as_weight(mu: Any) -> Any:
    """Sage also takes a coweight, as a weight of the dual type."""
    if not isinstance(mu, WeightSpaceElement) or not mu.parent().root_system.dual_side:
        return mu
    system = RootSystem(mu.parent().cartan_type())
    return system.weight_space(mu.base_ring(), extended=mu.parent().is_extended()).sum_of_terms(mu)


def _remembering(method: Callable[[Any, Any], Any]) -> Any:
    """Remember the values of a method on weights; equal weights of two lattices may differ."""
    known = cached(MANY)(lambda V, _, mu: method(V, mu))

    @wraps(method)
    def remembering(self: Any, mu: Any = None) -> Any:
        if isinstance(mu, WeightSpaceElement):
            return known(self, mu.parent(), mu)
        return method(self, mu)

    return shown_like(remembering, method)


@drop_in
@constructed_like(lambda Lam: None)
class IntegrableRepresentation(_SageRepresentation):  # type: ignore[misc, valid-type]
    r"""
    Sage's class of this name, with its signatures and printed forms, and faster multiplicities.

    It also answers where Sage raises: in type `D_{n+1}^{(2)}`, in the dual of `A_{2n}^{(2)}`, under
    other labels, and for ``branch`` at any node without a ring.

    INPUT:

    - ``Lam`` -- a dominant weight in an extended weight lattice or weight space

    EXAMPLES::

        sage: from sage_kmn.dropins import IntegrableRepresentation
        sage: La = RootSystem(['E', 8, 1]).weight_lattice(extended=True).fundamental_weights()
        sage: V = IntegrableRepresentation(2*La[0]); V
        Integrable representation of ['E', 8, 1] with highest weight 2*Lambda[0]
        sage: V.print_strings(4)
        2*Lambda[0]: 1 8 164 1867
        Lambda[1] - 2*delta: 7 154 1855 16115
        Lambda[8] - delta: 1 37 564 5650
    """

    def __init__(self, Lam: Any) -> None:
        self._character = AffineCharacter(_as_weight(Lam))
        self._type = self._character._weight.affine_type
        CategoryObject.__init__(self, base=ZZ, category=Modules(ZZ))
        self._Lam, self._P = Lam, Lam.parent()
        self._cartan_type, self._index_set = self._P.cartan_type(), self._P.index_set()
        self._m = cached(MANY)(self._multiplicity)
        self._lattice = self._P if self._P.is_extended() else None

    def __getattr__(self, name: str) -> Any:
        # Sage's constructor lists the roots, which takes longer than most of our answers.
        if name in SAGE_FIELDS and "_Q" not in vars(self) and "_lattice" in vars(self):
            _SageRepresentation.__init__(self, self._Lam)
            return getattr(self, name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    @cached_method
    def level(self) -> Integer:
        r"""
        Return the level.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: L = RootSystem('G2~').weight_lattice(extended=True)
            sage: IntegrableRepresentation(L.rho()).level()
            4
        """
        return self._character.level()

    @_remembering
    def from_weight(self, mu: Any) -> tuple[Integer, ...]:
        r"""
        Return the coordinates of `\Lambda - \mu` in the simple roots.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: L = RootSystem('A1~').weight_lattice(extended=True)
            sage: IntegrableRepresentation(L.rho()).from_weight(L.rho() - L.null_root())
            (1, 1)
        """
        if (offset := self._character._offset(_as_weight(mu), warn=False)) is None:
            return super().from_weight(mu)
        return tuple(Integer(offset[i]) for i in self._type.nodes.values())

    def m(self, n: Any) -> Integer:
        r"""
        Return the multiplicity of `\Lambda - \sum_i n_i \alpha_i`.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: La = RootSystem('A1~').weight_lattice(extended=True).fundamental_weights()
            sage: IntegrableRepresentation(La[0]).m((100, 100))
            190569292
        """
        return self._m(n if type(n) is tuple else integers(n, "the coordinates"))

    def _multiplicity(self, n: Any) -> Integer:
        offset = self._type.standard_order(integers(n, "the coordinates"))
        return Integer(self._character._plain.string(offset, 1)[0])

    def mult(self, mu: Any) -> Integer:
        r"""
        Return the multiplicity of the weight ``mu``.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: L = RootSystem('D4~').weight_lattice(extended=True)
            sage: IntegrableRepresentation(L.rho()).mult(L.rho() - L.null_root())
            48
        """
        if isinstance(mu, IndexedFreeModuleElement) and not isinstance(mu, WeightSpaceElement):
            return Integer(mu == self._Lam)  # A sum of roots has level 0.
        if isinstance(mu, WeightSpaceElement) and mu.parent() is self._lattice:
            return self._mult(mu)
        return self._character.mult(_as_weight(mu))

    @_remembering
    def _mult(self, mu: Any) -> Integer:
        return self._character.mult(_as_weight(mu))

    @cached_method
    def dominant_maximal_weights(self) -> tuple[Any, ...]:
        r"""
        Return the dominant maximal weights, in Sage's order.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: La = RootSystem('A1~').weight_lattice(extended=True).fundamental_weights()
            sage: IntegrableRepresentation(2*La[0]).dominant_maximal_weights()
            (2*Lambda[0], 2*Lambda[1] - delta)
        """
        return tuple(self.strings(0))

    def string(self, max_weight: Any, depth: int = 12) -> list[Integer]:
        r"""
        Return the multiplicities of ``max_weight`` less `0, 1, \ldots` times the null root.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: La = RootSystem('A1~').weight_lattice(extended=True).fundamental_weights()
            sage: IntegrableRepresentation(La[0]).string(La[0], 7)
            [1, 1, 2, 3, 5, 7, 11]
        """
        return self._character.string(_as_weight(max_weight), max(depth, 0))

    def strings(self, depth: int = 12) -> dict[Any, list[Integer]]:
        r"""
        Return the string of each dominant maximal weight.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: La = RootSystem(['D', 3, 2]).weight_lattice(extended=True).fundamental_weights()
            sage: IntegrableRepresentation(La[0]).strings(6)
            {Lambda[0]: [1, 1, 3, 4, 9, 12]}
        """
        return self._character._strings(max(depth, 0), False, None, self._lattice)

    @_remembering
    def modular_characteristic(self, mu: Any = None) -> Any:
        r"""
        Return the modular characteristic of the module, or of the string of ``mu``.

        As in Sage, a tuple stands for the weight with those :meth:`from_weight` coordinates.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: La = RootSystem('A1~').weight_lattice(extended=True).fundamental_weights()
            sage: IntegrableRepresentation(2*La[0]).modular_characteristic((1, 0))
            7/16
        """
        weight = self.to_weight(mu) if isinstance(mu, tuple) else mu
        return self._character.modular_characteristic(_as_weight(weight))

    def branch(
        self, i: Any = None, weyl_character_ring: Any = None, sequence: Any = None, depth: int = 5
    ) -> list[Any]:
        r"""
        Return the grades `0, \ldots,` ``depth`` at the node ``i``, as characters of the rest.

        The ring and the ``sequence``, which maps the other nodes to the ring's, may be left out.

        EXAMPLES::

            sage: from sage_kmn.dropins import IntegrableRepresentation
            sage: La = RootSystem('G2~').weight_lattice(extended=True).fundamental_weights()
            sage: IntegrableRepresentation(La[0]).branch(1, depth=3)
            [A2(1,0), A2(0,0), A2(0,1), A2(1,0) + A2(0,2)]
        """
        node = 0 if i is None else self._type.node(i)
        if weyl_character_ring is None and sequence is None:
            finite = levi(self._type, node)
        else:
            if weyl_character_ring is None:
                weyl_character_ring = self.branch(i, depth=0)[0].parent()
            finite = for_ring(self._type, node, weyl_character_ring, sequence)
        if (terms := depth + 1) <= 0:
            return []
        graded = self._character._plain.branching(node, int(terms), None)
        return finite.characters(graded, terms, weyl_character_ring)


def offset_of(V: IntegrableRepresentation, mu: Any) -> Vector | None:
    """Return the coordinates of Lambda - mu in the simple roots, if they are integers."""
    return V._character._offset(mu)


def is_extremal(V: IntegrableRepresentation, offset: Vector) -> bool:
    return V._character._plain.is_extremal(offset)
