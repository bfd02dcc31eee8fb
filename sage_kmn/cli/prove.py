"""The command ``prove``."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from sage_kmn.cartan.numbers import seconds
from sage_kmn.cartan.type_text import FURTHER_TYPES, PAPERS_TYPES, from_text
from sage_kmn.cli.arguments import TYPE_HELP, Add, for_shell, positive
from sage_kmn.formulas.registry import default_node

SUMMARY = "prove the energy or the R-matrix of a type at every level"

_QUICK: list[tuple[Any, Any]] = [
    ("A2~", (1, 1)),
    ("A3~", (2, 1)),
    ("A3^2", (1, 1)),
    ("B2~", (1, 1)),
]


def declare(add: Add) -> None:
    add("type", nargs="?", help=f"{TYPE_HELP} (default: one of each family)")
    add("--R-matrix", "--r-matrix", action="store_true", help="prove R and the local energy")
    add("--rows", type=positive, nargs="+", metavar="R", help="the node; with two nodes, prove R")
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for each type (default: 60)")


def run(args: Namespace) -> bool:
    given = None if args.type is None else from_text(args.type)
    timeout = seconds(args.timeout, "--timeout")
    if args.rows and given is None:
        raise ValueError("--rows needs a type, as in 'prove A3~ --rows 2 1'")

    if len(rows := args.rows or []) > 2:
        raise ValueError("--rows takes one node for the energy, or two for the R-matrix")

    from sage_kmn.checks.proof import proof_line
    from sage_kmn.checks.prover import prove_energy, prove_R_matrix

    if given is not None:
        if args.R_matrix or rows[1:]:
            proof = prove_R_matrix(given, (rows * 2)[:2] or default_node(given), timeout)
        else:
            proof = prove_energy(given, timeout=timeout, r=rows[0] if rows else None)
        print(for_shell(proof))
        return proof.ok
    types, ok = PAPERS_TYPES + FURTHER_TYPES, True
    cases = [(ct, (1, 1)) for ct in types] if args.R_matrix else _QUICK
    groups = [
        ("the energy", (prove_energy(ct, timeout=timeout) for ct in types)),
        ("R and the local energy", (prove_R_matrix(ct, r, timeout) for ct, r in cases)),
    ]
    for subject, proofs in groups[args.R_matrix :]:
        print(f"Proofs of {subject}")
        for proof in proofs:
            print(" ", proof_line(proof) if proof else for_shell(proof), flush=True)
            ok &= proof.ok
    print(f"They rest on {proof.solver}, and on the published theorems that the manual names.")
    return ok
