"""Ranking and unranking the paths of one size, and ordinary partitions."""

from __future__ import annotations

from collections.abc import Iterator

from sage_kmn._support.lazy import np
from sage_kmn._support.progress import tracked
from sage_kmn.kernels.integers import Vector
from sage_kmn.kernels.transfer import require_states
from sage_kmn.paths.kyoto import Path, Paths
from sage_kmn.paths.series import Neighbourhoods, charged_in_advance
from sage_kmn.paths.specialisation import Specialisation


class PathCounts:
    """The paths up to size ``most``. Those of one size are in the order of their tuples."""

    def __init__(self, paths: Paths, s: Specialisation, most: int) -> None:
        length = s.degree_bound(paths.highest_weight, most)
        near = Neighbourhoods(paths, length)
        self._paths, self._factors = paths, [near.at(k) for k in range(length + 1)]
        require_states(sum(map(len, self._factors)), most + 1, 12)
        self._orders = [sorted(range(len(at)), key=at.__getitem__) for at in self._factors]
        cost, _ = charged_in_advance(length, near.costs(s))
        self._costs = [cost(k).T for k in range(length)]
        # tails[k][j, d] counts the tails from factor j at position k that cost d.
        self._tails = [np.zeros((len(at), most + 1), object) for at in self._factors]
        self._tails[length][0, 0] = 1
        for k in tracked(reversed(range(length)), "positions"):
            for row, costs in zip(self._tails[k], self._costs[k]):
                for c in np.unique(costs[costs <= most]).tolist():
                    row[c:] += self._tails[k + 1][costs == c, : most + 1 - c].sum(axis=0)

    def count(self, size: int) -> int:
        return int(self._tails[0][:, size].sum())

    def _choices(self, k: int, before: int, left: int) -> Iterator[tuple[int | None, int, int]]:
        """Yield each factor for position k, the size left after it, and the number of paths."""
        if k == len(self._factors):
            yield None, 0, 1
            return
        costs = self._costs[k - 1][before].tolist() if k else [0] * len(self._orders[0])
        if ends := costs[0] == left:  # Factor 0 is the ground state's. A path that ends is least.
            yield None, 0, 1
        for j in self._orders[k]:
            if costs[j] <= left and (
                count := self._tails[k][j, left - costs[j]] - (ends and not j)
            ):
                yield j, left - costs[j], count

    def unrank(self, size: int, index: int) -> Path:
        path: list[Vector] = []
        before = 0
        while True:
            for j, left, count in self._choices(len(path), before, size):  # noqa: B007
                if index < count:
                    break
                index -= count
            if j is None:
                return self._paths.trimmed(path)
            path.append(self._factors[len(path)][j])
            before, size = j, left

    def rank(self, size: int, path: Path) -> int:
        index = before = 0
        for k, x in enumerate(path):
            for j, left, count in self._choices(k, before, size):
                if j is not None and self._factors[k][j] == x:
                    before, size = j, left
                    break
                index += count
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
