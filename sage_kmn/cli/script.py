"""
Running a file as this Sage's own ``sage`` does.

SageMath 9.5 and passagemath preparse a ``.sage`` file, and hand that or a ``.py`` file to Python.
SageMath 10.9 runs both among Sage's names.
"""

from __future__ import annotations

import ast
import linecache
import os
import sys
import tokenize
import traceback
from importlib import import_module, metadata
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType, TracebackType
from typing import Any

#: The environment variable that names the script to its child processes.
SCRIPT = "SAGE_KMN_SCRIPT"
_CYTHON = (".pyx", ".spyx")


def read(path: str) -> str:
    try:
        with tokenize.open(path) as file:
            if "\0" not in (source := file.read()):
                return source
    except (SyntaxError, UnicodeError):
        pass
    raise SystemExit(
        f"sage_kmn: error: {path} is not text in UTF-8; save it so, or name its encoding in its "
        "first line, as in '# coding: latin-1'"
    )


def _sage_runs_python_among_its_names() -> bool:
    try:
        return any(point.name == "sage" for point in metadata.distribution("sagemath").entry_points)
    except metadata.PackageNotFoundError:
        return False


def _preparsed(source: str, name: str) -> ast.Module:
    text = import_module("sage.repl.preparse").preparse_file(source)
    linecache.cache[name] = len(text), None, text.splitlines(True), name  # for tracebacks
    tree = ast.parse(text, name)
    # The preparser defines its constants first, where the docstring and __future__ must stand.
    own = [node for node in tree.body if not _is_constant(node)]
    first = own[:1] if ast.get_docstring(ast.Module(own, [])) is not None else []
    first += [node for node in own if getattr(node, "module", None) == "__future__"]
    tree.body.sort(key=lambda node: node not in first)
    return tree


def _is_constant(node: ast.stmt) -> bool:
    targets = node.targets if isinstance(node, ast.Assign) else []
    return any(getattr(target, "id", "").startswith("_sage_const_") for target in targets)


def execute(path: str, namespace: dict[str, Any]) -> None:
    """Run the script at an absolute ``path``."""
    source: Any = read(path)
    if _has_sage_names(path):
        exec("from sage.all_cmdline import *", namespace)
    namespace.update(__file__=path, __doc__=None)
    if path.endswith(".sage"):
        source = _preparsed(source, path := path + ".py")
    elif path.endswith(_CYTHON):
        source = import_module("sage.repl.load").load_cython(path)
    exec(compile(source, path, "exec", dont_inherit=True), namespace)


def _has_sage_names(path: str) -> bool:
    return path.endswith((".sage", *_CYTHON)) or _sage_runs_python_among_its_names()


def run_as_main(name: str, arguments: list[str]) -> None:
    """Run a script in place of this program. An error goes on to Python, which ends with it."""
    path, module = os.path.abspath(name), ModuleType("__main__")
    sys.modules["__main__"], sys.argv = module, [name, *arguments]
    if not getattr(sys.flags, "safe_path", False):
        started_in, sys.path[0] = sys.path[0], str(Path(name).resolve().parent)
        if _sage_runs_python_among_its_names() or Path(started_in) == Path(__file__).parents[2]:
            sys.path.append(started_in)
    if _has_sage_names(path):
        # Under 'spawn', multiprocessing would run the bare file in each child.
        os.environ[SCRIPT], module.__spec__ = path, ModuleSpec(f"{__package__}.child", None)
    try:
        execute(path, vars(module))
    except BaseException as error:
        if not isinstance(error, SystemExit):
            _hide_our_frames(vars(module))
        raise


def _hide_our_frames(namespace: dict[str, Any]) -> None:
    hook = sys.excepthook

    def from_the_script(kind: Any, error: BaseException, frames: TracebackType | None) -> None:
        while frames and frames.tb_frame.f_globals is not namespace:
            frames = frames.tb_next
        # Before Python 3.13 its own hook reads the lines from files, and so lacks preparsed ones.
        show = traceback.print_exception if hook is sys.__excepthook__ else hook
        show(kind, error.with_traceback(frames), frames)

    sys.excepthook = from_the_script
