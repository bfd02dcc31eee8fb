"""
The paper: Shaolong Han, *Closed formulas for energy functions on tensor squares of higher-level
perfect crystals in classical affine types*.

Read ``cyclic`` and ``barred`` for Section 2, ``energy`` for Section 3, and ``ground_states`` for
Sections 4 and 5. Throughout the package, a bare number of an equation or a theorem is the paper's.
"""
