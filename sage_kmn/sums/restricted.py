"""The level-restricted one-dimensional sums."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, prod
from typing import Any

from sage.all import Parent
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn._support.progress import announced
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.cartan import Weight, dominant_weight
from sage_kmn.adapters.parsing import Product, adapter_of, one_type, read_product
from sage_kmn.cartan.levels import count_at_least
from sage_kmn.cartan.numbers import choice
from sage_kmn.sums import alternating, transfer
from sage_kmn.sums.by_weight import ByWeight
from sage_kmn.sums.one_dimensional import Sums, listed_sums, plain_sums, polynomial

_MOST_COEFFICIENTS = 10**7


def _level(adapter: Adapter) -> int:
    return ceil(adapter.affine_type.level(adapter.width, adapter.r))


def _require_node_zero(adapter: Adapter) -> None:
    try:
        adapter.epsilon_zero(adapter.highest[0])
    except (NotImplementedError, KeyError):
        raise NotImplementedError(
            f"Sage has no 0-arrows on {adapter.name}, and so there is no transfer; take "
            "algorithm='alternating', with no boundary and with a weight whose coefficient of "
            "Lambda_0 is at least the level of the factors less 1"
        ) from None


def _by_transfer(adapters: Sequence[Adapter], weight: Weight, boundary: Any) -> Sums:
    comarks = weight.affine_type.diagram.comarks
    for adapter in {*adapters}:
        if not adapter.has_closed_form:
            _require_node_zero(adapter)
    ends = count_at_least(comarks, weight.level - max(map(_level, {*adapters}))) // max(
        len(comarks), 4
    )
    transfer.require_room(adapters[0].n, [(m.r, m.width) for m in adapters], 1, ends)
    end = None if boundary is None else (adapter_of(parent(boundary)), boundary)
    rule = transfer.Restricted(weight.coefficients, comarks)
    sums = transfer.one_dimensional_sums(adapters, rule, end)  # type: ignore[arg-type]
    return {(last[-1], *last[:-1]): counts for last, counts in sums.items()}


def _transfer_is_cheaper(adapters: Sequence[Adapter], slack: int) -> bool:
    """It is exponential in the factors of the rarer shapes, but less so near the least level."""
    if not all(adapter.has_closed_form for adapter in adapters):
        return False
    shapes = [(m.r, m.width) for m in adapters]
    rarer = len(transfer.rarer(shapes))
    is_small = max(adapter.size for adapter in {*adapters}) <= transfer.SMALL_FACTOR
    # The alternating sum needs the unrestricted sums, which grow with the widths at any level.
    if prod(transfer.least_size(adapters[0].n, shapes, 1)) > _MOST_COEFFICIENTS:
        return True
    return transfer.is_cheaper(shapes) or (is_small and rarer < (8 if slack < 2 else 4))


def _sums(product: Product, weight: Weight, boundary: Any, algorithm: str | None) -> Sums:
    affine_type, _, adapters = product
    if boundary is not None:
        if not hasattr(boundary, "phi") or isinstance(boundary, Parent):
            raise TypeError(
                f"the boundary must be an element of a crystal B^{{r,s}}, not {boundary!r}"
            )
        one_type([product.crystals[0], parent(boundary)])
        if not (adapters and adapter_of(parent(boundary))):
            raise NotImplementedError(
                "a boundary needs the local energy of single crystals B^{r,s}; take coordinate "
                "crystals, or crystals.KirillovReshetikhin in its default model"
            )
    if not adapters:
        return listed_sums(product, dict(zip(affine_type.labels, weight.coefficients)))
    least = max(map(_level, {*adapters}))
    may_alternate = boundary is None and weight.coefficients[0] >= least - 1
    if weight.level < least and (boundary is None or algorithm != "alternating"):
        return {}
    if algorithm == "alternating" and not may_alternate:
        need = (
            f"a coefficient of Lambda_0 of at least {least - 1}"
            if boundary is None
            else "no boundary"
        )
        raise ValueError(
            f"the alternating sum is right only with {need}; take algorithm='transfer'"
        )
    if (
        algorithm == "transfer"
        or not may_alternate
        or (algorithm is None and _transfer_is_cheaper(adapters, weight.level - least))
    ):
        return _by_transfer(adapters, weight, boundary)
    return alternating.restricted_sums(
        affine_type.diagram, plain_sums(adapters), weight.coefficients
    )


@public
@announced("restricted sums")
def restricted_sums(
    crystals: Any, weight: Any, boundary: Any = None, algorithm: str | None = None
) -> Any:
    r"""
    Return the level-restricted one-dimensional sums of a tensor product.

    An element `b` is restricted by a dominant weight `\Lambda` if
    `\varepsilon_i(b) \leq \langle h_i, \Lambda \rangle` at every node, 0 included. It is then a
    path of dominant weights from `\Lambda` to its end `\Lambda' = \Lambda + \mathrm{wt}(b)`, and
    `X_{\Lambda'}(q)` is the sum of `q^{E(b)}` over the paths with that end.

    Without a boundary, `E` is :func:`energy_function`. With a boundary `c`, each factor that `R`
    has carried to the right end adds its local energy with `c` in place of its own. For equal
    factors that is the configuration sum of an RSOS model,

    .. MATH::

        E(b) = H(b_1 \otimes b_2) + 2 H(b_2 \otimes b_3) + \cdots + L H(b_L \otimes c).

    INPUT:

    - ``crystals`` -- as for :func:`one_dimensional_sums`

    - ``weight`` -- a dominant weight of their type, its coefficients or text; its ``delta`` part is
      ignored

    - ``boundary`` -- (optional) an element of any `B^{r,s}` of the type

    - ``algorithm`` -- ``'transfer'`` appends one factor at a time. ``'alternating'`` is the sum of
      Schilling and Shimozono over the affine Weyl group, and needs no tableaux; it takes no
      boundary, and the coefficient of `\Lambda_0` must be at least the greatest level of a factor
      less 1. By default the one that applies and is estimated to be cheaper.

    OUTPUT: a dictionary from the ends, in the extended weight lattice, to polynomials in `q` that
    are not 0; it finds a weight however Sage spells it, also by its classical part

    EXAMPLES::

        sage: from sage_kmn import CoordinateCrystal, restricted_sums
        sage: B = CoordinateCrystal('A1~', 1)
        sage: list(restricted_sums([B] * 6, '2*L0').items())
        [(2*Lambda[0], q^9 + q^7 + q^6 + q^5), (2*Lambda[1], q^8 + q^7 + q^6 + q^4)]
        sage: restricted_sums([B] * 4, [1, 1], boundary=B(rows=[[1]]))[1, 1]
        q^6 + q^5 + q^4 + q^3

    At `q = 1` they are fusion coefficients. Those of `G_2` at level 1 are Fibonacci numbers::

        sage: RC = RiggedConfigurations(['G', 2, 1], [[1, 1]] * 8)
        sage: [X(1) for X in restricted_sums(RC, 'L0').values()]
        [13, 21]
    """
    product = read_product(crystals)
    choice(algorithm, "algorithm", ("transfer", "alternating"))
    start = dominant_weight(weight, product.affine_type, least_level=0)
    sums = _sums(product, start, boundary, algorithm)
    items = (
        (Weight(product.affine_type, end).to_sage(), polynomial(sums[end]))
        for end in sorted(sums, reverse=True)
    )
    return ByWeight(items, product.affine_type, start.level)
