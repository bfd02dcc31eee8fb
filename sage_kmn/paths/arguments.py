"""Parsing a perfect crystal and a weight, as paths and identities take them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import Parent

from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import coordinate_adapter
from sage_kmn.adapters.cartan import Weight, dominant_weight, read_type, stored_type
from sage_kmn.adapters.listed import known_size, listed_adapter
from sage_kmn.adapters.parsing import adapter_of, one_type
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.formulas.registry import default_node, perfect_crystal
from sage_kmn.formulas.search import require_search
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths.kyoto import Paths


def factor_adapter(B: Any) -> Any:
    """Return what reads and writes the factors of a path."""
    return coordinate_adapter(B) if isinstance(B, CoordinateCrystal) else listed_adapter(B)


def _perfect(crystals: Sequence[Any], given: Any) -> tuple[Weight, Any]:
    weight = dominant_weight(given, affine_type := one_type(crystals))
    adapters = [adapter_of(K) for K in crystals]
    B, *others = (
        CoordinateCrystal(adapter.affine_type, adapter.width, r=adapter.r)
        if adapter and adapter.has_closed_form
        else K
        for K, adapter in zip(crystals, adapters)
    )
    if any(K is not B for K in others):
        raise ValueError("paths lie in one crystal; for several in turn, give their tensor product")
    if affine_type.relabelling:
        raise NotImplementedError(f"paths need the standard labels; take {affine_type.standard}")
    if not isinstance(B, CoordinateCrystal):
        require_search(*[known_size(B) or 1] * 2)
    if (level := factor_adapter(B).crystal.level()) != weight.level:
        raise ValueError(
            f"the weight has level {weight.level}, but {the(B)} has level {level}; give a weight "
            "of that level, or the type in place of the crystal"
        )
    is_default = isinstance(B, CoordinateCrystal) and B.r() == default_node(affine_type)
    return weight, None if is_default else B


def read_arguments(given: Sequence[Any], named: dict[str, Any]) -> tuple[Weight, Any]:
    """Return the weight, and the perfect crystal unless that is the type's default one."""
    arguments = [*given, *(named.pop(key) for key in ("weight", "coefficients") if key in named)]
    if named or len(arguments) not in (1, 2):
        raise TypeError("expected a weight, or a perfect crystal or a type followed by a weight")
    first, second = (*arguments, None)[:2]
    crystals = first if isinstance(first, (list, tuple)) else [first]
    if second is None:
        return dominant_weight(first), None
    if crystals and all(isinstance(K, Parent) for K in crystals):
        return _perfect(crystals, second)
    return dominant_weight(second, read_type(first)), None


def stored_arguments(weight: Weight, B: Any) -> tuple[Any, ...]:
    """Undo :func:`read_arguments`, for a pickle."""
    if weight.delta:
        return (weight.to_sage(),) if B is None else (B, weight.to_sage())
    return stored_type(weight.affine_type) if B is None else B, weight.listed()


def paths_of(weight: Weight, B: Any) -> Paths:
    """Return the paths of a weight of positive level, under the standard labels."""
    if B is None:
        return Paths(
            perfect_crystal(weight.affine_type.standard, weight.level), weight.coefficients
        )
    return Paths(factor_adapter(B).crystal, weight.coefficients)


def describe(B: Any, s: Vector | None = None) -> str:
    """Return what a printed form adds for a crystal and a specialisation that were chosen."""
    place = f"B^{{{B.r()},{B.s()}}}" if isinstance(B, CoordinateCrystal) else the(B)
    return f" in {place}" * (B is not None) + f", specialised by {s}" * bool(s)
