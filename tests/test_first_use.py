"""What a new user meets: Sage's own objects, easy misreadings, the prompt and the surroundings."""

import shlex
import sys
import threading
import warnings
from copy import copy
from pathlib import Path

import pytest
from sage.all import (
    SR,
    CartanType,
    Integer,
    IntegrableRepresentation,
    RootSystem,
    SolitonCellularAutomata,
    Tableau,
    crystals,
    dumps,
    loads,
    tensor,
)
from sage.misc.sageinspect import sage_getdef
from support import KR, Terminal, run_python

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal, dropins
from sage_kmn._support import limits, progress


@pytest.fixture
def kashiwara():
    crystals.TensorProduct.options(convention="Kashiwara")
    yield
    crystals.TensorProduct.options._reset()


def test_the_other_tensor_order(kashiwara):
    K, K2 = KR(["A", 3, 1], 1, 1), KR(["A", 3, 1], 2, 1)
    R, H = kmn.R_matrix(K, K2), kmn.local_energy_function(K, K2)
    sages = K.R_matrix.f(K, K2)  # Its cache would keep a map of this order.
    for x in tensor([K, K2]):
        assert kmn.energy_function(x) == x.energy_function() == H(x)
        assert R(x) == sages(x)


def test_sage_has_no_energy_of_mixed_widths_in_that_order():
    code = """
from sage.all import *
import sage_kmn
K, K2 = (crystals.KirillovReshetikhin(['A', 2, 1], 1, s) for s in (1, 2))
expected = {tuple(x): x.energy_function() for x in tensor([K2, K])}
crystals.TensorProduct.options(convention='Kashiwara')
assert {tuple(x): sage_kmn.energy_function(x) for x in tensor([K, K2])} == expected
tensor([K, K2]).first().energy_function()
"""
    assert "no module generator" in run_python("-c", code)[2]


@pytest.mark.parametrize("make", [kmn.R_matrix, kmn.local_energy_function])
def test_our_maps_have_the_methods_of_sages(make):
    K, K2 = KR(["C", 2, 1], 1, 1), KR(["C", 2, 1], 2, 1)
    ours, sages = make(K, K2), getattr(K, make.__name__)(K2)
    assert [name for name in dir(sages) if name[0] != "_" and not hasattr(ours, name)] == []
    assert ours.parent() is sages.parent()
    if make is kmn.R_matrix:
        assert ours.im_gens() == sages.im_gens() and set(ours.image()) == set(sages.image())
        for x in ours.domain():
            top, operators, nodes = ours.to_module_generator(x)
            for name, i in zip(operators, nodes):
                x = getattr(x, name)(i)
            assert x == top == sages.to_module_generator(top)[0]


def test_sages_unique_objects_keep_sages_integers():
    code = """
from sage.all import *
import sage_kmn as kmn
from sage_kmn.dropins import SolitonCellularAutomata
KR, one, three, six = crystals.KirillovReshetikhin, *map(Integer, (1, 3, 6))
kmn.PerfectCrystal('B3~', 2)[0].to_kirillov_reshetikhin_tableau()
for K in (KR(['B', three, one], three, three), KR(['E', six, one], Integer(2), one)):
    kmn.energy_function(tensor([K, K])(K.module_generators[0], K.module_generators[-1].f(K.r())))
S = SolitonCellularAutomata([1, 2], 'C2~'); S.evolve(3); S.state_evolution(0)
shapes = (['B', 3, 1], 3, 3), (['B', 3, 1], 1, 2), (['E', 6, 1], 2, 1), (['C', 2, 1], 1, 3)
for (letter, *ct), r, s in shapes:
    K = KR([letter, *map(Integer, ct)], Integer(r), Integer(s), model='KR')
    assert {type(K.r()), type(K.s()), type(K.cartan_type().n)} == {Integer}, K
"""
    assert run_python("-c", code) == (0, "", "")


def test_a_copy_of_an_automaton_keeps_its_history():
    found = []
    for kind in (SolitonCellularAutomata, dropins.SolitonCellularAutomata):
        U = copy(S := kind("..22.2"))
        U.evolve()
        S.reset()
        found.append((str(U), str(S)))
    assert found[0] == found[1] and found[0][0] != found[0][1]


@pytest.mark.parametrize(
    ("state", "ct"), [([1, 2, 1, 2] * 26, ["A", 1, 1]), ([1, -2, 11, 3] * 30, ["D", 11, 1])]
)
def test_a_long_automaton_prints_in_sages_lines(state, ct):
    state = [[Integer(letter)] for letter in state]
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        ours = str(dropins.SolitonCellularAutomata(state, ct))
    assert ours == str(SolitonCellularAutomata(state, ct))


