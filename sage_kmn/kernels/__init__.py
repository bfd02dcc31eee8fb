"""Integer loops that know no crystal."""
