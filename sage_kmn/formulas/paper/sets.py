"""
The sets of Section 2: tuples of integers >= 0, with one or two conditions.

============  ========  ============================================
type          equation  conditions
============  ========  ============================================
A_n^(1)       (2.1)     sum = l
A_2n^(2)      (2.5)     sum <= l
D_(n+1)^(2)   (2.6)     sum <= l, and x_0 is 0 or 1
C_n^(1)       (2.7)     sum <= 2l, and the sum is even
A_(2n-1)^(2)  (2.8)     sum = l
D_n^(1)       (2.9)     sum = l, and x_n or xb_n is 0
B_n^(1)       (2.10)    sum = l, and x_0 is 0 or 1
============  ========  ============================================

The code has the width s in place of the level l. They are equal, except that s = 2l in type
C_n^(1), where we allow an odd s too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage_kmn.kernels.arithmetic import Terms

if TYPE_CHECKING:
    from sage_kmn.formulas.crystal import Condition
    from sage_kmn.formulas.rows.row import Row


def conditions(B: Row, x: Terms) -> list[Condition]:
    """Return terms that are >= 0 exactly if x is in the set, each with its message."""
    ar, total, s = B.arithmetic, sum(x), B.width
    found: list[Condition] = []
    if B.excluded:
        a, b = B.excluded
        if a == b:  # x_0 in (2.6) and (2.10)
            found.append((1 - x[a], lambda: f"{B.name(a)} must be 0 or 1, not {x[a]}"))
        else:  # x_n and xb_n in (2.9)
            both = ar.minimum(x[a], x[b])
            found.append((-both, lambda: f"one of {B.name(a)} and {B.name(b)} must be 0"))
    if not B.boxes:  # (2.1), (2.8), (2.9), (2.10)
        return [*found, (-ar.absolute(s - total), lambda: f"the sum must be {s}, not {total}")]
    # (2.5), (2.6), (2.7)
    found.append((s - total, lambda: f"the sum must be at most {s}, not {total}"))
    if B.boxes == 2:  # (2.7)
        odd, text = s - total - 2 * ar.half(s - total), "the sum must be {} like the width, not {}"
        found.append((-odd, lambda: text.format(("even", "odd")[s % 2], total)))
    return found
