"""Tableaux, signs and labelled tables."""

import shutil
import subprocess

import pytest
from sage.all import dumps, latex, loads
from support import EVERY, KR, for_paper, sage_type

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal
from sage_kmn.dropins import SolitonCellularAutomata

SHAPES = [(ct, 1, 2) for ct in EVERY] + [(("A", 3, 1), 2, 2), (("C", 3, 1), 2, 1)]
SHAPES += [(("D", 4, 1), 2, 1), (("D", 4, 1), 3, 2), (("D", 4, 1), 4, 3), (("B", 3, 1), 3, 3)]
SPIN = [(("D", 4, 1), 4, 1), (("D", 5, 1), 4, 1), (("B", 3, 1), 3, 1), (("D", 3, 2), 2, 1)]


@pytest.fixture(autouse=True)
def _tableaux():
    CoordinateCrystal.options(display="tableaux")
    yield
    CoordinateCrystal.options._reset()


@pytest.mark.parametrize(("ct", "r", "s"), SHAPES + SPIN, ids=str)
def test_an_element_prints_as_sages_and_reads_back(ct, r, s):
    B = CoordinateCrystal(K := KR(sage_type(ct), r, s))
    for b in K:
        expected = b.lift()[0].signature() if (ct, r, s) in SPIN else str(b)
        assert str(B(b)) == expected and B(expected) == B(b)
    B.options(display="coordinates")
    assert str(B(b)).startswith("(") and B(expected) == B(b)


@pytest.mark.parametrize(("ct", "level"), [("G2~", 2), ("E6~", 1), ("E8~", 1), ("F4~", 10**20)])
def test_an_exceptional_element_shows_its_component_and_weight(ct, level):
    B = PerfectCrystal(ct, level)
    assert str(B.maximal_vector()).startswith(f"[{level}: {f'{level}*' * (level > 1)}L{B.r()}]")
    for b in B if level < 3 else [B.maximal_vector().f(1), B.b_sharp().e(0)]:
        assert B(str(b)) == b


def test_paths_partitions_and_pictures_follow_the_option():
    B = PerfectCrystal("D4~", 1, r=4)
    identity = kmn.RogersRamanujanIdentity(B, "L0")
    pi, P = identity.partitions(3)[0], identity.path_crystal()
    assert "+" in str(pi) and "{+}" in latex(pi) and P(str(pi.to_path())) == pi.to_path()
    S = SolitonCellularAutomata([B("++++"), B("+--+")], "D4~", 4)
    for plot in (B.plot, P.plot, S.plot, B.plot_energy):
        for labels, is_signed in ((None, True), ("coordinates", False)):
            texts = [getattr(part, "string", "") for part in plot(labels=labels)]
            assert any("+" in text for text in texts) == is_signed


def test_bad_text():
    for ct, r, text in (
        ("D4~", 4, "+---"),
        ("D4~", 1, "+--+"),
        ("A2~", 1, "[[4]]"),
        ("G2~", 2, "[1: L5]"),
    ):
        with pytest.raises(ValueError, match=r"B\^"):
            CoordinateCrystal(ct, 1, r=r)(text)


@for_paper
def test_the_papers_tables(table):
    B = PerfectCrystal(table["cartan_type"], 2)
    heading, *rows = (shown := B.degree_table("indices"))._rows
    assert [list(row[1:]) for row in rows] == table["degree_matrix"]
    assert [str(row[0]) for row in rows] == [f"b{j}" for j in range(len(B))]
    assert list(heading[1:]) == [row[0] for row in rows] and str(loads(dumps(shown))) == str(shown)
    heading, *rows = B.energy_table()._rows
    assert rows[1][-1] == B.energy(rows[1][0], heading[-1]) and list(heading[1:]) == B.list()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_tables_compile_without_a_package(tmp_path):
    crystals = [("A2^2", 1), ("A3~", 2), ("D4~", 4), ("G2~", 2)]
    tables = [
        str(latex(PerfectCrystal(ct, 1, r=r).energy_table(labels)))
        for ct, r in crystals
        for labels in (None, "coordinates", "indices")
    ]
    body = "\n\n".join(tables)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True, timeout=60)
