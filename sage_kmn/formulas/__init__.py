"""Kirillov-Reshetikhin crystals on tuples of integers: one interface, and each family."""
