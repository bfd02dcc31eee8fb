"""Kyoto paths: their crystal, their series, and their coloured partitions."""

from sage_kmn._support.names import load_sage

load_sage()
