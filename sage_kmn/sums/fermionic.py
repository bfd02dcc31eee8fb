"""
One-dimensional sums by the fermionic formula, column by column.

A configuration has a partition at each classical node. N_k is the vector of their k-th columns, and
P_k = P_(k-1) + L_k - C N_k that of the vacancies, where L_k counts the factors of width k or more.
What can follow depends only on (N_k, P_k), so configurations with the same state are merged, and no
rigging is listed. The conventions are those of Sage's ``RiggedConfigurations``.

A polynomial is kept as its value at a power of 2, and a state as the digits of one integer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial
from itertools import count

import numpy as np

from sage_kmn._support.limits import require_memory
from sage_kmn._support.progress import Progress
from sage_kmn.kernels.integers import Array, Vector
from sage_kmn.notation.diagrams import Diagram

#: The height r and the width s of a factor.
Shape = tuple[int, int]


class _Rules:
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

    def times(self, heights: Sequence[int]) -> list[int]:
        """Return C N."""
        product = [0] * len(heights)
        for column, height in zip(self.columns, heights):
            if height:
                for a, entry in column.items():
                    product[a] += entry * height
        return product

    def greatest_column(self, load: list[int], bound: int) -> list[int]:
        """Return the greatest N with C N <= ``load``, given a bound on its entries."""
        heights = [bound] * len(load)
        slack = [b - a for a, b in zip(self.times(heights), load)]
        pending = set(range(len(load)))
        while pending:
            if slack[b := pending.pop()] < 0:
                drop = -(slack[b] // self.columns[b][b])
                heights[b] -= drop
                for a, entry in self.columns[b].items():
                    slack[a] += entry * drop
                    pending.add(a)
        return heights


def energy_units(diagram: Diagram) -> Vector:
    """Return the energy of one box of a configuration, at the nodes 1, ..., n."""
    return _Rules(diagram).powers


class _Sum:
    """
    Within a step, the nodes choose their next column in turn.

    The digits of a state are, for each node: its column, its vacancy before the step, and the
    vacancy after it if no column were to change any more. Above them is the exponent's fraction.
    """

    def __init__(self, rules: _Rules, shapes: Sequence[Shape], most: int, bound: int) -> None:
        self.rules, self.shapes, self.n = rules, shapes, len(rules.columns)
        self.slot = -(-most.bit_length() // 8) * 8
        self.bits = (64 * bound * sum(s for _, s in shapes)).bit_length()
        self.mask, self.zero = (1 << self.bits) - 1, 1 << self.bits - 1
        self.fraction_at = 3 * self.n * self.bits
        self.binomial = cache(self._binomial)

    def _binomial(self, vacancy: int, rows: int, power: int) -> int:
        if not rows or vacancy <= 0:
            return int(not rows or not vacancy)
        q = self.slot * power
        return (
            self.binomial(vacancy, rows - 1, power)
            * ((1 << q * (vacancy + rows)) - 1)
            // ((1 << q * rows) - 1)
        )

    def load(self, first: int, last: int | None = None) -> list[int]:
        """Return L_first, or the sum of the L_k from there to ``last``."""
        load = [0] * self.n
        for r, s in self.shapes:
            load[r - 1] += max(0, min(s * self.rules.stretch[r - 1], last or first) - first + 1)
        return load

    def first_state(self, heights: Sequence[int], ahead: Sequence[int]) -> int:
        digits = (height + (self.zero + p << 2 * self.bits) for height, p in zip(heights, ahead))
        return sum(node << 3 * a * self.bits for a, node in enumerate(digits))

    def shorten(self, states: dict[int, int], b: int, step: int) -> dict[int, int]:
        """Choose the next column of node ``b``; the rows that end here take their riggings."""
        rules, bits, mask, zero, binomial = (
            self.rules,
            self.bits,
            self.mask,
            self.zero,
            self.binomial,
        )
        at, column, stretch, power = (
            3 * b * bits,
            rules.columns[b],
            rules.stretch[b],
            rules.powers[b],
        )
        change = sum(entry << (3 * a + 2) * bits for a, entry in column.items()) - (1 << at)
        odd = int(rules.halves and b == self.n - 1 and step % 2)
        change += odd << self.fraction_at
        # The vacancies of the nodes before this one can only fall from now on.
        settled = [((3 * a + 2) * bits, -entry) for a, entry in column.items() if a < b]
        own, frozen = column[b], step % stretch
        after: dict[int, int] = {}
        for key, value in states.items():
            digits = key >> at
            most = 0 if frozen else digits & mask
            vacancy, lack = digits >> bits & mask, zero - (digits >> 2 * bits & mask)
            for place, cost in settled:
                if (room := ((key >> place & mask) - zero) // cost) < most:
                    most = room
            least = -(-lack // own) if lack > 0 else 0
            key += least * change - (vacancy << at + bits)
            vacancy = vacancy // stretch - odd
            for rows in range(least, most + 1):
                if term := value * binomial(vacancy, rows, power) if rows and vacancy else value:
                    after[key] = after[key] + term if key in after else term
                key += change
        return after

    def _charges(self, digits: int, step: int) -> tuple[int, int]:
        """Return the exponent of the columns in ``digits``, and what they add to a state."""
        rules, places = self.rules, range(0, self.fraction_at, 3 * self.bits)
        heights = [digits >> at & self.mask for at in places]
        product = rules.times(heights)
        terms = zip(rules.powers, rules.stretch, heights, product)
        charge = sum(power * rules.scale // (2 * stretch) * h * p for power, stretch, h, p in terms)
        changes = zip(self.load(step + 1), product, places)
        return charge, sum(a - b << at + 2 * self.bits for a, b, at in changes)

    def advance(self, states: dict[int, int], step: int, sums: dict[Vector, int]) -> dict[int, int]:
        """Charge the columns N_step, and move the configurations that have ended to ``sums``."""
        rules, bits, mask, top = self.rules, self.bits, self.mask, self.fraction_at
        places, rest = range(0, top, 3 * bits), self.load(step + 1, self.zero)
        columns, zeros = (sum(digit << at for at in places) for digit in (mask, self.zero))
        aheads, charges = columns << 2 * bits, cache(partial(self._charges, step=step))
        after: dict[int, int] = {}
        for key, value in states.items():
            heights, ahead = key & columns, key & aheads
            charge, change = charges(heights)
            whole, fraction = divmod(charge + (key >> top), rules.scale)
            value <<= whole * self.slot
            vacancies = (ahead >> 2 * bits) - zeros
            if heights:
                key = heights + (vacancies << bits) + ahead + change + (fraction << top)
                after[key] = after[key] + value if key in after else value
            else:
                ends = zip(places, rest, rules.stretch)
                weight = [((vacancies >> at & mask) + more) // g for at, more, g in ends]
                weight[-1] <<= rules.halves
                sums[tuple(weight)] += value
        return after

    def coefficients(self, value: int) -> list[int]:
        size, terms = self.slot // 8, value.bit_length() // self.slot + 1
        raw = value.to_bytes(size * terms + 8, "little")
        if size > 8:
            return [int.from_bytes(raw[k * size : (k + 1) * size], "little") for k in range(terms)]
        words: Array = np.ndarray(terms, "<u8", raw, strides=size)  # Each overlaps the next.
        return (words & np.uint64((1 << self.slot) - 1)).tolist()


def one_dimensional_sums(
    diagram: Diagram, shapes: Sequence[Shape], most: int
) -> dict[Vector, list[int]]:
    """
    Return for each classical highest weight the number of components of each energy.

    There must be no more than ``most`` components in all.
    """
    rules = _Rules(diagram)
    # A bound on the inverse Cartan matrix: its entries reach 2r in column r, or 30 in type E_8.
    bound = sum(2 * r if diagram.n > 8 else 30 for r, _ in shapes)
    total = _Sum(rules, shapes, most, bound)
    heights = rules.greatest_column(load := total.load(1), bound)
    ahead = [a - b for a, b in zip(load, rules.times(heights))]
    states = {total.first_state(heights, ahead): 1}
    sums: dict[Vector, int] = defaultdict(int)
    with Progress("fermionic formula, columns") as progress:
        for step in count():
            for b in range(diagram.n):
                states = total.shorten(states, b, step)
                if len(states) > 10_000:
                    size = 200 + next(reversed(states.values())).bit_length() // 7
                    advice = "take fewer or narrower factors, or algorithm='transfer'"
                    require_memory(4 * len(states) * size, "the states of this sum", advice)
            if not (states := total.advance(states, step + 1, sums)):
                return {weight: total.coefficients(value) for weight, value in sums.items()}
            progress.advance()
    raise AssertionError("count() never ends")
