"""Sphinx settings. ``make docs`` builds the manual, and draws the pictures of the tour."""

from pathlib import Path

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic

import sage_kmn

project = "sage_kmn"
release = sage_kmn.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
exclude_patterns = ["_build"]

# Sage's docstrings put mathematics between single backquotes.
default_role = "math"
highlight_language = "sage"
pygments_style = "sphinx"

autodoc_typehints = "none"
autodoc_member_order = "bysource"
add_module_names = False

html_theme = "alabaster"
html_theme_options = {"page_width": "1150px", "code_font_size": "0.8em"}
html_show_copyright = False


class SageSession(RegexLexer):
    tokens = {  # noqa: RUF012
        "root": [
            (r"(sage:|\.{4}:)(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def draw_pictures(app):
    B = sage_kmn.PerfectCrystal("A2^2", 2)
    report = sage_kmn.cross_check(B, energy=lambda b1, b2: max(B.energy(b1, b2), 1))
    P = sage_kmn.PathCrystal(B, "2*L0")
    pictures = {
        "graph": B.plot(),
        "mismatches": report.plot(),
        "wall": P.highest_weight_vector().f_string([0, 1, 0, 0, 0, 1]).young_wall().plot(),
        "paths": P.plot(depth=4, labels="walls"),
    }
    folder = Path(app.srcdir, "_pictures")
    folder.mkdir(exist_ok=True)
    for name, picture in pictures.items():
        picture.save(str(folder / f"{name}.png"))


def setup(app):
    app.add_lexer("sage", SageSession)
    app.connect("builder-inited", draw_pictures)
