"""Infinite products, and guessing them."""

from sage_kmn._support.names import load_sage

load_sage()
