"""Turning a formula into a straight-line program, with a bound on every value in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import count

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.kernels.integers import Array
from sage_kmn.kernels.program import ADD, HALF, MAX, MIN, ON_INTEGERS, SUB, Program, Range

#: Takes an arithmetic and groups of inputs, and returns groups of outputs.
Formula = Callable[..., Sequence[Terms]]

_INPUT, _CONSTANT, _CALL, _RESULT = -1, -2, -3, -4


class _Value:
    """Step ``index`` of a tape. If all inputs lie in [0, M], it lies in [low M, high M]."""

    __slots__ = ("high", "index", "low", "tape")

    def __init__(self, tape: _Tape, step: tuple[int, int, int], low: int, high: int) -> None:
        self.tape, self.low, self.high = tape, low, high
        self.index = tape.steps.setdefault(step, len(tape.steps))
        if high > tape.gain or -low > tape.gain:
            tape.gain = max(high, -low)

    def __add__(self, other: Term) -> Term:
        if type(other) is not _Value:
            return self + self.tape.value(other) if other else self
        a, b = self.index, other.index
        step = (ADD, a, b) if a < b else (ADD, b, a)
        return _Value(self.tape, step, self.low + other.low, self.high + other.high)

    __radd__ = __add__

    def __sub__(self, other: Term) -> Term:
        if type(other) is not _Value:
            return self - self.tape.value(other) if other else self
        step = SUB, self.index, other.index
        return _Value(self.tape, step, self.low - other.high, self.high - other.low)

    def __rsub__(self, other: Term) -> Term:
        return self.tape.value(other) - self

    def __neg__(self) -> Term:
        return 0 - self

    def __mul__(self, factor: int) -> Term:
        if factor <= 0:
            return factor and -(self * -factor)
        half = self * (factor // 2)
        return half + half + (self if factor % 2 else 0)

    __rmul__ = __mul__

    def __bool__(self) -> bool:
        raise TypeError("a formula must not branch on a value")


def _within(a: Term, times: int, low: int = 0) -> Term:
    if type(a) is not _Value:
        return a
    bounded = object.__new__(_Value)
    bounded.tape, bounded.index = a.tape, a.index
    bounded.low, bounded.high = max(a.low, low), min(a.high, times)
    return bounded


class _Tape:
    def __init__(self) -> None:
        #: Each distinct (operation, operand, operand), with its number.
        self.steps: dict[tuple[int, int, int], int] = {}
        self.gain = 1
        #: For each call, the program, the steps of its inputs and constants, and those of its
        #: results by their registers in it.
        self.calls: list[tuple[Program, list[int], dict[int, int]]] = []

    def value(self, a: Term) -> _Value:
        return a if type(a) is _Value else _Value(self, (_CONSTANT, a, 0), min(a, 0), max(a, 0))

    def half(self, a: Term) -> Term:
        if type(a) is not _Value:
            return a // 2
        return _Value(self, (HALF, a.index, a.index), a.low // 2, -(-a.high // 2))

    def extreme(self, operation: int, a: Term, b: Term) -> Term:
        choose = ON_INTEGERS[operation]
        if type(a) is not _Value or type(b) is not _Value:
            if type(a) is not _Value and type(b) is not _Value:
                return choose(a, b)
            a, b = self.value(a), self.value(b)
        step = (operation, a.index, b.index) if a.index < b.index else (operation, b.index, a.index)
        return _Value(self, step, choose(a.low, b.low), choose(a.high, b.high))

    def call(self, formula: Formula, *groups: Terms) -> list[Terms]:
        """Record a formula once, and from then on only copy its steps."""
        values = [[self.value(a) for a in group] for group in groups]
        ranges = ((min(0, *(a.low for a in g)), max(1, *(a.high for a in g))) for g in values)
        program = _subroutine(formula, tuple(map(len, groups)), tuple(ranges))
        given = [a for group in values for a in group] + [*map(self.value, program.constants)]
        site = self.steps[_CALL, len(self.calls), 0] = len(self.steps)
        self.gain, results, outputs = max(self.gain, program.gain), {}, []
        for register, (low, high) in zip(program.outputs, program.output_ranges):
            if register < len(given):
                outputs.append(_within(given[register], high, low))
            else:
                outputs.append(_Value(self, (_RESULT, site, register), low, high))
                results[register] = outputs[-1].index
        self.calls.append((program, [a.index for a in given], results))
        return list(program.grouped(outputs))

    def last_readers(self, outputs: list[int]) -> dict[int, int]:
        """Return for each step that an output needs the last step that reads it."""
        last = dict.fromkeys(outputs, len(self.steps))
        for (operation, a, b), index in reversed(self.steps.items()):
            if index in last:
                if operation >= 0:
                    last.setdefault(a, index)
                    last.setdefault(b, index)
                elif operation == _RESULT:
                    last.setdefault(a, index)
                elif operation == _CALL:
                    for operand in self.calls[a][1]:
                        last.setdefault(operand, index)
        return last


def _code(tape: _Tape, register: dict[int, int], outputs: list[int]) -> tuple[Array, int]:
    """Return the needed steps and the number of registers; each is reused after its last reader."""
    last, pieces, steps = tape.last_readers(outputs), list[Array](), list[int]()
    reserved, free, new = len(register), list[int](), count(len(register))
    for (operation, a, b), index in tape.steps.items():
        if index not in last:
            continue
        # Targets are taken first: vector loops need them to differ from the operands.
        if operation >= 0:
            register[index] = free.pop() if free else next(new)
            steps += operation, register[index], register[a], register[b]
            operands: Iterable[int] = (a,) if a == b else (a, b)
        elif operation == _CALL:
            program, given, results = tape.calls[a]
            places = [register[operand] for operand in given]
            places += [
                free.pop() if free else next(new) for _ in range(len(given), program.registers)
            ]
            for own in range(len(given), program.registers):
                if results.get(own) in last:
                    register[results[own]] = places[own]
                else:
                    free.append(places[own])
            copy = program.code.copy()
            copy[:, 1:] = np.array(places)[copy[:, 1:]]
            pieces += np.array(steps, np.int32).reshape(-1, 4), copy
            steps, operands = [], set(given)
        else:
            continue
        for operand in operands:
            if last[operand] == index and register[operand] >= reserved:
                free.append(register[operand])
    return np.vstack([*pieces, np.array(steps, np.int32).reshape(-1, 4)]), next(new)


def record(formula: Formula, sizes: Sequence[int], ranges: Sequence[Range] = ()) -> Program:
    """Return the program of a formula whose groups of inputs have these sizes and ranges."""
    tape = _Tape()
    maximum, minimum = (partial(tape.extreme, operation) for operation in (MAX, MIN))
    inputs = [
        [_Value(tape, (_INPUT, g, i), *(ranges[g] if ranges else (0, 1))) for i in range(size)]
        for g, size in enumerate(sizes)
    ]
    arithmetic = Arithmetic(maximum, minimum, tape.half, within=_within, call=tape.call)
    groups = formula(arithmetic, *inputs)
    outputs = [tape.value(term) for group in groups for term in group]
    constants = {index: a for (kind, a, _), index in tape.steps.items() if kind == _CONSTANT}
    register = {index: place for place, index in enumerate([*range(sum(sizes)), *constants])}
    code, registers = _code(tape, register, [value.index for value in outputs])
    return Program(
        sizes=tuple(sizes),
        constants=tuple(constants.values()),
        code=code,
        registers=registers,
        outputs=[register[value.index] for value in outputs],
        output_sizes=tuple(map(len, groups)),
        output_ranges=[(value.low, value.high) for value in outputs],
        gain=tape.gain,
    )


_subroutine = cached(1024)(record)
