# 20 values of R on B^{2,2} (x) B^{2,1} in D_4^(1).
K, L = (crystals.KirillovReshetikhin(['D', 4, 1], 2, s) for s in (2, 1))
R, T = K.R_matrix(L), tensor([K, L])
a, b = K.module_generator(), L.module_generator()
for i in [2, 1, 3, 2, 4, 2, 1, 3, 2, 4] * 2:
    a, b = a.f(i) or a, b.f(5 - i) or b
    print(R(T(a, b)))
