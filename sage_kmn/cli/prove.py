"""The command ``prove``."""

from __future__ import annotations

from argparse import Namespace

from sage_kmn.cli.arguments import TYPE_HELP, Add, for_shell
from sage_kmn.notation.affine_type import further_types, papers_types
from sage_kmn.notation.numbers import seconds
from sage_kmn.notation.type_text import from_text

SUMMARY = "prove the energy formula of a type at every level"


def declare(add: Add) -> None:
    add("type", nargs="?", help=f"{TYPE_HELP} (default: one of each family)")
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for each type (default: 60)")


def run(args: Namespace) -> bool:
    given = None if args.type is None else from_text(args.type)
    timeout = seconds(args.timeout, "--timeout")

    from sage_kmn.checks.proof import proof_line
    from sage_kmn.checks.prover import prove_energy

    if given is not None:
        print(for_shell(proof := prove_energy(given, timeout=timeout)))
        return proof.ok
    print("Proofs of the energy")
    ok = True
    for affine_type in papers_types() + further_types():
        proof = prove_energy(affine_type, timeout=timeout)
        print(" ", proof_line(proof) if proof else for_shell(proof), flush=True)
        ok &= proof.ok
    print(f"They rest on {proof.solver}, and on the theorem that B (x) B is connected.")
    return ok
