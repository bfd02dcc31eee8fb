"""The command ``run``."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable

from sage_kmn._support.names import load
from sage_kmn.cli import script
from sage_kmn.cli.arguments import Add

SUMMARY = "run a Sage or Python script under accelerate()"


def declare(add: Add) -> None:
    add("--check", action="store_true", help="compare each call with Sage; stop at a difference")
    add("--counts", action="store_true", help="at the end, print who answered each call")
    add("script", help="a file; one that ends in .sage is preparsed")
    add("arguments", nargs="*", help="all that follows the script is passed to it")


def run(args: Namespace) -> Callable[[], None]:
    """Return the script, ready to start. Its errors are its own, and no bad input of ours."""
    script.read(args.script)  # A slip is told before Sage is loaded.

    def start() -> None:
        switch = load("dropins.switch", "accelerate")(args.check)
        try:
            script.run_as_main(args.script, args.arguments)
        finally:
            if args.counts:
                print(switch, file=sys.stderr)

    return start
