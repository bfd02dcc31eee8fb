"""Parsing the arguments that name a crystal, or a tensor product of crystals."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sage.all import Parent
from sage.categories.crystals import Crystals
from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinGenericCrystal
from sage.combinat.crystals.littelmann_path import CrystalOfProjectedLevelZeroLSPaths
from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableaux
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations

from sage_kmn._support.caches import cached
from sage_kmn.adapters.adapter import Adapter, CoordinateAdapter
from sage_kmn.adapters.cartan import read_type
from sage_kmn.adapters.tableaux import (
    FilledAdapter,
    LSPathAdapter,
    RiggedAdapter,
    TableauAdapter,
    filled_adapter,
)
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.formulas.registry import has_closed_form, has_crystals

_KINDS = (
    (KirillovReshetikhinGenericCrystal, TableauAdapter),
    (KirillovReshetikhinTableaux, FilledAdapter),
    (RiggedConfigurations, RiggedAdapter),
)


@cached()
def adapter_of(crystal: Parent) -> Adapter | None:
    """Return the adapter of a B^{r,s}, unless only Sage's own methods can take it."""
    kind = next((kind for known, kind in _KINDS if isinstance(crystal, known)), None)
    if isinstance(crystal, CrystalOfProjectedLevelZeroLSPaths):
        return _adapter_of_paths(crystal)
    if kind is None:
        adapter = getattr(crystal, "_adapter", None)
        # A path crystal holds the adapter of its factors.
        return (
            adapter
            if isinstance(adapter, CoordinateAdapter) and adapter.parent is crystal
            else None
        )
    (r, s), *others = crystal.dims if kind is RiggedAdapter else [(crystal.r(), crystal.s())]
    affine_type = read_type(crystal.cartan_type())
    # Sage's bijection with rigged configurations does not cover these.
    if others or affine_type.relabelling or not has_crystals(affine_type):
        return None
    return kind(affine_type, int(r), int(s), crystal) if 0 < r <= affine_type.n and s > 0 else None


def _adapter_of_paths(crystal: Any) -> Adapter | None:
    """In the other types Sage has tableaux, and its LS paths are searched."""
    affine_type, ((r, s), *others) = read_type(crystal.cartan_type()), _columns(crystal)
    if affine_type.letter in "EFG" and s == 1 and not others and has_closed_form(affine_type, r):
        return LSPathAdapter(affine_type, int(r), 1, crystal)
    return None


def _columns(paths: Any) -> list[Any]:
    """Return each node r of some LS paths, with the number of their factors B^{r,1}."""
    return [term for term in paths.weight if term[1] > 0] or [(0, 0)]


def one_type(crystals: Sequence[Any]) -> AffineType:
    """Return the type of some affine crystals."""
    if not crystals:
        raise ValueError("the list of factors is empty; give at least one crystal")
    types = []
    for K in {id(K): K for K in crystals}.values():
        is_parent = isinstance(K, Parent)
        if is_parent and (adapter := adapter_of(K)):
            types.append(adapter.affine_type)
        elif is_parent and K in Crystals() and K.cartan_type().is_affine():
            types.append(read_type(K.cartan_type()))
            _warn_of_columns(K)
        else:
            raise TypeError(
                "expected a coordinate crystal, or an affine crystal such as Sage's "
                f"Kirillov-Reshetikhin crystals, not {K!r}"
            )
        if types[-1] != types[0]:
            raise ValueError(
                "the crystals must have the same Cartan type, not the different types "
                f"{types[0]} and {types[-1]}"
            )
    return types[0]


def _warn_of_columns(K: Any) -> None:
    if isinstance(K, CrystalOfProjectedLevelZeroLSPaths):
        (r, s), *others = _columns(K)
        if s > 1 and not others:
            warnings.warn(
                f"Sage means model='LSPaths' for single columns: at width {s} it is the tensor "
                f"product of {s} copies of B^{{{r},1}}, and not B^{{{r},{s}}}; for that take "
                "model='RC'",
                stacklevel=6,
            )


class Product(NamedTuple):
    """A tensor product, in Sage's order."""

    affine_type: AffineType
    crystals: list[Any]
    #: ``None`` if some factor has none.
    adapters: tuple[Adapter, ...] | None


def _adapters(affine_type: AffineType, K: Any) -> list[Adapter | None]:
    if isinstance(K, RiggedConfigurations) and all(r and s > 0 for r, s in K.dims):
        return [filled_adapter(affine_type, affine_type.node(r), int(s)) for r, s in K.dims]
    return [adapter_of(K)]


def read_product(given: Any) -> Product:
    """Return a list of crystals, their tensor product, or rigged configurations."""
    if isinstance(given, Parent) and hasattr(given, "one_dimensional_configuration_sum"):
        given = [given]
    elif isinstance(given, FullTensorProductOfCrystals):
        given = given.crystals
    if isinstance(given, (Parent, str)) or not isinstance(given, Iterable):
        raise TypeError(f"expected a list of crystals, such as [K, K], not {given!r}")
    crystals = [
        factor
        for K in given
        for factor in (K.crystals if isinstance(K, FullTensorProductOfCrystals) else [K])
    ]
    affine_type = one_type(crystals)
    found = [adapter for K in crystals for adapter in _adapters(affine_type, K)]
    if len(crystals) == 1 and isinstance(found[0], LSPathAdapter):
        found = [None]  # Alone, these have sums of their own in Sage, which are in 1/q.
    return Product(affine_type, crystals, tuple(filter(None, found)) if all(found) else None)
