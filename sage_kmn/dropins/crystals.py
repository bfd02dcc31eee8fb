"""What stands in for Sage's methods on crystals, their products and their sums."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate, zip_longest
from operator import add
from typing import Any

from sage.all import ZZ, Integer
from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals
from sage.structure.element import Element

from sage_kmn.crystals.pair_maps import R_matrix, local_energy_function
from sage_kmn.dropins.patching import PASS, SAGES_TURN
from sage_kmn.models.door import model_of, read_product
from sage_kmn.models.model import Model
from sage_kmn.models.sage_methods import in_kashiwaras_order, tensor_element
from sage_kmn.models.tableaux import RiggedModel, filled_model
from sage_kmn.notation.affine_type import from_parts
from sage_kmn.notation.numbers import integers
from sage_kmn.roots.classical import levi_roots
from sage_kmn.tensors import energy, sums
from sage_kmn.tensors.by_weight import classical_coefficients

_MOST_MAPS = 1024


def _is_sages(thing: Any) -> bool:
    """A user's subclass may mean something else by any method."""
    return type(thing).__module__.startswith(("sage.", "sage_kmn"))


@lru_cache(maxsize=256)
def _model(crystal: Any) -> Model | None:
    model = model_of(crystal) if _is_sages(crystal) else None
    return None if isinstance(model, RiggedModel) else model


@lru_cache(maxsize=256)
def _models(product: Any) -> tuple[Model, ...] | None:
    if not isinstance(product, FullTensorProductOfCrystals) or not _is_sages(product):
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


def _maximal(*crystals: Any) -> list[Any]:
    return [K.maximal_vector() for K in crystals]


@_by_our_map
def r_matrix(R: Any) -> Callable[[Any], Any]:
    crystals = getattr(R.domain(), "crystals", ())
    if len(crystals) != 2 or getattr(R.codomain(), "crystals", ()) != crystals[::-1]:
        return lambda x: PASS
    nodes = R.domain().index_set()
    is_covered = (
        _is_sages(R)
        and _models(R.domain())
        and _models(R.codomain())
        and [list(x) for x in (*R._gens, *R.im_gens())] == [top := _maximal(*crystals), top[::-1]]
        and R.cartan_type() == R.domain().cartan_type()
        and all((list(R.virtualization()[i]), R.scaling_factors()[i]) == ([i], 1) for i in nodes)
    )
    return R_matrix(*crystals) if is_covered else lambda x: SAGES_TURN


@_by_our_map
def local_energy(H: Any) -> Callable[[Any], Any]:
    top, offset = next(iter(H._known_values.items()))
    if not (_is_sages(H) and _models(H.domain()) and list(top) == _maximal(H._B, H._Bp)):
        return lambda x: SAGES_TURN
    ours = local_energy_function(H._B, H._Bp).__call__
    return (lambda x: ours(x) + offset) if offset else ours


def own_energy(b: Any) -> Any:
    return energy.energy_function(b) if _model(b.parent()) else SAGES_TURN


def tensor_energy(x: Any, algorithm: Any = None) -> Any:
    if not (models := _models(x.parent())) or in_kashiwaras_order():
        return SAGES_TURN
    value = energy.energy_function(x, algorithm)
    # Sage's grading counts with Python's integers.
    return (
        int(value)
        if algorithm != "definition" and energy.have_one_level(frozenset(models))
        else value
    )


def at_node_zero(upwards: bool, is_length: bool) -> Callable[[Any], Any]:
    @lru_cache(maxsize=1 << 16)
    def value(model: Model, tableau: Any) -> Any:
        rule = (model.form.raising if upwards else model.form.lowering)[0]
        length = rule.length(x := model.coordinates(model.crystal.retract(tableau)))
        return length if is_length else model.element(rule.apply(x)) if length else None

    def method(b: Any) -> Any:
        model = _model(b.parent())
        return value(model, b.value) if model and model.is_closed else SAGES_TURN

    return method


def special_element(name: str) -> Callable[[Any], Any]:
    def method(K: Any) -> Any:
        model = _model(K)
        return model.element(getattr(model.form, name)) if model and model.is_closed else SAGES_TURN

    return method


@lru_cache(maxsize=16)
def highest_vectors(product: Any) -> Any:
    """Sage's order: depth first from the last factor, and through each crystal as it lists."""
    if not (models := _models(product)):
        return SAGES_TURN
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


def _is_exact(q: Any) -> bool:
    """In another ring, such as the symbolic one, the form of a sum depends on how it was made."""
    return q is None or (
        isinstance(q, Element) and q.parent().is_exact() and q.parent().is_commutative()
    )


def configuration_sum(product: Any, q: Any = None, group_components: Any = True) -> Any:
    if not (_models(product) and _is_exact(q)) or in_kashiwaras_order():
        return SAGES_TURN
    return sums.one_dimensional_configuration_sum(product, q)


def fermionic_formula(
    RC: Any, q: Any = None, only_highest_weight: Any = False, weight: Any = None
) -> Any:
    affine_type, _, models = read_product(RC)
    if not (models and _is_sages(RC) and _is_exact(q)) or affine_type.relabelling:
        return SAGES_TURN
    if weight is None:
        return sums.in_algebra(affine_type, sums.plain_sums(models), q, not only_highest_weight)
    top = classical_coefficients(RC.weight_lattice_realization().classical()(weight), affine_type)
    if only_highest_weight:
        found = sums.plain_sums(models, None, top)
    else:
        roots = levi_roots(affine_type.diagram)
        top = roots.dominant(top)
        found = roots.multiplicities(sums.plain_sums(models), top)
    return sums.evaluated(found.get(top, []), q)


def kostka_foulkes(mu: Any, nu: Any, t: Any = None) -> Any:
    shape, content = ([part for part in integers(p, "a partition") if part] for p in (mu, nu))
    if shape == content or not _is_exact(t) or sum(shape) != sum(content):
        return SAGES_TURN
    if min(accumulate(a - b for a, b in zip_longest(shape, content, fillvalue=0))) < 0:
        return 0
    affine_type = from_parts("A", max(1, len(shape) - 1), 1)
    top = tuple(a - b for a, b in zip(shape, [*shape[1:], 0]))[: affine_type.n]
    models = tuple(filled_model(affine_type, 1, s) for s in content)
    by_cocharge = ZZ["t"](sums.plain_sums(models, None, top)[top])
    polynomial = by_cocharge.reverse(Integer(sum(i * s for i, s in enumerate(content))))
    return polynomial if t is None else t.parent()(polynomial(t))
