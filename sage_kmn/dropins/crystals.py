"""Our versions of Sage's methods on crystals and their tensor products."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from operator import add
from typing import Any

from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals

from sage_kmn.crystals.pair_maps import R_matrix, local_energy_function
from sage_kmn.dropins.patching import PASS, NotCovered
from sage_kmn.models.door import model_of
from sage_kmn.models.model import Model
from sage_kmn.models.sage_methods import in_kashiwaras_order, tensor_element
from sage_kmn.models.tableaux import RiggedModel
from sage_kmn.tensors import energy

_MOST_MAPS = 1024


def is_from_sage(thing: Any) -> bool:
    """A user's subclass may mean something else by any method."""
    return type(thing).__module__.startswith(("sage.", "sage_kmn"))


@lru_cache(maxsize=256)
def _model(crystal: Any) -> Model | None:
    model = model_of(crystal) if is_from_sage(crystal) else None
    return None if isinstance(model, RiggedModel) else model


@lru_cache(maxsize=256)
def models_of(product: Any) -> tuple[Model, ...] | None:
    if not isinstance(product, FullTensorProductOfCrystals) or not is_from_sage(product):
        return None
    models = tuple(filter(None, map(_model, product.crystals)))
    is_whole = len(models) == len(product.crystals) and len({m.affine_type for m in models}) == 1
    return models if is_whole else None


def _by_our_map(recognise: Callable[[Any], Callable[[Any], Any]]) -> Callable[[Any, Any], Any]:
    """Sage's maps stay its own, and only their values are ours. They hash badly, hence the id."""
    known: dict[int, tuple[Any, Callable[[Any], Any]]] = {}

    def value(sages_map: Any, x: Any) -> Any:
        if (entry := known.get(id(sages_map))) is None:
            if len(known) >= _MOST_MAPS:
                known.clear()
            entry = known[id(sages_map)] = sages_map, recognise(sages_map)
        return entry[1](x)

    return value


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
        and models_of(R.domain())
        and models_of(R.codomain())
        and [list(x) for x in (*R._gens, *R.im_gens())] == [top := _maximal(*crystals), top[::-1]]
        and R.cartan_type() == R.domain().cartan_type()
        and all((list(R.virtualization()[i]), R.scaling_factors()[i]) == ([i], 1) for i in nodes)
    )
    if not is_covered:
        return _not_covered
    ours, home = R_matrix(*crystals), R.im_gens()[0].parent()
    return ours if home is ours.codomain() else lambda x: tensor_element(home, ours(x))


@_by_our_map
def local_energy(H: Any) -> Callable[[Any], Any]:
    top, offset = next(iter(H._known_values.items()))
    if not (is_from_sage(H) and models_of(H.domain()) and list(top) == _maximal(H._B, H._Bp)):
        return _not_covered
    ours = local_energy_function(H._B, H._Bp).__call__
    return (lambda x: ours(x) + offset) if offset else ours


def own_energy(b: Any) -> Any:
    if not _model(b.parent()) or in_kashiwaras_order():  # The option changes Sage's value.
        raise NotCovered
    return energy.energy_function(b)


def tensor_energy(x: Any, algorithm: Any = None) -> Any:
    if not (models := models_of(x.parent())) or in_kashiwaras_order():
        raise NotCovered
    is_graded = algorithm != "definition" and energy.sage_would_grade(models)
    if algorithm == "grading" and not is_graded:
        raise NotCovered
    value = energy.energy_function(x, algorithm)
    return int(value) if is_graded else value  # Sage's grading counts with Python's integers.


def _closed_model(K: Any) -> Model:
    if not ((model := _model(K)) and model.is_closed):
        raise NotCovered
    return model


def _at_node_zero(upwards: bool, is_length: bool) -> Callable[[Any], Any]:
    @lru_cache(maxsize=64)
    def on_tableaux(K: Any) -> Callable[[Any], Any]:
        model = _closed_model(K)
        rule = (model.form.raising if upwards else model.form.lowering)[0]

        def value(tableau: Any) -> Any:
            length = rule.length(x := model.coordinates(K.retract(tableau)))
            return length if is_length else model.element(rule.apply(x)) if length else None

        return lru_cache(maxsize=1 << 14)(value)

    return lambda b: on_tableaux(b.parent())(b.value)


e0, epsilon0 = (_at_node_zero(True, is_length) for is_length in (False, True))
f0, phi0 = (_at_node_zero(False, is_length) for is_length in (False, True))


def b_sharp(K: Any) -> Any:
    return (model := _closed_model(K)).element(model.form.sharp)


def maximal_vector(K: Any) -> Any:
    return (model := _closed_model(K)).element(model.form.maximal)


def highest_vectors(product: Any) -> Any:
    """Sage's order: depth first from the last factor, and through each crystal as it lists."""
    if not (models := models_of(product)):
        raise NotCovered
    last = models[-1]
    found = [([b], last.weight(b)) for b in last.crystal.classically_highest_weight_vectors()]
    for model in models[-2::-1]:
        allowed = {w: list(model.admissible(w[1:])) for w in {weight for _, weight in found}}
        found = [
            ([b, *later], tuple(map(add, weight, model.weight(b))))
            for later, weight in found
            for b in allowed[weight]
        ]
    return tuple(tensor_element(product, factors) for factors, _ in found)
