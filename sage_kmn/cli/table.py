"""The command ``table``."""

from __future__ import annotations

import csv
import sys
from argparse import Namespace

from sage_kmn._support.progress import tracked
from sage_kmn.cartan.type_text import from_text
from sage_kmn.cli.arguments import TYPE_HELP, Add, add_shape, positive, shape_of
from sage_kmn.formulas import tables
from sage_kmn.formulas.registry import kr_crystal

SUMMARY = "print the energy or the degree matrix"


def declare(add: Add) -> None:
    add("type", help=TYPE_HELP)
    add("level", type=positive)
    add_shape(add)
    add("--degree", action="store_true", help="the degree E, instead of the energy H")
    add("--format", choices=["text", "latex", "csv"], default="text")


def run(args: Namespace) -> bool:
    affine_type = from_text(args.type)
    B = kr_crystal(affine_type, *shape_of(affine_type, args))
    table = tables.degree_table(B) if args.degree else tables.energy_table(B)
    name = "E" if args.degree else "H"
    labels = list(map(B.latex if args.format == "latex" else B.text, B.elements))
    rows = (
        [label, *map(str, values.tolist())]
        for label, values in tracked(zip(labels, table), "rows", len(labels))
    )
    if args.format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow([name, *labels])
        writer.writerows(rows)
    elif args.format == "latex":
        print(rf"\begin{{array}}{{l|{'r' * len(labels)}}}")
        print(" & ".join([name, *(f"b_{{{j}}}" for j in range(len(labels)))]), r"\\ \hline")
        for i, row in enumerate(rows):
            print(f"b_{{{i}}} = " + " & ".join(row), r"\\")
        print(r"\end{array}")
    else:
        meaning = "E(p_k = b_i, p_(k+1) = b_j)" if args.degree else "H(b_i (x) b_j)"
        print(f"{affine_type.crystal_name(B.r, B.width)}: row i, column j is {meaning}")
        digits = max(len(str(value)) for value in (table.min(), table.max(), len(labels) - 1))
        margin = max(map(len, labels))
        print(" " * (digits + margin + 2), *(f"{j:>{digits}}" for j in range(len(labels))))
        for i, (label, *values) in enumerate(rows):
            print(f"{i:>{digits}} {label:<{margin}} ", *(f"{v:>{digits}}" for v in values))
    return True
