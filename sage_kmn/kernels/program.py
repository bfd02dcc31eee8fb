"""
Running a straight-line program: on one input, on arrays, and along a sequence.

Each method takes a ``bound``, and every input must lie between 0 and it. The work is done in the
narrowest type that is safe for that bound, by the compiled loops if there are any.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

from sage_kmn._support.caches import MANY, cached
from sage_kmn._support.lazy import np
from sage_kmn.kernels import compiled
from sage_kmn.kernels.arithmetic import ARRAYS, INTEGERS
from sage_kmn.kernels.integers import Array, Vector, narrowest_dtype

# The same numbers stand in loops.h.
ADD, SUB, MAX, MIN, HALF = range(5)

Operation = Callable[[Any, Any], Any]
ON_INTEGERS: tuple[Operation, ...] = (
    operator.add,
    operator.sub,
    INTEGERS.maximum,
    INTEGERS.minimum,
    lambda a, _: a >> 1,
)
_ON_ARRAYS: tuple[Operation, ...] = (
    *ON_INTEGERS[:2],
    ARRAYS.maximum,
    ARRAYS.minimum,
    ON_INTEGERS[HALF],
)

#: The least and the greatest value of a term, as multiples of the bound on the inputs.
Range = tuple[int, int]

_LARGEST_WORD = 2**63 - 1


@dataclass
class Program:
    """The registers hold the inputs, then the constants, then what the steps compute."""

    sizes: Vector
    constants: Vector
    #: A row (operation, target, operand, operand) for each step.
    code: Array
    registers: int
    outputs: list[int]
    output_sizes: Vector
    output_ranges: list[Range]
    #: No value exceeds the bound on the inputs more than so many times.
    gain: int

    @cached_property
    def _machine(self) -> Any:
        return compiled.loops.Machine(self, _LARGEST_WORD // self.gain)

    @cached_property
    def _steps(self) -> list[list[int]]:
        return self.code.tolist()

    def grouped(self, flat: Sequence[Any]) -> tuple[Vector, ...]:
        ends = accumulate(self.output_sizes)
        return tuple(tuple(flat[end - size : end]) for size, end in zip(self.output_sizes, ends))

    def is_compiled(self, bound: int) -> bool:
        return compiled.loops is not None and self.gain * bound <= _LARGEST_WORD

    def _interpret(self, operations: Sequence[Operation], values: list[Any]) -> list[Any]:
        values += self.constants
        values += [0] * (self.registers - len(values))
        for operation, target, a, b in self._steps:
            values[target] = operations[operation](values[a], values[b])
        return [values[place] for place in self.outputs]

    def _on_integers(self, *groups: Vector) -> tuple[Vector, ...]:
        return self.grouped(self._interpret(ON_INTEGERS, [a for group in groups for a in group]))

    def function(self, bound: int) -> Callable[..., tuple[Vector, ...]]:
        """Return the program as a function from tuples of integers to such tuples."""
        return self._machine.once if self.is_compiled(bound) else self._on_integers

    def dtype(self, bound: int) -> np.dtype[Any]:
        return narrowest_dtype(-self.gain * bound, self.gain * bound)

    def on_columns(self, groups: Sequence[Array | Vector], bound: int) -> Array:
        """
        Return the outputs, with a column for each column of the inputs.

        The first group is an array. A later one may be a tuple, which serves for all columns.
        """
        dtype, count = self.dtype(bound), np.shape(groups[0])[1]
        inputs = np.empty((sum(self.sizes), count), dtype)
        for group, size, end in zip(groups, self.sizes, accumulate(self.sizes)):
            is_shared = isinstance(group, tuple)
            inputs[end - size : end] = np.array(group, dtype)[:, None] if is_shared else group
        outputs = np.empty((len(self.outputs), count), dtype)
        if self.is_compiled(bound):
            self._machine.on_columns(inputs, outputs)
        else:
            for row, values in zip(outputs, self._interpret(_ON_ARRAYS, list(inputs))):
                row[:] = values
        return outputs

    def scan(self, state: Vector, items: Array, fixed: Vector, bound: int) -> tuple[Vector, Array]:
        """
        Carry a state along the rows of ``items``; return the last state, and a row for each.

        The program maps (state, item, ``fixed``) to (state, row).
        """
        shape = len(items), self.output_sizes[1]
        if self.is_compiled(bound):
            rows = np.empty(shape, np.int64)
            items = np.ascontiguousarray(items, np.int64)
            return self._machine.scan(state, items, fixed, rows), rows
        found = []
        for item in map(tuple, items.tolist()):
            state, row = self._remembering(state, item, fixed)
            found.append(row)
        return state, np.array(found, self.dtype(bound)).reshape(shape)

    @cached_property
    def _remembering(self) -> Callable[..., tuple[Vector, ...]]:
        return cached(MANY)(self._on_integers)
