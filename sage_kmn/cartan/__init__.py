"""Affine types, Cartan matrices, roots, weights and levels, and how people type them."""
