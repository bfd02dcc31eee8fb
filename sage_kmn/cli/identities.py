"""The command ``identities``."""

from __future__ import annotations

import json
from argparse import Namespace

from sage_kmn._support.progress import tracked
from sage_kmn.cartan.type_text import from_text
from sage_kmn.cli.arguments import TYPE_HELP, Add, positive

SUMMARY = "print and verify the identities of one level"

_JSON_FORMAT = 1


def declare(add: Add) -> None:
    add("type", help=TYPE_HELP)
    add("level", type=positive)
    add("--prec", type=positive, default=50, help="terms to compare (default: %(default)s)")
    add("--reduced", action="store_true", help="divide the products by the Heisenberg factor")
    add("--rows", "--node", "-r", type=positive, metavar="R", help="take the paths in B^{R,s}")
    summary = "such as 2,1 or homogeneous (default: principal)"
    add("--specialisation", "--specialization", metavar="S", help=summary)
    add("--format", choices=["text", "latex", "json"], default="text")


def run(args: Namespace) -> bool:
    affine_type = from_text(args.type)

    from sage_kmn.characters.identity import no_sum_side
    from sage_kmn.characters.table import identities
    from sage_kmn.products.product import symbols_of

    table = identities(affine_type, args.level, args.reduced, args.rows, args.specialisation)
    lack, s = no_sum_side(affine_type), table[0]._listed
    results = {
        identity.highest_weight(): identity.verify(args.prec)
        for identity in tracked(() if lack else table, "identities", len(table))
    }
    faults = [f"{weight}: {result}" for weight, result in results.items() if not result.ok]
    sides = "the sum and the character" if s else "the two sides"
    verdicts = faults or [f"In all {len(table)} identities {sides} agree below t^{args.prec}"]
    if args.format == "json":
        groups = [
            {
                "weights": [[int(w[i]) for i in affine_type.nodes] for w in weights],
                "product": product and [symbol._asdict() for symbol in symbols_of(product)],
                "text": str(product or table._lack()),
                **({"guessed_from": product and product._guessed_from} if s else {}),
                "agree": None if lack else all(results[weight].ok for weight in weights),
            }
            for product, weights in table.groups().items()
        ]
        heading = {"format": _JSON_FORMAT, "type": str(affine_type), "level": args.level}
        notes = {
            key: value
            for key, value in (
                ("reduced", args.reduced),
                ("note", lack),
                ("rows", args.rows and [args.rows]),
                ("specialisation", s),
            )
            if value
        }
        outcome = {"prec": args.prec, "agree": None if lack else not faults, **notes}
        print(json.dumps({**heading, **outcome, "identities": groups}))
    elif args.format == "latex":
        print(*(f"% {line}" for line in ([lack] if lack else verdicts)), table._latex_(), sep="\n")
    else:
        print(table, *(() if lack else verdicts), sep="\n")
    return not faults
