"""A table of energies or degrees with its elements, as Sage's ``table``."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import Integer, SageObject, table

from sage_kmn._support.caches import cached
from sage_kmn._support.names import stored
from sage_kmn.cartan.numbers import choice
from sage_kmn.crystals.display import DISPLAYS, label_of
from sage_kmn.formulas import tables
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.kernels.integers import Array

LABELS = (*DISPLAYS, "indices")
# An entry of the table, its text, and its LaTeX.
_ENTRY_BYTES = 200


def labelled(B: Any, name: str, values: Callable[[KRCrystal], Array], labels: str | None) -> Any:
    choice(labels, "labels", LABELS)
    crystal, size = B._crystal, B._crystal.elements.size
    tables.require_table(crystal, size, size, _ENTRY_BYTES, tables.TAKE_A_PART)
    if labels == "indices":
        heads = [Heading(f"b{j}", f"b_{{{j}}}") for j in range(size)]
    elif labels:
        heads = [Heading(*label_of(B, x, labels)[:2]) for x in crystal.elements]
    else:
        heads = B.list()
    rows = ([head, *map(_integer, row)] for head, row in zip(heads, values(crystal).tolist()))
    return table([[Heading(name, name), *heads], *rows], header_row=True, header_column=True)


_integer = cached()(Integer)


class Heading(SageObject):
    def __init__(self, text: str, latex: str) -> None:
        self._text, self._latex = text, latex

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("heading", self._text, self._latex)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Heading) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._text)

    def _repr_(self) -> str:
        return self._text

    def _latex_(self) -> str:
        return self._latex
