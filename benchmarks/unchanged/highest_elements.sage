# The sum of q^energy over the highest elements of four mixed factors.
q = polygen(ZZ, 'q')
T = tensor([crystals.KirillovReshetikhin(['D', 4, 1], r, s) for r, s in [(2, 1), (1, 2), (1, 1), (3, 1)]])
print(sum(q^b.energy_function() for b in T.classically_highest_weight_vectors()))
