"""Reading the name of an affine type."""

from __future__ import annotations

import re
import unicodedata

from sage_kmn.cartan.affine_type import AffineType, from_parts
from sage_kmn.cartan.numbers import plain

_FONTS = re.compile(r"\\(?:math[a-z]+|text[a-z]*|operatorname|frak|rm|bf)")
# A tilde or a hat, wherever it stands, makes a type affine.
_ACCENTS = re.compile(r"\\(?:wide)?(?:tilde|hat)|[~\u0302\u0303]|\^$|\b(?:HAT|AFFINE)\b", re.I)
_DUAL = re.compile(r"\^?\s*(?:\*|\\vee|\\dagger|\\ast|†|\u2228)")
_TWIST = r"(?: (?:[\^,]\s*)? \(\s*(?P<bracketed>[0-9])\s*\) | [\^,]\s*(?P<bare>[0-9]) )"
_LETTER, _SUBSCRIPT = r"(?P<letter>[A-Z]{1,2}) \s*", r"\s* (?P<subscript>[0-9]{1,18}) \s*"
_NAMES = [
    re.compile(pattern, re.VERBOSE)
    for pattern in (
        rf"{_LETTER} [_,]? {_SUBSCRIPT} {_TWIST}?",
        rf"{_LETTER} {_TWIST} \s* _? {_SUBSCRIPT}",
        rf"(?P<letter>S[LOPU]) \s* \( {_SUBSCRIPT} (?:,\s*C\s*)? \) \s* {_TWIST}?",
    )
]
_LABEL = r"""\s*(-?[0-9]+|'[^']*'|"[^"]*")\s*"""


def _of_algebra(name: str, size: int) -> tuple[str, int]:
    """Return the letter and rank of sl, su, so or sp of this size."""
    if name == "SP" and size % 2:
        raise ValueError(f"there is no sp_{size}: the size of a symplectic algebra is even")
    if name in ("SL", "SU"):
        return "A", size - 1
    return "C" if name == "SP" else "DB"[size % 2], size // 2


def _relabelling(text: str) -> dict[int | str, int | str]:
    pairs = [re.fullmatch(f"{_LABEL}:{_LABEL}", pair) for pair in text.strip("\\{} ").split(",")]
    if not all(pairs):
        raise ValueError(f"cannot read {text!r} as a relabelling; write it like {{0: 1, 1: 0}}")
    labels = [
        [v[1:-1] if v[0] in "'\"" else int(v) for v in pair.groups()] for pair in pairs if pair
    ]
    return {pair[0]: pair[1] for pair in labels}


def from_text(text: str) -> AffineType:
    r"""Return the type named by text such as ``D4~``, ``D^{(1)}_4`` or ``\widehat{sl}_3``."""
    name, relabelled, labels = _FONTS.sub("", plain(text)).partition("relabelled by")
    name = re.sub(r"""[][{}'"\u2018\u2019\u201c\u201d]""", "", unicodedata.normalize("NFD", name))
    name, duals = _DUAL.subn("", name)
    name, accents = _ACCENTS.subn("", name.strip())
    name = name.strip().upper()
    if name.startswith("(") and name.endswith(")"):
        name = name[1:-1].strip()
    match = next(filter(None, (pattern.fullmatch(name) for pattern in _NAMES)), None)
    digit = match and (match["bracketed"] or match["bare"])
    if not match or duals > 1 or accents + bool(digit) > 1 + (digit == "1"):
        raise ValueError(
            f"cannot read {text!r} as an affine type; write it like D4~, A4^2 or D_4^(1)"
        )
    letter, subscript = match["letter"], int(match["subscript"])
    if letter in ("SL", "SU", "SO", "SP"):
        letter, subscript = _of_algebra(letter, subscript)
    twist = int(digit) if digit else (2 if letter == "BC" else 1) if accents else None
    result = from_parts(letter, subscript, twist)
    result = result.dualised() if duals else result
    return result.relabelled(_relabelling(labels)) if relabelled else result


#: The paper's seven families, each at the least rank that it has there.
PAPERS_TYPES = [*map(from_text, ("A1~", "A2^2", "D3^2", "C2~", "A5^2", "D4~", "B3~"))]
#: The lower ranks of those families, and the two further families of rows.
FURTHER_TYPES = [*map(from_text, ("A3^2", "D3~", "B2~", "A2^2*", "D4^3"))]
