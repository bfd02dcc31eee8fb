"""The arguments that several commands share, and the wording of advice for a shell."""

from __future__ import annotations

from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any

from sage_kmn._support.limits import DEFAULT_LIMIT
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.numbers import integer
from sage_kmn.formulas import tables
from sage_kmn.formulas.registry import default_node

#: The ``add_argument`` of a command's parser.
Add = Callable[..., Any]

TYPE_HELP = "an affine type, such as D4~, A4^2 or D_4^(1)"

_SINGLE_VALUES = "take a lower level or rank, or single values with the command 'energy'"
# Errors advise with Python's keywords; a shell needs the flags.
_AS_FLAGS = {
    "check it alone on random pairs, with samples=1000": "take 'check' with --samples 1000",
    "take cross_check(B, samples=1000)": "take 'check' with --samples 1000",
    "samples=1000": "--samples 1000",
    "oracle='recursion'": "--recursion",
    "algorithm='freudenthal'": "--algorithm freudenthal",
    "limit=None": "--no-limit",
    "a longer timeout": "a longer --timeout",
    "for strings()": "for --strings",
    "expand the product with product_side().series(prec)": "print the products with 'identities'",
    tables.TAKE_A_PART: _SINGLE_VALUES,
    tables.TAKE_SINGLE_DEGREES: "take a lower level or rank",
}


def for_shell(message: object) -> str:
    text = str(message)
    for keyword, flag in _AS_FLAGS.items():
        text = text.replace(keyword, flag)
    return text


def at_least(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        try:
            return integer(text, "it", least)
        except (TypeError, ValueError) as error:
            raise ArgumentTypeError(str(error)) from None

    return read


positive = at_least(1)


def add_rows(add: Add) -> None:
    add("--rows", type=positive, metavar="R", help="take B^{R,s} (default: the smallest crystal)")


def add_shape(add: Add) -> None:
    add("--by-width", action="store_true", help="read the level as the width s of B^{1,s}")
    add_rows(add)


def shape_of(affine_type: AffineType, args: Namespace) -> tuple[int, int]:
    """Return the node and the width."""
    r = args.rows or default_node(affine_type)
    return r, args.level if args.by_width else affine_type.width(args.level, r)


def add_limit(add: Add) -> None:
    summary = "refuse a crystal that would take Sage longer (default: %(default)s)"
    add("--limit", type=positive, default=DEFAULT_LIMIT, metavar="SECONDS", help=summary)
    add("--no-limit", dest="limit", action="store_const", const=None, help="lift that limit")
