"""The Young wall of a path."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import Integer, SageObject, latex
from sage.typeset.ascii_art import AsciiArt

from sage_kmn._support.limits import require_walk
from sage_kmn._support.names import stored
from sage_kmn._support.progress import Progress
from sage_kmn.crystals.pictures import Sketch, framed, framing, node_colour, require_few

_BLOCK_INCHES = 0.45
#: The side of a block that labels a vertex, in the half inches of a crystal graph.
_SMALL_BLOCK = 0.36


class YoungWall(SageObject):
    r"""
    The wall of a path: column `k` has a block of colour `i` for each `f_i` that acted on `p_k`.

    Two columns may stand side by side exactly when their heights differ by `E(p_k, p_{k+1})`, and
    `f_i` adds one block of colour `i`. As in a path, column 0 is on the right. The order within a
    column comes from raising the path, always by the least `i` that acts.

    EXAMPLES::

        sage: from sage_kmn import PathCrystal
        sage: p = PathCrystal('A2~', 'L0').highest_weight_vector().f_string([0, 1, 2, 2])
        sage: wall = p.young_wall(); wall
        Young wall with the heights (3, 1)
        sage: ascii_art(wall)
          |2|
          |1|
        |2|0|
    """

    def __init__(self, path: Any) -> None:
        self._path = path

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("wall", self._path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, YoungWall) and bool(self._path == other._path)

    def __hash__(self) -> int:
        return hash(self._path)

    def _repr_(self) -> str:
        return f"Young wall with the heights {self.heights()}"

    def heights(self) -> tuple[Integer, ...]:
        r"""
        Return the number of blocks in each column, from column 0 to the last that has one.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: PathCrystal('A1~', [10^9, 0]).highest_weight_vector().s(0).young_wall().heights()
            (1000000000,)
        """
        return tuple(map(Integer, self._path._crystal.parts(self._path._x)))

    @cached_property
    def _columns(self) -> list[list[int]]:
        heights = self.heights()
        require_walk(
            sum(heights) * (1 + len(heights) // 10), "to stack these blocks", "take heights()"
        )
        with Progress("blocks"):
            return self._path._crystal.blocks(self._path._x)

    def blocks(self) -> tuple[tuple[Integer, ...], ...]:
        r"""
        Return for each column, from column 0 on, the colours of its blocks from the bottom up.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: p = PathCrystal('A1~', [2, 0]).highest_weight_vector().f_string([0, 1, 1])
            sage: p.young_wall().blocks()
            ((0, 1), (1,))
        """
        return tuple(tuple(map(Integer, column)) for column in self._columns)

    def to_path(self) -> Any:
        r"""
        Return the path. Its factor `p_k` is `g_k`, lowered by the blocks of column `k` in turn.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: p = PathCrystal('A1~', [2, 0]).highest_weight_vector().f(0)
            sage: p.young_wall().to_path() == p
            True
        """
        return self._path

    def _cells(self) -> list[tuple[int, int, int]]:
        """Return the place of each block from the lower left corner, and its colour."""
        columns = enumerate(self._columns[::-1])
        return [(x, y, i) for x, column in columns for y, i in enumerate(column)]

    def _ascii_art_(self) -> AsciiArt:
        columns, size, rows = self._columns, len(str(self._path._crystal.n)), []
        for y in reversed(range(max(map(len, columns), default=0))):
            row = [str(column[y]).rjust(size) for column in columns[::-1] if y < len(column)]
            rows.append(f"|{'|'.join(row)}|".rjust(1 + len(columns) * (size + 1)))
        return AsciiArt(rows or ["|"])

    def _latex_(self) -> str:
        if not (cells := self._cells()):
            return r"\emptyset"
        latex.add_package_to_preamble_if_available("tikz")
        lines = [r"\begin{tikzpicture}[scale=0.5, baseline=0]"]
        for x, y, i in cells:
            colour = "rgb,255:red,{};green,{};blue,{}".format(*(int(255 * c) for c in _pale(i)))
            lines.append(rf"\draw[fill={{{colour}}}] ({x},{y}) rectangle node {{${i}$}} +(1,1);")
        return "\n".join([*lines, r"\end{tikzpicture}"])

    def _drawn(self, corner: tuple[float, float], side: float, points: float) -> Any:
        from sage.all import line2d, polygon2d, text

        left, bottom = corner
        ground = [(left - side / 3, bottom), (left + side * (len(self._columns) + 1 / 3), bottom)]
        picture = line2d(ground, color="black", thickness=1.5, zorder=10)
        for x, y, i in self._cells():
            square = [
                (left + side * (x + a), bottom + side * (y + b))
                for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))
            ]
            picture += polygon2d(square, color=_pale(i), edgecolor="black", thickness=0.7, zorder=9)
            centre = left + side * (x + 0.5), bottom + side * (y + 0.46)
            picture += text(str(i), centre, color="black", fontsize=points, zorder=10)
        return picture

    def _sketch(self) -> Sketch:
        width, height = (
            _SMALL_BLOCK * k for k in (len(self._columns), max(self.heights(), default=0))
        )
        return Sketch(
            width,
            height,
            lambda x, y, scale: self._drawn(
                (x - width / 2, y - height / 2), _SMALL_BLOCK, 8 * scale
            ),
        )

    def plot(self, **options: Any) -> Any:
        r"""
        Return a picture of the wall, with the blocks coloured and numbered by node.

        The options are those of ``show``, such as ``figsize``.

        EXAMPLES::

            sage: from sage_kmn import PathCrystal
            sage: p = PathCrystal('A1~', [2, 0]).highest_weight_vector().f_string([0, 1, 1])
            sage: p.young_wall().plot()
            Graphics object consisting of 7 graphics primitives
        """
        require_few(sum(heights := self.heights()), "heights()")
        width, height = len(heights) + 1, int(max(heights, default=0)) + 1
        limits = {"xmin": -0.5, "xmax": width - 0.5, "ymin": -0.5, "ymax": height - 0.5}
        shown, scale = framing(options, (_BLOCK_INCHES * width, _BLOCK_INCHES * height), **limits)
        return framed(self._drawn((0, 0), 1, 13 * scale), {**shown, **options})


def _pale(i: int) -> tuple[float, ...]:
    return tuple(0.55 + 0.45 * c for c in node_colour(i))
