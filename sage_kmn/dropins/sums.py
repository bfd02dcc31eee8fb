"""Our versions of Sage's configuration sum, fermionic formula and Kostka-Foulkes polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, zip_longest
from math import prod
from typing import Any

from sage.all import ZZ, Integer, Partitions
from sage.structure.element import Element
from sage.version import version

from sage_kmn._support.limits import require_memory
from sage_kmn._support.unpatched import unpatched
from sage_kmn.adapters.parsing import read_product
from sage_kmn.adapters.sage_methods import in_kashiwaras_order
from sage_kmn.adapters.tableaux import filled_adapter
from sage_kmn.cartan.affine_type import from_parts
from sage_kmn.cartan.classical_roots import levi_roots
from sage_kmn.cartan.numbers import integers
from sage_kmn.dropins.crystals import adapters_of
from sage_kmn.dropins.patching import NotCovered, Refusal
from sage_kmn.dropins.tableaux import is_from_sage
from sage_kmn.sums import one_dimensional as sums
from sage_kmn.sums.by_weight import classical_coefficients

# The order of Sage's terms is that in which it lists the elements, and only that listing tells it.
_MOST_LISTED_TENSORS, _MOST_LISTED_CONFIGURATIONS = 5000, 1000
_SAGE_SORTS_COMPONENTS = version.startswith("9.")
# Sage begins a Kostka-Foulkes polynomial by listing the columns of the content.
_MOST_COLUMNS = 10**6


def _in_order_of(total: Any, elements: Iterable[Any]) -> Any:
    """Return a sum with its terms in the order in which their weights first occur."""
    terms, ordered = total.monomial_coefficients(), {}
    lattice = total.parent().basis().keys()
    with unpatched():
        for x in elements if len(terms) > 1 else ():
            if (weight := lattice(x.weight())) in terms:
                ordered[weight] = terms.pop(weight)
                if len(terms) < 2:
                    break
    return total.parent()._from_dict({**ordered, **terms})


def _by_components(product: Any) -> Iterator[Any]:
    graph = product.digraph(index_set=product.cartan_type().classical().index_set())
    yield from chain.from_iterable(graph.connected_components(sort=_SAGE_SORTS_COMPONENTS))


def _configurations(RC: Any, only_highest_weight: bool) -> Iterator[Any]:
    yield from RC.module_generators if only_highest_weight else RC


def _is_exact(q: Any) -> bool:
    """In another ring, such as the symbolic one, the form of a sum depends on how it was made."""
    return q is None or (
        isinstance(q, Element) and q.parent().is_exact() and q.parent().is_commutative()
    )


def _has_plain_sums(q: Any) -> bool:
    """A sum of powers of a symbol has one form."""
    return _is_exact(q) or (hasattr(q, "is_symbol") and q.is_symbol())


def configuration_sum(product: Any, q: Any = None, group_components: Any = True) -> Any:
    if not ((adapters := adapters_of(product)) and _has_plain_sums(q)) or in_kashiwaras_order():
        raise NotCovered
    total = sums.one_dimensional_configuration_sum(product, q)
    if prod(adapter.size for adapter in adapters) > _MOST_LISTED_TENSORS:
        return total
    return _in_order_of(total, _by_components(product) if group_components else product)


def fermionic_formula(
    RC: Any, q: Any = None, only_highest_weight: Any = False, weight: Any = None
) -> Any:
    affine_type, _, adapters = read_product(RC)
    if not (adapters and is_from_sage(RC) and _has_plain_sums(q)) or affine_type.relabelling:
        raise NotCovered
    if weight is None:
        found = sums.plain_sums(adapters)
        total = sums.in_algebra(affine_type, found, q, not only_highest_weight)
        dimension = levi_roots(affine_type.diagram).dimension
        count = sum(sum(c) * (1 if only_highest_weight else dimension(w)) for w, c in found.items())
        if count > _MOST_LISTED_CONFIGURATIONS:
            return total
        return _in_order_of(total, _configurations(RC, only_highest_weight))
    highest = classical_coefficients(
        RC.weight_lattice_realization().classical()(weight), affine_type
    )
    if only_highest_weight:
        found = sums.plain_sums(adapters, None, highest)
    else:
        roots = levi_roots(affine_type.diagram)
        highest = roots.dominant(highest)
        found = roots.multiplicities(sums.plain_sums(adapters), highest)
    return sums.evaluated(found.get(highest, []), q)


def kostka_foulkes(mu: Any, nu: Any, t: Any = None) -> Any:
    if not (mu in Partitions() and nu in Partitions()):
        raise NotCovered
    shape, content = ([part for part in integers(p, "a partition") if part] for p in (mu, nu))
    if shape == content or not _is_exact(t) or sum(shape) != sum(content):
        raise NotCovered
    if min(accumulate(a - b for a, b in zip_longest(shape, content, fillvalue=0))) < 0:
        return 0
    affine_type = from_parts("A", max(1, len(shape) - 1), 1)
    highest = tuple(a - b for a, b in zip(shape, [*shape[1:], 0]))[: affine_type.n]
    adapters = tuple(filled_adapter(affine_type, 1, s) for s in content)
    n_content = sum(i * part for i, part in enumerate(content))
    try:
        require_memory(100 * n_content, "this polynomial", "take smaller partitions")
        by_cocharge = ZZ["t"](sums.plain_sums(adapters, None, highest)[highest])
    except ValueError as error:
        if content[0] > _MOST_COLUMNS:
            raise Refusal(str(error)) from None
        raise
    polynomial = by_cocharge.reverse(Integer(n_content))
    return polynomial if t is None else t.parent()(polynomial(t))
