"""The crystals of a cross-check, with or without coordinates, and how a record names them."""

from __future__ import annotations

from random import Random
from typing import Any

from sage.all import Integer, Parent
from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinCrystal
from sage.structure.element import parent

from sage_kmn._support.typeset import the
from sage_kmn.adapters.adapter import Adapter, CoordinateAdapter
from sage_kmn.adapters.cartan import read_type, sage_type
from sage_kmn.adapters.parsing import adapter_of, one_type
from sage_kmn.adapters.tableaux import (
    FilledAdapter,
    LSPathAdapter,
    RiggedAdapter,
    TableauAdapter,
    filled_adapter,
)
from sage_kmn.checks.budget import Extent, extent_of
from sage_kmn.crystals.coordinate import CoordinateCrystal, PerfectCrystal
from sage_kmn.crystals.morphisms import RowIsomorphism

_MAX_LISTED, _MAX_UNRANKED = 5000, 10**6
_MODEL_NAMES: dict[type, str] = {TableauAdapter: "default", FilledAdapter: "KR"}
_SAGE_NAMES = {"default": "KN", "KR": "KR"}


def adapter(crystal: Any) -> Adapter:
    if not (found := adapter_of(crystal)):
        raise NotImplementedError(
            f"on {the(crystal)} there is no closed form to check against Sage, only a search; "
            "take crystals.KirillovReshetikhin in its default model"
        )
    return found


def read(first: Any, second: Any) -> list[Any]:
    """Return the crystals to check: in coordinates where there are any."""
    if not isinstance(first, Parent) and (hasattr(second, "__index__") or isinstance(second, str)):
        return [PerfectCrystal(first, second)]
    one_type(given := [first] if second is None else [first, second])
    return list(map(_subject, given))


def _subject(crystal: Any) -> Any:
    found = adapter(crystal)
    if found.has_closed_form:
        return CoordinateCrystal(found.affine_type, found.width, r=found.r)
    if isinstance(found, RiggedAdapter):
        found = filled_adapter(found.affine_type, found.r, found.width)
    maximal = found.maximal
    try:
        maximal.e(0)
    except (AttributeError, TypeError, NotImplementedError):
        raise NotImplementedError(
            f"Sage's 0-arrows raise on {the(crystal)}, so there is nothing to check against; take "
            "its default model, if it has one"
        ) from None
    return found.parent


def extent(crystal: Any) -> Extent:
    return extent_of(adapter(crystal))


def drawn(crystal: Any, random: Random) -> Any:
    """Return a random element: a uniform one, unless that would need a long list or count."""
    found = adapter(crystal)
    if found.has_closed_form:
        elements = found.crystal.elements
        if hasattr(elements, "scattered") and found.size > _MAX_UNRANKED:
            return found.element(elements.scattered(random))
        return found.element(elements.random(random))
    if found.size <= _MAX_LISTED:
        return random.choice(crystal.list())
    b = random.choice(found.highest)
    for _ in range(random.randrange(4 * found.n**2 * found.r * found.width)):
        if (lower := b.f(1 + random.randrange(found.n))) is not None:
            b = lower
    return b


def _model_name(crystal: Any) -> str | None:
    return _MODEL_NAMES.get(type(adapter(crystal)))


def _default_model(crystal: Any) -> Any:
    """Sage's maps can raise on ``model='KR'``."""
    if _model_name(crystal) == "default":
        return crystal
    try:
        return crystal.kirillov_reshetikhin_crystal()
    except NotImplementedError:
        raise NotImplementedError(
            f"Sage has {the(crystal)} only through rigged configurations; take oracle='recursion'"
        ) from None


def sage_models(crystals: list[Any]) -> dict[Any, Any]:
    """Return for each crystal the one on which Sage is asked."""
    if all(extent(K).model == "tableaux" for K in crystals):
        return {K: _default_model(K) for K in crystals}
    if any(K.s() > 1 for K in crystals):
        raise NotImplementedError(
            "Sage has 0-arrows on these crystals only at width 1; take oracle='recursion'"
        )
    return {
        K: KirillovReshetikhinCrystal(K.cartan_type(), K.r(), K.s(), "LSPaths") for K in crystals
    }


def isomorphism(B: Any, model: Any) -> Any:
    is_paths = isinstance(adapter(model), LSPathAdapter)
    return RowIsomorphism(adapter(B), adapter(model)) if is_paths else B.isomorphism()


def in_model(b: Any, model: Any) -> Any:
    if isinstance(source := adapter(parent(b)), CoordinateAdapter):
        return adapter(model).element(source.coordinates(b))
    return b if parent(b) is model else b.to_kirillov_reshetikhin_crystal()


def describe(crystals: list[Any]) -> dict[str, Any]:
    rows, adapters = [int(K.r()) for K in crystals], list(map(_model_name, crystals))
    return {
        "type": str(read_type(crystals[0].cartan_type())),
        "widths": [int(K.s()) for K in crystals],
        **({"rows": rows} if max(rows) > 1 else {}),
        **({"models": adapters} if any(adapters) else {}),
    }


def described(record: dict[str, Any]) -> tuple[Any, ...]:
    """Undo :func:`describe`."""
    shapes = zip(record.get("widths", ()), record.get("rows", (1, 1)), record.get("models", (0, 0)))
    return tuple(
        KirillovReshetikhinCrystal(
            sage_type(read_type(record["type"])), Integer(r), Integer(s), _SAGE_NAMES[name]
        )
        if name
        else CoordinateCrystal(record["type"], s, r=r)
        for s, r, name in shapes
    )


def address(b: Any) -> list[Any]:
    """Return plain data that names an element in any version of Sage."""
    if isinstance(found := adapter(parent(b)), CoordinateAdapter):
        return list(found.coordinates(b))
    weight, word = found.address(b)
    return [weight, [(i - 1, count) for i, count in word]]


def at(crystal: Any, place: list[Any]) -> Any:
    """Undo :func:`address`."""
    if isinstance(found := adapter(crystal), CoordinateAdapter):
        return crystal(place)
    return found.at(tuple(place[0]), [(i + 1, count) for i, count in place[1]])
