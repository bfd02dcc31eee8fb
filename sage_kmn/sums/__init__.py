"""Series on plain integers: roots, paths, characters and one-dimensional sums."""
