"""The energy and the one-dimensional sums of tensor products of rows, as Sage defines them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import QQ, ZZ, Integer, Parent
from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals
from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn._support.progress import tracked
from sage_kmn.crystals.cartan import classical_roots, in_basis, sage_type
from sage_kmn.crystals.models import Model, models_of
from sage_kmn.kernels.integers import integer
from sage_kmn.sums import tensor_sums


def _factors(crystals: Any) -> list[Model]:
    if isinstance(crystals, FullTensorProductOfCrystals):
        crystals = crystals.crystals
    if isinstance(crystals, (Parent, str)) or not isinstance(crystals, Iterable):
        raise TypeError(f"expected a list of crystals, such as [K, K], not {crystals!r}")
    return models_of(*crystals)


def _classical_lattice(model: Model) -> Any:
    return sage_type(model.affine_type).classical().root_system().weight_lattice()


@public
def energy_function(x: Any) -> Integer:
    r"""
    Return the energy of a tensor product of rows, as ``x.energy_function()`` does.

    The `R`-matrix carries each factor past those to its right. The energy is the sum of the local
    energies met on the way, and of each factor's own energy where it arrives.

    INPUT:

    - ``x`` -- an element of a tensor product of coordinate crystals or of Sage's `B^{1,s}`

    EXAMPLES::

        sage: from sage_kmn import energy_function
        sage: K, K2 = (crystals.KirillovReshetikhin(['C', 2, 1], 1, s) for s in (1, 2))
        sage: x = tensor([K, K2, K])(K(-1), K2(1, 2), K(1))
        sage: energy_function(x), x.energy_function()
        (3, 3)
    """
    if not hasattr(x, "phi"):
        raise TypeError(f"{x!r} is not an element of a tensor product of crystals")
    is_product = isinstance(x, TensorProductOfCrystalsElement)
    factors = list(x)[::-1] if is_product else [x]
    models = models_of(*map(parent, factors))
    # Sage's T(...) takes any factors at all.
    if is_product and [m.crystal for m in models] != list(getattr(parent(x), "crystals", ()))[::-1]:
        raise ValueError(f"the factors of {x!r} are not those of its tensor product, {parent(x)}")
    coordinates = [model.coordinates(b) for model, b in zip(models, factors)]
    return Integer(tensor_sums.product_energy([model.row for model in models], coordinates))


@public
def one_dimensional_sums(crystals: Any) -> dict[Any, Any]:
    r"""
    Return the one-dimensional sums `X_\nu(q)` of a tensor product of rows.

    `X_\nu(q)` is the sum of `q^{D(b)}` over the classically highest elements `b` of weight `\nu`,
    where `D` is :func:`energy_function`. On equal widths the cost is polynomial in the number of
    factors. On mixed widths, the classically highest elements of all but the commonest width
    are grown one by one.

    In type `A_n^{(1)}`, with widths `\mu_1 \geq \mu_2 \geq \cdots`, this is the Kostka-Foulkes
    polynomial graded by cocharge: `X_\nu(q) = q^{n(\mu)} K_{\nu\mu}(1/q)`, where
    `n(\mu) = \sum_i (i - 1) \mu_i`.

    INPUT:

    - ``crystals`` -- a list of coordinate crystals or of Sage's `B^{1,s}`, of one type

    OUTPUT: a dictionary from the classical weight lattice to polynomials in `q`

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal, one_dimensional_sums
        sage: B = CoordinateCrystal('A2~', 1)
        sage: sums = one_dimensional_sums([B, B, B])
        sage: list(sums.items())
        [(3*Lambda[1], 1), (Lambda[1] + Lambda[2], q^2 + q), (0, q^3)]
    """
    models = _factors(crystals)
    sums = tensor_sums.one_dimensional_sums([model.row for model in models])
    lattice, ring = _classical_lattice(models[0]), ZZ["q"]
    return {in_basis(lattice, top, 1): ring(sums[top]) for top in sorted(sums, reverse=True)}


@public
def one_dimensional_configuration_sum(
    crystals: Any, q: Any = None, group_components: bool = True
) -> Any:
    r"""
    Return the sum of `q^{D(b)} e^{\mathrm{wt}(b)}` over a tensor product of rows.

    The answer is that of ``tensor(crystals).one_dimensional_configuration_sum()``, found from
    :func:`one_dimensional_sums` and the classical characters.

    INPUT:

    - ``crystals`` -- a list of coordinate crystals or of Sage's `B^{1,s}`, of one type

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
    models = _factors(crystals)
    if q is not None and not hasattr(q, "parent"):
        q = Integer(integer(q, "q, if it is not in a Sage ring,"))
    roots = classical_roots(models[0].affine_type)
    dominant = roots.multiplicities(tensor_sums.one_dimensional_sums([m.row for m in models]))
    roots.require_orbits(dominant, 1)
    lattice, ring = _classical_lattice(models[0]), QQ["q"] if q is None else q.parent()
    terms = {}
    for weight, counts in tracked(dominant.items(), "orbits", len(dominant)):
        coefficient = ring(counts) if q is None else ring(ZZ["q"](counts)(q))
        terms.update({in_basis(lattice, image, 1): coefficient for image in roots.orbit(weight)})
    return lattice.algebra(ring)._from_dict(terms)
