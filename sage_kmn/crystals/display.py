"""Showing the elements of a coordinate crystal as tableaux, signs or weights, and reading that."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

from sage.combinat.output import tex_from_array
from sage.structure.global_options import GlobalOptions

from sage_kmn._support.caches import cached
from sage_kmn.adapters.tableaux import has_rows, has_spin_column, rows_of
from sage_kmn.cartan.numbers import choice, integers, plain
from sage_kmn.formulas import tables
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.kernels.integers import Vector

DISPLAYS = ("coordinates", "tableaux")
#: A wider element shows its coordinates, whatever the option.
_MAX_BOXES = 100
#: Up to this size, the elements of one component and weight are told apart by a number.
_MAX_NUMBERED = 30_000


class DisplayOptions(GlobalOptions):
    r"""
    Set how the elements of all coordinate crystals print, typeset and plot.

    With ``display='tableaux'`` they are Sage's tableaux, of up to 100 boxes, and a spin column
    shows its signs. In the types `E`, `F` and `G` an element shows the `k` of its classical
    component `B(k \omega_r)` and its weight, with a number if these do not determine it. What
    prints reads back.

    @OPTIONS@

    EXAMPLES::

        sage: from sage_kmn import PerfectCrystal
        sage: B, spin = PerfectCrystal('C2~', 1), PerfectCrystal('D4~', 1, r=4)
        sage: B.options(display='tableaux')
        sage: B([1, 0, 1, 0]), spin('+--+'), PerfectCrystal('G2~', 1)[2]
        ([[1, -2]], +--+, [1: 3*L1 - L2])
        sage: B.options(display='coordinates')
        sage: B('[[1, -2]]')
        (1,0|1,0)
    """

    NAME = "CoordinateCrystal"
    module = "sage_kmn"
    option_class = "CoordinateCrystal"
    display = {  # noqa: RUF012
        "default": "coordinates",
        "description": "how an element is shown",
        "values": {"coordinates": "by its coordinates", "tableaux": "by its letters or its weight"},
        "case_sensitive": False,
    }


class Label(NamedTuple):
    text: str
    latex: str
    #: For a picture, on as many lines as a tableau has rows.
    lines: str


def _of_tableau(B: Any, x: Vector) -> Label:
    crystal, signs = B._crystal, ""
    if isinstance(crystal, LetterCounts):
        word = crystal.word(x)
        rows = [word[t :: crystal.r] for t in reversed(range(crystal.r)) if word]
    else:
        rows = list(map(list, rows_of(b := B.isomorphism()(B._adapter.element(x)))))
        if has_spin_column(b.parent()):
            signs, rows = b.lift()[0].signature(), [row[1:] for row in rows if row[1:]]
    letters = [[rf"\overline{{{-a}}}" if a < 0 else str(a) for a in row] for row in rows]
    lines = [" ".join(map(str, row)) for row in rows]
    if not signs:
        latex = tex_from_array(letters) if rows else r"\emptyset"
        return Label(str(rows), latex, "\n".join(lines) or "∅")
    lines.insert(0, signs.replace("-", "\N{MINUS SIGN}"))
    latex = "".join(f"{{{sign}}}" for sign in signs) + (tex_from_array(letters) if rows else "")
    return Label(f"[{signs}, {rows}]" if rows else signs, latex, "\n".join(lines))


def _weight_text(k: int, weight: Vector) -> str:
    terms = (f"{c:+}*L{i}" for i, c in enumerate(weight) if i and c)
    total = re.sub(r"(?<=.)([-+])", r" \1 ", re.sub(r"(?<=[-+])1\*", "", "".join(terms)))
    return f"[{k}: {total.lstrip('+') or 0}]"


@cached(16)
def _numbered(crystal: KRCrystal) -> dict[Vector, str]:
    elements = list(map(tuple, crystal.elements.columns(int).T.tolist()))  # type: ignore[arg-type]
    weights = tables.weights(crystal, None).T.tolist()
    texts = [_weight_text(_component(crystal, x), w) for x, w in zip(elements, weights)]
    totals, met, found = Counter(texts), Counter[str](), {}
    for x, text in zip(elements, texts):
        met[text] += 1
        found[x] = text + f"_{met[text]}" * (totals[text] > 1)
    return found


def _component(crystal: KRCrystal, x: Vector) -> int:
    return int(crystal.width - crystal.intrinsic_energy(x))


def _of_weight(crystal: KRCrystal, x: Vector) -> Label:
    if crystal.elements.size <= _MAX_NUMBERED:
        text = _numbered(crystal)[x]
    else:
        text = f"{_weight_text(_component(crystal, x), crystal.weight(x))} = {crystal.text(x)}"
    latex = re.sub(r"_(\d+)", r"_{\1}", re.sub(r"\*?L", r"\\Lambda_", text))
    return Label(text, latex.replace("|", r" \mid "), text)


def label_of(B: Any, x: Vector, display: str | None = None) -> Label:
    """Return an element of the coordinate crystal B in a display, by default the option's."""
    crystal = B._crystal
    choice(display, "labels", DISPLAYS)
    if (display or B.options["display"]) == "tableaux":
        if not has_rows(B._adapter):
            return _of_weight(crystal, x)
        if crystal.r * crystal.width <= _MAX_BOXES:
            return _of_tableau(B, x)
    return Label(text := crystal.text(x), crystal.latex(x), text)


def read_label(B: Any, given: str) -> Vector | None:
    """Return the coordinates of a printed tableau, spin column or weight, if it is one."""
    text = "".join(plain(given).split())
    if not has_rows(B._adapter):
        if "=" in text:
            return B._coordinates(given.partition("=")[2])
        if ":" not in text:
            return None
        known = _numbered(B._crystal) if B._crystal.elements.size <= _MAX_NUMBERED else {}
        if x := next((x for x, own in known.items() if own.replace(" ", "") == text), None):
            return x
        raise ValueError(f"no element of {B._crystal} prints as {given!r}; give its coordinates")
    signs = re.match(r"\[?([-+]{2,})(,|$)", text)
    if not (signs or text.startswith(("[[", "[]"))):
        return None
    found = re.findall(r"\[([^][]+)\]", text[signs.end() if signs else 0 :])
    rows = [integers(row.split(","), "the letters of a row") for row in found]
    if signs:
        if not has_spin_column(B.kirillov_reshetikhin_crystal()):
            raise ValueError(f"{B._crystal} has no spin column; give the rows of a tableau")
        column = [i for i, sign in enumerate(signs[1], 1) if sign == "+"]
        column += [-i for i, sign in enumerate(signs[1], 1) if sign == "-"][::-1]
        rows = [(first, *row) for first, row in zip(column, [*rows, *[()] * len(column)])]
    return B._from_rows(rows)
