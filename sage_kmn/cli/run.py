"""The command ``run``."""

from __future__ import annotations

import linecache
import sys
import tokenize
import traceback
from argparse import Namespace
from importlib import import_module
from pathlib import Path
from types import ModuleType

from sage_kmn._support.names import load
from sage_kmn.cli.arguments import Add

SUMMARY = "run a Sage or Python script under accelerate()"


def declare(add: Add) -> None:
    add("--check", action="store_true", help="run each call both ways, and stop at a difference")
    add("--counts", action="store_true", help="at the end, print which calls took which way")
    add("script", help="a file; one that ends in .sage is preparsed")
    add("arguments", nargs="*", help="all that follows the script is passed to it")


def run(args: Namespace) -> bool:
    with tokenize.open(name := args.script) as file:  # A slip is told before Sage is loaded.
        source = file.read()
    switch = load("dropins.switch", "accelerate")(args.check)
    module = sys.modules["__main__"] = ModuleType("__main__")
    module.__file__, sys.argv = name, [name, *args.arguments]
    sys.path[0] = str(Path(name).resolve().parent)
    try:
        if name.endswith(".sage"):
            exec("from sage.all_cmdline import *", vars(module))
            source = import_module("sage.repl.preparse").preparse_file(source)
            # A traceback must show the lines that were run.
            name += ".py"
            linecache.cache[name] = len(source), None, source.splitlines(True), name
        exec(compile(source, name, "exec", dont_inherit=True), vars(module))
    except Exception as error:  # It is the script's, and no bad input of ours.
        traceback.print_exception(
            type(error), error, error.__traceback__ and error.__traceback__.tb_next
        )
        return False
    finally:
        if args.counts:
            print(switch, file=sys.stderr)
    return True
