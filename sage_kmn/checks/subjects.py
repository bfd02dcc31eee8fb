"""The crystals of a cross-check, with or without coordinates, and how a record names them."""

from __future__ import annotations

from functools import lru_cache
from random import Random
from typing import Any

from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinCrystal
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableaux
from sage.structure.element import parent

from sage_kmn.checks.budget import Extent, extent_of
from sage_kmn.crystals.cartan import read_type, sage_type
from sage_kmn.crystals.coordinate import CoordinateCrystal
from sage_kmn.crystals.models import coordinates_of, is_tableaux, model_of, require_one_type
from sage_kmn.crystals.rigged import factor_of, is_rigged
from sage_kmn.crystals.tensor_products import size_of

_MAX_LISTED = 5000
_MODELS = {"default": KirillovReshetikhinCrystal, "KR": KirillovReshetikhinTableaux}


def read(given: list[Any]) -> list[Any]:
    """Return the crystals to check: in coordinates where there are any."""
    require_one_type(given)
    for K in given:
        if not is_rigged(K):
            raise NotImplementedError(
                f"on the {K} the drop-ins call Sage, which cannot be checked against itself; take "
                "crystals.KirillovReshetikhin in its default model"
            )
    return [CoordinateCrystal(K.cartan_type(), K.s(), K.r()) if model_of(K) else K for K in given]


@lru_cache(maxsize=16)
def extent(crystal: Any) -> Extent:
    if model := model_of(crystal):
        return extent_of(model.row)
    factor = factor_of(crystal)
    return Extent(
        size_of(crystal), len(factor.highest_weights()), factor.n, factor.r * factor.width
    )


def drawn(crystal: Any, random: Random) -> Any:
    """Return a random element: a uniform one, unless that would need a long list."""
    if model := model_of(crystal):
        return model.element(model.row.elements.random(random))
    size, _, n, boxes = extent(crystal)
    if size <= _MAX_LISTED:
        return random.choice(crystal.list())
    factor = factor_of(crystal)
    b = factor.at(random.choice(factor.highest_weights()), [])
    for _ in range(random.randrange(4 * n * n * boxes)):
        if (lower := factor.f(b, random.randrange(n))) is not None:
            b = lower
    return b


def _model_name(crystal: Any) -> str | None:
    if not is_tableaux(crystal):
        return None
    return "KR" if isinstance(crystal, KirillovReshetikhinTableaux) else "default"


def default_model(crystal: Any) -> Any:
    """Return the crystal on which Sage is asked, for its maps can raise on ``model='KR'``."""
    if _model_name(crystal) == "default":
        return crystal
    try:
        return crystal.kirillov_reshetikhin_crystal()
    except NotImplementedError:
        raise NotImplementedError(
            f"Sage has the {crystal} only through rigged configurations; take oracle='recursion'"
        ) from None


def in_default_model(b: Any) -> Any:
    return b if _model_name(parent(b)) == "default" else b.to_kirillov_reshetikhin_crystal()


def describe(crystals: list[Any]) -> dict[str, Any]:
    rows, models = [int(K.r()) for K in crystals], list(map(_model_name, crystals))
    return {
        "type": str(read_type(crystals[0].cartan_type())),
        "widths": [int(K.s()) for K in crystals],
        **({"rows": rows} if max(rows) > 1 else {}),
        **({"models": models} if any(models) else {}),
    }


def described(record: dict[str, Any]) -> tuple[Any, ...]:
    """Undo :func:`describe`."""
    shapes = zip(record.get("widths", ()), record.get("rows", (1, 1)), record.get("models", (0, 0)))
    return tuple(
        _MODELS[model](sage_type(read_type(record["type"])), r, s)
        if model
        else CoordinateCrystal(record["type"], s, r)
        for s, r, model in shapes
    )


def address(b: Any) -> list[Any]:
    return list(factor_of(parent(b)).address(b) if is_tableaux(parent(b)) else coordinates_of(b))


def at(crystal: Any, place: list[Any]) -> Any:
    """Undo :func:`address`."""
    return factor_of(crystal).at(*place) if is_tableaux(crystal) else crystal(place)
