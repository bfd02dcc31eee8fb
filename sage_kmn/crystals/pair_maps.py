"""The R-matrix and the local energy, as Sage maps."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.all import ZZ, Hom, Integer
from sage.categories.crystals import CrystalMorphism, CrystalMorphismByGenerators
from sage.categories.map import Map
from sage.combinat.crystals.tensor_product import (
    FullTensorProductOfCrystals,
    TensorProductOfCrystals,
)
from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement
from sage.structure.element import parent

from sage_kmn._support.caches import MANY, cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_walk
from sage_kmn._support.names import public
from sage_kmn._support.progress import Progress
from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import CoordinateAdapter
from sage_kmn.adapters.algorithms import Algorithm, ByArraySearch, InClosedForm, algorithm_for
from sage_kmn.adapters.listed import listed_adapter
from sage_kmn.adapters.parsing import adapter_of, one_type
from sage_kmn.adapters.sage_methods import in_kashiwaras_order, tensor_element
from sage_kmn.adapters.tableaux import RiggedAdapter
from sage_kmn.cartan.numbers import integer_array, integer_dtype
from sage_kmn.crystals.morphisms import Canonical, Isomorphism
from sage_kmn.formulas import pairs, tables
from sage_kmn.kernels.integers import Array


class _OnPairs(Canonical):
    """A map on Sage's ``tensor([first, second])``, which is the paper's second (x) first."""

    def _of_factors(self, algorithm: Algorithm, a: Any, b: Any) -> Any:
        raise NotImplementedError

    def _start(self, first: Any, second: Any) -> None:
        self._crystals = first, second
        self._algorithm = algorithm_for(first, second)
        self._is_own = all(isinstance(adapter_of(K), CoordinateAdapter) for K in self._crystals)
        self._remembered = cached(MANY)(self._of_tensor)  # as Sage does

    def __call__(self, x: Any, b2: Any = None) -> Any:
        if b2 is not None:
            first, second = self._crystals
            return self._of_factors(self._algorithm, _element_of(first, x), _element_of(second, b2))
        if self._is_own or not isinstance(x, TensorProductOfCrystalsElement):
            return None if x is None else self._of_tensor(x)
        return self._remembered(x)

    def _of_tensor(self, x: Any) -> Any:
        first, second = self._crystals
        if isinstance(x, TensorProductOfCrystalsElement) and len(x) > 2:  # Sage flattens products.
            cut = len(_factors(first))
            x = [_joined(K, part) for K, part in ((first, list(x)[:cut]), (second, list(x)[cut:]))]
        elif not isinstance(x, TensorProductOfCrystalsElement):
            return self._refuse(x)
        if len(x) == 2:
            a, b = x
            if parent(a) is first and parent(b) is second:
                return self._of_factors(self._algorithm, a, b)
            # Under that option Sage's own domain holds the factors the other way round.
            if parent(a) is second and parent(b) is first and in_kashiwaras_order():
                return self._of_factors(algorithm_for(second, first), a, b)
        return self._refuse(x)

    def _refuse(self, x: Any) -> Any:
        first, second = self._crystals
        raise ValueError(
            f"{x!r} is not an element of the tensor product of {the(first)} and {the(second)}; "
            "give an element of each, in this order"
        )

    def _call_(self, pair: Any) -> Any:
        return self(pair)

    def _closed(self) -> InClosedForm:
        if not isinstance(self._algorithm, InClosedForm):
            raise NotImplementedError(
                f"this map is computed {self._algorithm.name}, and has no coordinates to put in an "
                "array; call it on one pair at a time"
            )
        return self._algorithm

    def _on_arrays(self, formula: pairs.PairFormula, x: Any, y: Any) -> list[Array]:
        algorithm = self._closed()
        x = integer_array(x, "x", algorithm.first.crystal.length)
        y = integer_array(y, "y", algorithm.second.crystal.length)
        if len(x) != len(y):
            raise ValueError(f"x and y must have equally many rows, not {len(x)} and {len(y)}")
        return algorithm.pair.on_arrays(formula, y, x, "yx")


def _factors(K: Any) -> Sequence[Any]:
    return K.crystals if isinstance(K, FullTensorProductOfCrystals) else [K]


def _joined(K: Any, factors: list[Any]) -> Any:
    return tensor_element(K, factors) if isinstance(K, FullTensorProductOfCrystals) else factors[0]


def _product(first: Any, second: Any) -> Any:
    """Return Sage's domain of H. The ``tensor`` of rigged configurations has no factors."""
    is_rigged = isinstance(adapter_of(first), RiggedAdapter)
    return TensorProductOfCrystals(first, second) if is_rigged else first.tensor(second)


