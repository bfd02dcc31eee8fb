"""Our parents, with their elements, maps and pictures."""

from sage_kmn._support.names import load_sage

load_sage()
