"""An affine type, by its name in Kac's tables."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from sage_kmn._support.caches import cached
from sage_kmn.cartan.diagrams import Diagram, untwisted
from sage_kmn.cartan.numbers import integer
from sage_kmn.kernels.integers import Vector

MAX_RANK = 100_000

#: The infinite families X_N^(twist) with N = a n + b, as (X, a, b, twist, the least n).
FAMILIES = {
    "A_n^(1)": ("A", 1, 0, 1, 1),
    "A_2n^(2)": ("A", 2, 0, 2, 1),
    "D_(n+1)^(2)": ("D", 1, 1, 2, 2),
    "C_n^(1)": ("C", 1, 0, 1, 2),
    "A_(2n-1)^(2)": ("A", 2, -1, 2, 2),
    "D_n^(1)": ("D", 1, 0, 1, 3),
    "B_n^(1)": ("B", 1, 0, 1, 2),
    "A_2n^(2)*": ("A", 2, 0, 2, 1),
}
_EXCEPTIONAL = {
    *(("E", n, 1) for n in (6, 7, 8)),
    ("F", 4, 1),
    ("G", 2, 1),
    ("E", 6, 2),
    ("D", 4, 3),
}
_LEAST_SUBSCRIPT = {("A", 1): 1, ("B", 1): 1, ("C", 1): 1, ("D", 1): 3, ("A", 2): 1, ("D", 2): 2}


@dataclass(frozen=True)
class AffineType:
    """Inside the package the nodes are Sage's standard 0, ..., n, whatever their labels."""

    letter: str
    subscript: int
    twist: int
    #: Only for A_2n^(2), whose dual has no name of its own.
    dual: bool = False
    #: The user's label of each standard node, if some differ.
    relabelling: tuple[Hashable, ...] | None = None

    @cached_property
    def _origin(self) -> tuple[str, int]:
        """The letter and rank of the untwisted type, or BC, that this is or is the dual of."""
        if self.twist == 1:
            return self.letter, self.subscript
        if self.letter == "A":
            return "B" if self.subscript % 2 else "BC", (self.subscript + 1) // 2
        if self.letter == "E":
            return "F", 4
        return ("G", 2) if self.twist == 3 else ("C", self.subscript - 1)

    @property
    def n(self) -> int:
        return self._origin[1]

    @property
    def kac(self) -> tuple[str, int, int]:
        return self.letter, self.subscript, self.twist

    @property
    def labels(self) -> Sequence[Hashable]:
        return self.relabelling or range(self.n + 1)

    @cached_property
    def nodes(self) -> dict[Any, int]:
        """The standard node of each label, in the order of Sage's index set."""
        nodes = {label: i for i, label in enumerate(self.labels)}
        try:
            return dict(sorted(nodes.items()))
        except TypeError:
            return dict(sorted(nodes.items(), key=lambda item: str(item[0])))

    def node(self, label: Any) -> int:
        if not isinstance(label, Hashable) or isinstance(label, bool) or label not in self.nodes:
            raise ValueError(f"{label!r} is not in the index set {tuple(self.nodes)} of {self}")
        return self.nodes[label]

    def standard_order(self, coefficients: Vector) -> Vector:
        """Bring coefficients from the order of the index set to that of the standard nodes."""
        if len(coefficients) != self.n + 1:
            raise ValueError(
                f"wrong length: a weight of {self} has {self.n + 1} coefficients, "
                f"not {len(coefficients)}"
            )
        return tuple(c for _, c in sorted(zip(self.nodes.values(), coefficients)))

    @property
    def diagram(self) -> Diagram:
        return _diagram(self.standard)

    @property
    def standard(self) -> AffineType:
        return replace(self, relabelling=None) if self.relabelling else self

    def relabelled(self, new: Mapping[Any, Hashable]) -> AffineType:
        labels = tuple(new.get(label) for label in self.labels)
        if len(new) != len(labels) or len({*labels} - {None}) != len(labels):
            raise ValueError(f"{new} must give each of {list(self.labels)} a label of its own")
        return replace(self, relabelling=None if labels == (*range(self.n + 1),) else labels)

    def dualised(self) -> AffineType:
        letter, n = self._origin
        if letter == "BC":
            return replace(self, dual=not self.dual)
        twisted = {
            "B": ("A", 2 * n - 1, 2),
            "C": ("D", n + 1, 2),
            "F": ("E", 6, 2),
            "G": ("D", 4, 3),
        }
        result = AffineType(*(twisted.get(letter, self.kac) if self.twist == 1 else (letter, n, 1)))
        # Sage numbers D_4^(3) along the diagram, and G_2^(1) not.
        order = (0, 2, 1) if letter == "G" else range(n + 1)
        return result.relabelled(dict(zip(order, self.labels)))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.subscript, self.twist, ord(self.letter[0])))

    def _suffix(self, crystal: str = " relabelled by {}") -> str:
        return crystal.format(dict(enumerate(self.relabelling))) if self.relabelling else ""

    def __str__(self) -> str:
        return "{}_{}^({})".format(*self.kac) + "*" * self.dual + self._suffix()

    def latex(self) -> str:
        suffix = self._suffix().replace("{", r"}\{").replace("}", r"\}").replace(r"\}", r"}", 1)
        name = "{}_{{{}}}^{{({}){}}}".format(*self.kac, r"\dagger" * self.dual)
        return name + (r"\text{" + suffix if suffix else "")

    @cached_property
    def family(self) -> str:
        """The key of ``FAMILIES``; for a type in none of them, its own name."""
        for name, (letter, a, b, twist, least) in FAMILIES.items():
            is_named = (letter, a * self.n + b, twist) == self.kac and self.dual == ("*" in name)
            if is_named and self.n >= least:
                return name
        return str(self.standard)

    def width(self, level: int, r: int = 1) -> int:
        """Return the width of the perfect crystal of this level."""
        if self.twist > 1 or self.letter in "ADE":
            return level
        return level * (self.diagram.marks[r] // self.diagram.comarks[r] if r <= self.n else 1)

    def level(self, width: int, r: int) -> Fraction:
        """Return the level of B^{r,width}. It is an integer if and only if that is perfect."""
        return Fraction(width, self.width(1, r))

    def crystal_name(self, r: int, width: int) -> str:
        return f"B^{{{r},{width}}} of type {self}"


@cached()
def _diagram(standard: AffineType) -> Diagram:
    origin = untwisted(*standard._origin)
    if standard.twist == 3:
        node = (0, 2, 1)
        return Diagram(2, {(node[j], node[i]): a for (i, j), a in origin.bonds.items()})
    is_dual = standard.dual or (standard.twist == 2 and standard._origin[0] != "BC")
    return origin.dual if is_dual else origin


def of_family(name: str, n: int) -> AffineType:
    letter, a, b, twist, _ = FAMILIES[name]
    return AffineType(letter, a * n + b, twist, "*" in name)


def from_parts(letter: str, subscript: Any, twist: Any = None) -> AffineType:
    """Return the type that Sage writes ``[letter, subscript, twist]``."""
    letter, subscript = letter.strip().upper(), integer(subscript, "the rank of a type")
    if twist is None:
        raise ValueError(
            f"{letter}{subscript} is a finite type; its untwisted affine type is "
            f"{letter}_{subscript}^(1), or {letter}{subscript}~"
        )
    twist = integer(twist, "the twist of a type")
    if (letter, twist) == ("BC", 2):
        letter, subscript = "A", 2 * subscript
    return _named(letter, subscript, twist)


@cached()
def _named(letter: str, subscript: int, twist: int) -> AffineType:
    result = AffineType(letter, subscript, twist)
    if result.kac not in _EXCEPTIONAL:
        if (letter, twist) not in _LEAST_SUBSCRIPT:
            # Some authors name a twisted type after its classical part.
            meant = {("G", 2): "D_4^(3)", ("F", 4): "E_6^(2)"}.get((letter, subscript))
            if twist == 2 and letter in "BC":
                meant = f"D_{subscript + 1}^(2)" if letter == "B" else f"A_{2 * subscript - 1}^(2)"
            way_out = "one like D4~ or A4^2"
            if meant and twist > 1:
                way_out = f"{meant} for the twisted type with classical part {letter}_{subscript}"
            raise ValueError(f"{result} is not a known affine type; write {way_out}")
        if subscript < _LEAST_SUBSCRIPT[letter, twist]:
            raise ValueError(f"the rank of {result} is too small; the least type is A_1^(1)")
        if result.n > MAX_RANK:
            raise ValueError(f"the rank of {result} is too large: the limit is {MAX_RANK:,}")
    return result
