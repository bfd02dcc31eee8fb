"""Sage parents and morphisms over the formulas."""

from sage_kmn._support.names import load_sage

load_sage()
