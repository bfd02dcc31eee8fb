# f_0 on all of B^{2,2} in C_3^(1).
print([b.f(0) for b in crystals.KirillovReshetikhin(['C', 3, 1], 2, 2)])
