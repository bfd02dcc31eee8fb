"""The one-dimensional sums of a tensor product, as Sage defines them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

from sage.all import QQ, ZZ, Integer
from sage.combinat.crystals.littelmann_path import CrystalOfProjectedLevelZeroLSPaths
from sage.combinat.crystals.tensor_product import TensorProductOfCrystals

from sage_kmn._support.caches import cached
from sage_kmn._support.names import public
from sage_kmn._support.progress import announced, tracked
from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.parsing import Product, read_product
from sage_kmn.adapters.sage_methods import default_tensor_order
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.classical_roots import levi_roots
from sage_kmn.cartan.numbers import choice, integer
from sage_kmn.kernels.integers import Vector
from sage_kmn.sums import fermionic, transfer
from sage_kmn.sums.by_weight import ByWeight, classical_coefficients, classical_weights

#: For each classical highest weight, the number of components of each energy.
Sums = Mapping[Vector, Sequence[int]]

# Sage is quick on a product that it has seen before, so sums of few coefficients are remembered.
_MOST_COEFFICIENTS = 5000
#: Up to so many boxes times the rank, all weights cost no more than one.
_SMALL_PRODUCT = 48
_POLYNOMIALS, _RATIONAL_POLYNOMIALS = ZZ["q"], QQ["q"]


def _sums(adapters: tuple[Adapter, ...], algorithm: str | None, weight: Vector | None) -> Sums:
    shapes, has_closed_form = (
        [(m.r, m.width) for m in adapters],
        all(m.has_closed_form for m in adapters),
    )
    components = max(adapter.components for adapter in set(adapters)) if has_closed_form else 1
    if weight is None:
        transfer.require_room(adapters[0].n, shapes, components)
        if algorithm is None and has_closed_form and transfer.is_cheaper(shapes):
            algorithm = "transfer"
    if algorithm != "transfer":
        # In a highest element one factor is highest, and R can make it the largest.
        most = (
            components * prod(sorted(adapter.size for adapter in adapters)[:-1])
            if has_closed_form
            else None
        )
        return fermionic.one_dimensional_sums(adapters[0].affine_type.diagram, shapes, most, weight)
    return transfer.one_dimensional_sums(adapters, transfer.Highest(adapters[0].n))


@cached()
def _small_sums(*key: Any) -> list[Sums]:
    """Return a list that holds these sums once they are known, if they have few coefficients."""
    return []


def plain_sums(
    adapters: tuple[Adapter, ...], algorithm: str | None = None, weight: Vector | None = None
) -> Sums:
    """With a ``weight``, the others may be left out."""
    if sum(adapter.r * adapter.width for adapter in adapters) * adapters[0].n <= _SMALL_PRODUCT:
        weight = None
    if known := _small_sums(adapters, algorithm, weight):
        return known[0]
    sums = _sums(adapters, algorithm, weight)
    if len(adapters) + sum(map(len, sums.values())) <= _MOST_COEFFICIENTS:
        known.append(sums)
    return sums


def _sage_product(factors: list[Any]) -> Any:
    is_whole = len(factors) == 1 and hasattr(factors[0], "one_dimensional_configuration_sum")
    product = factors[0] if is_whole else TensorProductOfCrystals(*factors)
    if not is_whole and any(isinstance(K, CrystalOfProjectedLevelZeroLSPaths) for K in factors):
        raise NotImplementedError(
            "Sage has no energy on a product of LS paths; take the one crystal "
            "crystals.ProjectedLevelZeroLSPaths of the sum of their weights, or model='RC'"
        )
    if not hasattr(product, "one_dimensional_configuration_sum"):
        raise NotImplementedError(
            f"Sage has no energy on {the(product)}; take crystals.KirillovReshetikhin in its "
            "default model"
        )
    return product


def polynomial(value: Any) -> Any:
    """Return a list of counts in ``ZZ['q']``. The sums of LS paths, in 1/q, stay as they are."""
    return _POLYNOMIALS.element_class(_POLYNOMIALS, value) if isinstance(value, list) else value


def listed_sums(product: Product, start: Mapping[Any, int]) -> dict[Vector, Any]:
    """Sum over the elements whose epsilon is within ``start``, by the weight at those nodes."""
    q = ZZ["q"].gen()
    found: dict[Vector, Any] = defaultdict(q.parent().zero)
    with default_tensor_order():
        for x in tracked(_sage_product(product.crystals), "Sage's elements"):
            if all(x.epsilon(i) <= c for i, c in start.items()):
                end = tuple(int(c + x.phi(i) - x.epsilon(i)) for i, c in start.items())
                found[end] += q ** x.energy_function()
    return found


@public
@announced("one-dimensional sums")
def one_dimensional_sums(crystals: Any, algorithm: str | None = None, *, weight: Any = None) -> Any:
    r"""
    Return the one-dimensional sums `X_\nu(q)` of a tensor product.

    `X_\nu(q)` is the sum of `q^{D(b)}` over the classically highest elements `b` of weight `\nu`,
    where `D` is :func:`energy_function`. In type `A_n^{(1)}`, for rows of widths
    `\mu_1 \geq \mu_2 \geq \cdots`, this is the Kostka-Foulkes polynomial graded by cocharge:
    `X_\nu(q) = q^{n(\mu)} K_{\nu\mu}(1/q)`, where `n(\mu) = \sum_i (i - 1) \mu_i`.

    INPUT:

    - ``crystals`` -- a list of crystals `B^{r,s}` of one type, ours or Sage's; their product;
      or ``RiggedConfigurations``

    - ``algorithm`` -- ``'transfer'`` appends one factor at a time, and suits many equal ones;
      ``'fermionic'`` sums the fermionic formula column by column, and suits mixed widths; by
      default the one that is estimated to be cheaper
    - ``weight`` -- (optional) one classical weight, of which alone the sum is computed

    OUTPUT: a dictionary from the classical weight lattice to polynomials in `q`, which finds a
    weight however Sage spells it; with ``weight``, that one polynomial, which may be 0

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal, one_dimensional_sums
        sage: B = CoordinateCrystal('A2~', 1)
        sage: sums = one_dimensional_sums([B, B, B])
        sage: list(sums.items())
        [(3*Lambda[1], 1), (Lambda[1] + Lambda[2], q^2 + q), (0, q^3)]
        sage: by_transfer = one_dimensional_sums([B] * 9, 'transfer')
        sage: by_transfer == one_dimensional_sums([B] * 9, 'fermionic')
        True

    Rigged configurations name a product in any affine type::

        sage: RC = RiggedConfigurations(['G', 2, 1], [[2, 2]])
        sage: one_dimensional_sums(RC)[0], one_dimensional_sums(RC, weight=[0, 1])
        (q^2, q)
    """
    product = read_product(crystals)
    choice(algorithm, "algorithm", ("transfer", "fermionic"))
    highest = None if weight is None else classical_coefficients(weight, product.affine_type)
    if product.adapters:
        sums = plain_sums(product.adapters, algorithm, highest)
    else:
        sums = listed_sums(product, dict.fromkeys(product.affine_type.labels[1:], 0))
    if highest is not None:
        return polynomial(sums.get(highest, []))
    highest_weights = sorted(sums, reverse=True)
    weights = classical_weights(product.affine_type, highest_weights)
    return ByWeight(
        zip(weights, (polynomial(sums[highest]) for highest in highest_weights)),
        product.affine_type,
    )


def evaluated(counts: Sequence[int], q: Any) -> Any:
    """Return a sum at ``q``, in its ring; by default, as in Sage, in ``QQ['q']``."""
    if q is None:
        return _RATIONAL_POLYNOMIALS(counts)
    if q.parent().is_exact():
        return q.parent()(_POLYNOMIALS(counts)(q))
    return q.parent().sum(count * q**k for k, count in enumerate(counts))  # not in Horner's form


def in_algebra(affine_type: AffineType, sums: Sums, q: Any, whole: bool = True) -> Any:
    """Return the sum over the highest weights or, if ``whole``, over their characters."""
    ring, found = _RATIONAL_POLYNOMIALS if q is None else q.parent(), {}
    if whole:
        roots = levi_roots(affine_type.diagram)
        roots.require_orbits(sums := roots.multiplicities(sums), 1)
    for weight, counts in tracked(sums.items(), "orbits"):
        images = classical_weights(affine_type, roots.orbit(weight) if whole else [weight])
        found.update(dict.fromkeys(images, evaluated(counts, q)))
    return next(iter(found)).parent().algebra(ring)._from_dict(found)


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

    - ``crystals`` -- a list of crystals `B^{r,s}` of one type, ours or Sage's; their product;
      or ``RiggedConfigurations``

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
    product = read_product(crystals)
    if q is not None and not hasattr(q, "parent"):
        q = Integer(integer(q, "q, if it is not in a Sage ring,"))
    if product.adapters:
        return in_algebra(product.affine_type, plain_sums(product.adapters), q)
    with default_tensor_order():
        return _sage_product(product.crystals).one_dimensional_configuration_sum(
            q, group_components
        )
