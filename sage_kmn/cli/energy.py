"""The command ``energy``."""

from __future__ import annotations

from argparse import Namespace

from sage_kmn._support.names import load
from sage_kmn.cartan.type_text import from_text
from sage_kmn.cli.arguments import TYPE_HELP, Add, add_shape, positive, shape_of
from sage_kmn.formulas.element_text import coordinates_from_text
from sage_kmn.formulas.registry import kr_crystal

SUMMARY = "print the energy H(B1 (x) B2), or without elements its formula"


def declare(add: Add) -> None:
    add("type", help=TYPE_HELP)
    add("level", nargs="?", type=positive, default=1, help="the formula is the same at each")
    add("elements", nargs="*", metavar="B", help="two elements, such as '(1,0|0,1)' or 1,0,0,1")
    add_shape(add)


def run(args: Namespace) -> bool:
    affine_type = from_text(args.type)
    crystal = kr_crystal(affine_type, *shape_of(affine_type, args))
    if not args.elements:
        parent = load("crystals.coordinate", "CoordinateCrystal")
        print(parent(affine_type, crystal.width, r=crystal.r).energy_formula())
        return True
    if len(args.elements) != 2:
        raise ValueError(
            f"give two elements or none, not {len(args.elements)}; put each in quotes, like "
            f"'{crystal.text(crystal.maximal)}'"
        )
    x, y = (coordinates_from_text(text, crystal) for text in args.elements)
    for text, coordinates in zip(args.elements, (x, y)):
        if rule := crystal.broken_rule(coordinates):
            raise ValueError(
                f"{text} is not in {affine_type.crystal_name(crystal.r, crystal.width)}: {rule}"
            )
    print(crystal.energy(x, y))
    return True
