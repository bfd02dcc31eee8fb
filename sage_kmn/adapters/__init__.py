"""Sage's types, tableaux and rigged configurations, as we read and write them."""

from sage_kmn._support.names import load_sage

load_sage()