def _maximal(K: Any) -> Any:
    if adapter := adapter_of(K):
        return adapter.maximal
    return (listed := listed_adapter(K)).element(listed.crystal.maximal)


def _element_of(crystal: Any, b: Any) -> Any:
    if parent(b) is crystal:
        return b
    if isinstance(adapter_of(crystal), CoordinateAdapter):  # Ours check what they are given.
        return crystal(b)
    raise ValueError(f"{b!r} is not an element of {the(crystal)}")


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
        self._is_nested = any(_factors(K)[0] is not K for K in self._crystals)
        CrystalMorphism.__init__(self, Hom(TensorProductOfCrystals(first, second), self._target))

    def _repr_defn(self) -> str:
        return f"the combinatorial R-matrix, {self._algorithm.name}"

    def _of_factors(self, algorithm: Algorithm, a: Any, b: Any) -> Any:
        image = algorithm.r_matrix(a, b)
        if self._is_nested:
            pairs = zip(self._crystals[::-1], image)
            image = [c for K, b in pairs for c in (b if _factors(K)[0] is not K else [b])]
        return self._tensor(self._target, image)

    def _generator(self) -> Any:
        return tensor_element(self.domain(), map(_maximal, self.domain().crystals))

    def im_gens(self) -> tuple[Any]:
        r"""
        Return the image of the product of the maximal vectors, which generates the domain.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: CoordinateCrystal('A1~', 3).R_matrix(CoordinateCrystal('A1~', 1)).im_gens()
            ([(0,1), (0,3)],)
        """
        return (self(self._generator()),)

    def image(self) -> Any:
        r"""
        Return the image, which as in Sage is the subcrystal that :meth:`im_gens` generates.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: len(CoordinateCrystal('A1~', 3).R_matrix(CoordinateCrystal('A1~', 1)).image())
            8
        """
        return self._by_generators.image()

    @cached_property
    def _by_generators(self) -> Any:
        images = {self._generator(): self.im_gens()[0]}
        return CrystalMorphismByGenerators(self.parent(), images, check=False)

    def to_module_generator(self, x: Any) -> tuple[Any, list[str], list[Any]]:
        r"""
        Return the generator, and the operators and nodes that lead there, by Sage's own search.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: B, B2 = CoordinateCrystal('A1~', 3), CoordinateCrystal('A1~', 1)
            sage: R = B.R_matrix(B2)
            sage: R.to_module_generator(R.domain()(B([0, 3]), B2([1, 0])))
            ([(0,3), (0,1)], ['e'], [1])
        """
        if self._is_own:
            require_walk(self.domain().cardinality(), "this search", "call the map itself")
        with Progress("Sage's search of the crystal"):
            return self._by_generators.to_module_generator(x)

    def on_arrays(self, x: Any, y: Any) -> tuple[Array, Array]:
        r"""
        Return the first and the second factors of the images of many pairs.

        INPUT:

        - ``x``, ``y`` -- arrays with the coordinates of one element in each row, of the first and
          of the second crystal; the first row that is not an element is refused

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
        Map.__init__(self, Hom(_product(first, second), ZZ))

    def _repr_(self) -> str:
        return "Local energy function of {} tensor {}, {}".format(
            *self._crystals, self._algorithm.name
        )

    def _of_factors(self, algorithm: Algorithm, a: Any, b: Any) -> Integer:
        return Integer(algorithm.energy(a, b))

    def on_arrays(self, x: Any, y: Any) -> Array:
        r"""
        Return the energies of many pairs, one for each row of ``x`` and ``y``.

        The arguments are as for :meth:`~sage_kmn.crystals.pair_maps.RMatrix.on_arrays`.

        EXAMPLES::

            sage: from sage_kmn import CoordinateCrystal
            sage: H = CoordinateCrystal('A1~', 3).local_energy_function(CoordinateCrystal('A1~', 1))
            sage: H.on_arrays([[1, 2], [0, 3]], [[0, 1], [0, 1]])
            array([1, 0])
            sage: H.on_arrays([[1, 2], [0, 3]], [[0, 1], [1, 1]])
            Traceback (most recent call last):
            ...
            ValueError: row 1 of y: (1, 1) is not an element: the sum must be 1, not 2
        """
        return self._on_arrays(pairs.local_energy, x, y)[0][:, 0]

    def array(self, dtype: Any = "int64") -> Array:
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
        if isinstance(self._algorithm, ByArraySearch):
            table = np.empty(self._algorithm.tables[1].T.shape, integer_dtype(dtype))
            tables.store(table, self._algorithm.tables[1].T)
            return table
        algorithm = self._closed()
        adapters = algorithm.first, algorithm.second
        tables.require_local_table(
            algorithm.first.crystal, algorithm.second.crystal, dtype := integer_dtype(dtype)
        )
        # Sage lists its tableaux in another order.
        rows, columns = [
            list(map(m.coordinates, m.parent)) if not isinstance(m, CoordinateAdapter) else None
            for m in adapters
        ]
        return tables.local_energy_table(
            algorithm.first.crystal, algorithm.second.crystal, rows, columns, dtype
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return local_energy_function, self._crystals


@cached(64)
def _cached_map(kind: Any, first: Any, second: Any) -> Any:
    one_type((first, second))
    return kind(first, second)


def _map(kind: Any, first: Any, second: Any) -> Any:
    try:
        return _cached_map(kind, first, second)
    except TypeError:  # perhaps only that a list is no key
        one_type((first, second))
        raise


@public
def R_matrix(K: Any, K2: Any) -> RMatrix:
    r"""
    Return the combinatorial `R`-matrix, as ``K.R_matrix(K2)`` does.

    This is the crystal isomorphism `K \otimes K_2 \to K_2 \otimes K`, in Sage's tensor order. It
    is computed in closed form where both crystals have one, else through rigged configurations,
    and for any other finite crystal by a search of its pairs. The map prints which.

    INPUT:

    - ``K``, ``K2`` -- finite affine crystals of one type: coordinate crystals, Sage's or your
      own, or tensor products of such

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
          Defn: the combinatorial R-matrix, in closed form
    """
    return _map(RMatrix, K, K2)


@public
def local_energy_function(K: Any, K2: Any) -> LocalEnergy:
    r"""
    Return the local energy, as ``K.local_energy_function(K2)`` does.

    This is the map `K \otimes K_2 \to \mathbb{Z}`, in Sage's tensor order, that is constant on
    classical components and 0 on the product of the maximal vectors. It has the algorithms of
    :func:`R_matrix`, and prints which.

    INPUT:

    - ``K``, ``K2`` -- finite affine crystals of one type: coordinate crystals, Sage's or your
      own, or tensor products of such

    OUTPUT: a :class:`~sage_kmn.crystals.pair_maps.LocalEnergy`

    EXAMPLES::

        sage: from sage_kmn import local_energy_function
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 1, 1)
        sage: K2 = crystals.KirillovReshetikhin(['D', 4, 1], 1, 2)
        sage: H = local_energy_function(K, K2)
        sage: x = H.domain()(K(-1), K2(1, 2))
        sage: H(x), K.local_energy_function(K2)(x)
        (2, 2)

    Primc's crystal, the tensor product of `B^{1,1}` and `B^{n,1}`::

        sage: P = tensor([crystals.KirillovReshetikhin(['A', 1, 1], 1, 1)] * 2)
        sage: H = local_energy_function(P, P)
        sage: sorted(H(a, b) for a in P for b in P)
        [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2]
    """
    return _map(LocalEnergy, K, K2)
