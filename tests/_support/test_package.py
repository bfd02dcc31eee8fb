import inspect
import io
import re
import subprocess
import sys
import threading
import time

import pytest
from sage.misc.sageinspect import sage_getsource
from support import ROOT, Terminal, run_python

import sage_kmn
from sage_kmn._support import progress as _progress
from sage_kmn.kernels import max_plus


def test_importing_loads_nothing_heavy():
    code = "import sys, sage_kmn; print([m for m in ('sage', 'numpy', 'tqdm') if m in sys.modules])"
    assert run_python("-c", code) == (0, "[]\n", "")


def test_importing_after_sage_changes_nothing_in_it():
    code = """
from sage.all import *
K = crystals.KirillovReshetikhin(['A', 1, 1], 1, 1)
def snapshot():
    return [dict(vars(c)) for c in type(K).__mro__ + K.element_class.__mro__], crystals
before = snapshot()
from sage_kmn import *
assert snapshot() == before
"""
    assert run_python("-c", code) == (0, "", "")


@pytest.mark.parametrize("arguments", [["-c", "import sage_kmn"], ["-m", "sage_kmn", "check"]])
def test_without_sage_it_says_how_to_get_one(arguments):
    # With -S and -E, Python sees only its standard library and the current folder.
    result = subprocess.run(
        [sys.executable, "-S", "-E", *arguments], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode and "pip install --only-binary :all: passagemath" in result.stderr
    assert arguments[0] == "-c" or result.stderr.count("\n") == 1


def test_the_manual_documents_what_is_exported():
    reference = "".join(page.read_text() for page in (ROOT / "docs/reference").iterdir())
    documented = re.findall(r"^\.\. auto\w+:: sage_kmn\.(\w+)(?:\(.*)?$", reference, re.MULTILINE)
    assert sorted(documented) == sorted(sage_kmn.__all__)
    for name in sage_kmn.__all__:
        thing = getattr(sage_kmn, name)
        assert "EXAMPLES" in thing.__doc__
        for method, function in inspect.getmembers(thing, inspect.isfunction):
            if function.__module__.startswith("sage_kmn") and not method.startswith("_"):
                assert "EXAMPLES" in function.__doc__, (name, method)


@pytest.mark.parametrize("name", sage_kmn.__all__)
def test_sage_finds_the_source_of_a_public_name(name):
    assert re.search(rf"^(class|def) {name}\(", sage_getsource(getattr(sage_kmn, name)), re.M)


@pytest.mark.parametrize(
    ("stream", "quiet_seconds", "shown"),
    [(Terminal, 0, True), (Terminal, 999, False), (io.StringIO, 0, False)],
)
def test_a_bar_shows_only_for_long_work_on_a_terminal(monkeypatch, stream, quiet_seconds, shown):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr(sys, "stderr", stream())
    sage_kmn.RogersRamanujanIdentity("A1~", [1, 0]).sum_side(20)
    assert bool(sys.stderr.getvalue()) == shown


def test_a_line_shows_during_one_long_call_and_claims_no_percentage(monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    with _progress.Progress("waiting for Sage"):
        while not sys.stderr.getvalue():
            time.sleep(0.01)
    assert "waiting for Sage" in sys.stderr.getvalue() and "%" not in sys.stderr.getvalue()


def test_a_long_cross_check_first_says_how_long(monkeypatch):
    monkeypatch.setattr("sage_kmn.checks.comparison.sage_seconds", lambda _: 90)
    monkeypatch.setattr(sys, "stderr", Terminal())
    sage_kmn.cross_check(sage_kmn.PerfectCrystal("A1~", 1))
    assert sys.stderr.getvalue().startswith("Sage is expected to take about 90 s")


def test_ctrl_c_stops_the_threads_of_a_table(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    started = []
    monkeypatch.setattr(max_plus, "_fill_band", lambda *a: started.append(time.sleep(0.01)))
    monkeypatch.setattr(max_plus, "_BLOCK_BYTES", 1 << 10)
    monkeypatch.setattr(_progress.Progress, "advance", interrupt)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        sage_kmn.PerfectCrystal("A1~", 5000).energy_array(dtype="int16")
    assert set(threading.enumerate()) <= before
    assert 0 < len(started) < 5001 // 8 // 2


def test_node_zero_under_the_switch_needs_no_numpy():
    code = (
        "import sys; from sage.all import crystals; before = 'numpy' in sys.modules; "
        "import sage_kmn; switch = sage_kmn.accelerate(); "
        "crystals.KirillovReshetikhin(['C', 3, 1], 2, 1)[3].f(0); "
        "print(switch.counts()['f0'], before == ('numpy' in sys.modules))"
    )
    assert run_python("-c", code)[1] == "(1, 0) True\n"
