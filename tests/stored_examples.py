"""One of each thing that users store. ``data/pickles_format_1.json`` holds them as released."""

from unittest.mock import patch

from sage.all import QQ, SR, CartanType, RootSystem, crystals, tensor
from sage.all import SolitonCellularAutomata as SagesAutomaton
from support import KR

import sage_kmn as kmn
from sage_kmn.dropins import PeriodicSolitonCellularAutomata, SolitonCellularAutomata
from sage_kmn.formulas.paper.cyclic import CyclicRow


def examples():
    B, B2 = kmn.PerfectCrystal("A4^2", 2), kmn.PerfectCrystal("A4^2", 1)
    identity = kmn.RogersRamanujanIdentity("D3^2", [1, 0, 1])
    P = identity.path_crystal()
    space = RootSystem(["A", 1, 1]).weight_space(extended=True)
    return {
        "crystal": B,
        "element": B([0, 1, 0, 1]),
        "huge element": kmn.PerfectCrystal("D4~", 10**30).maximal_vector(),
        "isomorphism": B.isomorphism(),
        "inverse": B.isomorphism().inverse(),
        "R-matrix": B.R_matrix(B2),
        "local energy": B.local_energy_function(B2),
        "path crystal": P,
        "path": P.highest_weight_vector().f_string([0, 2, 1]),
        "character": kmn.AffineCharacter("B3~", [0, 0, 1, 0]),
        "shifted character": kmn.AffineCharacter(space.basis()[0] + QQ(1) / 2 * space.null_root()),
        "identity": identity,
        "product": identity.product_side(),
        "partition": identity.partition(P.highest_weight_vector().f(0), [2, 1]),
        "table": kmn.identities("A1~", 3),
    }


def outcomes():
    """Objects without equality."""
    B = kmn.PerfectCrystal("A1~", 1)
    report = kmn.cross_check(B, energy=lambda a, b: 1)
    return {
        "report": report,
        "mismatch": report.mismatches[0],
        "verification": kmn.RogersRamanujanIdentity("A1~", [1, 0]).verify(5, [[2, 2], [2, 2]]),
        "sweep": kmn.sweep(["A1~", "E6~"], [1]),
    }


def later_examples():
    """What ``data/pickles_format_1_more_kinds.json`` holds."""
    B = kmn.CoordinateCrystal("A3~", 10**20, r=2)
    relabelled = CartanType("G2~").relabel({0: 2, 1: 0, 2: 1})
    line, ring = (
        SolitonCellularAutomata([1, -2, 1, 2, 2], "C2~"),
        PeriodicSolitonCellularAutomata("2..22..."),
    )
    line.evolve([3, 10**20, 1], [1, 1, 2])
    ring.evolve(2)
    return {
        "rectangle": B.maximal_vector().f(2),
        "rectangles' R-matrix": B.R_matrix(kmn.CoordinateCrystal("A3~", 1)),
        "dual row": kmn.PerfectCrystal("A4^2*", 3)[5],
        "triality row": kmn.PerfectCrystal("D4^3", 2)[7],
        "exceptional character": kmn.AffineCharacter("E6^2", "L0"),
        "relabelled character": kmn.AffineCharacter(relabelled, [1, 0, 2]),
        "reduced table": kmn.identities("G2~", 2, reduced=True),
        "lazy partitions": kmn.RogersRamanujanIdentity("A1~", [2, 1]).partitions(40),
        "automaton": line,
        "periodic automaton": ring,
    }


def later_outcomes():
    K = crystals.KirillovReshetikhin(["C", 2, 1], 2, 1)
    H = kmn.PerfectCrystal("A1~", 1).energy_formula()
    return {
        "proof": kmn.prove_energy("A1~", H + SR.var("l")),
        "refutation": kmn.prove_energy("A1~", 0),
        "rigged report": kmn.cross_check(K, kmn.CoordinateCrystal("C2~", 1)),
    }


def examples_of_0_3():
    """What ``data/pickles_format_1_version_0_3.json`` holds."""
    B, spin = kmn.CoordinateCrystal("C3~", 10**20, r=2), kmn.CoordinateCrystal("D4~", 2, r=4)
    line = SolitonCellularAutomata([[2, 1], [2, 1], [-1, 3]], "B3~", 2)
    line.evolve(3)
    with kmn.accelerate():
        accelerated = SagesAutomaton("...22.3", 3)
        accelerated.evolve()
    return {
        "pattern": B.maximal_vector().f_string([2, 1, 0, 3]),
        "spin crystal": spin,
        "patterns' R-matrix": B.R_matrix(kmn.CoordinateCrystal("C3~", 1)),
        "patterns' isomorphism": spin.isomorphism(),
        "automaton of patterns": line,
        "accelerated automaton": accelerated,
        "sums": kmn.one_dimensional_sums([spin] * 3),
        "restricted sums": kmn.restricted_sums([spin] * 4, "2*L0 + L1"),
        "guess": kmn.guess_product([1, -1, -1, 0, 0, 1, 0, 1], spare=3),
    }


def outcomes_of_0_3():
    honest = CyclicRow.local_energy
    with patch.object(CyclicRow, "local_energy", lambda *given: honest(*given) + given[1][0]):
        refutation = kmn.prove_R_matrix("A1~")
    return {"proof of R": kmn.prove_R_matrix("A2~", (2, 1)), "refutation of R": refutation}


def examples_of_0_4():
    """What ``data/pickles_format_1_version_0_4.json`` holds."""
    spin, G2 = kmn.PerfectCrystal("D4~", 1, r=4), kmn.PerfectCrystal("G2~", 10**20)
    identity = kmn.RogersRamanujanIdentity(spin, "L0", specialisation=(2, 1, 1, 1, 3))
    primc = kmn.RogersRamanujanIdentity(tensor([K := KR(["A", 1, 1], 1, 1), K]), "L0")
    cell = kmn.PerfectCrystal("G2~", 1)
    line = SolitonCellularAutomata([1, cell[4], cell[7]], "G2~", 2)
    line.evolve_back(2, number=2)
    return {
        "exceptional element": G2.maximal_vector().f_string([2, 1, 1]),
        "exceptional R-matrix": G2.R_matrix(cell),
        "exceptional isomorphism": cell.isomorphism(),
        "specialised identity": identity,
        "specialised partition": identity.partitions(6)[1],
        "specialised table": kmn.identities("A1~", 1, specialisation=(2, 1)),
        "guessed product": kmn.RogersRamanujanIdentity("A1~", "L0", (2, 1)).product_side(),
        "spin path": identity.partitions(6)[1].to_path(),
        "wall": identity.partitions(6)[1].to_path().young_wall(),
        "partition of a tensor product": primc.partitions(4)[1],
        "automaton that went back": line,
        "solitons": line.solitons(),
        "labelled table": spin.degree_table("tableaux"),
    }


def outcomes_of_0_4():
    B, B2 = (kmn.CoordinateCrystal("A1~", s) for s in (1, 2))
    return {
        "proof at a node": kmn.prove_energy("A2~", r=2),
        "report on two widths": kmn.cross_check(B, B2, B.local_energy_function(B2)),
    }
