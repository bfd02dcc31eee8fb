"""
Make a virtual environment that sees the packages of the Python that runs this script.

pip then adds to it only what that Python lacks, and never changes the Sage beneath.
``--system-site-packages`` would not do: it cannot see a Sage that is itself in a venv.
"""

import site
import sys
import sysconfig
import venv
from pathlib import Path

home = Path(sys.argv[1]).resolve()
venv.create(home, clear=True, with_pip=True, symlinks=True)
packages = home / "lib" / f"python{sysconfig.get_python_version()}" / "site-packages"
beneath = [path for path in site.getsitepackages() if Path(path).is_dir()]
(packages / "sage.pth").write_text(
    "".join(f"import site; site.addsitedir({p!r})\n" for p in beneath)
)
(home / "packages").symlink_to(packages)
