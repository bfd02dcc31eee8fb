"""Characters, string functions, branching, and the identities."""

from sage_kmn._support.names import load_sage

load_sage()
