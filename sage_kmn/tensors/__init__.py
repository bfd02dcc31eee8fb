"""Energies and sums of finite tensor products."""

from sage_kmn._support.names import load_sage

load_sage()
