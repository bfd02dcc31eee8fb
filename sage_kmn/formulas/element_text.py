"""Reading elements and paths as they print, in text or in LaTeX."""

from __future__ import annotations

import re
from itertools import accumulate

from sage_kmn.cartan.numbers import integers, plain
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.kernels.integers import Vector


def coordinates_from_text(text: str, B: KRCrystal) -> Vector:
    """Return the coordinates in ``(1,0|0,1)``, ``1 0 0 1`` or ``[1, 0, 0, 1]``."""
    bare = re.sub(r"\\mid|\\vert|[;\u2223]", "|", plain(text))
    if bare[:1] + bare[-1:] in ("()", "[]"):
        bare = bare[1:-1]
    bare = re.sub(r"\s*([+*^])\s*", r"\1", bare)
    groups = [re.split(r"\s*,\s*|\s+", group.strip()) for group in bare.split("|")]
    entries = [entry for group in groups for entry in group]
    example = B.text(B.maximal)
    if len(entries) < 2 or re.search(r"[][]", bare):
        raise ValueError(f"cannot read {text!r} as a list of integers; write it like {example}")
    bars = list(accumulate(map(len, groups[:-1])))
    if bars and bars != list(B.bars):
        raise ValueError(
            f"the bars of {text!r} are not where this crystal has them, as in {example}"
        )
    return integers(entries, "the coordinates")


def factors_from_text(text: str) -> list[str]:
    """Return p_0, p_1, ... from a path such as ``... (x) (2,0) (x) (1,1)``."""
    factors = [factor.strip() for factor in re.split(r"\(x\)|\\otimes|⊗", text.replace("$", ""))]
    if factors[0] in ("...", "…", "⋯", r"\cdots", r"\dots", r"\ldots"):
        del factors[0]
    return factors[::-1]
