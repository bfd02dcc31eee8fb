"""Our versions of Sage's methods on crystals and their tensor products."""

from __future__ import annotations

from collections.abc import Callable
from operator import add
from typing import Any

from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals

from sage_kmn._support.caches import by_identity, cached
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.sage_methods import in_kashiwaras_order, tensor_element
from sage_kmn.crystals.pair_maps import R_matrix, local_energy_function
from sage_kmn.dropins.patching import PASS, NotCovered
from sage_kmn.dropins.tableaux import covered, is_from_sage
from sage_kmn.sums import energy


@cached()
def adapters_of(product: Any) -> tuple[Adapter, ...] | None:
    if not isinstance(product, FullTensorProductOfCrystals) or not is_from_sage(product):
        return None
    adapters = tuple(filter(None, map(covered, product.crystals)))
    is_whole = (
        len(adapters) == len(product.crystals) and len({m.affine_type for m in adapters}) == 1
    )
    return adapters if is_whole else None


def _by_our_map(recognise: Callable[[Any], Callable[[Any], Any]]) -> Callable[[Any, Any], Any]:
    """Sage's maps stay its own, and only their values are ours."""
    function_of = by_identity(recognise)
    return lambda sage_map, x: function_of(sage_map)(x)


def _not_covered(x: Any) -> Any:
    raise NotCovered


def _maximal(*crystals: Any) -> list[Any]:
    return [K.maximal_vector() for K in crystals]


@_by_our_map
def r_matrix(R: Any) -> Callable[[Any], Any]:
    crystals = getattr(R.domain(), "crystals", ())
    if len(crystals) != 2 or getattr(R.codomain(), "crystals", ()) != crystals[::-1]:
        return lambda x: PASS
    nodes = R.domain().index_set()
    is_covered = (
        is_from_sage(R)
        and adapters_of(R.domain())
        and adapters_of(R.codomain())
        and [list(x) for x in (*R._gens, *R.im_gens())]
        == [maximal := _maximal(*crystals), maximal[::-1]]
        and R.cartan_type() == R.domain().cartan_type()
        and all((list(R.virtualization()[i]), R.scaling_factors()[i]) == ([i], 1) for i in nodes)
    )
    if not is_covered:
        return _not_covered
    ours, home = R_matrix(*crystals), R.im_gens()[0].parent()
    return ours if home is ours.codomain() else lambda x: tensor_element(home, ours(x))


@_by_our_map
def local_energy(H: Any) -> Callable[[Any], Any]:
    maximal, offset = next(iter(H._known_values.items()))
    if not (is_from_sage(H) and adapters_of(H.domain()) and list(maximal) == _maximal(H._B, H._Bp)):
        return _not_covered
    ours = local_energy_function(H._B, H._Bp).__call__
    return (lambda x: ours(x) + offset) if offset else ours


def own_energy(b: Any) -> Any:
    if not covered(b.parent()) or in_kashiwaras_order():  # The option changes Sage's value.
        raise NotCovered
    return energy.energy_function(b)


def tensor_energy(x: Any, algorithm: Any = None) -> Any:
    if not (adapters := adapters_of(x.parent())) or in_kashiwaras_order():
        raise NotCovered
    is_graded = algorithm != "definition" and energy.sage_would_grade(adapters)
    if algorithm == "grading" and not is_graded:
        raise NotCovered
    value = energy.energy_function(x, algorithm)
    return int(value) if is_graded else value  # Sage's grading counts with Python's integers.


def highest_vectors(product: Any) -> Any:
    """Sage's order: depth first from the last factor, and through each crystal as it lists."""
    if not (adapters := adapters_of(product)):
        raise NotCovered
    last = adapters[-1]
    found = [([b], last.weight(b)) for b in last.parent.classically_highest_weight_vectors()]
    for adapter in adapters[-2::-1]:
        allowed = {w: list(adapter.admissible(w[1:])) for w in {weight for _, weight in found}}
        found = [
            ([b, *later], tuple(map(add, weight, adapter.weight(b))))
            for later, weight in found
            for b in allowed[weight]
        ]
    return tuple(tensor_element(product, factors) for factors, _ in found)
