"""Heat maps of tables, and the layout of a crystal graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_kmn._support.limits import readable

_MAX_ELEMENTS = 3000
_MAX_LABELLED = 50
_COLOURS = "YlGnBu"


def require_drawable(crystal: Any) -> None:
    if crystal.cardinality() > _MAX_ELEMENTS:
        raise ValueError(
            f"a picture shows at most {_MAX_ELEMENTS:,} elements, and this crystal has "
            f"{readable(crystal.cardinality())}; take a lower level or rank"
        )


def heat_maps(
    panels: Sequence[tuple[str, NDArray[Any]]],
    lines: Sequence[Any],
    columns: Sequence[Any],
    marks: Iterable[tuple[int, int]] = (),
) -> Any:
    """Return titled tables side by side on one colour scale, with the cells ``marks`` framed."""
    from sage.all import Graphics, line2d, matrix_plot, point2d, text

    height, breadth = len(lines), len(columns)
    side = max(height, breadth)
    labelled, marks = side <= _MAX_LABELLED, list(marks)
    low, high = min(t.min() for _, t in panels), max(t.max() for _, t in panels)
    inches = min(3 + side / 4, 14 / len(panels), 9)
    small = {"fontsize": min(11, max(3, int(36 * inches / side))), "color": "black"}
    picture = Graphics()
    for number, (title, table) in enumerate(panels):
        left = number * (breadth + 1 + breadth // 10)
        picture += matrix_plot(
            table[::-1].astype(float),
            xrange=(left, left + breadth),
            yrange=(-height, 0),
            flip_y=False,
            cmap=_COLOURS,
            vmin=float(low),
            vmax=float(high),
        )
        picture += text(title, (left + breadth / 2, side / 20), fontsize=11, color="black")
        if not labelled:
            centres = [(left + j + 0.5, -i - 0.5) for i, j in marks]
            picture += point2d(centres, color="red", size=20, zorder=5)
            continue
        for j, label in enumerate(columns):
            place = (left + j + 0.5, -height - 0.15)
            picture += text(str(label), place, rotation=90, vertical_alignment="top", **small)
        for (i, j), value in np.ndenumerate(table):
            ink = "white" if 5 * (value - low) > 3 * (high - low) else "black"
            picture += text(str(value), (left + j + 0.5, -i - 0.5), **{**small, "color": ink})
        for i, j in marks:
            corners = [(left + j + a, -i - b) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
            picture += line2d(corners, color="red", thickness=2.5, zorder=5)
    for i, label in enumerate(lines if labelled else ()):
        picture += text(str(label), (-0.15, -i - 0.5), horizontal_alignment="right", **small)
    if not labelled:
        legend = f"elements in the crystal's order; from {low} (light) to {high} (dark)"
        picture += text(legend, ((left + breadth) / 2, -height - side / 25), color="black")
    # These are what show() and save() take as their defaults.
    picture._extra_kwds.update(
        axes=False, frame=False, aspect_ratio=1, figsize=(inches * len(panels), inches)
    )
    return picture


def layered_positions(graph: Any, heights: dict[Any, int]) -> dict[Any, tuple[float, float]]:
    """Place each vertex at its height, in the order of its neighbours above, to spare crossings."""
    layers = defaultdict(list)
    for vertex, height in heights.items():
        layers[height].append(vertex)
    positions: dict[Any, tuple[float, float]] = {}

    def pull(vertex: Any) -> float:
        above = [positions[v][0] for v in graph.neighbors_in(vertex) if v in positions]
        return sum(above) / len(above) if above else 0

    for depth, height in enumerate(sorted(layers, reverse=True)):
        layer = sorted(layers[height], key=pull)
        for place, vertex in enumerate(layer):
            positions[vertex] = (3 * place - 1.5 * (len(layer) - 1), -1.5 * depth)
    return positions


def crystal_graph(crystal: Any) -> Any:
    """Return the graph with the classical arrows pointing down, and the 0-arrows dashed."""
    from sage.all import Graphics, arrow2d, text
    from sage.plot.colors import get_cmap

    graph, row = crystal.digraph(), crystal._row
    positions = layered_positions(graph, {b: row.doubled_height(b._x) for b in crystal})
    points = {b: np.array(position) for b, position in positions.items()}
    palette = get_cmap("tab10")
    colours = ["darkgray", *(palette((0, 3, 2, 1, 4, 5, 6, 8, 9)[i % 9])[:3] for i in range(row.n))]
    picture = Graphics()
    for source, target, i in graph.edge_iterator():
        gap = np.array([0, 0.25 if points[target][1] > points[source][1] else -0.25])
        start, end = points[source] + gap, points[target] - gap
        bend = (start + end) / 2
        if i == 0 and start[0] == end[0]:  # round the elements that stand between
            bend[0] += np.copysign(1 + abs(end - start)[1] / 3, bend[0])
        style = {"color": colours[i], "linestyle": "solid" if i else "dashed"}
        path = [[tuple(start), tuple(bend), tuple(end)]]
        picture += arrow2d(path=path, width=1, arrowsize=2, **style)
    corner = min(x for x, _ in positions.values()) - 2
    for i, colour in enumerate(colours):
        picture += text(f"$f_{{{i}}}$", (corner, -0.6 * i), color=colour, fontsize=12)
    for b, position in positions.items():
        picture += text(
            str(b), position, color="black", fontsize=8, background_color="white", zorder=9
        )
    spans = np.ptp(np.array(list(positions.values())), axis=0) + 4
    picture._extra_kwds.update(
        axes=False, aspect_ratio=1, figsize=tuple(np.minimum(spans * 0.5, 30))
    )
    return picture
