"""The families of crystals: coordinates, operators, energy and R-matrix."""
