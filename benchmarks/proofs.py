"""How far the proofs reach."""

from __future__ import annotations

from itertools import product
from typing import Any

import sage_kmn as kmn
from benchmarks.measure import readable
from sage_kmn.cartan.affine_type import FAMILIES, of_family
from sage_kmn.cartan.type_text import from_text


def types_of(family: str, least: int = 1) -> list[Any]:
    if family not in FAMILIES:
        return [from_text(family)] * (least < 2)
    return [of_family(family, n) for n in range(max(least, FAMILIES[family][-1]), 13)]


def proofs() -> None:
    print("\nProofs at every level")
    for family in (*FAMILIES, "D_4^(3)"):
        ranks = [X.n for X in types_of(family)]
        found = [kmn.prove_energy(X, timeout=None) for X in types_of(family)]
        verdict = "proved" if all(found) else "NOT PROVED"
        slowest = readable(max(proof.seconds for proof in found))
        print(
            f"{family:<22} ranks {ranks[0]} to {ranks[-1]}: {verdict}, slowest {slowest}",
            flush=True,
        )


def node_proofs() -> None:
    print("\nProofs of the energy at other nodes")
    cases = [("A3~", 2), ("A5~", 2), ("A5~", 3), ("D4~", 3), ("D4~", 4), ("D3~", 2), ("C2~", 2)]
    cases += [("D3^2", 2), ("B2~", 2), ("A3^2", 2), ("A4^2", 2), ("G2~", 2)]
    for name, r in cases:
        proof = kmn.prove_energy(name, r=r)
        print(f"{name:<6} r = {r}: {proof.status}, {readable(proof.seconds)}", flush=True)


def r_proofs() -> None:
    print("\nProofs of R at all widths, by rising rank until one takes 15 s")
    for family, r in product((*FAMILIES, "D_4^(3)"), [(1, 1), (2, 1), (2, 2)]):
        if r[0] > 1 and family not in FAMILIES:
            continue
        print(f"{family:<22} r = {r}:", end="")
        for X in types_of(family, r[0]):
            proof = kmn.prove_R_matrix(X, r)
            print(f"  n = {X.n} {proof.status} {readable(proof.seconds)}", end="", flush=True)
            if proof.seconds > 15 or (r[0] > 1 and family != "A_n^(1)"):
                break
        print()
