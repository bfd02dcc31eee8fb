"""The command line, with a file for each command. Sage is loaded once the arguments are read."""

from sage_kmn.cli.dispatch import main

__all__ = ["main"]
