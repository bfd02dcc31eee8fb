"""
The transfer recursion behind every sum over paths and tensor products.

Factors are appended one at a time. A state is the last factor together with the weight of all
factors so far, and holds the generating series of the ways to reach it.

A series is packed into one Python integer, a slot for each coefficient, with degree 0 in the
highest slot. Multiplying by q^d and truncating is then one right shift, and a series that starts
late is short. The top bits of each slot are kept clear, so no step can carry into the next slot;
when a coefficient reaches them, all slots are widened.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isqrt
from operator import add
from typing import Any

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import require_memory
from sage_kmn.kernels import compiled
from sage_kmn.kernels.integers import Array, Vector, exact_array

#: What an entry takes in the costs of a transfer step: three int64 arrays and a narrow one.
COST_ENTRY_BYTES = 32

# Bounds on what is handled between two chances for Ctrl-C, and on temporary memory.
_CHUNK_EDGES = 1 << 18
_CHUNK_BYTES = 1 << 28
# The old and the new series, and the shifted sums between them.
_COPIES = 4
_STATE_BYTES = 200
# Where so many short series all meet, the kernel repays turning them into words and back.
_STATES_FOR_THE_KERNEL = 100


def require_states(states: int, terms: int, slot_bytes: int | None = None) -> None:
    """Refuse so many series; by default their coefficients grow like partition numbers."""
    slot_bytes = slot_bytes or 4 + isqrt(terms) // 3
    require_memory(
        states * (_STATE_BYTES + _COPIES * terms * slot_bytes),
        "the series of this sum",
        "ask for fewer terms or factors, or take a lower level or rank",
    )


def _run_starts(keys: Array) -> Array:
    return np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))


class Transfer:
    """
    Series below q^terms, one for each state (weight, index of the last factor).

    ``start`` maps states to {degree: count}. No position may offer more than ``fan_in`` factors.
    """

    def __init__(
        self, terms: int, fan_in: int, start: Mapping[tuple[Vector, int], Mapping[int, int]]
    ) -> None:
        self._terms = terms
        self._guard_bytes = -(-fan_in.bit_length() // 8)
        largest = max(max(series.values()) for series in start.values())
        self._slot_bytes = self._guard_bytes + largest.bit_length() // 8 + 1
        require_states(len(start), terms, self._slot_bytes)
        bits = 8 * self._slot_bytes
        packed = [
            sum(count << bits * (terms - 1 - d) for d, count in series.items() if d < terms)
            for series in start.values()
        ]
        self._set_states(
            [weight for weight, _ in start],
            np.array([factor for _, factor in start]),
            np.array(packed, object),
            np.array([min(series) for series in start.values()]),
        )

    def _set_states(
        self, weights: list[Vector], factors: Array, series: Array, lows: Array
    ) -> None:
        numbers: dict[Vector, int] = {}
        classes = np.array([numbers.setdefault(w, len(numbers)) for w in weights], np.intp)
        #: The distinct weights of the states.
        self.weights = list(numbers)
        order = np.argsort(classes, kind="stable")
        self._classes, self._factors = classes[order], factors[order]
        self._series, self._lows = series[order], lows[order]
        self._words: Array | None = None

    def _bytes(self, packed: int) -> bytes:
        return packed.to_bytes(self._terms * self._slot_bytes, "big")

    def _slots(self, packed: int) -> Array:
        return np.frombuffer(self._bytes(packed), np.uint8).reshape(self._terms, -1)

    def _keep_guard_bits_clear(self) -> None:
        if self._slots(np.bitwise_or.reduce(self._series))[:, : self._guard_bytes].any():
            self._widen(max(self._guard_bytes, self._slot_bytes // 4))

    def _widen(self, extra: int) -> None:
        if not extra:
            return
        require_states(len(self._series), self._terms, self._slot_bytes + extra)
        wider = np.zeros((self._terms, self._slot_bytes + extra), np.uint8)
        for state, packed in enumerate(self._series):
            wider[:, extra:] = self._slots(packed)
            self._series[state] = int.from_bytes(wider.tobytes(), "big")
        self._slot_bytes += extra

    def step(self, cost: Array, needs: Sequence[Vector] = (), gains: Sequence[Vector] = ()) -> None:
        """
        Append a factor: number j after number i costs q^``cost[i, j]``, which must not be negative.

        It may follow a weight w only if ``needs[j]`` <= w, and adds ``gains[j]`` to w.
        """
        if not len(self._series):
            return
        add_up = self._sums
        is_dense = not gains and min(len(self._series), cost.shape[1]) > _STATES_FOR_THE_KERNEL
        if compiled.loops and is_dense and self._terms < 4 * len(self._series):
            add_up = self._sums_in_words
            self._widen(-self._slot_bytes % 4)
        series_bytes = self._terms * self._slot_bytes
        chunk = max(1, min(_CHUNK_EDGES, _CHUNK_BYTES // series_bytes) // len(self._series))
        available, needed = exact_array(self.weights), exact_array(needs)
        pieces, count = [], 0
        for first in range(0, cost.shape[1], chunk):
            shifts = cost.T[first : first + chunk].take(self._factors, axis=1)
            alive = shifts + self._lows < self._terms
            if needs:
                allowed: Any = (needed[first : first + chunk, None] <= available).all(axis=2)
                alive &= allowed[:, self._classes]
            if alive.any():
                pieces.append(self._follow(alive, shifts, first, add_up))
                count += len(pieces[-1][0])
                require_states(count // _COPIES, self._terms, self._slot_bytes)
        if not pieces:
            self._set_states([], *(np.empty(0, kind) for kind in (int, object, int)))
            return
        classes, factors, series, lows = map(np.concatenate, zip(*pieces))
        weights = [self.weights[c] for c in classes.tolist()]
        if gains:
            weights = [tuple(map(add, w, gains[j])) for w, j in zip(weights, factors.tolist())]
        self._set_states(weights, factors, series, lows)
        self._keep_guard_bits_clear()

    def _follow(self, alive: Array, shifts: Array, first: int, add_up: Any) -> tuple[Array, ...]:
        """Return the old weight class, factor, series and lowest degree of some new states."""
        factors, sources = np.nonzero(alive)
        shift = shifts[alive]
        targets = factors * len(self.weights) + self._classes[sources]
        by_target = _run_starts(targets)  # The sources are in the order of their classes.
        lows = np.minimum.reduceat(self._lows[sources] + shift, by_target)
        factors, classes = np.divmod(targets[by_target], len(self.weights))
        return classes, factors + first, add_up(sources, shift, targets, by_target), lows

    def _sums(self, sources: Array, shift: Array, targets: Array, by_target: Array) -> Array:
        """Series that share a target and a shift are added first, and shifted once."""
        order = np.lexsort((shift, targets))
        sources, shift = sources[order], shift[order]
        by_shift = _run_starts(targets * (int(shift.max()) + 1) + shift)
        sums = np.add.reduceat(self._series[sources], by_shift)
        sums >>= (shift[by_shift] * (8 * self._slot_bytes)).astype(object)
        return np.add.reduceat(sums, np.searchsorted(by_shift, by_target))

    def _sums_in_words(
        self, sources: Array, shift: Array, targets: Array, by_target: Array
    ) -> Array:
        """The same, on words of 32 bits that are added in 64, so that the carries can wait."""
        size = self._terms * self._slot_bytes
        if self._words is None:
            raw = b"".join(packed.to_bytes(size, "little") for packed in self._series)
            self._words = np.frombuffer(raw, "<u4").astype(np.uint32).reshape(-1, size // 4)
        sums = np.zeros((len(by_target), size // 4), np.uint64)
        rows = np.arange(len(sums)).repeat(np.diff(by_target, append=len(shift)))
        edges = (a.astype(np.int64, copy=False) for a in (self._lows, shift, sources, rows))
        compiled.loops.add_shifted(sums, self._words, *edges, self._slot_bytes // 4)
        words, carries = (
            np.array(
                [int.from_bytes(row.tobytes(), "little") for row in half.astype("<u4")], object
            )
            for half in (sums, sums >> np.uint64(32))
        )
        return words + (carries << 32)

    def totals(self) -> dict[Vector, list[int]]:
        """Return the coefficients of the series of each weight, summed over the last factor."""
        if not len(self._series):
            return {}
        sums = map(self._bytes, np.add.reduceat(self._series, _run_starts(self._classes)))
        size = self._slot_bytes
        return {
            weight: [int.from_bytes(raw[at : at + size], "big") for at in range(0, len(raw), size)]
            for weight, raw in zip(self.weights, sums)
        }
