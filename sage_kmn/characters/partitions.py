"""Paths as grounded coloured partitions, in the sense of Dousse and Konan."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from sage.all import Integer, Partition, Partitions, SageObject, latex

from sage_kmn._support.names import stored
from sage_kmn._support.progress import tracked
from sage_kmn.kernels.integers import Vector


class ColouredPartition(SageObject):
    r"""
    A partition `\pi_0 \geq \pi_1 \geq \cdots` whose part `\pi_k` has a colour `p_k` in the crystal.

    The colours are a path, so past the last part they are those of the ground state. In the strict
    form `\pi_k - \pi_{k+1} = E(p_k, p_{k+1})` for all `k`, and in the relaxed form `\geq` holds.
    Iteration gives the pairs (part, colour).

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: pi = RogersRamanujanIdentity('A1~', [2, 0]).partitions(3)[0]; pi
        [2_(0,2), 1_(1,1)]
        sage: list(pi)
        [(2, (0,2)), (1, (1,1))]
        sage: latex(pi)
        \left(2_{(0,2)}, 1_{(1,1)}\right)
    """

    def __init__(self, path: Any, excess: Vector = ()) -> None:
        self._path, self._excess = path, excess

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("partition", self._path, self._excess)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ColouredPartition):
            return NotImplemented
        return bool(self._path == other._path and self._excess == other._excess)

    def __hash__(self) -> int:
        return hash((self._path, self._excess))

    def __len__(self) -> int:
        return max(len(self._path._path), len(self._excess))

    def __iter__(self) -> Iterator[tuple[Integer, Any]]:
        return zip(self.parts(), self.colours())

    def _repr_(self) -> str:
        return "[" + ", ".join(f"{part}_{colour}" for part, colour in self) + "]"

    def _latex_(self) -> str:
        parts = ", ".join(f"{part}_{{{latex(colour)}}}" for part, colour in self)
        return rf"\left({parts}\right)" if parts else r"\emptyset"

    def parts(self) -> tuple[Integer, ...]:
        r"""
        Return the positive parts, the largest first.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [2, 0]).partitions(3)[0].parts()
            (2, 1)
        """
        strict = self._path._paths.parts(self._path._path)
        return tuple(Integer(a + b) for a, b in zip_longest(strict, self._excess, fillvalue=0))

    def colours(self) -> tuple[Any, ...]:
        r"""
        Return the colours of the :meth:`parts`.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [2, 0]).partitions(3)[0].colours()
            ((0,2), (1,1))
        """
        return tuple(self._path.factors(len(self)))

    def size(self) -> Integer:
        r"""
        Return the sum of the parts.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [2, 0]).partitions(3)[0].size()
            3
        """
        return Integer(sum(self.parts()))

    def to_path(self) -> Any:
        r"""
        Return the path of the colours. The identity's ``partition`` method is the inverse.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [2, 0]).partitions(3)[0].to_path()
            ... (x) (2,0) (x) (1,1) (x) (0,2)
        """
        return self._path

    def excess(self) -> Any:
        r"""
        Return the ordinary partition by which the parts exceed those of the strict form.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: I = RogersRamanujanIdentity('A1~', [1, 0])
            sage: [pi.excess() for pi in I.partitions(2, relaxed=True)]
            [[2], [1, 1], [1], []]
        """
        return Partition(self._excess)


def coloured_partitions(crystal: Any, size: int, relaxed: bool) -> list[ColouredPartition]:
    """List the partitions of ``size``, from the paths of each degree in the path crystal."""
    paths, found = crystal._paths, []
    layer = [()]
    for degree in tracked(range(size + 1), "partitions", size + 1):
        if degree:
            lowered = {paths.f(path, i) for path in layer for i in range(paths.row.n + 1)}
            layer = sorted(lowered - {None})
        if relaxed or degree == size:
            excesses = [tuple(map(int, excess)) for excess in Partitions(size - degree)]
            found += [
                ColouredPartition(crystal.element_class(crystal, path), excess)
                for path in layer
                for excess in excesses
            ]
    return found
