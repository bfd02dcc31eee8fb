"""
The weights of an integrable module L(lambda), as strings mu - d delta.

A weight is given by its coefficients of the Lambda_i and its *offset*, the coordinates of
lambda - mu in the simple roots. The offset at a node is the weight's *grade* there. The string
through any weight is conjugate to one through a dominant maximal weight.

Coefficients are packed into one integer, the *key*, so that adding a root is one addition.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import floordiv, mul
from typing import NamedTuple

from sage_kmn.cartan.affine_roots import base_roots
from sage_kmn.cartan.classical_roots import minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.kernels.integers import Vector


class String:
    """A dominant maximal weight, and as many of its multiplicities as are known."""

    __slots__ = ("counts", "height", "key", "offset", "weight")

    def __init__(self, key: int, weight: Vector, offset: Vector) -> None:
        self.key, self.weight, self.offset, self.height = key, weight, offset, sum(offset)
        self.counts: list[int] = [] if self.height else [1]


class MaximalWeight(NamedTuple):
    """A maximal weight, dominant or not, with the string that it is conjugate to."""

    key: int
    weight: Vector
    offset: Vector
    string: String


class Weights:
    def __init__(self, diagram: Diagram, highest: Vector) -> None:
        self.diagram, self.highest = diagram, highest
        self.level = sum(map(mul, highest, diagram.comarks))
        # No search takes 2^60 steps. Python hashes modulo 2^61 - 1, so the slots must not line up.
        self._bits = 72 + 61 * (self.level.bit_length() // 61)
        self.simple_keys = list(map(self.key, diagram.simple_roots))
        zero, key = (0,) * len(highest), self.key(highest)
        self.maximal = MaximalWeight(key, highest, zero, String(key, highest, zero))
        #: For each key met so far, its string and the grade at node 0 of its maximal weight.
        self.located = {key: (self.maximal.string, 0)}

    def key(self, weight: Sequence[int]) -> int:
        return sum(c << self._bits * i for i, c in enumerate(weight) if c)

    def locate(self, key: int, weight: Vector, offset: Vector) -> tuple[String, int]:
        """Return the entry of ``located``, by reflecting towards the dominant chamber."""
        coefficients, lost, walk = list(weight), list(offset), []
        columns, marks, located = self.diagram.columns, self.diagram.marks, self.located
        while key not in located and (c := min(coefficients)) < 0:
            walk.append((key, lost[0]))
            i = coefficients.index(c)
            for j, entry in columns[i]:
                coefficients[j] -= c * entry
            lost[i] += c
            key -= c * self.simple_keys[i]
        if key not in located:
            maximal = minus(tuple(lost), min(map(floordiv, lost, marks)), marks)
            located[key] = String(key, tuple(coefficients), maximal), maximal[0]
        string, first = located[key]
        for met, grade in walk:
            located[met] = string, grade + first - lost[0]
        return string, (walk[0][1] if walk else lost[0]) + first - lost[0]

    def place(self, offset: Vector) -> tuple[String, int] | None:
        """Return the string of a weight and how far down it stands, if it is in the module."""
        weight, lost, columns = list(self.highest), list(offset), self.diagram.columns
        for column, times in zip(columns, offset):
            for j, entry in column:
                weight[j] -= times * entry
        # This walk, unlike that of `locate`, ends as soon as the weight is above lambda.
        inside = min(lost) >= 0
        while inside and (c := min(weight)) < 0:
            i = weight.index(c)
            for j, entry in columns[i]:
                weight[j] -= c * entry
            lost[i] += c
            inside = lost[i] >= 0
        if not inside:
            return None
        string, first = self.locate(self.key(weight), tuple(weight), tuple(lost))
        return string, (lost[0] - first) // self.diagram.marks[0]

    @cached_property
    def _steps(self) -> list[tuple[int, Vector, Vector]]:
        """One base root for each direction."""
        distinct = {root.weight: root.coordinates for root in base_roots(self.diagram)}
        return [(self.key(weight), weight, offset) for weight, offset in distinct.items()]

    def maximal_weights(
        self, nodes: Sequence[int], node: int = 0, depth: int | None = None, shift: Vector = ()
    ) -> Iterator[MaximalWeight]:
        """
        Yield the maximal weights that are dominant at ``nodes`` once ``shift`` is added, and whose
        grade at ``node`` is at most ``depth``. A chain of roots joins each of them to lambda.
        """
        marks, half = self.diagram.marks, 1 << self._bits - 1
        signs = self.key([half * (i in nodes) for i in range(len(marks))])
        bias = self.key([half] * len(marks)) + self.key(shift)
        found, seen = [self.maximal], {self.maximal.key}
        for maximal in found:  # grows as it is read
            yield maximal
            for step, root, coordinates in self._steps if self.level else ():
                key = maximal.key - step
                if (key + bias) & signs == signs and key not in seen:
                    seen.add(key)
                    weight, offset = (
                        minus(maximal.weight, 1, root),
                        minus(maximal.offset, -1, coordinates),
                    )
                    string, first = self.locate(key, weight, offset)
                    offset = minus(offset, (offset[0] - first) // marks[0], marks)
                    if depth is None or offset[node] <= depth:
                        found.append(MaximalWeight(key, weight, offset, string))
