"""
A finite affine crystal without a closed form: its arrows as arrays, and R and H by a search.

An element is the tuple of its index. The tensor order is the paper's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from itertools import product
from operator import mul
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import Progress
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.levels import count_at_least
from sage_kmn.formulas.crystal import Condition, Element, KRCrystal
from sage_kmn.formulas.tensor import uncancelled
from sage_kmn.kernels.arithmetic import ARRAYS, Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Array, Vector

_PAIR_BYTES = 40


def require_search(first: int, second: int) -> None:
    require_memory(
        first * second * _PAIR_BYTES + (first + second) * 2000,
        f"the search of {readable(first)} by {readable(second)} elements, which is too large,",
        "take smaller crystals, or one that has a closed form",
    )


class _Indices:
    length = 1

    def __init__(self, size: int) -> None:
        self.size = size

    def __iter__(self) -> Iterator[Vector]:
        return zip(range(self.size))

    def rank(self, x: Vector) -> int:
        return x[0]

    def columns(self, dtype: np.dtype[Any]) -> Array:
        return np.arange(self.size)[None]


class SearchedCrystal(KRCrystal):
    """``lowered[i][j]`` is the index of f_i of element j, or -1."""

    subscripts = ("",)

    def __init__(
        self, affine_type: AffineType, name: str, lowered: Sequence[Sequence[int]]
    ) -> None:
        super().__init__(affine_type, 0, len(lowered[0]))
        self._name, self.elements = name, _Indices(self.width)  # type: ignore[assignment]
        down = np.array(lowered)
        up = np.full_like(down, -1)
        nodes, sources = np.nonzero(down >= 0)
        up[nodes, down[nodes, sources]] = sources
        self._arrays = down, up, self._lengths(down), self._lengths(up)
        self._down, self._up, self._phi, self._epsilon = (a.tolist() for a in self._arrays)

    def _lengths(self, arrows: Array) -> Array:
        lengths, places = np.zeros_like(arrows), arrows
        for _ in range(self.width):
            if not (alive := places >= 0).any():
                return lengths
            lengths += alive
            places = np.where(alive, np.take_along_axis(arrows, places, axis=1), -1)
        raise ValueError(f"{self} is no regular crystal: one of its strings has no end")

    def __str__(self) -> str:
        return self._name

    def over(self, arithmetic: Arithmetic, width: Term = None) -> SearchedCrystal:
        other = copy(self)
        other.arithmetic = arithmetic
        other._down, other._up, other._phi, other._epsilon = self._arrays
        return other

    def conditions(self, x: Terms) -> list[Condition]:
        return [(self.width - 1 - x[0], lambda: "it is not the index of an element")]

    def epsilon(self, x: Terms, i: int) -> Term:
        return self._epsilon[i][x[0]]

    def phi(self, x: Terms, i: int) -> Term:
        return self._phi[i][x[0]]

    def weight(self, x: Terms) -> Element:
        return tuple(self.phi(x, i) - self.epsilon(x, i) for i in range(self.n + 1))

    def f(self, x: Terms, i: int, k: Term = 1) -> Element:
        (index,) = x
        for _ in range(abs(k)):
            index = (self._down if k > 0 else self._up)[i][index]
        return (index,)

    @cached_property
    def maximal(self) -> Element:
        return (int(self.over(ARRAYS).doubled_height((np.arange(self.width),)).argmax()),)

    @property
    def normalising_constant(self) -> int:
        """The energy with the paper's sign then has the least value 0."""
        return int(self._local_energies.max())

    @cached_property
    def _local_energies(self) -> Array:
        return search(self, self)[1]

    @cached_property
    def energies(self) -> Array:
        """The table of H(x (x) y), with the paper's sign."""
        return self.normalising_constant - self._local_energies

    def energy(self, x: Terms, y: Terms) -> int:
        return int(self.energies[x[0], y[0]])

    def level(self) -> int:
        """Return the level, or refuse a crystal that is not perfect by Definition 1.3."""
        comarks = self.affine_type.diagram.comarks
        for lengths in (self._phi, self._epsilon):
            weights = list(zip(*lengths))
            level = min(levels := [sum(map(mul, comarks, weight)) for weight in weights])
            minimal = [weight for weight, own in zip(weights, levels) if own == level]
            if not level or not len(minimal) == len(set(minimal)) == count_at_least(comarks, level):
                raise ValueError(
                    f"{self} is not perfect: its minimal elements, of level {level}, do not match "
                    "the dominant weights one to one; take a PerfectCrystal, or a tensor product "
                    "of such of one level"
                )
        return int(level)


def _arrow(left: Any, right: Any, x: Array, y: Array, i: int) -> tuple[Array, Array, Array]:
    """Return both factors of e_i (x (x) y), and whether it acts on x. A factor -1 stands for 0."""
    _, excess = uncancelled(ARRAYS, [0, right.epsilon((y,), i)], [left.phi((x,), i), 0])
    on_left = excess == 0
    return (
        np.where(on_left, left.e((x,), i)[0], x),
        np.where(on_left, y, right.e((y,), i)[0]),
        on_left,
    )


def search(left: SearchedCrystal, right: SearchedCrystal) -> tuple[Array, Array]:
    """
    Return R and the local energy, normalised as in Sage, by the recursion (1.3).

    Entry (x, y) of R is y' times the size of ``left``, plus x', where R(x (x) y) = y' (x) x'.
    """
    a, b = left.width, right.width
    require_search(a, b)
    image, energy = np.full(a * b, -1), np.zeros(a * b, np.int32)
    layer = np.array([left.maximal[0] * b + right.maximal[0]])
    image[layer] = right.maximal[0] * a + left.maximal[0]
    name = f"the tensor product of {left} and {right}"
    directions = [
        (left.over(ARRAYS).directed(upwards), right.over(ARRAYS).directed(upwards), upwards)
        for upwards in (True, False)
    ]
    with Progress("searching the pairs", a * b) as progress:
        while len(layer):
            (x, y), (v, u), found = np.divmod(layer, b), np.divmod(image[layer], a), []
            for (first, second, upwards), i in product(directions, range(left.n + 1)):
                if upwards:
                    x2, y2, moves_x = _arrow(first, second, x, y, i)
                    v2, u2, moves_v = _arrow(second, first, v, u, i)
                else:  # f_i is the e_i of the duals in the other order.
                    y2, x2, moves_x = _arrow(second, first, y, x, i)
                    u2, v2, moves_v = _arrow(first, second, u, v, i)
                acts = np.minimum(x2, y2) >= 0
                targets, images = (x2 * b + y2)[acts], (v2 * a + u2)[acts]
                values = (energy[layer] + (i == 0) * (1 - moves_x.astype(int) - moves_v))[acts]
                fresh = image[targets] < 0
                found.append(new := targets[fresh])
                image[new], energy[new] = images[fresh], values[fresh]
                if (acts != (np.minimum(u2, v2) >= 0)).any() or (image[targets] != images).any():
                    raise ValueError(f"{name} has no R-matrix, and so no energy function")
                if (energy[targets] != values).any():
                    raise ValueError(
                        f"{name} has no energy function: two routes to a pair disagree"
                    )
            progress.advance(len(layer))
            layer = np.concatenate(found)
    if (image < 0).any():
        raise ValueError(f"{name} is not connected, and so has no energy function that is unique")
    return image.reshape(a, b), energy.reshape(a, b)
