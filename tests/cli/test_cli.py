import csv
import json

import pytest
from sage.all import IntegrableRepresentation
from support import PAPER, for_paper, run_python, sage_weight

from sage_kmn.cli import main
from sage_kmn.formulas.paper.cyclic import CyclicRow


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        return capsys.readouterr().out

    return run


def name_of(table):
    return "{}{}^{}".format(*table["cartan_type"])


@pytest.mark.long
def test_check_runs_each_family(run):
    lines = run("check").splitlines()
    assert sum(" 0 differ" in line for line in lines) == 14 + 6 + 5 + 4
    for name in ("B_2^(1)", "D_3^(1)", "A_3^(2)", "A_2^(2)*", "D_4^(3)", "B^{2,2}"):
        assert any(name in line for line in lines)
    for table, line in zip(PAPER, lines[1:]):
        assert f" {len(table['elements']) ** 2:,} pairs" in line


def test_check_one_crystal_or_two(run):
    assert "1,225 (all), 0 differ" in run("check", " d_4^{(1)} ", 2)
    assert "B^{1,2} (x) B^{1,3}" in run("check", "C2~", 1, 3)
    assert "B^{1,1} (x) B^{1,3}" in run("check", "C2~", 1, 3, "--by-width")
    assert "defining recursion" in run("check", "B9~", 10**20, "--samples", 5)


def test_a_mismatch_is_a_failure(run, monkeypatch):
    monkeypatch.setattr(CyclicRow, "recursive_energy", lambda row, x, y: 7)
    assert "4 mismatches" in run("check", "A1~", 1, status=1)


@for_paper
def test_table_as_csv(run, table):
    _, *lines = csv.reader(
        run("table", name_of(table), 2, "--degree", "--format", "csv").splitlines()
    )
    assert [list(map(int, line[1:])) for line in lines] == table["degree_matrix"]
    assert [json.loads(f"[{line[0][1:-1].replace('|', ',')}]") for line in lines] == table[
        "elements"
    ]


def test_table_as_text_and_latex(run):
    # max(i, 2 - j), for b_i = (i, 2 - i)
    assert run("table", "A1~", 2).splitlines()[-2].split()[::2] == ["(1,1)", "1", "2"]
    assert r"$(0,2)$ & $0$ & $1$ & $2$ \\" in run("table", "A1~", 2, "--format", "latex")
    assert "[[1]],0,1" in run("table", "A1~", 1, "--format", "csv", "--labels", "tableaux")


@pytest.mark.parametrize(
    "weight", [["1,0,1"], ["1", "0", "1"], ["[1, 0, 1]"], ["Lambda[0] + Lambda[2]"], ["l2+1*L_0"]]
)
def test_character(run, weight):
    W = IntegrableRepresentation(sage_weight(("C", 2, 1), [1, 0, 1]))
    branching = run("character", "C2~", *weight, "--depth", 2).splitlines()[1:]
    assert branching == [f"{d}: {part}" for d, part in enumerate(W.branch(depth=2))]
    strings = run("character", "C2~", *weight, "--strings", "--depth", 2).splitlines()[1:]
    assert set(strings) == {f"{mu}: {a} {b}" for mu, (a, b) in W.strings(2).items()}


def test_identities(run):
    result = json.loads(run("identities", "a2^2", 2, "--format", "json", "--prec", 30))
    assert (result["format"], result["prec"], result["agree"]) == (1, 30, True)
    for ours, printed in zip(result["identities"], PAPER[1]["identities"]):
        assert ours["weights"] == printed["weights"]
        assert ours["product"] == printed["product"][::-1]
    assert "agree below t^50" in run("identities", "a2^2", 2)
    assert r"(t^{4}, t^{6}; t^{10})_\infty" in run("identities", "a2^2", 2, "--format", "latex")


