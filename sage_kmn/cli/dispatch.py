"""Choosing the command, and turning its errors into one line and an exit status."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from sage_kmn._support.names import VERSION
from sage_kmn.cli import character, check, energy, identities, prove, run, sweep, table
from sage_kmn.cli.arguments import for_shell
from sage_kmn.kernels import compiled

_FAILED, _BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 1, 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # So that a weight such as -1,2 is refused as a weight, and not as an unknown flag.
        self._negative_number_matcher = re.compile(r"-(\d|\\?(delta|alpha|[Ll]ambda)|L)")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def _parsed(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="python -m sage_kmn", description="Energies of perfect crystals.")
    parser.add_argument(
        "--version", action="version", version=f"{VERSION} ({compiled.description})"
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (run, check, prove, energy, table, character, identities, sweep):
        name = module.__name__.rpartition(".")[2]
        subparser = commands.add_parser(name, help=module.SUMMARY, description=module.SUMMARY)
        subparser.set_defaults(run=module.run)
        module.declare(subparser.add_argument)
        if module is run and arguments and arguments[0] == name:
            end = next(
                (k for k, word in enumerate(arguments) if k and word[:1] != "-"), len(arguments)
            )
            args = subparser.parse_args(arguments[1 : end + 1])
            args.arguments = arguments[end + 1 :]
            return args
        if arguments and arguments[0] == name:  # so that a flag may stand among the other words
            return subparser.parse_intermixed_args(arguments[1:])
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Return 0 if all is well, 1 if a check failed, and 2 on bad input."""
    try:
        args = _parsed(sys.argv[1:] if arguments is None else arguments)
        if not callable(outcome := args.run(args)):
            print(end="", flush=True)
            return 0 if outcome else _FAILED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (ValueError, TypeError, NotImplementedError, ImportError, OSError) as error:
        print("sage_kmn: error:", " ".join(for_shell(error).split()), file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("sage_kmn: interrupted", file=sys.stderr)
        return _INTERRUPTED
    outcome()  # a user's script
    return 0
