"""Weights however Sage spells them, and a dictionary that finds them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from operator import mul
from typing import Any

from sage.all import QQ, ZZ, Integer, Partition
from sage.structure.element import parent

from sage_kmn._support.caches import cached
from sage_kmn._support.names import stored
from sage_kmn.adapters.cartan import Weight, read_type, read_weight, sage_type, stored_type
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integers
from sage_kmn.cartan.weight_text import weight_from_text
from sage_kmn.kernels.integers import Vector


@cached()
def _lattice(affine_type: AffineType) -> Any:
    return sage_type(affine_type).classical().root_system().weight_lattice()


def classical_weights(affine_type: AffineType, weights: Iterable[Vector]) -> list[Any]:
    """Return coefficients at the standard nodes 1, ..., n in Sage's classical weight lattice."""
    lattice, labels = _lattice(affine_type), affine_type.labels[1:]
    make = lattice.element_class
    return [make(lattice, {i: Integer(c) for i, c in zip(labels, w) if c}) for w in weights]


@cached()
def _coroots(space: Any, affine_type: AffineType) -> list[Any]:
    full, own = sage_type(affine_type), space.cartan_type()
    if own.cartan_matrix() != (full if own.is_affine() else full.classical()).cartan_matrix():
        raise ValueError(f"the weight is of type {own}, not of {affine_type} or its classical type")
    return [space.simple_coroot(i) for i in affine_type.labels[1:]]


def classical_coefficients(weight: Any, affine_type: AffineType) -> Vector:
    """Return the coefficients of Lambda_1, ..., Lambda_n; an affine weight loses the rest."""
    n = affine_type.n
    if hasattr(weight, "scalar") and hasattr(parent(weight), "simple_coroot"):
        pairings = list(map(weight.scalar, _coroots(parent(weight), affine_type)))
        if not all(c in ZZ for c in pairings):
            raise ValueError(f"the weight {weight} is not integral")
        return tuple(map(int, pairings))
    if isinstance(weight, str):
        return weight_from_text(weight, affine_type)[0][1:]
    if isinstance(weight, Partition) and affine_type.kac == ("A", n, 1) and len(weight) <= n + 1:
        parts = [*map(int, weight), *[0] * (n + 1)]
        return tuple(parts[i] - parts[i + 1] for i in range(n))
    if isinstance(weight, (list, tuple)) and len(weight) == n:
        labels = [i for i in affine_type.nodes.values() if i]
        return tuple(c for _, c in sorted(zip(labels, integers(weight, "the coefficients"))))
    if isinstance(weight, (int, Integer)) and not weight:
        return (0,) * n
    raise TypeError(
        f"{weight!r} is not a weight of {affine_type}; give one of Sage's, or a list of its {n} "
        "classical coefficients"
    )


class ByWeight(dict[Any, Any]):
    """A dictionary on the classical weight lattice, or on the affine weights of one ``level``."""

    def __init__(
        self, items: Iterable[tuple[Any, Any]], cartan_type: Any, level: int | None = None
    ) -> None:
        super().__init__(items)
        self._type, self._level = read_type(cartan_type), level

    def _affine(self, weight: Any, level: int) -> Any:
        affine_type, comarks = self._type, self._type.diagram.comarks
        if hasattr(parent(weight), "simple_coroot") and parent(weight).cartan_type().is_affine():
            zero = int(ZZ(weight.scalar(parent(weight).simple_coroot(affine_type.labels[0]))))
            coefficients = zero, *classical_coefficients(weight, affine_type)
        elif isinstance(weight, str) or (
            type(weight) in (list, tuple) and len(weight) > affine_type.n
        ):
            coefficients = read_weight(weight, affine_type).coefficients
        else:
            rest = classical_coefficients(weight, affine_type)
            coefficients = (ZZ(QQ(level - sum(map(mul, comarks[1:], rest))) / comarks[0]), *rest)
        return Weight(affine_type, coefficients).to_sage()

    def _key(self, weight: Any) -> Any:
        with suppress(TypeError, ValueError):
            if self._level is not None:
                return self._affine(weight, self._level)
            if parent(weight) is not _lattice(self._type):
                coefficients = classical_coefficients(weight, self._type)
                return classical_weights(self._type, [coefficients])[0]
        return weight

    def __getitem__(self, weight: Any) -> Any:
        return super().__getitem__(self._key(weight))

    def __setitem__(self, weight: Any, value: Any) -> None:
        super().__setitem__(self._key(weight), value)

    def __delitem__(self, weight: Any) -> None:
        super().__delitem__(self._key(weight))

    def __contains__(self, weight: object) -> bool:
        return super().__contains__(self._key(weight))

    def get(self, weight: Any, default: Any = None) -> Any:
        return super().get(self._key(weight), default)

    def pop(self, weight: Any, *default: Any) -> Any:
        return super().pop(self._key(weight), *default)

    def setdefault(self, weight: Any, default: Any = None) -> Any:
        return super().setdefault(self._key(weight), default)

    def copy(self) -> ByWeight:
        return ByWeight(self.items(), self._type, self._level)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("sums", list(self.items()), stored_type(self._type), self._level)
