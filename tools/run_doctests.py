"""Run Sage's doctester with these arguments. Old Sages have only ``sage -t``; new ones lack it."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

folders = find_spec("sage").submodule_search_locations
is_module = any(Path(folder, "doctest", "__main__.py").exists() for folder in folders)
command = [sys.executable, "-m", "sage.doctest"] if is_module else ["sage", "-t"]
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
os.execvp(command[0], [*command, *sys.argv[1:]])
