"""
Make a virtual environment that sees the packages of the Python that runs this script.

pip then adds to it only what that Python lacks, and never changes the Sage beneath.
``--system-site-packages`` would not do: it cannot see a Sage that is itself in a venv.
The script ``sage-python`` in it starts that Python, with Sage's programs on its PATH.
"""

import os
import shlex
import site
import sys
import sysconfig
import venv
from pathlib import Path


def overlay(folder: str) -> None:
    home = Path(folder).resolve()
    venv.create(home, clear=True, with_pip=True, symlinks=True)
    packages = home / "lib" / f"python{sysconfig.get_python_version()}" / "site-packages"
    beneath = [path for path in site.getsitepackages() if Path(path).is_dir()]
    (packages / "sage.pth").write_text(
        "".join(f"import site; site.addsitedir({p!r})\n" for p in beneath)
    )
    (home / "packages").symlink_to(packages)
    programs = [Path(sys.executable).parent, Path(os.environ.get("SAGE_LOCAL", sys.prefix), "bin")]
    path, python = shlex.quote(os.pathsep.join(map(str, programs))), shlex.quote(sys.executable)
    script = home / "sage-python"
    script.write_text(f'#!/bin/sh\nPATH={path}:"$PATH" exec {python} "$@"\n')
    script.chmod(0o755)


if __name__ == "__main__":
    overlay(sys.argv[1])
