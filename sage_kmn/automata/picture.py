"""The space-time picture of an automaton."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage_kmn._support.lazy import np
from sage_kmn._support.typeset import picture_title
from sage_kmn.crystals.pictures import framed, framing
from sage_kmn.kernels.integers import Array

_MAX_LETTERED, _MAX_COLOURED = 60, 300
_PIXELS = 700, 400


class Track(NamedTuple):
    """The middle of a soliton that runs freely, at each time."""

    sites: Array
    is_incoming: bool


def _letters(codes: Array, names: list[str], style: dict[str, Any], size: float) -> Any:
    from sage.all import Graphics, matrix_plot, point2d, text
    from sage.plot.colors import get_cmap

    (height, breadth), left = codes.shape, style["xrange"][0] + 0.5
    is_lettered = max(height, breadth) <= _MAX_LETTERED
    style = {"cmap": "tab20" if len(names) > 10 else "Set3" if is_lettered else "tab10", **style}
    palette = get_cmap(style["cmap"])
    top = max(len(names), palette.N if palette.N < 30 else 0) - 1 or 1
    shown = np.where(codes < 0, np.nan, codes)
    picture = Graphics() + matrix_plot(shown, **{"vmin": 0, "vmax": top, **style})
    if not is_lettered:
        for code, name in enumerate(names[:20]):
            key = {"color": palette(code / top)[:3], "legend_label": name.replace("\n", ",")}
            # Only for the legend: it lies outside the frame.
            picture += point2d([(left - breadth, 0)], marker="s", size=40, **key)
        return picture
    if any(set("([") & set(name) for name in names):  # too long for a cell
        keys = [f"{code}: " + name.replace("\n", ",") for code, name in enumerate(names, 1)]
        step = max(1, 80 // max(map(len, keys)))
        legend = "\n".join("     ".join(keys[at : at + step]) for at in range(0, len(keys), step))
        place = {"horizontal_alignment": "left", "vertical_alignment": "top", "clip": False}
        picture += text(legend, (left - 0.5, height + 1.2), color="black", fontsize=9, **place)
        names = [str(code + 1) for code in range(len(names))]
    lines = [name.split("\n") for name in names]
    rows = max([1, *map(len, lines), *(len(line) / 2.5 for name in lines for line in name)])
    for (t, j), code in np.ndenumerate(codes):
        name, is_dark = (
            ("·", False) if code < 0 else (names[code], sum(palette(code / top)[:3]) < 1.3)
        )
        picture += text(
            name, (left + j, t), color="white" if is_dark else "black", fontsize=size / rows
        )
    return picture


def space_time(
    title: str,
    places: Sequence[Array],
    labels: Callable[[int], list[str]],
    sites: int,
    tracks: Sequence[Track],
    **options: Any,
) -> Any:
    """
    Return a row for each time, from the top down.

    ``places[t]`` are the sites that differ from the vacuum, and ``labels(t)`` what they hold. The
    first state has the sites from 0 to ``sites`` - 1.
    """
    from matplotlib.ticker import MaxNLocator
    from sage.all import line2d, matrix_plot

    first = min([0, *(int(row.min()) - 1 for row in places if len(row))])
    first = 0 if first == -1 else first
    sites = max([sites, *(int(row.max()) + 1 for row in places if len(row))])
    height, breadth = len(places), sites - first
    side = min(0.35, 11 / breadth, 8 / height)
    is_fine = max(height, breadth) <= _MAX_COLOURED
    inches = (max(5, 1.5 + side * breadth), max(2.5, 1.3 + side * height)) if is_fine else (11, 6)
    look = {
        "title": picture_title(title) + "; darker where more sites are occupied" * (not is_fine),
        "axes_labels": ["site", "time"],
        "axes_labels_size": 1,
        "frame": True,
        "ticks": [MaxNLocator(integer=True, min_n_ticks=1) for _ in range(2)],
        "aspect_ratio": 1 if max(height, breadth) <= _MAX_LETTERED else "automatic",
        "xmin": first - 0.5,
        "xmax": sites - 0.5,
        "ymin": -0.5,
        "ymax": height - 0.5,
    }
    shown, scale = framing(options, inches, **look)
    style = {"xrange": (first - 0.5, sites - 0.5), "yrange": (-0.5, height - 0.5), **options}
    if is_fine:
        rows = list(map(labels, range(height)))
        names = sorted({name for row in rows for name in row}, key=lambda name: (len(name), name))
        codes = np.full((height, breadth), -1)
        for t, row in enumerate(rows):
            codes[t, places[t] - first] = list(map(names.index, row))
        picture = _letters(codes, names, style, 36 * side * scale)
    else:
        # A pixel stands for a block of sites and times. The floor keeps a lone soliton in sight.
        across, down = (-(-extent // most) for extent, most in zip((breadth, height), _PIXELS))
        counts = np.zeros((-(-height // down), -(-breadth // across)))
        for t, held in enumerate(places):
            counts[t // down] += np.bincount((held - first) // across, minlength=counts.shape[1])
        shade = np.where(counts, 0.3 + 0.7 * counts / max(1, counts.max()), 0)
        picture = matrix_plot(shade, **{"cmap": "Blues", "vmin": 0, "vmax": 1, **style})
    for track in tracks:
        line = {"linestyle": "--" if track.is_incoming else "-", "color": "red", "alpha": 0.6}
        picture += line2d(list(zip(track.sites.tolist(), range(height))), zorder=2, **line)
    if any(part.options().get("legend_label") for part in picture):
        picture.legend(True)  # A sum of graphics forgets this.
        picture.set_legend_options(loc=(1.02, 0), shadow=False)
    return framed(picture, shown)
