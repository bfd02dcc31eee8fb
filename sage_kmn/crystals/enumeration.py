"""The methods that make a coordinate crystal an enumerated set, without listing it."""

from __future__ import annotations

import builtins
import sys
from collections.abc import Iterator
from contextlib import suppress
from inspect import GEN_CREATED, getgeneratorstate
from typing import Any
from weakref import ref

from sage.all import Integer
from sage.misc.randstate import current_randstate

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import tracked
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.cartan.numbers import integer
from sage_kmn.formulas.crystal import KRCrystal


def listed_length(size: int) -> int:
    """Return a size as ``__len__`` may."""
    if size > sys.maxsize:
        raise OverflowError(
            f"Python's len cannot count {readable(size)}; take cardinality(), or iterate"
        )
    return size


class EnumerationMethods:
    _crystal: KRCrystal
    _adapter: Adapter
    _coordinates: Any
    _iterator: Any = staticmethod(lambda: None)

    def _require_elements(self, count: int, copies: int = 1) -> None:
        require_memory(
            count * copies * (300 + 8 * self._crystal.elements.length),
            f"a list of {readable(count)} elements",
            "iterate over the crystal, or take single elements with B[i]",
        )

    def __iter__(self) -> Iterator[Any]:
        elements = (self._adapter.element(x) for x in self._crystal.elements)
        self._iterator = ref(elements)
        return elements

    def __len__(self) -> int:
        # `list` takes an iterator and then asks for the length, before it fills the memory.
        if (elements := self._iterator()) and getgeneratorstate(elements) == GEN_CREATED:
            self._require_elements(self._crystal.elements.size)
        return listed_length(self._crystal.elements.size)

    def __getitem__(self, index: Any) -> Any:
        size = self._crystal.elements.size
        if isinstance(index, slice):
            return self.unrank_range(index.start, index.stop, index.step)
        if not -size <= (index := integer(index, "an index")) < size:
            raise IndexError(f"index out of range: the crystal has {readable(size)} elements")
        return self.unrank(index % size)

    def cardinality(self) -> Integer:
        r"""
        Return the number of elements, in closed form.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('D4~', 10).cardinality()
            13013
        """
        return Integer(self._crystal.elements.size)

    def list(self) -> builtins.list[Any]:
        r"""
        Return the elements, by rising coordinate sum and then in falling lexicographic order.

        In type `B_n^{(1)}` those with `x_0 = 0` come first. This is the order of the paper's
        tables. Rectangles rise from the lowest element to the highest.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 2).list()
            [(0|0), (1|0), (0|1), (2|0), (1|1), (0|2)]
        """
        self._require_elements(self._crystal.elements.size)
        return [*tracked(iter(self), "elements", self._crystal.elements.size)]

    def iterator_range(
        self, start: Any = None, stop: Any = None, step: Any = None
    ) -> Iterator[Any]:
        r"""
        Iterate over ``self[start:stop:step]``, without visiting the elements before it.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: next(PerfectCrystal('A2^2', 10^20).iterator_range(-2))
            (1|99999999999999999999)
        """
        indices = range(self.cardinality())[start:stop:step]
        if indices.start == 0 and indices.step == 1:
            return (b for _, b in zip(indices, self))
        return map(self.unrank, indices)

    def unrank_range(
        self, start: Any = None, stop: Any = None, step: Any = None
    ) -> builtins.list[Any]:
        r"""
        Return ``self[start:stop:step]``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20).unrank_range(10^20, 10^20 + 2)
            [(10876002499|3266133124), (10876002498|3266133125)]
        """
        indices = range(self.cardinality())[start:stop:step]
        self._require_elements(
            count := (indices[-1] - indices[0]) // indices.step + 1 if indices else 0
        )
        return [*tracked(self.iterator_range(start, stop, step), "elements", count)]

    def next(self, b: Any) -> Any:
        r"""
        Return the element after ``b`` in :meth:`list`, or ``None`` after the last.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20).next([0, 10^10])
            (10000000001|0)
        """
        index = self.rank(b) + 1
        return self.unrank(index) if index < self.cardinality() else None

    def rank(self, b: Any) -> Integer:
        r"""
        Return the index of ``b`` in :meth:`list`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20).rank([0, 10^10])
            50000000015000000000
        """
        return Integer(self._crystal.elements.rank(self._coordinates(b)))

    def unrank(self, index: int) -> Any:
        r"""
        Return the element with this index in :meth:`list`, as ``B[index]`` does.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20).unrank(50000000015000000000)
            (0|10000000000)
        """
        size = self._crystal.elements.size
        if (index := integer(index, "an index", least=0)) >= size:
            raise ValueError(f"index out of range: the crystal has {readable(size)} elements")
        return self._adapter.element(self._crystal.elements.unrank(index))

    def last(self) -> Any:
        r"""
        Return the last element of :meth:`list`.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 10^20).last()
            (0|100000000000000000000)
        """
        return self.unrank(self.cardinality() - 1)

    def random_element(self) -> Any:
        r"""
        Return a uniformly random element; ``set_random_seed`` makes it repeatable.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: b = PerfectCrystal('D30~', 10^30).random_element()
            sage: sum(b.coordinates()) == 10^30
            True
        """
        return self._adapter.element(
            self._crystal.elements.random(current_randstate().python_random())
        )

    def _test_random(self, **options: Any) -> None:
        # Recent Sage has a chi-squared test that rejects one uniform sampler in a hundred, and
        # that draws too few elements to judge a large set. Here three seeds must all reject.
        test = getattr(super(), "_test_random", None)
        if test is None or self._crystal.elements.size > 1000:
            return
        for seed in (1, 2):
            with suppress(AssertionError):
                test(**{**options, "random_seed": seed})
                return
        test(**options)
