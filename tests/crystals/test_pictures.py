import pytest
from sage.plot.line import Line
from sage.plot.matrix_plot import MatrixPlot
from sage.plot.text import Text
from support import LEAST, for_paper, for_types

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal, cross_check, dropins


def of_kind(picture, kind):
    return [primitive for primitive in picture if isinstance(primitive, kind)]


@for_paper
def test_heat_map_shows_the_papers_degrees(table):
    B = PerfectCrystal(table["cartan_type"], 2)
    picture = B.plot_degree()
    (cells,) = of_kind(picture, MatrixPlot)
    assert cells.xy_data_array[::-1].tolist() == table["degree_matrix"]
    texts = {(text.x, text.y): text.string for text in of_kind(picture, Text)}
    for i, line in enumerate(table["degree_matrix"]):
        assert texts[-0.15, -i - 0.5] == str(B[i])
        assert [int(texts[j + 0.5, -i - 0.5]) for j in range(len(B))] == line


def test_a_differing_pair_is_marked_in_both_tables(tmp_path):
    B = PerfectCrystal("A2^2", 2)
    report = cross_check(B, energy=lambda a, b: B.energy(a, b) + ((a, b) == (B[1], B[4])))
    picture = report.plot()
    ours, sages = of_kind(picture, MatrixPlot)
    difference = (ours.xy_data_array - sages.xy_data_array)[::-1]
    assert difference[1, 4] == abs(difference).sum() == 1
    corners = [(min(line.xdata), max(line.ydata)) for line in of_kind(picture, Line)]
    assert corners == [(ours.xrange[0] + 4, -1), (sages.xrange[0] + 4, -1)]
    picture.save(str(tmp_path / "tables.png"))
    assert (tmp_path / "tables.png").stat().st_size > 5000
    with pytest.raises(ValueError, match="no tables"):
        cross_check(B, samples=3).plot()


@for_types(LEAST)
def test_the_graph_is_labelled_with_coordinates(ct):
    B = PerfectCrystal(ct, 1)
    for picture in (B.plot(), B.plot(layout="circular")):
        assert set(map(str, B)) <= {text.string for text in of_kind(picture, Text)}


def test_pictures_and_lines_fit():
    report = kmn.cross_check(CoordinateCrystal("A2~", 2), CoordinateCrystal("A2~", 1))
    figure = (picture := report.plot()).matplotlib(figsize=picture._extra_kwds["figsize"])
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    titles = [t.get_window_extent(renderer) for t in figure.axes[0].texts if "type" in t.get_text()]
    assert not titles[0].overlaps(titles[1])
    assert (
        r"$B^{1,2}$ $\otimes$ $B^{1,1}$ of type $A_{2}^{(1)}$" in figure.axes[0].texts[0].get_text()
    )
    S = dropins.SolitonCellularAutomata("..2")
    axes = (picture := S.plot()).matplotlib(ticks=picture._extra_kwds["ticks"]).axes[0]
    assert all(time == int(time) for time in axes.get_yticks())
    assert max(map(len, str(kmn.sweep(["A2^2*", "E6~"], [1, 99])).splitlines())) < 80
