"""The energy and the one-dimensional sums of tensor products, as Sage defines them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

from sage.all import QQ, ZZ, Integer, Parent
from sage.combinat.crystals.tensor_product import (
    FullTensorProductOfCrystals,
    TensorProductOfCrystals,
)
from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn._support.progress import announced, tracked
from sage_kmn.crystals import rigged
from sage_kmn.crystals.cartan import in_basis, read_type
from sage_kmn.crystals.models import model_of, models_of, require_one_type
from sage_kmn.crystals.sage_methods import default_tensor_order
from sage_kmn.crystals.ways import way_of
from sage_kmn.kernels.integers import Vector
from sage_kmn.notation.numbers import choice, integer
from sage_kmn.sums import fermionic, tensor_sums
from sage_kmn.sums.classical import levi_roots


def _factors(crystals: Any) -> list[Any]:
    if isinstance(crystals, FullTensorProductOfCrystals):
        crystals = crystals.crystals
    elif isinstance(crystals, Parent) and hasattr(crystals, "one_dimensional_configuration_sum"):
        crystals = [crystals]  # a model of a whole product, such as rigged configurations
    if isinstance(crystals, (Parent, str)) or not isinstance(crystals, Iterable):
        raise TypeError(f"expected a list of crystals, such as [K, K], not {crystals!r}")
    factors = [
        factor
        for K in crystals
        for factor in (K.crystals if isinstance(K, FullTensorProductOfCrystals) else [K])
    ]
    require_one_type(list(dict.fromkeys(factors)))
    return factors


def _have_one_level(crystals: Sequence[Any]) -> bool:
    levels = {K.s() / K.cartan_type().c()[K.r()] for K in set(crystals)}
    return len(levels) == 1 and levels.pop() in ZZ


@public
def energy_function(x: Any, algorithm: str | None = None) -> Integer:
    r"""
    Return the energy of an element of a tensor product, as ``x.energy_function()`` does.

    The `R`-matrix carries each factor past those to its right. The energy is the sum of the local
    energies met on the way, and of each factor's own energy where it arrives. It is found by the
    closed forms if all factors have one, else as the cocharge of a rigged configuration, and for a
    model other than tableaux by Sage's own method.

    INPUT:

    - ``x`` -- an element of a crystal `B^{r,s}`, ours or Sage's, or of a tensor product of such

    - ``algorithm`` -- Sage's ``'definition'`` or ``'grading'``; they give one value, and as in
      Sage the second needs perfect factors of one level

    EXAMPLES::

        sage: from sage_kmn import energy_function
        sage: K, K2 = (crystals.KirillovReshetikhin(['C', 2, 1], 1, s) for s in (1, 2))
        sage: x = tensor([K, K2, K])(K(-1), K2(1, 2), K(1))
        sage: energy_function(x), x.energy_function()
        (3, 3)
    """
    if not hasattr(x, "phi"):
        raise TypeError(f"{x!r} is not an element of a tensor product of crystals")
    choice(algorithm, "algorithm", ("definition", "grading"))
    factors, crystals = [x], [parent(x)]
    if isinstance(x, TensorProductOfCrystalsElement) and not rigged.is_rigged(parent(x)):
        factors, crystals = list(x), list(map(parent, x))
        # Sage's T(...) takes any factors at all.
        if isinstance(parent(x), FullTensorProductOfCrystals) and crystals != [*parent(x).crystals]:
            raise ValueError(
                f"the factors of {x!r} are not those of its tensor product, {parent(x)}"
            )
    if not all(map(rigged.is_rigged, set(crystals))):
        if not hasattr(x, "energy_function"):
            raise TypeError(f"{x!r} is not in a tensor product of Kirillov-Reshetikhin crystals")
        with default_tensor_order():
            return x.energy_function(algorithm) if algorithm else x.energy_function()
    if algorithm == "grading" and not _have_one_level(crystals):
        # Sage's own error, for scripts that expect it.
        raise NotImplementedError(
            "all crystals in the tensor product need to be perfect of the same level"
        )
    if not (models := models_of(crystals[::-1])):
        return Integer(rigged.product_energy(crystals, factors))
    coordinates = [model.coordinates(b) for model, b in zip(models, factors[::-1])]
    return Integer(tensor_sums.product_energy([model.row for model in models], coordinates))


class _PapersOrder:
    """Two of Sage's crystals, as the transfer recursion takes a pair of rows."""

    def __init__(self, left: rigged.Factor, right: rigged.Factor) -> None:
        self._way = way_of(right.crystal, left.crystal)

    def energy(self, x: Any, y: Any) -> int:
        return self._way.energy(y, x)

    def r_matrix(self, x: Any, y: Any) -> list[Any]:
        return self._way.r_matrix(y, x)[::-1]


def _sums(factors: list[Any], algorithm: str | None = None) -> dict[Vector, list[int]]:
    diagram, models = read_type(factors[0].cartan_type()).diagram, models_of(factors)
    shapes = [(int(K.r()), int(K.s())) for K in factors]
    layers = max(model.row.elements.layers for model in models) if models else 1
    tensor_sums.require_room(diagram.n, shapes, layers)
    distinct = dict(zip(shapes, factors))
    sizes = {shape: size_of(K) for shape, K in distinct.items()}
    largest = max(sizes.values())
    if algorithm is None and models and tensor_sums.transfer_is_cheaper(shapes):
        algorithm = "transfer"
    if algorithm != "transfer":
        # In a highest element one factor is highest, and R can make it the largest.
        most = prod(map(sizes.__getitem__, shapes)) // largest * (layers if models else largest)
        return fermionic.one_dimensional_sums(diagram, shapes, most)
    if models:
        return tensor_sums.one_dimensional_sums([m.row for m in models], largest)
    listed = [rigged.factor_of(distinct[shape]) for shape in shapes]
    return tensor_sums.one_dimensional_sums(listed, largest, _PapersOrder)


