"""Many cross-checks, each in a process of its own, and the file of their results."""

# No Sage is imported here: an executor's threads load `supervisor`, and Sage can only be imported
# by a main thread.
