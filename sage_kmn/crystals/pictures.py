"""Heat maps of tables, and the layout of a crystal graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable
from sage_kmn._support.typeset import picture_title
from sage_kmn.kernels.integers import Array

_MAX_ELEMENTS = 3000
_MAX_LABELLED = 50
_MAX_INCHES = 30
# A crystal graph is laid out in half inches, where a character of 8 points is this wide.
_CHARACTER_WIDTH = 0.14


def require_few(count: int, way_out: str) -> None:
    if count > _MAX_ELEMENTS:
        raise ValueError(
            f"a picture shows at most {_MAX_ELEMENTS:,} elements, and this one has "
            f"{readable(count)} or more; take {way_out}"
        )


def require_drawable(crystal: Any) -> None:
    require_few(crystal.cardinality(), "a lower level or rank")


def node_colour(i: int) -> tuple[float, ...]:
    from sage.plot.colors import get_cmap

    return tuple(get_cmap("tab10")((0, 3, 2, 1, 4, 5, 6, 8, 9)[(i - 1) % 9] if i else 7)[:3])


class Sketch(NamedTuple):
    """The label of a vertex: its extent, and what draws it at a centre and a scale."""

    width: float
    height: float
    draw: Callable[[float, float, float], Any]


def _text_sketch(label: str) -> Sketch:
    from sage.all import text

    rows, style = label.split("\n"), {"color": "black", "background_color": "white", "zorder": 9}
    return Sketch(
        _CHARACTER_WIDTH * max(map(len, rows)),
        2 * _CHARACTER_WIDTH * len(rows),
        lambda x, y, scale: text(label, (x, y), fontsize=8 * scale, **style),
    )


def framing(
    options: dict[str, Any], inches: tuple[float, float], **look: Any
) -> tuple[dict[str, Any], float]:
    """
    Take the options of ``show`` out of ``options``, for a picture that is laid out at ``inches``.

    Return them over our ``look``, and the factor by which they scale the picture.
    """
    from sage.all import Graphics

    shown = {key: options.pop(key) for key in list(options) if key in Graphics.SHOW_OPTIONS}
    size = shown.get("figsize") or min(_MAX_INCHES, max(inches))
    if not isinstance(size, (list, tuple)):
        size = [float(size) * side / max(inches) for side in inches]
    scale = min(float(side) / natural for side, natural in zip(size, inches))
    defaults = {"axes": False, "frame": False, "aspect_ratio": 1, **look}
    return {**defaults, **shown, "figsize": tuple(size)}, scale


def framed(picture: Any, shown: dict[str, Any]) -> Any:
    # These are what show() and save() take as their defaults.
    picture._extra_kwds.update(shown)
    return picture


def heat_maps(
    panels: Sequence[tuple[str, Array]],
    rows: Sequence[Any],
    columns: Sequence[Any],
    marks: Iterable[tuple[int, int]] = (),
    **options: Any,
) -> Any:
    """Return titled tables side by side on one colour scale, with the cells ``marks`` framed."""
    from sage.all import Graphics, line2d, matrix_plot, point2d, text
    from sage.plot.colors import get_cmap

    height, breadth = len(rows), len(columns)
    side = max(height, breadth)
    labelled, marks = side <= _MAX_LABELLED, list(marks)
    inches = min(4 + side / 4, 14 / len(panels), 9)
    shown, scale = framing(options, (inches * len(panels), inches))
    low, high = min(t.min() for _, t in panels), max(t.max() for _, t in panels)
    style = {"cmap": "YlGnBu", "vmin": float(low), "vmax": float(high), "flip_y": False, **options}
    has_bar = style.pop("colorbar", not labelled)
    palette, span = get_cmap(style["cmap"]), float(style["vmax"] - style["vmin"]) or 1
    small = {"fontsize": scale * min(11, max(3, 36 * inches / side)), "color": "black"}
    # A title must fit over its table, where a character is about 0.6 of its size wide.
    longest = max(len(row) for title, _ in panels for row in title.splitlines())
    room = 72 * 0.8 * inches / (0.6 * longest)
    heading = {
        "fontsize": min(11, scale * min(11, room)),
        "color": "black",
        "vertical_alignment": "bottom",
    }
    picture = Graphics()
    for number, (title, table) in enumerate(panels):
        left = number * (side + 1 + side // 10)
        picture += matrix_plot(
            table[::-1].astype(float),
            xrange=(left, left + breadth),
            yrange=(-height, 0),
            colorbar=has_bar and number == len(panels) - 1,
            **style,
        )
        picture += text(picture_title(title), (left + breadth / 2, side / 50), **heading)
        if not labelled:
            centres = [(left + j + 0.5, -i - 0.5) for i, j in marks]
            picture += point2d(centres, color="red", size=20, zorder=5)
            continue
        for j, label in enumerate(columns):
            place = (left + j + 0.5, -height - 0.15)
            picture += text(str(label), place, rotation=90, vertical_alignment="top", **small)
        for (i, j), value in np.ndenumerate(table):
            lightness = np.dot(palette(float(value - style["vmin"]) / span)[:3], (0.3, 0.6, 0.1))
            ink = "black" if lightness > 0.5 else "white"
            picture += text(str(value), (left + j + 0.5, -i - 0.5), **{**small, "color": ink})
        for i, j in marks:
            corners = [(left + j + a, -i - b) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
            picture += line2d(corners, color="red", thickness=2.5, zorder=5)
    for i, label in enumerate(rows if labelled else ()):
        picture += text(str(label), (-0.15, -i - 0.5), horizontal_alignment="right", **small)
    if not labelled:
        legend = f"{height:,} by {breadth:,} elements, in the order of the crystal"
        picture += text(legend, ((left + breadth) / 2, -height - side / 15), **heading)
    return framed(picture, shown)


def _layered_positions(
    graph: Any, heights: dict[Any, int], spacing: float, drop: float
) -> dict[Any, Any]:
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
            positions[vertex] = (spacing * (place - (len(layer) - 1) / 2), -drop * depth)
    return positions


def layered_graph(
    graph: Any, heights: dict[Any, int], labels: dict[Any, Any], n: int, **options: Any
) -> Any:
    """Return a crystal graph with the 0-arrows dashed. A label is text, or a :class:`Sketch`."""
    from sage.all import Graphics, arrow2d, text

    if not options.get("vertex_labels", True):
        labels = dict.fromkeys(labels, "•")
    sketches = {b: _text_sketch(a) if isinstance(a, str) else a for b, a in labels.items()}
    widest = max(sketch.width for sketch in sketches.values())
    tallest = max(sketch.height for sketch in sketches.values())
    spacing = max(3 if isinstance(next(iter(labels.values())), str) else 1.5, 1 + widest)
    positions = _layered_positions(graph, heights, spacing, 1.22 + tallest)
    points = {b: np.array(position) for b, position in positions.items()}
    spans = np.ptp(np.array(list(points.values())), axis=0) + np.array([spacing + 2, 2 + tallest])
    shown, scale = framing(options, (spans[0] / 2, spans[1] / 2))
    colours: list[Any] = list(map(node_colour, range(n + 1)))
    if options.keys() - {"edge_labels", "vertex_labels", "color_by_label"}:
        # Sage draws what only it can, in our places and colours unless told otherwise.
        ours = {"color_by_label": dict(enumerate(colours)), "vertex_size": 0, "edge_labels": True}
        if "layout" in options or "pos" in options:
            shown["figsize"] = (max(shown["figsize"]),) * 2
        else:
            ours["pos"] = positions
        if "edge_color" in options or "edge_colors" in options:
            del ours["color_by_label"]
        return framed(graph.plot(**{**ours, **options}), shown)

    if (chosen := options.get("color_by_label", True)) is not True:
        colours = [
            chosen.get(i, "black") if isinstance(chosen, dict) else "black" for i in range(n + 1)
        ]
    label = {"fontsize": 8 * scale, "background_color": "white", "zorder": 9}
    picture = Graphics()
    for source, target, i in graph.edge_iterator():
        up = np.array([0, 1 if points[target][1] > points[source][1] else -1])
        start = points[source] + up * (0.11 + sketches[source].height / 2)
        end = points[target] - up * (0.11 + sketches[target].height / 2)
        bend = (start + end) / 2
        if start[0] == end[0] and abs(end - start)[1] > 1.3 + tallest:  # round those between
            bend[0] += np.copysign(1 + abs(end - start)[1] / 3, bend[0])
        style = {"color": colours[i], "linestyle": "solid" if i else "dashed"}
        path = [[tuple(start), tuple(bend), tuple(end)]]
        picture += arrow2d(path=path, width=min(1, scale), arrowsize=2 * min(1, scale), **style)
        if options.get("edge_labels"):
            middle = tuple((start + 2 * bend + end) / 4)
            picture += text(str(i), middle, color=colours[i], **{**label, "zorder": 8})
    corner = min(x for x, _ in positions.values()) - spacing / 2 - 0.5
    for i, colour in enumerate(colours):
        picture += text(f"$f_{{{i}}}$", (corner, -0.6 * i), color=colour, fontsize=12 * scale)
    for b, position in positions.items():
        picture += sketches[b].draw(position[0], position[1], scale)
    bottom = min(-0.6 * n, *(y - sketches[b].height / 2 for b, (_, y) in positions.items())) - 0.2
    # Sage sees only where a label is anchored, so leave room for the widest on the right too.
    return framed(picture, {"xmin": corner, "xmax": -corner, "ymin": bottom, **shown})
