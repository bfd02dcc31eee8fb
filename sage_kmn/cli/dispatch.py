"""The command line: argument parsing and printing. Sage is loaded once the arguments are read."""

from __future__ import annotations

import argparse
import csv
import json
import os
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any, NoReturn

import sage_kmn
from sage_kmn._support.progress import tracked
from sage_kmn.checks.budget import DEFAULT_LIMIT, read_seconds
from sage_kmn.formulas import tables
from sage_kmn.notation.affine_type import AffineType, from_text, least_types
from sage_kmn.notation.weight_text import coefficients_from_text
from sage_kmn.sweeps import journal

_JSON_FORMAT = 1
_FAILED, _BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 1, 2, 130, 141

# Errors advise with Python's keywords; a shell needs the flags.
_AS_FLAGS = {
    "samples=1000": "--samples 1000",
    "samples=": "--samples",
    "limit=None": "--no-limit",
    "take a part of it with energy_array(left, right), a narrower dtype, or single values": (
        "take a lower level or rank"
    ),
}


def _for_shell(message: object) -> str:
    text = str(message)
    for keyword, flag in _AS_FLAGS.items():
        text = text.replace(keyword, flag)
    return text


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # So that a weight such as -1,2 is refused as a weight, and not as an unknown flag.
        self._negative_number_matcher = re.compile(r"-\d")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def _at_least(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not re.fullmatch(r"\s*\+?[0-9]+\s*", text) or int(text) < least:
            raise argparse.ArgumentTypeError(
                f"must be an integer of at least {least}, not {text!r}"
            )
        return int(text)

    return read


def _levels(text: str) -> range:
    first, dash, last = text.partition("-")
    return range(_at_least(1)(first or text), _at_least(1)(last if dash else first) + 1)


def _width(affine_type: AffineType, args: argparse.Namespace) -> int:
    return int(args.level if args.by_width else affine_type.width(args.level))


def _check(args: argparse.Namespace) -> int:
    def run(affine_type: AffineType, *widths: int) -> Any:
        crystals = (sage_kmn.CoordinateCrystal(affine_type, width) for width in widths)
        oracle = "recursion" if args.recursion else None
        return sage_kmn.cross_check(
            *crystals, samples=args.samples, seed=args.seed, limit=args.limit, oracle=oracle
        )

    if args.type is not None:
        affine_type = from_text(args.type)
        report = run(affine_type, _width(affine_type, args), *filter(None, [args.second_width]))
        print(report)
        return 0 if report.ok else _FAILED
    ok = True
    for title, widths in (
        ("Energy at level 2", lambda t: [t.width(2)]),
        ("R-matrix and energy on unequal widths", lambda t: [1, 3]),
    ):
        print(title)
        for affine_type in least_types():
            report = run(affine_type, *widths(affine_type))
            print(" ", report._line() if report.ok else report, flush=True)
            ok &= report.ok
    return 0 if ok else _FAILED


def _table(args: argparse.Namespace) -> int:
    affine_type = from_text(args.type)
    row = affine_type.row(_width(affine_type, args))
    table = tables.degree_table(row) if args.degree else tables.energy_table(row)
    name = "E" if args.degree else "H"
    labels = list(map(row.latex if args.format == "latex" else row.text, row.elements))
    lines = (
        [label, *map(str, values.tolist())]
        for label, values in tracked(zip(labels, table), "lines", len(labels))
    )
    if args.format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow([name, *labels])
        writer.writerows(lines)
    elif args.format == "latex":
        print(rf"\begin{{array}}{{l|{'r' * len(labels)}}}")
        print(" & ".join([name, *(f"b_{{{j}}}" for j in range(len(labels)))]), r"\\ \hline")
        for i, line in enumerate(lines):
            print(f"b_{{{i}}} = " + " & ".join(line), r"\\")
        print(r"\end{array}")
    else:
        meaning = "E(p_k = b_i, p_(k+1) = b_j)" if args.degree else "H(b_i (x) b_j)"
        print(f"B^{{1,{row.width}}} of type {affine_type}: row i, column j is {meaning}")
        digits = max(len(str(value)) for value in (table.min(), table.max(), len(labels) - 1))
        margin = max(map(len, labels))
        print(" " * (digits + margin + 2), *(f"{j:>{digits}}" for j in range(len(labels))))
        for i, (label, *values) in enumerate(lines):
            print(f"{i:>{digits}} {label:<{margin}} ", *(f"{v:>{digits}}" for v in values))
    return 0


def _character(args: argparse.Namespace) -> int:
    affine_type = from_text(args.type)
    coefficients = coefficients_from_text(" ".join(args.weight), affine_type.n)
    character = sage_kmn.AffineCharacter(affine_type, coefficients)
    depth = {} if args.depth is None else {"depth": args.depth}
    if args.strings:
        strings = character.strings(**depth, complete=True)
        lines = [f"{top}: {' '.join(map(str, counts))}" for top, counts in strings.items()]
    else:
        lines = [f"{grade}: {part}" for grade, part in enumerate(character.branch(**depth))]
    print(character, *lines, sep="\n")
    return 0


def _identities(args: argparse.Namespace) -> int:
    affine_type = from_text(args.type)
    table = sage_kmn.identities(affine_type, args.level)
    results = {
        identity.highest_weight(): identity.verify(args.prec)
        for identity in tracked(table, "identities", len(table))
    }
    verdicts = [f"{weight}: {result}" for weight, result in results.items() if not result.ok]
    ok = not verdicts
    verdicts = verdicts or [
        f"In all {len(table)} identities the two sides agree below t^{args.prec}"
    ]
    if args.format == "json":
        groups = [
            {
                "weights": [[int(w[i]) for i in range(affine_type.n + 1)] for w in weights],
                "product": [symbol._asdict() for symbol in product._symbols],
                "text": str(product),
                "agree": all(results[weight].ok for weight in weights),
            }
            for product, weights in table.groups().items()
        ]
        heading = {"format": _JSON_FORMAT, "type": str(affine_type), "level": args.level}
        print(json.dumps({**heading, "prec": args.prec, "agree": ok, "identities": groups}))
    elif args.format == "latex":
        print(*(f"% {verdict}" for verdict in verdicts), table._latex_(), sep="\n")
    else:
        print(table, *verdicts, sep="\n")
    return 0 if ok else _FAILED


def _sweep(args: argparse.Namespace) -> int:
    types = [from_text(text) for text in args.types] or least_types()
    levels = (level for span in args.levels for level in span)
    timeout = read_seconds(args.timeout, "--timeout")
    with ExitStack() as stack:
        file = stack.enter_context(journal.open_journal(args.output)) if args.output else None
        from sage_kmn.sweeps.sweep import Sweep, plan

        refused, cases = plan(types, levels, args.limit)
        kept = file.reusable(refused + cases, args.retry) if file else {}
        refused, cases = (
            [c for c in group if journal.key_of(c) not in kept] for group in (refused, cases)
        )
        reports = Sweep([*kept.values(), *refused], cases, timeout=timeout, jobs=args.jobs)
        for index, report in enumerate(reports):
            if file and index >= len(kept):
                file.add(report._record)
            print(
                _for_shell(report._line() if file else journal.line_of(report._record)), flush=True
            )
        print(reports._summary(), file=sys.stdout if file else sys.stderr)
        return 0 if reports.ok else _FAILED


def _parser() -> _Parser:
    parser = _Parser(prog="python -m sage_kmn", description="Energies of perfect crystals.")
    parser.add_argument("--version", action="version", version=sage_kmn.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    positive = _at_least(1)
    type_help = "an affine type, such as D4~, A4^2 or D_4^(1)"

    def command(name: str, run: Callable[[argparse.Namespace], int], summary: str) -> Any:
        subparser = commands.add_parser(name, help=summary, description=summary)
        subparser.set_defaults(run=run)
        return subparser.add_argument

    def add_by_width(add: Any) -> None:
        add("--by-width", action="store_true", help="read the level as the width s of B^{1,s}")

    def add_limit(add: Any) -> None:
        add(
            "--limit", type=positive, default=DEFAULT_LIMIT, metavar="SECONDS",
            help="refuse a crystal that would take Sage longer (default: %(default)s)",
        )  # fmt: skip
        add("--no-limit", dest="limit", action="store_const", const=None, help="lift that limit")

    add = command("check", _check, "compare the closed forms with Sage")
    add("type", nargs="?", help=f"{type_help} (default: the seven families)")
    add("level", nargs="?", type=positive, default=2, help="default: %(default)s")
    add("second_width", nargs="?", type=positive, help="check the R-matrix with B^{1,s} too")
    add_by_width(add)
    add("--samples", type=positive, metavar="N", help="take N random pairs")
    add("--seed", type=_at_least(0), default=0, help="the seed of the random pairs")
    add("--recursion", action="store_true", help="check the defining recursion instead of Sage")
    add_limit(add)

    add = command("table", _table, "print the energy or the degree matrix")
    add("type", help=type_help)
    add("level", type=positive)
    add_by_width(add)
    add("--degree", action="store_true", help="the degree E, instead of the energy H")
    add("--format", choices=["text", "latex", "csv"], default="text")

    add = command("character", _character, "print the branching or the strings of a character")
    add("type", help=type_help)
    add("weight", nargs="+", help="coefficients such as 1,0,1, or a sum such as 2*L0+L1")
    add("--strings", action="store_true", help="the string functions, instead of the branching")
    add("--depth", type=_at_least(0), help="default: 5 for the branching, 12 for the strings")

    add = command("identities", _identities, "print and verify the identities of one level")
    add("type", help=type_help)
    add("level", type=positive)
    add("--prec", type=positive, default=50, help="terms to compare (default: %(default)s)")
    add("--format", choices=["text", "latex", "json"], default="text")

    add = command("sweep", _sweep, "cross-check many crystals, with one JSON line for each")
    add("types", nargs="*", help="affine types (default: the seven families)")
    add(
        "--levels",
        nargs="+",
        type=_levels,
        default=[range(1, 3)],
        help="such as 1-3 5; default: 1-2",
    )
    add("-o", "--output", metavar="FILE", help="add the lines to FILE, and skip the cases in it")
    add("--retry", action="store_true", help="run again the cases in FILE that did not finish")
    add("--timeout", type=float, metavar="SECONDS", help="the time limit of each case")
    add("--jobs", type=positive, metavar="N", help="cases at a time (default: one a core)")
    add_limit(add)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Return 0 if all is well, 1 if a check failed, and 2 on bad input."""
    try:
        args = _parser().parse_args(arguments)
        status: int = args.run(args)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (ValueError, TypeError, NotImplementedError, ImportError, OSError) as error:
        print("sage_kmn: error:", " ".join(_for_shell(error).split()), file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("sage_kmn: interrupted", file=sys.stderr)
        return _INTERRUPTED
