"""
Weight multiplicities from the Cartan matrix alone: Freudenthal's formula, as a convolution.

Let c_mu(d) be the multiplicity of mu - d delta, for a dominant maximal weight mu. Then

    (|lambda + rho|^2 - |mu - d delta + rho|^2) c_mu(d) = 2 sum of K(mu, nu, s) c_nu(d - s),

where K does not depend on d. Only the strings above those asked for are computed.
"""

from __future__ import annotations

from collections.abc import Mapping
from heapq import heappop, heappush
from itertools import accumulate
from math import isqrt
from operator import mul

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import Progress
from sage_kmn.cartan.affine_roots import Root, root_classes
from sage_kmn.cartan.classical_roots import minus
from sage_kmn.cartan.diagrams import Diagram
from sage_kmn.cartan.weights import String, Weights
from sage_kmn.kernels.integers import Vector

#: For each s, the K(mu, nu, s) by nu.
_Kernel = list[dict[String, int]]

_MAX_PRODUCTS = 10**11
_TERM_BYTES = 160


def require_convolution(strings: int, depth: int, breadth: int = 0) -> None:
    """Refuse so many strings of this depth, if each is tied to at least ``breadth`` others."""
    terms = strings * min(strings, max(8, breadth)) * (depth + 1)
    require_memory(
        terms * _TERM_BYTES + strings * depth * (300 + isqrt(depth)),
        f"{readable(strings)} or more strings of depth {readable(depth)}",
        "take a lower depth, level or rank",
    )
    if terms * depth // 2 > _MAX_PRODUCTS:
        raise ValueError(
            f"strings of depth {readable(depth)} would take {readable(terms * depth // 2)} "
            f"products here, and the limit is {_MAX_PRODUCTS:,}; take a lower depth"
        )


class Module(Weights):
    """The weights of L(lambda), with their multiplicities."""

    def __init__(self, diagram: Diagram, highest: Vector) -> None:
        super().__init__(diagram, highest)
        self._null = list(map(mul, diagram.marks, diagram.norms))
        #: (lambda, delta)
        self._pairing = sum(map(mul, highest, self._null))
        self._classes: dict[tuple[bool, ...], list[tuple[Root, int, int, list[int], int]]] = {}

    def _roots_at(self, weight: Vector) -> list[tuple[Root, int, int, list[int], int]]:
        """Return the base roots up to the stabiliser: root, count, key, pairings, norm."""
        fixed = tuple(c == 0 for c in weight)
        if fixed not in self._classes:
            found = []
            for root, count in root_classes(self.diagram, fixed):
                pairings = list(map(mul, root.coordinates, self.diagram.norms))
                norm = sum(map(mul, pairings, root.weight))
                found.append((root, count, self.key(root.weight), pairings, norm))
            self._classes[fixed] = found
        return self._classes[fixed]

    def _kernel(self, mu: String, depth: int) -> _Kernel:
        kernel: _Kernel = [{} for _ in range(depth + 1)]
        twist, step, located = self.diagram.twist, self.diagram.marks[0], self.located
        for root, count, root_key, pairings, norm in self._roots_at(mu.weight):
            key, grade, j = mu.key, mu.offset[0], 0
            term = count * sum(map(mul, pairings, mu.weight))
            rise, growth, drop = count * norm, count * twist * self._pairing, root.coordinates[0]
            while True:
                j, key, grade, term = j + 1, key + root_key, grade - drop, term + rise
                nu, first = located.get(key) or self.locate(
                    key, minus(mu.weight, -j, root.weight), minus(mu.offset, j, root.coordinates)
                )
                # mu + j root is conjugate to nu + s delta, where s is convex in j and starts at 0.
                if (s := (first - grade) // step) > depth:
                    break
                value = term
                while s <= depth:  # the same root, with multiples of delta added
                    row = kernel[s]
                    row[nu] = row.get(nu, 0) + value
                    s, value = s + j * twist, value + growth
        for j in range(1, depth + 1):
            value = self.diagram.imaginary_multiplicity(j) * j * self._pairing
            for row in kernel[j::j]:
                row[mu] = row.get(mu, 0) + value
        return kernel

    def _plan(self, depths: Mapping[String, int]) -> dict[String, _Kernel]:
        """Return the kernel of each string that must grow, as long as the string must be."""
        coxeter, kernels, size = sum(self.diagram.marks), {}, 0
        wanted: dict[String, int] = {}
        pending: list[tuple[int, int, String]] = []

        def want(nu: String, depth: int) -> None:
            wanted[nu] = depth
            heappush(pending, (-nu.height - depth * coxeter, id(nu), nu))

        for mu, depth in depths.items():
            if depth >= len(mu.counts):
                want(mu, depth)
        with Progress("Freudenthal's formula, weights") as progress:
            while pending:  # the lowest weight first, for only a lower one can ask for more of it
                mu = heappop(pending)[-1]
                if mu not in kernels:
                    kernels[mu] = kernel = self._kernel(mu, depth := wanted[mu])
                    for s, row in enumerate(kernel):
                        for nu in row:
                            if depth - s > wanted.get(nu, len(nu.counts) - 1):
                                want(nu, depth - s)
                    grown = size + sum(map(len, kernel))
                    if grown >> 18 > size >> 18:
                        expected = grown * len(wanted) // len(kernels)
                        advice = "take a lower depth, level or rank"
                        require_memory(expected * _TERM_BYTES, "Freudenthal's formula", advice)
                    size = grown
                    progress.advance()
        return kernels

    def extend(self, depths: Mapping[String, int]) -> None:
        """Compute each string down to its depth, inclusive."""
        require_convolution(1, max(depths.values(), default=0))
        if not self.level:
            for mu, depth in depths.items():
                mu.counts += [0] * (depth + 1 - len(mu.counts))
            return
        kernels, jobs = self._plan(depths), []
        for mu in sorted(kernels, key=lambda mu: mu.height):
            kernel = kernels.pop(mu)
            terms = [(k, nu.counts, s) for s, row in enumerate(kernel) for nu, k in row.items()]
            sums = (a + b + 2 for a, b in zip(self.highest, mu.weight))
            gap = sum(map(mul, sums, map(mul, mu.offset, self.diagram.norms)))
            jobs.append((mu.counts, terms, list(accumulate(map(len, kernel))), gap))
        slope = 2 * (self._pairing + sum(self._null))
        total = sum(sum(ends[len(counts) :]) for counts, _, ends, _ in jobs)
        with Progress("Freudenthal's formula", total) as progress:
            while jobs:
                d = min(len(job[0]) for job in jobs)
                for counts, terms, ends, gap in jobs:
                    if len(counts) == d:
                        value = sum([k * c[d - s] for k, c, s in terms[: ends[d]]])
                        counts.append(2 * value // (gap + d * slope))
                        progress.advance(ends[d])
                jobs = [job for job in jobs if len(job[0]) < len(job[2])]
