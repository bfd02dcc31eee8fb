"""Writing a periodic product with few q-Pochhammer symbols, as text and as LaTeX."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import mode
from typing import NamedTuple

from sage_kmn.cartan.affine_roots import Factor


class Symbol(NamedTuple):
    """(t^a, t^b, ...; t^modulus)_inf to a power, for a, b, ... in ``residues``."""

    modulus: int
    residues: list[int]
    power: int


def gathered(factors: Iterable[Factor]) -> list[Symbol]:
    residues = defaultdict(list)
    for start, modulus, power in factors:
        residues[modulus, power].append(start)
    return sorted(Symbol(m, sorted(starts), power) for (m, power), starts in residues.items())


def _shared_power(powers: list[int]) -> int:
    return max(min(powers), 0) + min(max(powers), 0)


def _peeled(exponents: list[int], choose: Callable[[list[int]], int]) -> list[Symbol]:
    """Take the power that ``choose`` picks off each class of each divisor, the least first."""
    left, factors = list(exponents), []
    for modulus in (d for d in range(1, len(left) + 1) if len(left) % d == 0):
        for start in range(modulus):
            powers = left[start::modulus]
            if power := choose(powers) if len(powers) > 1 else powers[0]:
                factors.append(Factor(start + 1, modulus, power))
                left[start::modulus] = [p - power for p in powers]
    return gathered(factors)


def shortest(exponents: list[int]) -> list[Symbol]:
    """Return symbols for one period of exponents: at one modulus, unless several are shorter."""
    spellings = [_peeled(exponents, choose) for choose in (lambda _: 0, _shared_power, mode)]
    return min(spellings, key=lambda symbols: sum(len(s.residues) + 2 for s in symbols))


def _sides(symbols: list[Symbol], raised: str, infinity: str) -> tuple[list[str], list[str]]:
    def to_the(power: int) -> str:
        return "" if power == 1 else raised.format(power)

    above: list[str] = []
    below: list[str] = []
    for modulus, residues, power in symbols:
        starts = ", ".join("t" + to_the(residue) for residue in residues)
        symbol = f"({starts}; t{to_the(modulus)})_{infinity}{to_the(abs(power))}"
        (above if power > 0 else below).append(symbol)
    return above or ["1"], below


def text(symbols: list[Symbol]) -> str:
    above, below = _sides(symbols, "^{}", "inf")
    if len(below) > 1:
        below = ["(" + " ".join(below) + ")"]
    return " / ".join([" ".join(above), *below])


def latex(symbols: list[Symbol]) -> str:
    above, below = (" ".join(side) for side in _sides(symbols, "^{{{}}}", r"\infty"))
    return rf"\frac{{{above}}}{{{below}}}" if below else above
