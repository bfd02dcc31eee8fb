"""How far the proofs reach."""

from __future__ import annotations

from itertools import product

import sage_kmn as kmn
from benchmarks.measure import readable
from sage_kmn.formulas.families import FAMILIES
from sage_kmn.notation.affine_type import of_family


def proofs() -> None:
    print("\nProofs at every level")
    for family in FAMILIES:
        ranks = range(family.least_rank, 13 if family.twist < 3 else 3)
        found = [kmn.prove_energy(of_family(family, n), timeout=None) for n in ranks]
        verdict = "proved" if all(found) else "NOT PROVED"
        slowest = readable(max(proof.seconds for proof in found))
        print(
            f"{family.name:<22} ranks {ranks[0]} to {ranks[-1]}: {verdict}, slowest {slowest}",
            flush=True,
        )


def r_proofs() -> None:
    print("\nProofs of R at all widths, by rising rank until one takes 15 s")
    for family, r in product(FAMILIES, [(1, 1), (2, 1), (2, 2)]):
        if r[0] > 1 and not family.rectangle:
            continue
        print(f"{family.name:<22} r = {r}:", end="")
        for n in range(max(family.least_rank, r[0]), 13 if family.twist < 3 else 3):
            proof = kmn.prove_R_matrix(of_family(family, n), r)
            print(f"  n = {n} {proof.status} {readable(proof.seconds)}", end="", flush=True)
            if proof.seconds > 15 or (r[0] > 1 and family is not FAMILIES[0]):
                break
        print()
