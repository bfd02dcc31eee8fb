"""The prompt, the terminal, and the limits of the machine."""

import shlex
import sys
import threading
from pathlib import Path

import pytest
from sage.misc.sageinspect import sage_getdef
from support import Terminal, run_python

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal, dropins
from sage_kmn._support import limits, progress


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
