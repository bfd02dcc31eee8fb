"""Paths as grounded coloured partitions, in the sense of Dousse and Konan."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import zip_longest
from typing import Any

from sage.all import (
    ZZ,
    Integer,
    Parent,
    Partition,
    Partitions,
    SageObject,
    UniqueRepresentation,
    latex,
)
from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.names import stored
from sage_kmn._support.progress import tracked
from sage_kmn.adapters.cartan import read_weight
from sage_kmn.cartan.numbers import integer
from sage_kmn.kernels.integers import Vector
from sage_kmn.paths.arguments import describe
from sage_kmn.paths.crystal import factors_of, parts_of
from sage_kmn.paths.ranking import OrdinaryPartitions, PathCounts
from sage_kmn.paths.specialisation import specialisation
from sage_kmn.products.product import InfiniteProduct, product_side

_PARTITION_BYTES = 1000


class ColouredPartition(SageObject):
    r"""
    A partition `\pi_0 \geq \pi_1 \geq \cdots` whose part `\pi_k` has a colour `p_k` in the crystal.

    The colours are a path, so past the last part they are those of the ground state. In the strict
    form `\pi_k - \pi_{k+1} = E(p_k, p_{k+1})` for all `k`, and in the relaxed form `\geq` holds.
    Another specialisation has its `D_k` in place of `E`; then parts may rise, or be 0.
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

    def __init__(self, path: Any, excess: Vector = (), s: Vector | None = None) -> None:
        self._path, self._excess, self._s = path, excess, s

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("partition", self._path, self._excess, *[self._s] * bool(self._s))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ColouredPartition):
            return NotImplemented
        return (self._path, self._excess, self._s) == (other._path, other._excess, other._s)

    def __hash__(self) -> int:
        return hash((self._path, self._excess))

    def __len__(self) -> int:
        return max(len(factors_of(self._path)), len(self._excess))

    def __iter__(self) -> Iterator[tuple[Integer, Any]]:
        return zip(self.parts(), self.colours())

    def _repr_(self) -> str:
        return "[" + ", ".join(f"{part}_{colour}" for part, colour in self) + "]"

    def _latex_(self) -> str:
        parts = ", ".join(f"{part}_{{{latex(colour)}}}" for part, colour in self)
        return rf"\left({parts}\right)" if parts else r"\emptyset"

    def parts(self) -> tuple[Integer, ...]:
        r"""
        Return the parts `\pi_0, \pi_1, \ldots`, up to where the ground state begins.

        EXAMPLES::

            sage: from sage_kmn import RogersRamanujanIdentity
            sage: RogersRamanujanIdentity('A1~', [2, 0]).partitions(3)[0].parts()
            (2, 1)
        """
        strict = parts_of(self._path, self._s)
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


class ColouredPartitions(UniqueRepresentation, Parent):
    r"""
    The coloured partitions of one size, by rising degree of their paths. Nothing is listed.

    EXAMPLES::

        sage: from sage_kmn import RogersRamanujanIdentity
        sage: many = RogersRamanujanIdentity('A1~', [1, 0]).partitions(100); many
        The 444,793 coloured partitions of 100 for Lambda[0] in type A_1^(1)
        sage: many.rank(many[400000])
        400000
    """

    def __init__(self, crystal: Any, size: int, relaxed: bool, s: Vector | None = None) -> None:
        self._crystal, self._size, self._relaxed, self._s = crystal, size, relaxed, s
        self._weight = read_weight(crystal)
        self._degrees = range(0 if relaxed else size, size + 1)
        if s:
            self._count = Integer(sum(map(self._block, self._degrees)))
        else:
            product = product_side(self._weight) / InfiniteProduct([(1, 1, relaxed)])
            self._count = product.series(size + 1)[size]
        Parent.__init__(self, facade=True, category=FiniteEnumeratedSets())

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(
            "partitions", self._crystal, self._size, self._relaxed, *[self._s] * bool(self._s)
        )

    def _repr_(self) -> str:
        return (
            f"The {readable(self._count)} {'relaxed ' * self._relaxed}coloured partitions of "
            f"{self._size} for {self._weight.to_sage()} in type {self._weight.affine_type}"
        ) + describe(self._crystal._given, self._s)

    @cached_property
    def _paths(self) -> PathCounts:
        return PathCounts(
            self._crystal._crystal,
            specialisation(self._weight.affine_type.diagram, self._s),
            self._size,
        )

    @cached_property
    def _excesses(self) -> OrdinaryPartitions:
        return OrdinaryPartitions(self._size * self._relaxed)

    def _path(self, degree: int, index: int) -> Any:
        return self._crystal.element_class(self._crystal, self._paths.unrank(degree, index))

    def _block(self, degree: int) -> int:
        return self._paths.count(degree) * self._excesses.count(self._size - degree)

    def __iter__(self) -> Iterator[ColouredPartition]:
        for degree in self._degrees:
            for index in range(self._paths.count(degree)):
                path = self._path(degree, index)
                for excess in Partitions(Integer(self._size - degree)):
                    yield ColouredPartition(path, tuple(map(int, excess)), self._s)

    def __contains__(self, x: Any) -> bool:
        if not isinstance(x, ColouredPartition) or x.to_path() not in self._crystal:
            return False
        return bool(x.size() == self._size and x._s == self._s and (self._relaxed or not x._excess))

    def _element_constructor_(self, x: Any) -> ColouredPartition:
        if x not in self:
            raise ValueError(f"{x!r} is not one of these partitions")
        return x

    __call__ = _element_constructor_

    def __getitem__(self, index: Any) -> Any:
        chosen = range(self._count)[index]
        if not isinstance(chosen, range):
            return self.unrank(chosen)
        self._require((chosen[-1] - chosen[0]) // chosen.step if chosen else 0)
        return list(map(self.unrank, chosen))

    def _require(self, count: int) -> None:
        advice = "iterate over them, or take single ones by their index"
        require_memory(
            int(count) * _PARTITION_BYTES, f"a list of {readable(count)} partitions", advice
        )

    def cardinality(self) -> Integer:
        """Return the number of partitions."""
        return self._count

    def list(self) -> Any:
        """Return all the partitions, if they fit in memory."""
        self._require(self._count)
        return [*tracked(iter(self), "partitions", int(self._count))]

    def unrank(self, index: int) -> ColouredPartition:
        """Return the partition with this index."""
        index = integer(index, "an index", least=0)
        for degree in self._degrees:
            if index < (block := self._block(degree)):
                path, excess = divmod(index, self._excesses.count(self._size - degree))
                return ColouredPartition(
                    self._path(degree, path),
                    self._excesses.unrank(self._size - degree, excess),
                    self._s,
                )
            index -= block
        raise ValueError(f"index out of range: there are {readable(self._count)} partitions")

    def rank(self, x: Any) -> Integer:
        """Return the index of a partition."""
        degree = self._size - sum(self(x)._excess)
        before = sum(map(self._block, range(self._degrees[0], degree)))
        path = self._paths.rank(degree, factors_of(x.to_path()))
        excesses = self._excesses.count(self._size - degree)
        return Integer(before + path * excesses + self._excesses.rank(x._excess))

    index = rank

    def last(self) -> ColouredPartition:
        """Return the last partition."""
        return self[-1]

    def random_element(self) -> ColouredPartition:
        """Return a uniformly random partition."""
        return self.unrank(ZZ.random_element(self._count))
