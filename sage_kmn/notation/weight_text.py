"""Reading a weight from text, without evaluating it."""

from __future__ import annotations

import re

from sage_kmn.kernels.integers import Vector

_NUMBER = r"[+-]?[0-9]+"
_LIST = re.compile(rf"{_NUMBER}(?:(?:\s*,\s*|\s+){_NUMBER})*,?")
_TERM = re.compile(
    r"\s*([+-]|^)\s*([0-9]*)\s*\*?\s*(?:\\?lambda|la|l|λ)_?[\[{]?([0-9]+)[\]}]?\s*", re.IGNORECASE
)


def coefficients_from_text(text: str, n: int) -> Vector:
    """Return the coefficients in ``2,0,1``, ``2*Lambda[0] + Lambda[2]`` or ``2L0+L2``."""
    if _LIST.fullmatch(text.strip("[]() \t")):
        return tuple(map(int, re.findall(_NUMBER, text)))
    if not text or _TERM.sub("", text):
        raise ValueError(
            f"cannot read {text!r} as an integral weight; write its coefficients, like 2,0,1, or "
            "a sum like 2*L0+L2"
        )
    coefficients = [0] * (n + 1)
    for sign, times, node in _TERM.findall(text):
        if int(node) > n:
            raise ValueError(f"there is no Lambda_{node} in this type: the nodes are 0, ..., {n}")
        coefficients[int(node)] += int(sign + (times or "1"))
    return tuple(coefficients)
