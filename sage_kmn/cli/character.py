"""The command ``character``."""

from __future__ import annotations

from argparse import Namespace

from sage_kmn._support.names import load
from sage_kmn.cartan.numbers import integer
from sage_kmn.cartan.type_text import from_text
from sage_kmn.cartan.weight_text import weight_from_text
from sage_kmn.characters.multiplicities import ALGORITHMS
from sage_kmn.cli.arguments import TYPE_HELP, Add, at_least
from sage_kmn.formulas.registry import has_crystals

SUMMARY = "print the branching or the strings of a character"


def declare(add: Add) -> None:
    add("type", help=TYPE_HELP)
    add("weight", nargs="+", help="coefficients such as 1,0,1, or a sum such as 2*L0+L1")
    add("--strings", action="store_true", help="the string functions, instead of the branching")
    add("--depth", type=at_least(0), help="default: 5 for the branching, 12 for the strings")
    add("--node", metavar="I", help="the node to branch at (default: the special one)")
    add("--algorithm", choices=ALGORITHMS, help="default: the cheaper")
    add("--check", action="store_true", help="compare the paths with Freudenthal's formula")


def run(args: Namespace) -> bool:
    affine_type, weight = from_text(args.type), " ".join(args.weight)
    weight_from_text(weight, affine_type)  # A slip is told before Sage is loaded.
    if args.check and not has_crystals(affine_type):
        raise ValueError(f"{affine_type} has no paths to compare with; leave out --check")
    if args.strings and args.node is not None:
        raise ValueError("--node is for the branching; leave it out, or leave out --strings")
    node = args.node if args.node in (None, *affine_type.nodes) else integer(args.node, "the node")
    depth = (12 if args.strings else 5) if args.depth is None else args.depth

    from sage_kmn.characters.character import branching_lines

    character = load("characters.character", "AffineCharacter")(affine_type, weight)

    def lines(algorithm: str | None) -> list[str]:
        if args.strings:
            strings = character.strings(depth, True, algorithm)
            return [
                f"{highest}: {' '.join(map(str, counts))}" for highest, counts in strings.items()
            ]
        parts = branching_lines(character, depth, node, algorithm)
        return [f"{grade}: {part}" for grade, part in enumerate(parts)]

    if args.check and not character.level():
        raise ValueError("level 0 has no paths to compare with; leave out --check")
    print(character, *lines(args.algorithm), sep="\n", flush=True)
    if not args.check:
        return True
    by_paths, by_freudenthal = map(lines, ALGORITHMS)
    if by_paths == by_freudenthal:
        print("The paths and Freudenthal's formula agree")
        return True
    print("The paths and Freudenthal's formula differ")
    for name, own, other in zip(ALGORITHMS, (by_paths, by_freudenthal), (by_freudenthal, by_paths)):
        print(*(f"  {name}, {line}" for line in own if line not in other), sep="\n")
    return False
