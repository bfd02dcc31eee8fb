"""All the identities of one type and level."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.all import SageObject, latex

from sage_kmn._support.names import public
from sage_kmn._support.progress import announced, tracked
from sage_kmn._support.typeset import latex_table, latex_text
from sage_kmn.adapters.cartan import Weight, read_type, stored_type
from sage_kmn.cartan.affine_type import AffineType
from sage_kmn.cartan.levels import dominant_weights
from sage_kmn.cartan.numbers import integer
from sage_kmn.characters.identity import RogersRamanujanIdentity, no_sum_side
from sage_kmn.crystals.coordinate import PerfectCrystal
from sage_kmn.paths.arguments import describe
from sage_kmn.products.product import InfiniteProduct


class IdentityTable(SageObject):
    r"""
    A sequence of identities that shows as a table of their weights, grouped by product.

    EXAMPLES::

        sage: from sage_kmn import identities
        sage: table = identities('A1~', 1)
        sage: len(table), table[1].highest_weight()
        (2, Lambda[1])
        sage: latex(table)
        \begin{array}{ll}
        \lambda & Z_\lambda^{A_{1}^{(1)}}(t) \\ \hline
        \Lambda_{0},\ \Lambda_{1} & \displaystyle \frac{1}{(t; t^{2})_\infty}
        \end{array}
    """

    def __init__(
        self, affine_type: AffineType, level: int, reduced: bool, r: int | None, s: Any
    ) -> None:
        self._type, self._level, self._reduced = affine_type, level, reduced
        B = None if r is None else PerfectCrystal(affine_type, level, r=r)
        weights = dominant_weights(
            affine_type.diagram.comarks, level, 2000 + 400 * affine_type.n**2
        )
        place: Any = affine_type if B is None else B
        self._identities = [
            RogersRamanujanIdentity(place, Weight(affine_type, weight), s)
            for weight in tracked(weights, "weights", len(weights))
        ]
        if not self._identities:
            raise ValueError(f"{affine_type} has no dominant weight of level {level}")
        first = self._identities[0]
        self._choices = None if first._given is None else r, first._listed
        if reduced:
            first._require_principal("reduced=")

    def __reduce__(self) -> tuple[Any, ...]:
        rest = (self._reduced, *self._choices) if any(self._choices) else [True] * self._reduced
        return identities, (stored_type(self._type), self._level, *rest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IdentityTable) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._type, self._level))

    def __len__(self) -> int:
        return len(self._identities)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._identities)

    def __getitem__(self, index: Any) -> Any:
        return self._identities[index]

    def groups(self) -> dict[InfiniteProduct | None, list[Any]]:
        r"""
        Return each distinct product, with the weights that have it.

        Those for which no product could be guessed stand under ``None``.

        EXAMPLES::

            sage: from sage_kmn import identities
            sage: list(identities('A1~', 2).groups().values())
            [[2*Lambda[0], 2*Lambda[1]], [Lambda[0] + Lambda[1]]]
        """
        groups: dict[InfiniteProduct | None, list[Any]] = {}
        for identity in tracked(self, "products", len(self)):
            product = None if identity._lack() else identity.product_side(reduced=self._reduced)
            groups.setdefault(product, []).append(identity.highest_weight())
        return groups

    def _lack(self) -> str:
        terms = min(identity._guess[1] for identity in self if identity._lack())
        return f"no product was found in the first {terms} terms"

    def _repr_(self) -> str:
        lines = [f"Identities of type {self._type} at level {self._level}"]
        lines[0] += describe(self[0]._given, self[0]._listed)
        lines[0] += ", without the Heisenberg factor" * self._reduced
        for product, weights in self.groups().items():
            lines += ["  " + ", ".join(map(str, weights)), f"      {product or self._lack()}"]
        if reason := no_sum_side(self._type):
            lines.append(f"These are the products alone: {reason}")
        return "\n".join(lines)

    def _latex_(self) -> str:
        rows = [(r"\lambda", rf"Z_\lambda^{{{self._type.latex()}}}(t)")]
        for product, weights in self.groups().items():
            names = [str(latex(weight)) for weight in weights]
            lines = [r",\ ".join(names[at : at + 3]) for at in range(0, len(names), 3)]
            cell = r", \\ ".join(lines)
            if len(lines) > 1:
                cell = rf"\begin{{array}}{{l}} {cell} \end{{array}}"
            rows.append(
                (
                    cell,
                    rf"\displaystyle {latex(product)!s}" if product else latex_text(self._lack()),
                )
            )
        return latex_table(rows)


@public
@announced("identities")
def identities(
    cartan_type: Any,
    level: int,
    reduced: bool = False,
    r: int | None = None,
    specialisation: Any = None,
) -> IdentityTable:
    r"""
    Return the :class:`RogersRamanujanIdentity` of each dominant weight of this level.

    INPUT:

    - ``cartan_type`` -- any affine type

    - ``level`` -- a positive integer

    - ``reduced`` -- whether to show the products divided by the Heisenberg factor

    - ``r`` -- (optional) the node of the perfect crystal, as for :func:`PerfectCrystal`

    - ``specialisation`` -- (default: principal) as for :class:`RogersRamanujanIdentity`

    OUTPUT: an :class:`~sage_kmn.characters.table.IdentityTable`

    EXAMPLES::

        sage: from sage_kmn import identities
        sage: table = identities('D3^2', 2); table
        Identities of type D_3^(2) at level 2
          2*Lambda[0], Lambda[1], 2*Lambda[2]
              (t^6; t^6)_inf / (t; t)_inf
          Lambda[0] + Lambda[2]
              1 / ((t, t^5; t^6)_inf^2 (t^3; t^6)_inf)
        sage: all(I.verify(50) for I in table)
        True
        sage: list(identities('A1~', 3, reduced=True).groups())
        [1 / (t^2, t^3; t^5)_inf, 1 / (t, t^4; t^5)_inf]
    """
    return IdentityTable(
        read_type(cartan_type),
        integer(level, "the level", least=1),
        bool(reduced),
        None if r is None else integer(r, "the node r", least=1),
        specialisation,
    )
