"""LaTeX for math mode that both LaTeX and a notebook's MathJax can set."""

from __future__ import annotations

import re
from collections.abc import Sequence


def the(thing: object) -> str:
    """Return the name of one of Sage's objects after one article; some bring their own."""
    return "the " + str(thing).removeprefix("The ")


def latex_text(text: object) -> str:
    """Return text for math mode. LaTeX and MathJax agree on escapes only outside ``\\text``."""
    symbols = {"^": r"\hat{\ }", "~": r"\sim ", "\\": r"\backslash ", "|": r"\mid ", "$": r"\$"}
    pieces = re.split(r"([_^{}~\\|$%&#])", str(text))
    return "".join(
        symbols.get(piece, "\\" + piece) if index % 2 else rf"\text{{{piece}}}"
        for index, piece in enumerate(pieces)
        if piece
    )


def latex_table(rows: Sequence[Sequence[str]]) -> str:
    """Return an array whose first row is its heading."""
    heading, *body = (" & ".join(row) for row in rows)
    columns = "l" * len(rows[0])
    return (
        f"\\begin{{array}}{{{columns}}}\n{heading} \\\\ \\hline\n"
        + " \\\\\n".join(body)
        + "\n\\end{array}"
    )


def picture_title(text: str) -> str:
    """Return text with its crystals and types as mathematics, for matplotlib."""
    text = re.sub(r"B\^\{\d+,\d+\}", r"$\g<0>$", text).replace("(x)", r"$\otimes$")
    text = re.sub(r"([A-G])_(\d+)\^(\(\d\))(\*?)", r"$\1_{\2}^{\3\4}$", text)
    return text.replace("*}$", r"\dagger}$")
