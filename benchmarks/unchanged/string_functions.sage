# String functions of D_4^(1) at level 2, to depth 12.
Lambda = RootSystem(['D', 4, 1]).weight_lattice(extended=True).fundamental_weights()
IntegrableRepresentation(2*Lambda[0]).print_strings(12)