def test_an_automaton_warns_of_what_sage_does_silently():
    with pytest.warns(UserWarning, match="empty cells"):
        S = dropins.SolitonCellularAutomata([[1, 1], [1, 2], [2, 2]], ["A", 1, 1])
    with pytest.warns(UserWarning, match="empty cells"):
        S.evolve(number=2)
    with pytest.warns(UserWarning, match="reset"):
        S.evolve(number=-1)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        dropins.SolitonCellularAutomata([[1, 1]] * 4 + [[1, 2], [2, 2]], ["A", 1, 1]).evolve()


@pytest.mark.parametrize("ct", ["A2^2", "A2~", "C2~", "D4^3"])
def test_a_formula_is_read_as_it_prints(ct):
    B = PerfectCrystal(ct, 1)
    text = str(B.energy_formula())
    assert (proof := kmn.prove_energy(B, text)).ok and text in str(proof)
    assert (report := kmn.cross_check(ct, 1, energy=text)).ok and text in str(report)


def test_a_collapsed_maximum_is_pointed_out():
    y1 = SR.var("y1")
    for outcome in (kmn.prove_energy("A1~", y1), kmn.cross_check("A1~", 2, energy=y1)):
        assert not outcome.ok and "y1" in str(outcome) and "max_symbolic" in str(outcome)


@pytest.mark.parametrize("text", ["__import__('os').getpid()", "x1.real", "x1 +", "1/0", "1.5*x1"])
def test_the_text_of_a_formula_is_not_run(text):
    with pytest.raises(ValueError, match="cannot read"):
        kmn.prove_energy("A1~", text)


def test_the_order_of_width_and_rows():
    ct = ["A", 3, 1]
    for make in (CoordinateCrystal, PerfectCrystal):
        with pytest.warns(UserWarning, match=r"B\^\{3,2\}"):
            B = make(ct, 2, 3)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert (
            loads(dumps(B)) is B is CoordinateCrystal("A3~", 2, r=3) is PerfectCrystal(ct, 2, r=3)
        )
        assert loads(b"csage_kmn\nCoordinateCrystal\n((VA\nI3\nI1\ntI2\nI3\ntR.", False) is B
        assert all(CoordinateCrystal(KR(ct, 3, 2, model=m)) is B for m in ("KN", "KR", "RC"))
        CoordinateCrystal(ct, 2, 2)


@pytest.mark.parametrize(("ct", "r"), [(["A", 3, 1], 2), (["A", 2, 1], 1), (["D", 3, 2], 1)])
def test_elements_by_their_letters(ct, r):
    B = CoordinateCrystal(K := KR(ct, r, 2))
    for b in K:
        rows = [[int(str(letter)) for letter in row] for row in b.to_tableau()]
        assert B(rows=rows) == B(b.to_tableau()) == B(Tableau(rows)) == B(b)
    for rows in ([[2, 1]] * r, [[1, 1, 1]], [[9, 9]], [[1], [1, 2], [3]]):
        with pytest.raises(ValueError, match="not a tableau"):
            B(rows=rows)


def test_where_sages_representation_is_no_oracle():
    L = RootSystem(CartanType("A2~").relabel({0: 2, 1: 0, 2: 1})).weight_lattice(extended=True)
    top, alpha = 2 * L.fundamental_weight(2), L.simple_root(2)
    ours, sages = dropins.IntegrableRepresentation(top), IntegrableRepresentation(top)
    assert sages.to_weight(ours.from_weight(top - alpha)) == top - alpha
    assert sages.to_weight(sages.from_weight(top - alpha)) != top - alpha
    assert ours.dominant_maximal_weights() == (top, top - alpha)
    assert top not in sages.dominant_maximal_weights()
    plain = kmn.AffineCharacter("A2~", "2*L0").modular_characteristic("2*L0 - alpha0")
    assert ours.modular_characteristic(top - alpha) == plain
    bare = 2 * RootSystem("A1~").weight_lattice().fundamental_weight(0)
    assert dropins.IntegrableRepresentation(bare).m((2, 2)) == 3  # Kac and Peterson's 1, 1, 3
    assert IntegrableRepresentation(bare).m((2, 2)) != 3


