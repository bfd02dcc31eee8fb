"""Series on plain integers: characters, and sums over paths and tensor products."""
