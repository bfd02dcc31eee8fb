"""The command ``run`` does what this Sage's own ``sage`` does."""

import re
import shutil
import subprocess
import sys

import pytest
from support import _environment, run_python


@pytest.mark.parametrize(("suffix", "power"), [(".sage", "8"), (".py", "1")])
def test_the_command_runs_a_script(tmp_path, suffix, power):
    (tmp_path / "beside.py").write_text("STATUS = 7")
    (script := tmp_path / f"script{suffix}").write_text(
        "import sys, beside\nfrom sage.all import KostkaFoulkesPolynomial as K\n"
        "print(__name__, sys.argv[1:], 2^3, K([2, 1], [1, 1, 1]))\n"
        "sys.exit(beside.STATUS if sys.argv[2:] else int('x'))\n"
    )
    status, out, err = run_python("-m", "sage_kmn", "run", "--counts", script, "--check", "--")
    assert (status, out) == (7, f"__main__ ['--check', '--'] {power} t^2 + t\n")
    assert re.search(r"KostkaFoulkesPolynomial +1 +0", err)
    status, _, err = run_python("-m", "sage_kmn", "run", "--check", script)
    assert status == 1 and "int('x')" in err and "Traceback" in err


def outcome(command, folder, **options):
    done = subprocess.run(
        command, cwd=folder, env=_environment(), text=True, capture_output=True, **options
    )
    return done.returncode, done.stdout, done.stderr


OURS = [sys.executable, "-m", "sage_kmn", "run"]
SCRIPTS = {
    "names.py": "print('ZZ' in globals(), 2^3)",
    "hook.sage": "import sys\nsys.excepthook = lambda *a: print('hook', a[1])\n1/0",
    "alarm.sage": "alarm(0.01)\nwhile True: pass",
    "closed.sage": "import sys\nprint(1/2)\nsys.stdout.close()",
    "file.py": "import os\nprint(os.path.isabs(__file__))",
    "error.sage": "print(2^10)\nraise ValueError",
    "latin.py": b"print('caf\xe9')",
    "wide.sage": "print(1)".encode("utf-16"),
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_output_and_status_are_those_of_sage(tmp_path, name):
    text = SCRIPTS[name]
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    status, out, err = outcome([*OURS, name], tmp_path)
    assert (status, out) == outcome([shutil.which("sage"), name], tmp_path)[:2]
    assert "sage_kmn/" not in err and (isinstance(text, str) or "UTF-8" in err)


def test_children_docstring_and_future(tmp_path):
    (tmp_path / "pool.sage").write_text("""\"Squares.\"
from __future__ import annotations
import multiprocessing
def square(n: Unknown): return n^2
if __name__ == '__main__':
    with multiprocessing.get_context('spawn').Pool(int(1)) as pool:
        print(__doc__, pool.map(square, range(5)))
""")
    assert outcome([*OURS, "pool.sage"], tmp_path)[:2] == (0, "Squares. [0, 1, 4, 9, 16]\n")


@pytest.mark.skipif(sys.version_info < (3, 11), reason="Python has no -P")
def test_a_safe_path_and_no_standard_output(tmp_path):
    (tmp_path / "s.py").write_text("import os, sys\nsys.exit(sys.path[0] == os.getcwd())")
    assert outcome([sys.executable, "-P", *OURS[1:], "s.py"], tmp_path)[0] == 0
    for words in ("run s.py", "energy A1~ 1 0,1 0,1"):
        assert not outcome(f"{sys.executable} -m sage_kmn {words} >&-", tmp_path, shell=True)[2]
