# The configuration sum of rows 2, 1, 1 in B_3^(1).
T = tensor([crystals.KirillovReshetikhin(['B', 3, 1], 1, s) for s in (2, 1, 1)])
print(T.one_dimensional_configuration_sum())
