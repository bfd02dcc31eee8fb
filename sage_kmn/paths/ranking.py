"""Ranking and unranking the paths of one principal degree, and ordinary partitions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sage_kmn._support.progress import tracked
from sage_kmn.formulas.tables import degree_table
from sage_kmn.kernels.integers import Vector
from sage_kmn.kernels.transfer import require_states
from sage_kmn.paths.kyoto import Path, Paths
from sage_kmn.paths.series import Neighbourhoods


class PathCounts:
    """The paths up to degree ``most``. Those of one degree are in the order of their tuples."""

    def __init__(self, paths: Paths, most: int) -> None:
        near = Neighbourhoods(paths, most)
        positions = range(most + 1)
        self._paths, self._factors = paths, [near.at(k) for k in positions]
        require_states(sum(map(len, self._factors)), most + 1, 12)
        self._orders = [sorted(range(len(at)), key=at.__getitem__) for at in self._factors]
        cost = near.costs(lambda k: degree_table(paths.crystal, near.at(k), near.at(k + 1)).T)
        self._costs = [cost(k).T.tolist() for k in range(most)]
        # ways[k][j, d] counts the tails from factor j at position k that cost d.
        self._ways = [np.zeros((len(at), most + 1), object) for at in self._factors]
        self._ways[most][0, 0] = 1
        for k in tracked(reversed(range(most)), "positions"):
            for row, costs in zip(self._ways[k], self._costs[k]):
                for tails, c in zip(self._ways[k + 1], costs):
                    if c <= most:
                        row[c:] += tails[: most + 1 - c]

    def count(self, degree: int) -> int:
        return int(self._ways[0][:, degree].sum())

    def _choices(self, k: int, before: int, left: int) -> Iterator[tuple[int, int, int]]:
        """Yield each factor for position k, the degree left after it, and the number of paths."""
        costs = self._costs[k - 1][before] if k else [0] * len(self._orders[0])
        if costs[0] == left:  # Factor 0 is the ground state's, and a path that ends is the least.
            yield 0, 0, 1
        for j in self._orders[k]:
            if costs[j] < left and (count := self._ways[k][j, left - costs[j]]):
                yield j, left - costs[j], count

    def unrank(self, degree: int, index: int) -> Path:
        path: list[Vector] = []
        j = 0
        while degree:
            for j, left, count in self._choices(len(path), j, degree):  # noqa: B020, B007
                if index < count:
                    break
                index -= count
            path.append(self._factors[len(path)][j])
            degree = left
        return self._paths.trimmed(path)

    def rank(self, degree: int, path: Path) -> int:
        index = j = 0
        for k, x in enumerate(path):
            for j, left, count in self._choices(k, j, degree):  # noqa: B020
                if left and self._factors[k][j] == x:
                    break
                index += count
            degree = left
        return index


class OrdinaryPartitions:
    """The partitions of each size up to ``most``, in falling lexicographic order."""

    def __init__(self, most: int) -> None:
        require_states(most, most + 1)
        # counts[k][size] is the number with no part above k.
        self._counts = [[1] + [0] * most]
        for k in range(1, most + 1):
            self._counts.append(row := list(self._counts[-1]))
            for size in range(k, most + 1):
                row[size] += row[size - k]

    def count(self, size: int) -> int:
        return self._counts[-1][size]

    def rank(self, parts: Vector) -> int:
        index, size = 0, sum(parts)
        for before, part in zip((size, *parts), parts):
            index += self._counts[before][size] - self._counts[part][size]
            size -= part
        return index

    def unrank(self, size: int, index: int) -> Vector:
        parts, part = [], size
        while size:
            if index < (with_it := self._counts[part][size] - self._counts[part - 1][size]):
                parts.append(part)
                size -= part
            else:
                index, part = index - with_it, part - 1
        return tuple(parts)
