"""Sage parents and morphisms over the formulas."""

from sage_kmn import _load_sage

_load_sage()
