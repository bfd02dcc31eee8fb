"""The R-matrix and the local energy, as Sage maps."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from sage.all import ZZ, Hom, Integer
from sage.categories.crystals import CrystalMorphism
from sage.categories.map import Map
from sage.combinat.crystals.tensor_product import TensorProductOfCrystals
from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn.crystals.models import is_tableaux, model_of, require_one_type
from sage_kmn.crystals.morphisms import Canonical, Isomorphism
from sage_kmn.crystals.ways import ClosedWay, way_of
from sage_kmn.formulas import pairs, tables
from sage_kmn.kernels.integers import Array
from sage_kmn.notation.numbers import integer_array, integer_dtype


class _OnPairs(Canonical):
    """A map on Sage's ``tensor([first, second])``, which is the paper's second (x) first."""

    def _start(self, first: Any, second: Any) -> None:
        self._crystals = first, second
        self._way = way_of(first, second)

    def _factors(self, a: Any, b: Any) -> tuple[Any, Any]:
        """Return the two factors, given as one tensor or as two elements."""
        first, second = self._crystals
        if b is None:
            if isinstance(a, TensorProductOfCrystalsElement) and len(a) == 2:
                left, right = a
                if parent(left) is first and parent(right) is second:
                    return left, right
            raise ValueError(
                f"{a!r} is not an element of the tensor product of the {first} and the {second}; "
                "give an element of each, in this order"
            )
        return _element_of(first, a), _element_of(second, b)

    def _call_(self, pair: Any) -> Any:
        return self(pair)

    def _closed(self) -> ClosedWay:
        if not isinstance(self._way, ClosedWay):
            raise NotImplementedError(
                f"this map is computed {self._way.name}, and has no coordinates to put in an "
                "array; call it on one pair at a time"
            )
        return self._way

    def _on_arrays(self, formula: pairs.PairFormula, x: Any, y: Any) -> list[Array]:
        way = self._closed()
        x = integer_array(x, "x", len(way.first.row.letters))
        y = integer_array(y, "y", len(way.second.row.letters))
        if len(x) != len(y):
            raise ValueError(f"x and y must have equally many lines, not {len(x)} and {len(y)}")
        return way.pair.on_arrays(formula, y, x, "yx")


def _element_of(crystal: Any, b: Any) -> Any:
    if parent(b) is crystal:
        return b
    if model_of(crystal) and not is_tableaux(
        crystal
    ):  # Ours check what they are given, and Sage's do not.
        return crystal(b)
    raise ValueError(f"{b!r} is not an element of the {crystal}")


class RMatrix(_OnPairs, Isomorphism):
    r"""
    The combinatorial `R`-matrix of two crystals. It takes a tensor, or its two factors.

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal
        sage: B, B2 = CoordinateCrystal('A1~', 3), CoordinateCrystal('A1~', 1)
        sage: R = B.R_matrix(B2)
        sage: R(B([1, 2]), B2([0, 1]))
        [(1,0), (0,3)]
    """

    def __init__(self, first: Any, second: Any) -> None:
        self._start(first, second)
        self._target = TensorProductOfCrystals(second, first)
        self._tensor = self._target.element_class
        CrystalMorphism.__init__(self, Hom(TensorProductOfCrystals(first, second), self._target))

    def _repr_defn(self) -> str:
        return f"the combinatorial R-matrix, {self._way.name}"

    def __call__(self, x: Any, b2: Any = None) -> Any:
        if x is None:
            return None
        return self._tensor(self._target, self._way.r_matrix(*self._factors(x, b2)))

    def on_arrays(self, x: Any, y: Any) -> tuple[Array, Array]:
        r"""
        Return the first and the second factors of the images of many pairs.

        INPUT:

        - ``x``, ``y`` -- arrays with the coordinates of one element in each line, of the first and
          of the second crystal; the first line that is not an element is refused

        OUTPUT: two arrays of type ``int64``, or of Python integers for a width that needs them

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: R = CoordinateCrystal('A1~', 3).R_matrix(CoordinateCrystal('A1~', 1))
            sage: y2, x2 = R.on_arrays([[1, 2], [3, 0]], [[0, 1], [0, 1]])
            sage: y2.tolist(), x2.tolist()
            ([[1, 0], [1, 0]], [[0, 3], [2, 1]])
        """
        x, y = self._on_arrays(pairs.r_matrix, x, y)
        return y, x

    def inverse(self) -> RMatrix:
        r"""
        Return the `R`-matrix of the two crystals in the other order.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: B, B2 = CoordinateCrystal('A1~', 3), CoordinateCrystal('A1~', 1)
            sage: B.R_matrix(B2).inverse() == B2.R_matrix(B)
            True
        """
        return R_matrix(*self._crystals[::-1])

    def __reduce__(self) -> tuple[Any, ...]:
        return R_matrix, self._crystals


class LocalEnergy(_OnPairs, Map):
    r"""
    The local energy function of two crystals. It takes a tensor, or its two factors.

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal
        sage: B, B2 = CoordinateCrystal('A1~', 3), CoordinateCrystal('A1~', 1)
        sage: H = B.local_energy_function(B2)
        sage: H(B([1, 2]), B2([0, 1]))
        1
    """

    def __init__(self, first: Any, second: Any) -> None:
        self._start(first, second)
        self._energy = self._way.energy
        Map.__init__(self, Hom(first.tensor(second), ZZ))

    def _repr_(self) -> str:
        return "Local energy function of {} tensor {}, {}".format(*self._crystals, self._way.name)

    def __call__(self, x: Any, b2: Any = None) -> Any:
        return None if x is None else Integer(self._energy(*self._factors(x, b2)))

    def on_arrays(self, x: Any, y: Any) -> Array:
        r"""
        Return the energies of many pairs, one for each line of ``x`` and ``y``.

        The arguments are as for :meth:`~sage_kmn.crystals.pair_maps.RMatrix.on_arrays`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: H = CoordinateCrystal('A1~', 3).local_energy_function(CoordinateCrystal('A1~', 1))
            sage: H.on_arrays([[1, 2], [0, 3]], [[0, 1], [0, 1]])
            array([1, 0])
            sage: H.on_arrays([[1, 2], [0, 3]], [[0, 1], [1, 1]])
            Traceback (most recent call last):
            ...
            ValueError: line 1 of y: (1, 1) is not an element: the sum must be 1, not 2
        """
        return self._on_arrays(pairs.local_energy, x, y)[0][:, 0]

    def array(self, dtype: Any = np.int64) -> Array:
        r"""
        Return the table whose entry ``(i, j)`` is the energy of ``B[i]`` and ``B2[j]``.

        INPUT:

        - ``dtype`` -- an integer type (default: ``numpy.int64``), or ``object``; one that is too
          narrow for the values is refused

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: B, B2 = CoordinateCrystal('A1~', 2), CoordinateCrystal('A1~', 3)
            sage: B.local_energy_function(B2).array()
            array([[0, 1, 2, 2],
                   [0, 1, 1, 1],
                   [0, 0, 0, 0]])
        """
        way = self._closed()
        models = way.first, way.second
        tables.require_local_table(way.first.row, way.second.row, dtype := integer_dtype(dtype))
        # Sage lists its tableaux in another order.
        lines, columns = [
            list(map(m.coordinates, m.crystal)) if is_tableaux(m.crystal) else None for m in models
        ]
        return tables.local_energy_table(way.first.row, way.second.row, lines, columns, dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return local_energy_function, self._crystals


@lru_cache(maxsize=256)
def _cached_map(kind: Any, first: Any, second: Any) -> Any:
    require_one_type((first, second))
    return kind(first, second)


def _map(kind: Any, first: Any, second: Any) -> Any:
    try:
        return _cached_map(kind, first, second)
    except TypeError:  # perhaps only that a list is no key
        require_one_type((first, second))
        raise


@public
def R_matrix(K: Any, K2: Any) -> Any:
    r"""
    Return the combinatorial `R`-matrix, as ``K.R_matrix(K2)`` does.

    This is the crystal isomorphism `K \otimes K_2 \to K_2 \otimes K`, in Sage's tensor order. It
    is computed in closed form where both crystals have one, else through rigged configurations,
    and for a model other than tableaux by Sage's own method. The map prints which.

    INPUT:

    - ``K``, ``K2`` -- crystals `B^{r,s}` of one type: coordinate crystals, or Sage's

    OUTPUT: an :class:`~sage_kmn.crystals.pair_maps.RMatrix`

    EXAMPLES::

        sage: from sage_kmn import R_matrix
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 1, 1)
        sage: K2 = crystals.KirillovReshetikhin(['D', 4, 1], 1, 2)
        sage: R = R_matrix(K, K2)
        sage: x = R.domain()(K(-2), K2(1, 2))
        sage: R(x)
        [[[1, -2]], [[2]]]
        sage: R(x) == K.R_matrix(K2)(x)
        True
        sage: R_matrix(K, crystals.KirillovReshetikhin(['D', 4, 1], 2, 1))
        ['D', 4, 1] Crystal morphism:
        ...
          Defn: the combinatorial R-matrix, through rigged configurations
    """
    return _map(RMatrix, K, K2)


@public
def local_energy_function(K: Any, K2: Any) -> Any:
    r"""
    Return the local energy, as ``K.local_energy_function(K2)`` does.

    This is the map `K \otimes K_2 \to \mathbb{Z}`, in Sage's tensor order, that is constant on
    classical components and 0 on the product of the maximal vectors. It takes the same way as
    :func:`R_matrix`, and prints which.

    INPUT:

    - ``K``, ``K2`` -- crystals `B^{r,s}` of one type: coordinate crystals, or Sage's

    OUTPUT: a :class:`~sage_kmn.crystals.pair_maps.LocalEnergy`

    EXAMPLES::

        sage: from sage_kmn import local_energy_function
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 1, 1)
        sage: K2 = crystals.KirillovReshetikhin(['D', 4, 1], 1, 2)
        sage: H = local_energy_function(K, K2)
        sage: x = H.domain()(K(-1), K2(1, 2))
        sage: H(x), K.local_energy_function(K2)(x)
        (2, 2)
    """
    return _map(LocalEnergy, K, K2)
