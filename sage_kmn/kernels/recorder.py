"""Turning a formula into a straight-line program, with a bound on every value in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from sage_kmn.kernels.arithmetic import Arithmetic, Term, Terms
from sage_kmn.kernels.program import ADD, HALF, MAX, MIN, ON_INTEGERS, SUB, Program

#: Takes an arithmetic and groups of inputs, and returns groups of outputs.
Formula = Callable[..., Sequence[Terms]]

_INPUT, _CONSTANT = -1, -2


class _Value:
    """Step ``index`` of a tape. If all inputs lie in [0, M], it lies in [low M, high M]."""

    __slots__ = ("high", "index", "low", "tape")

    def __init__(self, tape: _Tape, index: int, low: int, high: int) -> None:
        self.tape, self.index, self.low, self.high = tape, index, low, high

    def __add__(self, other: Term) -> Term:
        return self.tape.step(ADD, self, other)

    __radd__ = __add__

    def __sub__(self, other: Term) -> Term:
        return self.tape.step(SUB, self, other)

    def __rsub__(self, other: Term) -> Term:
        return self.tape.step(SUB, other, self)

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


def _within(a: Term, times: int) -> Term:
    return a if isinstance(a, int) else _Value(a.tape, a.index, max(a.low, 0), min(a.high, times))


class _Tape:
    def __init__(self) -> None:
        #: Each distinct (operation, operand, operand), with its number.
        self.steps: dict[tuple[int, int, int], int] = {}
        self.gain = 1

    def note(self, step: tuple[int, int, int], low: int, high: int) -> _Value:
        self.gain = max(self.gain, -low, high)
        return _Value(self, self.steps.setdefault(step, len(self.steps)), low, high)

    def value(self, a: Term) -> _Value:
        return self.note((_CONSTANT, a, 0), min(a, 0), max(a, 0)) if isinstance(a, int) else a

    def step(self, operation: int, a: Term, b: Term = 0) -> Term:
        if isinstance(b, int):
            if isinstance(a, int):
                return ON_INTEGERS[operation](a, b)
            if b == 0 and operation in (ADD, SUB):
                return a
        a, b = self.value(a), self.value(b)
        if operation == SUB:
            return self.note((SUB, a.index, b.index), a.low - b.high, a.high - b.low)
        if operation == HALF:
            return self.note((HALF, a.index, a.index), a.low // 2, -(-a.high // 2))
        rising = ON_INTEGERS[operation]
        first, second = sorted((a.index, b.index))
        return self.note((operation, first, second), rising(a.low, b.low), rising(a.high, b.high))


def record(formula: Formula, sizes: Sequence[int]) -> Program:
    """Return the program of a formula whose groups of inputs have these sizes."""
    tape = _Tape()
    maximum, minimum, half = (partial(tape.step, operation) for operation in (MAX, MIN, HALF))
    inputs = [[tape.note((_INPUT, g, i), 0, 1) for i in range(n)] for g, n in enumerate(sizes)]
    groups = formula(Arithmetic(maximum, minimum, half, within=_within), *inputs)
    outputs = [tape.value(term).index for group in groups for term in group]

    # Drop the steps that no output needs, and reuse a register after its last reader.
    last_reader = dict.fromkeys(outputs, len(tape.steps))
    for (operation, a, b), index in reversed(tape.steps.items()):
        if index in last_reader and operation >= 0:
            last_reader.setdefault(a, index)
            last_reader.setdefault(b, index)
    constants = {index: a for (kind, a, _), index in tape.steps.items() if kind == _CONSTANT}
    register = {index: place for place, index in enumerate([*range(sum(sizes)), *constants])}
    reserved = count = len(register)
    steps = []
    free: list[int] = []
    for (operation, a, b), index in tape.steps.items():
        if operation >= 0 and index in last_reader:
            if not free:
                free.append(count)
                count += 1
            # The target is taken first: vector loops need it to differ from both operands.
            register[index] = free.pop()
            steps.append((operation, register[index], register[a], register[b]))
            read = (register[v] for v in {a, b} if last_reader[v] == index)
            free += (place for place in read if place >= reserved)
    return Program(
        sizes=tuple(sizes),
        constants=tuple(constants.values()),
        steps=steps,
        registers=count,
        outputs=[register[index] for index in outputs],
        output_sizes=tuple(map(len, groups)),
        gain=tape.gain,
    )
