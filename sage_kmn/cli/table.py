"""The command ``table``."""

from __future__ import annotations

import csv
import sys
from argparse import Namespace

from sage_kmn._support.names import load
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
    add("--labels", choices=["coordinates", "tableaux", "indices"], help="default: coordinates")


def run(args: Namespace) -> bool:
    affine_type = from_text(args.type)
    crystal = kr_crystal(affine_type, *shape_of(affine_type, args))
    if args.format == "csv" and not args.labels:  # This needs no Sage, and takes larger tables.
        values = tables.degree_table(crystal) if args.degree else tables.energy_table(crystal)
        labels = list(map(crystal.text, crystal.elements))
        rows = tracked(zip(labels, values), "rows", len(labels))
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(["E" if args.degree else "H", *labels])
        writer.writerows([label, *row.tolist()] for label, row in rows)
        return True
    B = load("crystals.coordinate", "CoordinateCrystal")(affine_type, crystal.width, r=crystal.r)
    table = (B.degree_table if args.degree else B.energy_table)(args.labels)
    if args.format == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows(table._rows)
    elif args.format == "latex":
        print(table._latex_())
    else:
        meaning = "E(p_k = row, p_(k+1) = column)" if args.degree else "H(row (x) column)"
        print(f"{crystal}: {meaning}", table, sep="\n")
    return True
