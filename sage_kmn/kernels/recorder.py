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


def _within(a: Term, times: int) -> Term:
    if type(a) is not _Value:
        return a
    bounded = object.__new__(_Value)
    bounded.tape, bounded.index = a.tape, a.index
    bounded.low, bounded.high = max(a.low, 0), min(a.high, times)
    return bounded


class _Tape:
    def __init__(self) -> None:
        #: Each distinct (operation, operand, operand), with its number.
        self.steps: dict[tuple[int, int, int], int] = {}
        self.gain = 1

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


def record(formula: Formula, sizes: Sequence[int]) -> Program:
    """Return the program of a formula whose groups of inputs have these sizes."""
    tape = _Tape()
    maximum, minimum = (partial(tape.extreme, operation) for operation in (MAX, MIN))
    inputs = [[_Value(tape, (_INPUT, g, i), 0, 1) for i in range(n)] for g, n in enumerate(sizes)]
    groups = formula(Arithmetic(maximum, minimum, tape.half, within=_within), *inputs)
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
