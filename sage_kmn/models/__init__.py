"""Sage's types and crystals as we read them, and the ways to R and H."""

from sage_kmn._support.names import load_sage

load_sage()
