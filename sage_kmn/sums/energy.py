"""The energy of an element of a tensor product, as Sage defines it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, update_wrapper
from typing import Any
from weakref import ref

from sage.all import Integer
from sage.combinat.crystals.tensor_product import FullTensorProductOfCrystals
from sage.combinat.crystals.tensor_product_element import TensorProductOfCrystalsElement
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.structure.element import parent

from sage_kmn._support.names import public
from sage_kmn.adapters import rigged
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.adapters.cartan import sage_type
from sage_kmn.adapters.parsing import adapter_of
from sage_kmn.adapters.sage_methods import default_tensor_order, in_kashiwaras_order
from sage_kmn.adapters.tableaux import LSPathAdapter
from sage_kmn.cartan.numbers import choice
from sage_kmn.kernels import compiled
from sage_kmn.sums.transfer import product_energy

# Sage keeps an energy in its element, and nothing but the identity is looked up as quickly. An
# entry goes when its element does, before another can take the address.
_known: dict[int, Integer] = {}
_references: dict[int, Any] = {}


def _forget(address: int, _: object) -> None:
    _known.pop(address, None)
    _references.pop(address, None)


def _remember(x: Any, value: Integer) -> None:
    _references[id(x)] = ref(x, partial(_forget, id(x)))
    _known[id(x)] = value


def sage_would_grade(adapters: Sequence[Adapter]) -> bool:
    """Whether Sage takes its algorithm ``'grading'``, which asks for one integer s / c_r."""
    c = sage_type(adapters[0].affine_type).c()
    first, *others = (divmod(adapter.width, c[adapter.r]) for adapter in adapters)
    return not first[1] and all(other == first for other in others)


def _may_grade(adapters: Sequence[Adapter]) -> bool:
    # Sage's c_n gives the wrong level in the dual of A_2n^(2). There we refuse neither reading.
    levels = {adapter.affine_type.level(adapter.width, adapter.r) for adapter in adapters}
    return (len(levels) == 1 and levels.pop().denominator == 1) or sage_would_grade(adapters)


def factors_of(x: Any) -> tuple[Sequence[Any], tuple[Adapter, ...] | None]:
    """Return the factors of an element, and their adapters if they all have one."""
    home = parent(x)
    if (adapter := adapter_of(home)) or not isinstance(x, TensorProductOfCrystalsElement):
        # Sage gives an LS path an energy of its own, with the other sign.
        return [x], (adapter,) if adapter and not isinstance(adapter, LSPathAdapter) else None
    crystals = tuple(map(parent, x))
    # Sage's T(...) takes any factors at all, and under one option turns them round.
    given = tuple(home.crystals) if isinstance(home, FullTensorProductOfCrystals) else crystals
    if crystals != given and not (crystals == given[::-1] and in_kashiwaras_order()):
        raise ValueError(f"the factors of {x!r} are not those of its tensor product, {home}")
    adapters = tuple(filter(None, map(adapter_of, crystals)))
    return list(x), adapters if len(adapters) == len(crystals) else None


def energy_in(adapters: tuple[Adapter, ...], factors: Sequence[Any]) -> int:
    if not all(adapter.has_closed_form for adapter in adapters):
        return rigged.product_energy(adapters, factors)
    coordinates = [adapter.coordinates(b) for adapter, b in zip(adapters, factors)]
    return product_energy([adapter.crystal for adapter in reversed(adapters)], coordinates[::-1])


def _energy(x: Any, algorithm: str | None) -> Integer:
    if not hasattr(x, "phi"):
        raise TypeError(f"{x!r} is not an element of a tensor product of crystals")
    choice(algorithm, "algorithm", ("definition", "grading"))
    if isinstance(parent(x), RiggedConfigurations):
        return Integer(rigged.energy_of(x))
    factors, adapters = factors_of(x)
    if adapters is None:
        if not hasattr(x, "energy_function"):
            raise TypeError(f"{x!r} is not in a tensor product of Kirillov-Reshetikhin crystals")
        with default_tensor_order():
            return x.energy_function(algorithm) if algorithm else x.energy_function()
    if algorithm == "grading" and not _may_grade(adapters):
        # Sage's own error, for scripts that expect it.
        raise NotImplementedError(
            "all crystals in the tensor product need to be perfect of the same level"
        )
    _remember(x, value := Integer(energy_in(adapters, factors)))
    return value


def _behind_the_cache(function: Any) -> Any:
    """Sage answers a repeated call in compiled code, and so must we."""
    if not compiled.loops:
        return function
    return update_wrapper(compiled.loops.remembering(_known, _energy), function)


@public
@_behind_the_cache
def energy_function(x: Any, algorithm: str | None = None) -> Integer:
    r"""
    Return the energy of an element of a tensor product, as ``x.energy_function()`` does.

    The `R`-matrix carries each factor past those to its right. The energy is the sum of the local
    energies met on the way, and of each factor's own energy where it arrives. It is found by the
    closed forms if all factors have one, else as the cocharge of a rigged configuration, and for a
    model other than tableaux by Sage's own method.

    INPUT:

    - ``x`` -- an element of a crystal `B^{r,s}`, ours or Sage's, or of a tensor product of such;
      or a rigged configuration, which stands for its product of tableaux

    - ``algorithm`` -- Sage's ``'definition'`` or ``'grading'``; they give one value, and as in
      Sage the second needs perfect factors of one level

    EXAMPLES::

        sage: from sage_kmn import energy_function
        sage: K, K2 = (crystals.KirillovReshetikhin(['C', 2, 1], 1, s) for s in (1, 2))
        sage: x = tensor([K, K2, K])(K(-1), K2(1, 2), K(1))
        sage: energy_function(x), x.energy_function()
        (3, 3)
    """
    if algorithm is None and (value := _known.get(id(x))) is not None:
        return value
    return _energy(x, algorithm)
