"""Comparisons with Sage, proofs, and their reports."""

from sage_kmn._support.names import load_sage

load_sage()
