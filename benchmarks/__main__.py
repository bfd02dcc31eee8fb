"""``python -m benchmarks [section ...]``: each line is a ratio measured in this one run."""

from __future__ import annotations

import compileall
import subprocess
import sys

import numpy as np
import sage.all  # noqa: F401  (SageMath 9.5 needs this before any other of its modules)
from sage.version import version

import sage_kmn as kmn
from benchmarks.characters import characters, grid, growth, identities
from benchmarks.dropins import never_slower
from benchmarks.exceptional import exceptional
from benchmarks.measure import show
from benchmarks.pairs import calls, energy, patterns
from benchmarks.paths import paths
from benchmarks.products import automata, solitons, sums
from benchmarks.proofs import node_proofs, proofs, r_proofs
from benchmarks.scripts import scripts
from benchmarks.series import series
from sage_kmn.kernels import compiled


def importing() -> None:
    code = (
        "from time import perf_counter as t; a = t(); import sage.all; b = t(); import sage_kmn; "
        "c = t(); from sage_kmn import *; print(b - a, c - b, t() - b)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code]).split() for _ in range(7)]
    whole, plain, star = np.median(np.array(runs, float), axis=0)
    show("import sage_kmn", plain, whole, "import sage.all", "5")
    show("from sage_kmn import *", star, whole, "import sage.all", "5")


SECTIONS = {
    section.__name__: section
    for section in (
        energy,
        calls,
        patterns,
        exceptional,
        never_slower,
        scripts,
        sums,
        series,
        automata,
        solitons,
        characters,
        grid,
        identities,
        paths,
        importing,
        growth,
        proofs,
        node_proofs,
        r_proofs,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {', '.join(unknown)}; there are {', '.join(SECTIONS)}")
    compileall.compile_dir(kmn.__path__[0], quiet=1)  # as pip does on installing
    for name in kmn.__all__:  # imported once, off the clock
        getattr(kmn, name)
    print(f"Sage {version}, NumPy {np.__version__}, {compiled.description}; D_4^(1) unless said")
    print(f"{'work':<50}{'ours':>10}{'peer':>10}{'ratio':>9}{'target':>8}  peer")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
