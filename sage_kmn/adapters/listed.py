"""Any finite affine crystal of Sage's or of the user's, listed once for the search."""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Any

from sage.categories.finite_crystals import FiniteCrystals
from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinCrystalFromLSPaths
from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals

from sage_kmn._support.caches import by_identity, cached
from sage_kmn._support.progress import tracked
from sage_kmn._support.typeset import the
from sage_kmn.adapters.cartan import read_type, sage_type
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.tableaux import ElementAdapter, RiggedAdapter, has_tableaux
from sage_kmn.formulas.search import SearchedCrystal, require_search
from sage_kmn.kernels.integers import Vector


def known_size(K: Any) -> int | None:
    """Return the number of elements, if that takes no listing."""
    if adapter := adapter_of(K):
        return adapter.size
    if isinstance(K, FullTensorProductOfCrystals):
        return prod(known_size(factor) or int(factor.cardinality()) for factor in K.crystals)
    return None


class ListedAdapter:
    """It has the ``crystal``, ``coordinates`` and ``element`` of an ``Adapter``."""

    def __init__(self, K: Any) -> None:
        if K not in FiniteCrystals():
            raise ValueError(f"{the(K)} is not known to be finite, and so has no energy function")
        self.parent, self.affine_type = K, read_type(K.cartan_type())
        require_search(known_size(K) or 1, 1)
        self.coordinates = by_identity(self._read, 4096)

    @cached_property
    def _listing(self) -> tuple[list[Any], dict[Any, int], SearchedCrystal]:
        K, adapter = self.parent, adapter_of(self.parent)
        rigged = (
            adapter if isinstance(adapter, RiggedAdapter) and not has_tableaux(adapter) else None
        )
        if rigged:  # Sage has no 0-arrows on these, and so they come from its LS paths.
            K = KirillovReshetikhinCrystalFromLSPaths(sage_type(self.affine_type), rigged.r, 1)
        elements = []
        for b in tracked(K, "elements"):
            elements.append(b)
            if len(elements) % 1000 == 0:
                require_search(len(elements), 1)
        places = {None: -1, **{b: j for j, b in enumerate(elements)}}
        try:
            lowered = [
                [places[b.f(i)] for b in elements]
                for i in tracked(self.affine_type.labels, "arrows")
            ]
        except (AttributeError, KeyError, NotImplementedError, TypeError):
            raise NotImplementedError(
                f"the operators of {the(K)} raise or leave it, so it cannot be searched; take "
                "another model"
            ) from None
        if rigged:
            paths = ElementAdapter(self.affine_type, rigged.r, 1, K)
            elements = [rigged.at(*paths.address(b)) for b in elements]
            places = {b: j for j, b in enumerate(elements)}
        return (
            elements,
            places,
            SearchedCrystal(self.affine_type.standard, the(self.parent), lowered),
        )

    @property
    def crystal(self) -> SearchedCrystal:
        return self._listing[2]

    def element(self, x: Vector) -> Any:
        return self._listing[0][x[0]]

    @cached_property
    def _by_text(self) -> dict[str, Any]:
        return {"".join(str(b).split()): b for b in self._listing[0]}

    def _read(self, b: Any) -> Vector:
        if isinstance(b, str):
            b = self._by_text.get("".join(b.split()), b)
        if hasattr(b, "phi") and b.parent() is not self.parent and hasattr(b, "_b"):
            b = b._b  # from an affinisation
        if not hasattr(b, "phi") or (place := self._listing[1].get(b)) is None:
            raise ValueError(f"{b!r} is not an element of {the(self.parent)}")
        return (place,)


listed_adapter = cached(32)(ListedAdapter)
