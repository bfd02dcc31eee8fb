"""Types, weights, elements and numbers, as people type them. No text is evaluated."""