def test_a_false_identity_is_a_failure(run, monkeypatch):
    monkeypatch.setattr("sage_kmn.characters.identity.specialised_sum", lambda *_: {(): [1, 5]})
    assert "differ first at t^1" in run("identities", "A1~", 1, status=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "required"),
        ("check D4 2", "finite"),
        ("check E6~ 2 --rows 3", "exceptional"),
        ("check D4~ 0", "at least 1"),
        ("check D4~ 1.5", "integer"),
        ("check C2~ 6", "--no-limit"),
        ("check D4^3 2 --rows 2", "only for r = 1"),
        ("sweep --levels 3-2 1", "empty"),
        ("energy A1~ 2 1,1", "two elements"),
        ("energy A1~ 2 1,1 1,0", "sum must be 2"),
        ("prove E6~ --rows 3 3", "exceptional"),
        ("prove --rows 2 1", "needs a type"),
        ("prove A2~ --rows 3 1", "from 1 to 2"),
        ("character C1~ L0 --check", "no paths"),
        ("character D4~ L0 --depth 1000", "--strings"),
        ("table D4~ 100", "memory"),
        ("character A1~ -1,2", "not dominant"),
        ("character A1~ 1,0,0", "wrong length"),
        ("character A1~ 1/2,1", "integral"),
        ("character A1~ L0L1", "cannot read"),
        ("character A1~ L2", "no Lambda_2"),
        ("identities A1~ 2 --prec -1", "at least 1"),
        ("sweep --levels 3-1", "empty"),
        ("sweep --timeout 0", "positive"),
        ("sweep -o .", "regular file"),
    ],
)
def test_bad_input_is_one_line(capsys, arguments, cause):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and cause in err


def test_as_a_module():
    status, out, err = run_python("-m", "sage_kmn", "check", "A4^2", "1")
    assert (status, err) == (0, "") and "A_4^(2): agrees" in out


def test_energy(run):
    # max(i, 2 - j), for b_i = (i, 2 - i)
    assert run("energy", "A1~", 2, "(0,2)", "1,1") == "1\n"
    assert run("energy", "A2^2", "10^30", "(0|10^30)", "(10^30|0)") == f"{2 * 10**30}\n"
    assert run("energy", "A1~", 2) == "max(y1, -x1 + y0 + y1)\n"
    assert run("energy", "A2~", 1, "--rows", 2, "(1,0|1,0)", "(1,0|1,0)") == "2\n"


def test_rows(run):
    assert "B^{2,2} of type A_3^(1): agrees" in run("check", "A3~", 2, "--rows", 2)
    assert len(run("table", "A3~", 1, "--rows", 2, "--format", "csv").splitlines()) == 1 + 6


def test_prove(run, monkeypatch):
    assert "proved at every level" in run("prove", "A2~")
    assert "B^{1,t} of type A_2^(1): proved at all widths" in run("prove", "A2~", "--R-matrix")
    assert "B^{2,s} (x) B^{1,t}" in run("prove", "A2~", "--rows", 2, 1)
    assert "unknown" in run("prove", "D9~", "--timeout", 0.01, status=1)
    monkeypatch.setattr(CyclicRow, "recursive_energy", lambda row, x, y: x[0])
    assert "refuted" in run("prove", "A2~", status=1)


def test_character_by_both_algorithms(run, monkeypatch):
    for more in ([], ["--strings"], ["--node", 2]):
        assert run("character", "B3~", "L0+L3", "--depth", 3, "--check", *more).endswith("agree\n")
    monkeypatch.setattr("sage_kmn.paths.series.branching", lambda *_: {(0,): [1, 5]})
    assert "differ" in run("character", "A1~", "7*L0", "--depth", 1, "--check", status=1)


def test_character_builds_no_ring(run, monkeypatch):
    monkeypatch.delattr("sage_kmn.characters.levi.WeylCharacterRing")
    assert (
        run("character", "D30~", "L0", "--depth", 1).splitlines()[2]
        == "1: D30(0,1" + ",0" * 28 + ")"
    )


def test_reduced_products_and_types_without_a_sum_side(run):
    assert "1 / (t, t^4; t^5)_inf" in run("identities", "A1~", 3, "--reduced")
    assert "no sum side" in run("identities", "C1~", 1)
    assert json.loads(run("identities", "C1~", 1, "--format", "json"))["agree"] is None
    assert json.loads(run("identities", "G2~", 1, "--format", "json"))["agree"] is True


def test_the_version_names_the_kernel(monkeypatch):
    monkeypatch.setenv("SAGE_KMN_PURE", "1")
    assert "pure Python" in run_python("-m", "sage_kmn", "--version")[1]
