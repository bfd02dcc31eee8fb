"""Kyoto paths: their crystal, their series, and their ranks."""
