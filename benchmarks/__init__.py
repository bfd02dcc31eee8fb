"""Speed and memory beside Sage. Run ``make bench``."""
