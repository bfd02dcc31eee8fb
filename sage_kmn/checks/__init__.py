"""Comparisons with Sage, proofs, sweeps, and their reports."""
