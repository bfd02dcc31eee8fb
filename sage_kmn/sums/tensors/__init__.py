"""The two ways to the sums over a finite tensor product."""
