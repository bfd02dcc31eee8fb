"""The energy of a finite tensor product, and its one-dimensional and restricted sums."""

from sage_kmn._support.names import load_sage

load_sage()
