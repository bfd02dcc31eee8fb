# 20 values of R on B^{2,2} (x) B^{2,1} in D_4^(1).
set_random_seed(0)
K, L = (crystals.KirillovReshetikhin(['D', 4, 1], 2, s) for s in (2, 1))
R, T = K.R_matrix(L), tensor([K, L])
for _ in range(20):
    print(R(T(choice(K.list()), choice(L.list()))))
