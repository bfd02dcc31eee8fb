"""The table of what ``accelerate`` replaces in Sage."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any

from sage_kmn.dropins.patching import Patch

_Owners = Callable[[], list[Any]]


def _at(module: str, name: str = "") -> _Owners:
    def owners() -> list[Any]:
        found = import_module(f"sage.{module}")
        return [getattr(found, name) if name else found]

    return owners


def _tableau_classes() -> list[type]:
    names = ("affine", "kirillov_reshetikhin")
    modules = [import_module(f"sage.combinat.crystals.{name}") for name in names]
    base = modules[0].AffineCrystalFromClassicalElement
    found = {c for module in modules for c in vars(module).values() if isinstance(c, type)}
    return [kind for kind in found if issubclass(kind, base) and kind is not base]


def _measured_classes() -> list[type]:
    """In three classes Sage's lengths are cheap, and of a type that varies."""
    return [
        c
        for c in _tableau_classes()
        if not c.__name__.startswith(("KR_type_Cn", "KR_type_Dn", "KR_type_D_tri"))
    ]


def _category(kind: str, of_products: bool = False) -> _Owners:
    def owners() -> list[Any]:
        category = _at("categories.loop_crystals", "KirillovReshetikhinCrystals")()[0]()
        return [getattr(category.TensorProducts() if of_products else category, kind)]

    return owners


_LINE, _RING = "SolitonCellularAutomata", "PeriodicSolitonCellularAutomata"
_FIELDS = {
    "_cartan_type",
    "_vacuum",
    "_vacuum_elt",
    "_states",
    "_evolutions",
    "_initial_carrier",
    "_nballs",
}


def _automata(name: str) -> _Owners:
    def owners() -> list[Any]:
        (module,) = _at("dynamics.cellular_automata.solitons")()
        names = inspect.unwrap(getattr(module, _LINE).__init__).__code__.co_names
        if {name for name in names if name[0] == "_" != name[1:2]} != _FIELDS:
            raise LookupError("an automaton has other private fields than those that we write")
        return [getattr(module, name)]

    return owners


_V = "IntegrableRepresentation"
representations = _at("combinat.root_system.integrable_representations", _V)
_CRYSTALS, _ELEMENTS = _category("parent_class"), _category("element_class")
_PRODUCTS, _TENSORS = _category("parent_class", True), _category("element_class", True)
_MORPHISMS = _at("categories.crystals", "CrystalMorphismByGenerators")
_ENERGIES = _at("categories.loop_crystals", "LocalEnergyFunction")
_CONFIGURATIONS = _at(
    "combinat.rigged_configurations.rigged_configurations", "RiggedConfigurations"
)
_STEP = "self, carrier_capacity=None, carrier_index=None, number=None"


def _method(owners: _Owners, name: str, function: str, parameters: str = "") -> Patch:
    attribute = name.rpartition(".")[2]
    return Patch(name, owners, attribute, ", ".join(filter(None, ("self", parameters))), function)


PATCHES = (
    Patch("R_matrix", _MORPHISMS, "_call_", "self, x", "crystals.r_matrix"),
    Patch("local_energy_function", _ENERGIES, "_call_", "self, x", "crystals.local_energy"),
    _method(_ELEMENTS, "energy_function", "crystals.own_energy"),
    _method(_TENSORS, "energy_function", "crystals.tensor_energy", "algorithm=None"),
    _method(_PRODUCTS, "one_dimensional_configuration_sum", "sums.configuration_sum",
            "q=None, group_components=True"),
    _method(_PRODUCTS, "classically_highest_weight_vectors", "crystals.highest_vectors"),
    _method(_CRYSTALS, "b_sharp", "tableaux.b_sharp"),
    _method(_CRYSTALS, "maximal_vector", "tableaux.maximal_vector"),
    _method(_tableau_classes, "e0", "tableaux.e0"),
    _method(_tableau_classes, "f0", "tableaux.f0"),
    _method(_measured_classes, "epsilon0", "tableaux.epsilon0"),
    _method(_measured_classes, "phi0", "tableaux.phi0"),
    _method(_CONFIGURATIONS, "fermionic_formula", "sums.fermionic_formula",
            "q=None, only_highest_weight=False, weight=None"),
    Patch("KostkaFoulkesPolynomial", _at("combinat.sf.kfpoly"), "kfpoly", "mu, nu, t=None",
          "sums.kostka_foulkes"),
    Patch(_V, representations, "__init__", "self, Lam", "representations.start"),
    _method(representations, f"{_V}.m", "representations.m", "n"),
    _method(representations, f"{_V}.mult", "representations.mult", "mu"),
    _method(representations, f"{_V}.string", "representations.string", "max_weight, depth=12"),
    _method(representations, f"{_V}.strings", "representations.strings", "depth=12"),
    _method(representations, f"{_V}.dominant_maximal_weights", "representations.maximal_weights"),
    _method(representations, f"{_V}.branch", "representations.branch",
            "i=None, weyl_character_ring=None, sequence=None, depth=5"),
    Patch(_LINE, _automata(_LINE), "__init__", "self, initial_state, cartan_type=2, vacuum=1",
          "automata.begin"),
    Patch(f"{_LINE}.evolve", _automata(_LINE), "evolve", _STEP, "automata.evolve"),
    Patch(f"{_RING}.evolve", _automata(_RING), "evolve", _STEP, "automata.evolve"),
)  # fmt: skip
