"""The table of what is replaced in Sage, and the switch that replaces it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from operator import attrgetter
from typing import Any

from sage.all import SageObject
from sage.categories.loop_crystals import KirillovReshetikhinCrystals

from sage_kmn._support.names import public
from sage_kmn.dropins import crystals, objects
from sage_kmn.dropins.patching import Patches, StandIn

_Owners = Callable[[], list[Any]]


def _at(module: str, name: str = "") -> _Owners:
    return lambda: [attrgetter(name)(found) if name else found for found in [import_module(module)]]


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
    category = KirillovReshetikhinCrystals()
    return lambda: [getattr(category.TensorProducts() if of_products else category, kind)]


def _method(owners: _Owners, attribute: str, ours: Callable[..., Any], prefix: str = "") -> StandIn:
    return StandIn(prefix + attribute, owners, attribute, ours)


_PRODUCTS, _V = _category("parent_class", True), "IntegrableRepresentation"
_MODULE = _at("sage.combinat.root_system.integrable_representations", _V)
_LINE, _RING = "SolitonCellularAutomata", "PeriodicSolitonCellularAutomata"
_SOLITONS, _STEP = "sage.dynamics.cellular_automata.solitons", (objects.shadow, objects.last_step)
_MORPHISMS = _at("sage.categories.crystals", "CrystalMorphismByGenerators")
_ENERGIES = _at("sage.categories.loop_crystals", "LocalEnergyFunction")
_CONFIGURATIONS = _at(
    "sage.combinat.rigged_configurations.rigged_configurations", "RiggedConfigurations"
)

STAND_INS = (
    StandIn("R_matrix", _MORPHISMS, "_call_", crystals.r_matrix),
    StandIn("local_energy_function", _ENERGIES, "_call_", crystals.local_energy),
    _method(_category("element_class"), "energy_function", crystals.own_energy),
    _method(_category("element_class", True), "energy_function", crystals.tensor_energy),
    _method(_PRODUCTS, "one_dimensional_configuration_sum", crystals.configuration_sum),
    _method(_PRODUCTS, "classically_highest_weight_vectors", crystals.highest_vectors),
    _method(_category("parent_class"), "b_sharp", crystals.special_element("sharp")),
    _method(_category("parent_class"), "maximal_vector", crystals.special_element("maximal")),
    _method(_tableau_classes, "e0", crystals.at_node_zero(upwards=True, is_length=False)),
    _method(_tableau_classes, "f0", crystals.at_node_zero(upwards=False, is_length=False)),
    _method(_measured_classes, "epsilon0", crystals.at_node_zero(upwards=True, is_length=True)),
    _method(_measured_classes, "phi0", crystals.at_node_zero(upwards=False, is_length=True)),
    _method(_CONFIGURATIONS, "fermionic_formula", crystals.fermionic_formula),
    StandIn(
        "KostkaFoulkesPolynomial", _at("sage.combinat.sf.kfpoly"), "kfpoly", crystals.kostka_foulkes
    ),
    StandIn(_V, _MODULE, "__init__", objects.start),
    _method(_MODULE, "m", objects.m, f"{_V}."),
    _method(_MODULE, "mult", objects.mult, f"{_V}."),
    _method(_MODULE, "string", objects.string, f"{_V}."),
    _method(_MODULE, "strings", objects.strings, f"{_V}."),
    _method(_MODULE, "dominant_maximal_weights", objects.maximal_weights, f"{_V}."),
    _method(_MODULE, "branch", objects.branch, f"{_V}."),
    StandIn(_LINE, _at(_SOLITONS, _LINE), "__init__", objects.begin, *_STEP),
    StandIn(f"{_LINE}.evolve", _at(_SOLITONS, _LINE), "evolve", objects.evolve, *_STEP),
    StandIn(f"{_RING}.evolve", _at(_SOLITONS, _RING), "evolve", objects.evolve, *_STEP),
)

_in_place: list[Patches] = []


def _put_in_place() -> Patches:
    patches = Patches()
    try:
        for stand_in in STAND_INS:
            with suppress(Exception):  # A Sage that is built otherwise keeps its own.
                for owner in stand_in.owners():
                    if stand_in.attribute in vars(owner):
                        patches.add(stand_in, owner)
        patches.set(_MODULE()[0], "__getattr__", objects.field)
    except BaseException:
        patches.remove()
        raise
    return patches


class Switch(SageObject):
    r"""
    What :func:`~sage_kmn.accelerate` returns. It prints its :meth:`counts`.

    Leaving its ``with`` block puts Sage back as the block found it.

    EXAMPLES::

        sage: from sage_kmn import accelerate
        sage: with accelerate() as switch:
        ....:     KostkaFoulkesPolynomial([3, 1], [1, 1, 1, 1])
        t^5 + t^4 + t^3
        sage: switch
        Acceleration is off
          call                     ours  Sage's
          KostkaFoulkesPolynomial     1       0
    """

    def __init__(self, check: bool) -> None:
        self._is_first = not _in_place
        if self._is_first:
            _in_place.append(_put_in_place())
        self._patches = _in_place[0]
        self._checked_before = self._patches.check
        self._patches.check |= check

    def __enter__(self) -> Switch:
        return self

    def __exit__(self, *exception: object) -> None:
        self._patches.check = self._checked_before
        if self._is_first:
            self.undo()

    def __reduce__(self) -> Any:
        raise TypeError("a switch belongs to its session; store its counts()")

    def undo(self) -> None:
        r"""
        Give Sage its own methods back, however often :func:`~sage_kmn.accelerate` was called.

        EXAMPLES::

            sage: from sage_kmn import accelerate
            sage: sages = IntegrableRepresentation.strings
            sage: accelerate().undo()
            sage: IntegrableRepresentation.strings is sages
            True
        """
        if self._patches.is_on:
            for V in list(objects.unfinished):
                objects.finish(V)
            _in_place.pop().remove()

    def counts(self) -> dict[str, tuple[int, int]]:
        r"""
        Return, for each of Sage's calls that was made, how often it went our way and Sage's.

        EXAMPLES::

            sage: from sage_kmn import accelerate
            sage: with accelerate() as switch:
            ....:     for t in (2, var('t')):
            ....:         _ = KostkaFoulkesPolynomial([2, 1], [1, 1, 1], t)
            sage: switch.counts()
            {'KostkaFoulkesPolynomial': (1, 1)}
        """
        return {name: (a, b) for name, (a, b) in self._patches.tallies.items() if a or b}

    def _repr_(self) -> str:
        state = "on" + ", with checks" * self._patches.check if self._patches.is_on else "off"
        if not (counts := self.counts()):
            return f"Acceleration is {state}; no call that it covers has been made"
        table = [
            ("call", "ours", "Sage's"),
            *((n, f"{a:,}", f"{b:,}") for n, (a, b) in counts.items()),
        ]
        first, second, third = (max(map(len, column)) for column in zip(*table))
        lines = (f"  {n:<{first}}  {a:>{second}}  {b:>{third}}" for n, a, b in table)
        return "\n".join([f"Acceleration is {state}", *lines])


@public
def accelerate(check: bool = False) -> Switch:
    r"""
    Have Sage's own calls take our way, also on the objects and names that exist already.

    This covers the `R`-matrix, the energies and their sums, the operators at node 0, the fermionic
    formula, Kostka-Foulkes polynomials, integrable representations and the automata. The answers
    are Sage's in value, type and parent. What we do not cover goes Sage's way.

    INPUT:

    - ``check`` -- whether to run each call both ways; the first difference raises an
      ``AssertionError`` that names the call, its input and both answers

    OUTPUT: a :class:`~sage_kmn.dropins.switch.Switch`, which is also a context manager

    EXAMPLES::

        sage: from sage_kmn import accelerate
        sage: K = crystals.KirillovReshetikhin(['D', 4, 1], 2, 1)
        sage: with accelerate() as switch:
        ....:     tensor([K] * 12)(*K.list()[:12]).energy_function()
        16
        sage: switch.counts()['energy_function']
        (1, 0)
    """
    return Switch(bool(check))
