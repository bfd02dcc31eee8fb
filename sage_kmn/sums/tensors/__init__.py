"""The ways to the sums over a finite tensor product."""
