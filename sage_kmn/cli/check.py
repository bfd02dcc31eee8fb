"""The command ``check``."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.type_text import FURTHER_TYPES, PAPERS_TYPES, from_text
from sage_kmn.cli.arguments import (
    TYPE_HELP,
    Add,
    add_limit,
    add_shape,
    at_least,
    positive,
    shape_of,
)
from sage_kmn.formulas.registry import default_node

SUMMARY = "compare the closed forms with Sage"


def declare(add: Add) -> None:
    add("type", nargs="?", help=f"{TYPE_HELP} (default: one case of each family)")
    add("level", nargs="?", type=positive, default=2, help="default: %(default)s")
    add("second_width", nargs="?", type=positive, help="check the R-matrix with B^{1,s} too")
    add_shape(add)
    add("--second-rows", type=positive, metavar="R", help="the rows of that crystal")
    add("--samples", type=positive, metavar="N", help="take N random pairs")
    add("--seed", type=at_least(0), default=0, help="the seed of the random pairs")
    add("--recursion", action="store_true", help="check the defining recursion instead of Sage")
    add_limit(add)


def run(args: Namespace) -> bool:
    given = None if args.type is None else from_text(args.type)
    if given is None and (args.rows or 1) > 1:
        raise ValueError(f"--rows needs a type, as in 'check A{args.rows + 1}~ --rows {args.rows}'")
    if (args.second_rows or 1) > 1 and not args.second_width:
        raise ValueError("--second-rows needs a second width, after the level")

    from sage_kmn.checks.comparison import cross_check
    from sage_kmn.checks.report import report_line
    from sage_kmn.crystals.coordinate import CoordinateCrystal

    def check(affine_type: AffineType, *shapes: tuple[int, int]) -> Any:
        crystals = (CoordinateCrystal(affine_type, width, r=r) for r, width in shapes if width)
        options = {"samples": args.samples, "seed": args.seed, "limit": args.limit}
        return cross_check(*crystals, **options, oracle="recursion" if args.recursion else None)

    if given is not None:
        shapes = shape_of(given, args), (args.second_rows or default_node(given), args.second_width)
        print(report := check(given, *shapes))
        return bool(report)
    cases: dict[str, list[Any]] = {
        "Energy at level 2": [(t, (1, t.width(2))) for t in PAPERS_TYPES],
        "R-matrix and energy on unequal widths": [(t, (1, 1), (1, 3)) for t in PAPERS_TYPES],
        "Beyond the paper's families": [
            *((t, (1, 1), (1, 2)) for t in FURTHER_TYPES),
            (from_text("A3~"), (2, 2), (3, 1)),
        ],
        "Patterns: a fork, long, short, single and spin": [
            (from_text("B2~"), (2, 3), (1, 1)),
            (from_text("C3~"), (2, 1), (1, 1)),
            (from_text("A4^2"), (2, 1), (1, 1)),
            (from_text("D3^2"), (2, 2), (1, 1)),
            (from_text("D4~"), (3, 1), (4, 2)),
        ],
        "Exceptional types": [
            (from_text("G2~"), (2, 1)),
            (from_text("G2~"), (2, 1), (2, 2)),
            (from_text("F4~"), (1, 1)),
            (from_text("E6~"), (1, 1), (6, 1)),
        ],
    }
    ok = True
    for title, group in cases.items():
        print(title)
        for case in group:
            report = check(*case)
            print(" ", report_line(report) if report else report, flush=True)
            ok &= report.ok
    return ok
