"""Comparisons with Sage, their reports, and sweeps."""

# No Sage is imported here: an executor's threads load `supervisor`, and Sage can only be imported
# by a main thread.