@pytest.mark.parametrize(
    ("thing", "signature"),
    [
        (CoordinateCrystal, "(cartan_type, s=None, r=1)"),
        (kmn.PathCrystal, "(weight, coefficients=None)"),
        (kmn.AffineCharacter, "(weight, coefficients=None)"),
        (kmn.AffineCharacter.branch, "(depth=5, *, i=None, algorithm=None)"),
        (kmn.one_dimensional_sums, "(crystals, algorithm=None, *, weight=None)"),
        (kmn.RogersRamanujanIdentity.verify, "(prec, degree_matrix=None)"),
        (dropins.IntegrableRepresentation, "(Lam)"),
        (dropins.PeriodicSolitonCellularAutomata, "(initial_state, cartan_type=2, vacuum=1)"),
    ],
)
def test_the_prompt_shows_true_signatures(thing, signature):
    assert sage_getdef(thing) == signature


def test_the_package_lists_its_names():
    assert all(f"``{name}``" in kmn.__doc__ for name in kmn.__all__)
    assert not any("*arguments" in sage_getdef(getattr(kmn, name)) for name in kmn.__all__)


def test_an_interrupted_call_leaves_no_line_and_no_thread(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = threading.active_count()
    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(KeyboardInterrupt) as kept:
        kmn.cross_check(PerfectCrystal("A1~", 1), energy=interrupt)
    assert kept.tb and not progress._line.open and threading.active_count() == before


def test_the_paths_of_a_crystal():
    weight = RootSystem("C2~").weight_lattice().fundamental_weight(1)
    K = KR(["C", 2, 1], 1, 2)
    assert kmn.PathCrystal(K, weight) is kmn.PathCrystal([K], weight) is kmn.PathCrystal(weight)
    with pytest.raises(ValueError, match="level 2"):
        kmn.PathCrystal(K, 2 * weight)


def test_a_huge_list_is_refused():
    B = PerfectCrystal("D4~", 1000)
    for crystal in (B, PerfectCrystal("D4~", 60), PerfectCrystal("D4~", 10**9), tensor([B, B])):
        with pytest.raises((ValueError, OverflowError, MemoryError)):
            list(crystal)
    assert len(B) == B.cardinality()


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


def test_any_stream_and_any_search_path(monkeypatch):
    monkeypatch.setattr(sys, "stderr", object())
    monkeypatch.setattr(sys, "path", [*sys.path, Path("nowhere")])
    assert kmn.sweep(["A1~"], [1]).ok


def test_the_advice_on_z3_is_for_this_python(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(ImportError) as error:
        kmn.prove_energy("A1~")
    assert f"{shlex.quote(sys.executable)} -m pip install" in str(error.value)


@pytest.mark.parametrize(
    ("line", "folder", "names"),
    [
        ("0::/jobs/7", "", ("memory.max", "memory.current", "inactive_file")),
        (
            "4:cpu,memory:/jobs/7",
            "memory",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_the_room_in_a_nested_cgroup(tmp_path, monkeypatch, line, folder, names):
    (tmp_path / "own").write_text(line + "\n")
    for group, limit in (("jobs", 9000), ("jobs/7", "max")):
        (place := tmp_path / folder / group).mkdir(parents=True)
        (place / names[0]).write_text(f"{limit}\n")
        (place / names[1]).write_text("5000\n")
        (place / "memory.stat").write_text(f"anon 1\n{names[2]} 200\n")
    monkeypatch.setattr(limits, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(limits, "_CGROUPS", tmp_path)
    assert limits.available_memory() == 4200


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("0::/", {"cpu.max": "50000 100000"}),
        ("3:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}),
    ],
)
def test_a_quota_limits_the_cores(tmp_path, monkeypatch, line, files):
    (tmp_path / "cpu").mkdir()
    for name, text in {"own": line, **files}.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(limits, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(limits, "_CGROUPS", tmp_path)
    assert limits.core_count() == 1


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_gap_leaves_room_under_an_address_limit():
    code = """
import resource, sage.all, sage_kmn
from sage_kmn._support import limits
V = sage_kmn.AffineCharacter('D4~', 'L0')
size = limits._kilobyte_field('/proc/self/status', 'VmSize') + (4300 << 20)
resource.setrlimit(resource.RLIMIT_AS, (size, size))
V.branch(1)
assert limits.available_memory() > 2 << 30
"""
    assert run_python("-c", code)[0] == 0


@pytest.mark.parametrize(
    ("ct", "r", "s"), [("D4~", 4, 1), ("D4~", 3, 3), ("B3~", 3, 3), ("D3^2", 2, 1)]
)
def test_a_spin_column_is_the_first_column(ct, r, s):
    B = CoordinateCrystal(ct, s, r=r)
    assert [B(b.to_tableau()) for b in B] == B.list()
    for b in B if s == 1 else ():
        assert b.to_tableau() == b.to_kirillov_reshetikhin_tableau().to_tableau()
