"""
One-dimensional sums by the fermionic formula, column by column.

A configuration has a partition at each classical node. N_k is the vector of their k-th columns, and
P_k = P_(k-1) + L_k - C N_k that of the vacancies, where L_k counts the factors of width k or more.
What can follow depends only on (N_k, P_k), so configurations with the same state are merged, and no
rigging is listed. The conventions are those of Sage's ``RiggedConfigurations``.

The states are the columns of one array, and a polynomial is kept as its value at a power of 2.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, count
from math import comb, floor
from operator import mul

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import Progress
from sage_kmn.cartan.diagrams import Diagram, solve_sparse
from sage_kmn.kernels.integers import Array, Vector

#: The node r and the width s of a factor.
Shape = tuple[int, int]

# Below so many states, merging them within a step costs more than it spares.
_FEW_STATES = 1500
# Columns, vacancies and exponents then stay far within 64 bits.
_MAX_BOXES = 10**7


class _TypeData:
    """The formula of one type. Nodes count from 0 here, without the affine one."""

    def __init__(self, diagram: Diagram) -> None:
        n, norms = diagram.n, diagram.norms[1:]
        #: In an untwisted type a long node's column lasts so many steps.
        self.stretch = norms if diagram.twist == 1 else (1,) * n
        #: The power of q in a node's binomials.
        self.powers = (1,) * n if diagram.twist == 1 else norms
        self.columns = [
            {a - 1: c * self.stretch[a - 1] // self.stretch[b] for a, c in column if a}
            for b, column in enumerate(diagram.columns[1:])
        ]
        #: In the dual of A_2n^(2), the last node's odd rows have half-integer riggings.
        self.halves = diagram.norms[0] == 4
        if 4 in diagram.norms:  # A_2n^(2) and its dual have a loop at the end of a chain.
            self.columns = [{a: -1 if a != b else 2 for a in c} for b, c in enumerate(self.columns)]
            self.columns[-1][n - 1] = 1
            self.powers = (1 if self.halves else 2,) * n
        #: Exponents count in this fraction of 1.
        self.scale = 2 * max(self.stretch)
        self.matrix = [{b: self.columns[b][a] for b in self.columns[a]} for a in range(n)]

    def times(self, heights: Sequence[int] | Array) -> list[int]:
        """Return C N."""
        return [sum(entry * heights[b] for b, entry in row.items()) for row in self.matrix]

    def greatest_column(self, factor_counts: list[int], bounds: list[int]) -> list[int]:
        """Return the greatest N within the bounds that has C N <= ``factor_counts``."""
        heights = list(bounds)
        slack = [b - a for a, b in zip(self.times(heights), factor_counts)]
        pending = set(range(len(factor_counts)))
        while pending:
            if slack[b := pending.pop()] < 0:
                drop = -(slack[b] // self.columns[b][b])
                heights[b] -= drop
                for a, entry in self.columns[b].items():
                    slack[a] += entry * drop
                    pending.add(a)
        return heights


_rules = cached(32)(_TypeData)


def energy_units(diagram: Diagram) -> Vector:
    """Return the energy of one box of a configuration, at the nodes 1, ..., n."""
    return _rules(diagram).powers


class _Sum:
    """
    Within a step, the nodes choose their next column in turn. With ``slot`` 0, q is 1.

    The rows of the states are: the columns; the vacancies after the step, if no column were to
    change any more; with a weight, the boxes that are still to be placed; the exponent's fraction.
    """

    def __init__(self, rules: _TypeData, shapes: Sequence[Shape], slot: int) -> None:
        self.rules, self.shapes, self.slot, self.n = rules, shapes, slot, len(rules.columns)
        self.binomial = cache(self._binomial)
        self._binomials: dict[tuple[int, int], list[int]] = {}
        self.sums: dict[Vector, int] = {}

    def _binomial(self, vacancy: int, rows: int, power: int) -> int:
        if not (q := self.slot * power):
            return comb(vacancy + rows, rows)
        row = self._binomials.setdefault((vacancy, power), [1])
        for k in range(len(row), rows + 1):
            row.append(((row[-1] << q * (vacancy + k)) - row[-1]) // ((1 << q * k) - 1))
        return row[rows]

    def factor_counts(self, step: int, and_later: bool = False) -> list[int]:
        """Return L_step, or the sum of the L_k from there on."""
        factor_counts = [0] * self.n
        for r, s in self.shapes:
            if (steps := s * self.rules.stretch[r - 1] - step + 1) > 0:
                factor_counts[r - 1] += steps if and_later else 1
        return factor_counts

    def _start(self, weight: Vector | None) -> bool:
        """Set up the first state, unless the weight cannot occur."""
        rules, factor_counts, boxes = self.rules, self.factor_counts(1), []
        if weight is not None:
            ends = list(map(mul, weight, rules.stretch))
            ends[-1], odd = divmod(ends[-1], 1 + rules.halves)
            exact = solve_sparse(
                rules.matrix, [a - b for a, b in zip(self.factor_counts(1, True), ends)]
            )
            if odd or min(weight) < 0 or any(size < 0 or size.denominator > 1 for size in exact):
                return False
            boxes = list(map(int, exact))
            if max(boxes) > _MAX_BOXES:
                raise ValueError(
                    "this weight lies too far below the highest weight; take narrower factors"
                )
        heights = rules.greatest_column(
            factor_counts, boxes or list(map(floor, solve_sparse(rules.matrix, factor_counts)))
        )
        ahead = [a - b for a, b in zip(factor_counts, rules.times(heights))]
        self.states: Array = np.array([*heights, *ahead, *boxes, 0], np.int64)[:, None]
        self.values: Array = np.array([1], object)
        return True

    def _merge(self) -> None:
        spans = (np.ptp(self.states, axis=1) + 1).tolist()
        *places, total = accumulate(spans, mul, initial=1)
        # A shift of a row is a shift of all keys alike, even if they wrap round.
        keys = (np.array(places) @ self.states)[None] if total < 1 << 63 else self.states
        keys = keys[:, order := np.lexsort(keys)]
        starts = np.flatnonzero(np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0)))
        self.states = self.states.take(order[starts], axis=1)
        self.values = np.add.reduceat(self.values[order], starts)

    def _shorten(self, b: int, step: int, factor_counts: int) -> None:
        """Choose the next column of node ``b``; the rows that end here take their riggings."""
        rules, n, states = self.rules, self.n, self.states
        column, stretch = rules.columns[b], rules.stretch[b]
        most = states[b] * (step % stretch == 0)
        least = np.maximum(-(states[n + b] // column[b]), 0)
        for a, entry in column.items():
            if a > b:  # These have chosen, so their vacancies can only fall from now on.
                most = np.minimum(most, states[n + a] // -entry)
        if len(states) > 3 * n:
            least = np.maximum(least, states[b] - states[2 * n + b])
            most = np.minimum(most, states[b] - (states[2 * n + b] > 0))
        if not (most.any() or least.any()):
            return
        before = sum(entry * states[a] for a, entry in rules.matrix[b].items())
        vacancies = (states[n + b] + before - factor_counts) // stretch if step else 0 * most
        if odd := int(rules.halves and b == n - 1 and step % 2):
            most, vacancies = np.minimum(most, states[b] * (vacancies > 0)), vacancies - 1
        choices = np.maximum(most - least + 1, 0)
        ends = choices.cumsum()
        if ends[-1] > 10_000:
            size = 16 * len(states) + 100 + self.values[-1].bit_length() // 7
            advice = "take fewer or narrower factors, or algorithm='transfer'"
            require_memory(2 * int(ends[-1]) * size, "the states of this sum", advice)
        parents = np.arange(len(choices)).repeat(choices)
        rows = np.arange(len(parents)) - (ends - choices - least)[parents]
        self.states, self.values = states.take(parents, axis=1), self.values[parents]
        self.states[b] -= rows
        for a, entry in [*column.items(), *[(len(states) - 1 - n, 1)] * odd]:
            self.states[n + a] += entry * rows
        vacancies = vacancies[parents]
        if len(rigged := (rows * vacancies).nonzero()[0]):
            pairs = vacancies[rigged].tolist(), rows[rigged].tolist()
            factors = map(self.binomial, *pairs, [rules.powers[b]] * len(rigged))
            self.values[rigged] *= np.fromiter(factors, object, len(rigged))
        if len(parents) > max(_FEW_STATES, 1.2 * len(choices)):
            self._merge()

    def _advance(self, step: int) -> None:
        """Charge the columns N_step, and move the configurations that have ended to the sums."""
        rules, n = self.rules, self.n
        self._merge()
        states, heights = self.states, self.states[:n]
        product = np.array(rules.times(heights))
        units = [p * rules.scale // (2 * g) for p, g in zip(rules.powers, rules.stretch)]
        whole, states[-1] = np.divmod(units @ (heights * product) + states[-1], rules.scale)
        values = self.values << (whole * self.slot).astype(object)
        ended = ~heights.any(axis=0)
        weights = states[n : 2 * n, ended].T + np.array(self.factor_counts(step + 1, True), object)
        weights //= rules.stretch
        weights[:, -1] <<= rules.halves
        for weight, value in zip(map(tuple, weights.tolist()), values[ended]):
            self.sums[weight] = self.sums.get(weight, 0) + value
        states[n : 2 * n] += np.array(self.factor_counts(step + 1))[:, None] - product
        if len(states) > 3 * n:
            states[2 * n : -1] -= heights
        self.states, self.values = states[:, ~ended], values[~ended]

    def run(self, weight: Vector | None) -> dict[Vector, int]:
        if not self._start(weight):
            return {}
        with Progress("fermionic formula, columns") as progress:
            for step in count():
                factor_counts = self.factor_counts(step + 1)
                for b in reversed(range(self.n)):
                    if len(self.values):
                        self._shorten(b, step, factor_counts[b])
                if not len(self.values):
                    break
                self._advance(step + 1)
                progress.advance()
        return self.sums


def _coefficients(values: Sequence[int], size: int) -> list[list[int]]:
    """Return the digits of ``size`` bytes in each value."""
    ends = list(accumulate((value.bit_length() // (8 * size) + 1 for value in values), initial=0))
    spans = list(zip(ends, ends[1:]))
    raw = b"".join(v.to_bytes(size * (b - a), "little") for v, (a, b) in zip(values, spans))
    if size > 8:
        digits = [int.from_bytes(raw[at : at + size], "little") for at in range(0, len(raw), size)]
    else:  # Each word overlaps the next.
        words: Array = np.ndarray(ends[-1], "<u8", raw + bytes(8), strides=size)
        digits = (words & np.uint64((1 << 8 * size) - 1)).tolist()
    return [digits[a:b] for a, b in spans]


def one_dimensional_sums(
    diagram: Diagram, shapes: Sequence[Shape], most: int | None, weight: Vector | None = None
) -> dict[Vector, list[int]]:
    """
    Return for each classical highest weight, or for one, the number of components of each energy.

    No weight may have more than ``most`` components. Without that bound they are first counted.
    """
    rules = _rules(diagram)
    most = most or max(_Sum(rules, shapes, 0).run(weight).values(), default=1)
    size = -(-most.bit_length() // 8)
    sums = _Sum(rules, shapes, 8 * size).run(weight)
    return dict(zip(sums, _coefficients(list(sums.values()), size)))
