"""Affine characters, infinite products, identities and their partitions."""

from sage_kmn import _load_sage

_load_sage()
