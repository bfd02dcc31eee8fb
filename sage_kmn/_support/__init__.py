"""Limits, progress, typesetting, and the names under which objects are stored."""
