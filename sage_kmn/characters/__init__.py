"""Affine characters, infinite products, identities and their partitions."""

from sage_kmn._support.names import load_sage

load_sage()
