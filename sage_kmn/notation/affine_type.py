"""A family at one rank, and reading its name from text without evaluating it."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from sage_kmn.formulas.families import FAMILIES, Family
from sage_kmn.formulas.row import Row
from sage_kmn.kernels.integers import integer

MAX_RANK = 100_000

SUPPORTED = "the supported families are " + ", ".join(
    f"{family.name} (n >= {family.least_rank})" for family in FAMILIES
)
EXCEPTIONAL = f"exceptional types have no coordinate crystal; {SUPPORTED}"

_NAME = re.compile(
    r"""(?P<letter>[A-Z]{1,2}) \s*[_,]?\s* (?P<subscript>[0-9]{1,18}) \s*
        (?: (?P<tilde>~) | (?:[\^,]\s*)? \(\s*(?P<bracketed>[0-9])\s*\) | [\^,]\s*(?P<bare>[0-9]) )?
        \s* (?P<dual>\^?\*)?""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class AffineType:
    family: Family
    n: int

    @property
    def kac(self) -> tuple[str, int, int]:
        """The letter, subscript and twist of Kac's tables: the form that is stored."""
        a, b = self.family.subscript
        return self.family.letter, a * self.n + b, self.family.twist

    def __str__(self) -> str:
        return "{}_{}^({})".format(*self.kac)

    def latex(self) -> str:
        return "{}_{{{}}}^{{({})}}".format(*self.kac)

    def width(self, level: int) -> int:
        """Return the width of the perfect crystal of this level."""
        return self.family.width_per_level * level

    def row(self, width: int) -> Row:
        return self.family.row(self.n, width)


def least_types() -> list[AffineType]:
    """Return each family at its least rank."""
    return [AffineType(family, family.least_rank) for family in FAMILIES]


def from_parts(letter: str, subscript: Any, twist: Any = None) -> AffineType:
    """Return the type that Sage writes ``[letter, subscript, twist]``."""
    letter, subscript = letter.strip().upper(), integer(subscript, "the rank of a type")
    if letter in ("E", "F", "G") or (letter, subscript, twist) == ("D", 4, 3):
        raise NotImplementedError(EXCEPTIONAL)
    if twist is None:
        raise ValueError(
            f"{letter}{subscript} is a finite type; an affine one has a twist, as in "
            "['D', 4, 1] or 'D_4^(1)'"
        )
    twist = integer(twist, "the twist of a type")
    name = f"{letter}_{subscript}^({twist})"
    for family in FAMILIES:
        a, b = (1, 0) if letter == family.sage_letter else family.subscript
        n, remainder = divmod(subscript - b, a)
        if (
            letter in (family.letter, family.sage_letter)
            and twist == family.twist
            and not remainder
        ):
            if n < family.least_rank:
                least = AffineType(family, family.least_rank)
                raise ValueError(
                    f"the rank of {name} is too small: {family.name} starts at {least}"
                )
            if n > MAX_RANK:
                raise ValueError(f"the rank of {name} is too large: the limit is {MAX_RANK:,}")
            return AffineType(family, n)
    raise ValueError(f"{name} is not a known affine type; {SUPPORTED}")


def from_text(text: str) -> AffineType:
    """Return the type named by text such as ``D4~``, ``a4^2`` or ``D_4^{(1)}``."""
    plain = re.sub(r"""[][{}$'"]""", "", unicodedata.normalize("NFKC", text)).strip().upper()
    match = _NAME.fullmatch(plain)
    if not match:
        raise ValueError(
            f"cannot read {text!r} as an affine type; write it like D4~, A4^2 or D_4^(1)"
        )
    letter, subscript = match["letter"], int(match["subscript"])
    digit = match["bracketed"] or match["bare"]
    twist = int(digit) if digit else None
    if match["tilde"]:
        twist = next((family.twist for family in FAMILIES if family.sage_letter == letter), 1)
    if not match["dual"]:
        return from_parts(letter, subscript, twist)
    for family in FAMILIES:
        if family.dual_of == letter and twist == 1:
            return from_parts(*AffineType(family, subscript).kac)
    raise NotImplementedError(f"the dual type {text.strip()} is not supported; {SUPPORTED}")