def size_of(crystal: Any) -> int:
    """Bound the number of elements. Sage's ``cardinality`` would list them."""
    if model := model_of(crystal):
        return model.row.elements.size
    roots = levi_roots(read_type(crystal.cartan_type()).diagram)
    return sum(map(roots.dimension, rigged.factor_of(crystal).highest_weights()))


def _classical_lattice(crystal: Any) -> Any:
    return crystal.cartan_type().classical().root_system().weight_lattice()


def _sages_product(factors: list[Any]) -> Any:
    is_whole = len(factors) == 1 and hasattr(factors[0], "one_dimensional_configuration_sum")
    product = factors[0] if is_whole else TensorProductOfCrystals(*factors)
    if not hasattr(product, "one_dimensional_configuration_sum"):
        raise NotImplementedError(
            f"Sage has no energy on the {product}; take crystals.KirillovReshetikhin in its "
            "default model"
        )
    return product


@public
@announced("one-dimensional sums")
def one_dimensional_sums(crystals: Any, algorithm: str | None = None) -> dict[Any, Any]:
    r"""
    Return the one-dimensional sums `X_\nu(q)` of a tensor product.

    `X_\nu(q)` is the sum of `q^{D(b)}` over the classically highest elements `b` of weight `\nu`,
    where `D` is :func:`energy_function`. In type `A_n^{(1)}`, for rows of widths
    `\mu_1 \geq \mu_2 \geq \cdots`, this is the Kostka-Foulkes polynomial graded by cocharge:
    `X_\nu(q) = q^{n(\mu)} K_{\nu\mu}(1/q)`, where `n(\mu) = \sum_i (i - 1) \mu_i`.

    INPUT:

    - ``crystals`` -- a list of crystals `B^{r,s}` of one type, ours or Sage's; or their product

    - ``algorithm`` -- ``'transfer'`` appends one factor at a time, and suits many equal ones;
      ``'fermionic'`` sums the fermionic formula column by column, and suits mixed widths; by
      default the one that is estimated to be cheaper

    OUTPUT: a dictionary from the classical weight lattice to polynomials in `q`

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal, one_dimensional_sums
        sage: B = CoordinateCrystal('A2~', 1)
        sage: sums = one_dimensional_sums([B, B, B])
        sage: list(sums.items())
        [(3*Lambda[1], 1), (Lambda[1] + Lambda[2], q^2 + q), (0, q^3)]
        sage: by_transfer = one_dimensional_sums([B] * 9, 'transfer')
        sage: by_transfer == one_dimensional_sums([B] * 9, 'fermionic')
        True
    """
    factors, ring = _factors(crystals), ZZ["q"]
    choice(algorithm, "algorithm", ("transfer", "fermionic"))
    lattice = _classical_lattice(factors[0])
    if all(map(rigged.is_rigged, set(factors))):
        sums = _sums(factors, algorithm)
        return {in_basis(lattice, top, 1): ring(sums[top]) for top in sorted(sums, reverse=True)}
    nodes = lattice.index_set()
    found: dict[Any, Any] = defaultdict(ring.zero)
    with default_tensor_order():
        for x in tracked(_sages_product(factors), "Sage's elements"):
            if x.is_highest_weight(nodes):
                weight = lattice.sum_of_terms((i, ZZ(x.phi(i))) for i in nodes if x.phi(i))
                found[weight] += ring.gen() ** x.energy_function()
    return dict(found)


@public
@announced("configuration sum")
def one_dimensional_configuration_sum(
    crystals: Any, q: Any = None, group_components: bool = True
) -> Any:
    r"""
    Return the sum of `q^{D(b)} e^{\mathrm{wt}(b)}` over a tensor product.

    The answer is that of ``tensor(crystals).one_dimensional_configuration_sum()``, found from
    :func:`one_dimensional_sums` and the classical characters.

    INPUT:

    - ``crystals`` -- a list of crystals `B^{r,s}` of one type, ours or Sage's; or their product

    - ``q`` -- (default: the generator of ``QQ['q']``) an element of a ring

    - ``group_components`` -- accepted as by Sage; it changes nothing

    EXAMPLES::

        sage: from sage_kmn import one_dimensional_configuration_sum
        sage: K = crystals.KirillovReshetikhin(['A', 1, 1], 1, 1)
        sage: X = one_dimensional_configuration_sum([K, K]); X
        (q+1)*B[0] + B[-2*Lambda[1]] + B[2*Lambda[1]]
        sage: X == tensor([K, K]).one_dimensional_configuration_sum()
        True
    """
    factors = _factors(crystals)
    if q is not None and not hasattr(q, "parent"):
        q = Integer(integer(q, "q, if it is not in a Sage ring,"))
    if not all(map(rigged.is_rigged, set(factors))):
        with default_tensor_order():
            return _sages_product(factors).one_dimensional_configuration_sum(q, group_components)
    roots = levi_roots(read_type(factors[0].cartan_type()).diagram)
    terms = max(map(len, (sums := _sums(factors)).values()))
    dominant = roots.multiplicities({top: c + [0] * (terms - len(c)) for top, c in sums.items()})
    roots.require_orbits(dominant, 1)
    lattice, ring = _classical_lattice(factors[0]), QQ["q"] if q is None else q.parent()
    found = {}
    for weight, counts in tracked(dominant.items(), "orbits"):
        coefficient = ring(counts) if q is None else ring(ZZ["q"](counts)(q))
        found.update({in_basis(lattice, image, 1): coefficient for image in roots.orbit(weight)})
    return lattice.algebra(ring)._from_dict(found)
