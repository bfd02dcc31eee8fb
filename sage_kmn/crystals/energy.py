"""The methods of a coordinate crystal that give the paper's energy H and degree E."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from sage.all import SR, ZZ, Integer, Integers, MatrixSpace, matrix, max_symbolic

from sage_kmn._support.lazy import np
from sage_kmn._support.progress import announced
from sage_kmn.adapters.adapter import Adapter
from sage_kmn.cartan.numbers import integer_dtype
from sage_kmn.crystals.display import label_of
from sage_kmn.crystals.labelled import labelled
from sage_kmn.crystals.pictures import heat_maps, require_drawable
from sage_kmn.formulas import tables
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import counted
from sage_kmn.formulas.pairs import Pair, pair_of
from sage_kmn.formulas.paper.ground_states import degree
from sage_kmn.kernels.arithmetic import Arithmetic
from sage_kmn.kernels.integers import Array, Vector
from sage_kmn.kernels.max_plus import greatest_sum

# The array, its indices, a list of integers, and the matrix itself.
_MATRIX_ENTRY_BYTES = 40
_MAX_PRINTED_CANDIDATES = 500
_BYTE_MODULUS = 251

# The energy halves only what is even.
_SYMBOLIC = Arithmetic(max_symbolic, half=lambda a: SR(a) / 2, greatest=lambda v: max_symbolic(*v))


def _symbol(letter: str, subscript: str) -> Any:
    base = rf"\overline{{{letter}}}" if "b" in subscript else letter
    index = subscript.lstrip("b").replace("_", ",")
    return SR.symbol(letter + subscript, latex_name=f"{base}_{{{index}}}")


def sage_matrix(table: Array) -> Any:
    if max(int(table.max()), -int(table.min())) >= _BYTE_MODULUS:
        return matrix(ZZ, table.tolist())
    # Sage's one way to fill a matrix from an array in bulk is the stored form of small residues.
    space, table = MatrixSpace(Integers(_BYTE_MODULUS), *table.shape), table.astype(np.int16)

    def positive_part(entries: Array) -> Any:
        residues = space()
        residues._unpickle((1, True, np.maximum(entries, 0).astype(np.uint8).tobytes()), 10)
        return residues.lift()

    return positive_part(table) - positive_part(-table) if table.min() < 0 else positive_part(table)


class EnergyMethods:
    _crystal: KRCrystal
    _adapter: Adapter
    _coordinates: Any

    def energy(self, b1: Any, b2: Any, algorithm: str = "max") -> Integer:
        r"""
        Return the paper's local energy `H_X(b_1 \otimes b_2)`.

        It is `\max(\Delta + \Gamma \mathcal{U}, -\Delta + \Gamma \mathcal{V})`, where
        `\mathcal{U}` and `\mathcal{V}` are maxima of partial sums of the coordinates. The cost is
        `O(n)` at any level. For Sage's order and sign, see :meth:`local_energy_function`.

        On a rectangle it is the number of boxes past column `s` in the product of the two tableaux.
        In the other crystals it is found along a word of operators, free of the width.

        An energy is defined up to a constant, and this one need not start at 0. Its greatest value
        `c` is on `u \otimes u`, for the maximal vector `u`, and `c - H_X(b_1 \otimes b_2)` is
        Sage's energy of ``T(b2, b1)``. As in the paper `c = rs`, or `2rs` in types `A_{2n}^{(2)}`,
        `D_{n+1}^{(2)}` and `D_4^{(3)}`. Its least value is on `u` times the lowest weight element:
        on the spin crystal `B^{4,1}` of `D_4^{(1)}` the range is 2 to 4. In the types `E`, `F` and
        `G` it is 0 to `2s`, or to `3s` for `r = 7` in `E_7^{(1)}`.

        INPUT:

        - ``b1``, ``b2`` -- elements, or their coordinates

        - ``algorithm`` -- ``'max'`` (default) for the max-linear formula, or ``'recursive'`` for
          the form that has only sums and absolute values

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('A2^2', 10^20)
            sage: b1, b2 = B([0, 10^20]), B([7, 2])
            sage: B.energy(b1, b2)
            100000000000000000009
            sage: B.energy(b1, b2, algorithm='recursive')
            100000000000000000009
            sage: spin = PerfectCrystal('D4~', 1, r=4)
            sage: spin.energy('++++', '----'), spin.energy('++++', '++++')
            (2, 4)
        """
        if algorithm == "max":
            try:
                home, left = b1._as_left
                other_home, right = b2._as_right
                if home is other_home is self:
                    return Integer(greatest_sum(left, right))
            except AttributeError:  # not elements: read them below
                pass
        elif algorithm != "recursive":
            raise ValueError(f"algorithm must be 'max' or 'recursive', not {algorithm!r}")
        x, y = self._coordinates(b1), self._coordinates(b2)
        if algorithm == "max":
            return Integer(self._crystal.normalising_constant - self._square.energy(x, y))
        return Integer(self._crystal.recursive_energy(x, y))

    @cached_property
    def _square(self) -> Pair:
        return pair_of(self._crystal, self._crystal)

    def _selection(self, elements: Any, name: str) -> list[Vector] | None:
        if elements is None or elements is self:
            return None
        if not isinstance(elements, Iterable):
            raise TypeError(f"{name} must be a list of elements, not {elements!r}")
        return [self._coordinates(b) for b in elements]

    @announced("energy table")
    def energy_array(self, left: Any = None, right: Any = None, dtype: Any = "int64") -> Any:
        r"""
        Return the energies of many pairs as a NumPy array.

        Entry ``(i, j)`` is ``energy(left[i], right[j])``. Large tables use all cores, and little
        memory beyond the result.

        INPUT:

        - ``left``, ``right`` -- lists of elements (default: the whole crystal, in order)

        - ``dtype`` -- an integer type (default: ``numpy.int64``), or ``object`` for Python
          integers of any size; one that is too narrow for the values is refused

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('D4~', 4)
            sage: B.energy_array(dtype='int8').shape
            (294, 294)
            sage: B.energy_array(B[:2], B[-3:])
            array([[-2, -3, -4],
                   [-2, -3, -3]])
            sage: PerfectCrystal('A1~', 200).energy_array(dtype='int8')
            Traceback (most recent call last):
            ...
            ValueError: dtype int8 is too narrow for the value 200 in this table; ...
        """
        dtype = integer_dtype(dtype)
        sides = self._selection(left, "left"), self._selection(right, "right")
        return tables.energy_table(self._crystal, *sides, dtype)

    def _require_matrix(self, advice: str) -> None:
        size = self._crystal.elements.size
        tables.require_table(self._crystal, size, size, _MATRIX_ENTRY_BYTES, advice)

    @announced("energy matrix")
    def energy_matrix(self) -> Any:
        r"""
        Return the matrix whose entry ``(i, j)`` is ``energy(self[i], self[j])``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A1~', 2).energy_matrix()
            [2 2 2]
            [1 1 2]
            [0 1 2]
        """
        self._require_matrix(tables.TAKE_A_PART)
        return sage_matrix(tables.energy_table(self._crystal))

    @announced("energy formula")
    def energy_formula(self) -> Any:
        r"""
        Return `H_X(b_1 \otimes b_2)` as a symbolic maximum.

        The coordinates of `b_1` are named ``x1``, ``xb1``, ``x0`` and so on, with ``b`` for a
        bar; those of `b_2` begin with ``y``. In a rectangle, ``x2_3`` counts the letter 3 in row 2.
        The formula is the same at every level.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A1~', 5).energy_formula()
            max(y1, -x1 + y0 + y1)
            sage: H = PerfectCrystal('A2^2', 5).energy_formula()
            sage: H(x1=0, xb1=5, y1=3, yb1=1)
            9
        """
        crystal = counted(self._crystal, "a formula by candidates")
        if (
            not crystal.has_few_candidates
            and crystal.candidate_count(crystal) > _MAX_PRINTED_CANDIDATES
        ):
            raise ValueError(
                f"this formula has more than {_MAX_PRINTED_CANDIDATES} candidates, which is the "
                "limit; take a lower rank, or single values"
            )
        x, y = ([_symbol(letter, subscript) for subscript in crystal.subscripts] for letter in "xy")
        # The width cancels for a row, and is the length of a rectangle's first row.
        crystal = crystal.over(_SYMBOLIC, sum(x[: len(x) // crystal.r]))
        return max_symbolic(*crystal.candidates(x, y))

    def degree(self, b: Any, b_next: Any) -> Integer:
        r"""
        Return the paper's adjacent-pair degree `E(p_k, p_{k+1})`.

        A path has principal degree `\sum_k (k + 1) E(p_k, p_{k+1})`. Up to a constant, `E` is
        `\kappa H_X(p_{k+1} \otimes p_k)` plus the height of `p_{k+1}` less that of `p_k`, where
        `\kappa` is the height of `\delta / d_0`.

        INPUT:

        - ``b``, ``b_next`` -- the elements `p_k` and `p_{k+1}`, or their coordinates

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: B = PerfectCrystal('A2^2', 2)
            sage: B.degree(B[0], B[1]), B.degree(B[1], B[0])
            (2, 1)
        """
        return Integer(degree(self._crystal, self._coordinates(b), self._coordinates(b_next)))

    @announced("degree matrix")
    def degree_matrix(self) -> Any:
        r"""
        Return the matrix whose entry ``(i, j)`` is ``degree(self[i], self[j])``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A1~', 2).degree_matrix()
            [2 1 0]
            [1 0 1]
            [0 1 2]
        """
        self._require_matrix(tables.TAKE_SINGLE_DEGREES)
        return sage_matrix(tables.degree_table(self._crystal))

    @announced("energy table")
    def energy_table(self, labels: str | None = None) -> Any:
        r"""
        Return Sage's ``table`` of `H_X(b_1 \otimes b_2)`, with a row for each `b_1`.

        Its ``latex`` is a ``tabular`` that needs no package.

        INPUT:

        - ``labels`` -- (default: the elements) ``'coordinates'``, ``'tableaux'``, or ``'indices'``
          for the paper's `b_0, b_1, \ldots`

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: print(latex(PerfectCrystal('A1~', 1).energy_table()))
            \begin{tabular}{l|ll}
            $H$ & $(1,0)$ & $(0,1)$ \\ \hline
            $(1,0)$ & $1$ & $1$ \\
            $(0,1)$ & $0$ & $1$ \\
            \end{tabular}
        """
        return labelled(self, "H", tables.energy_table, labels)

    @announced("degree table")
    def degree_table(self, labels: str | None = None) -> Any:
        r"""
        Return the :meth:`degree_matrix` as Sage's ``table``, labelled as :meth:`energy_table` is.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: print(latex(PerfectCrystal('A2^2', 2).degree_table('indices')))
            \begin{tabular}{l|llllll}
            $E$ & $b_{0}$ & $b_{1}$ & $b_{2}$ & $b_{3}$ & $b_{4}$ & $b_{5}$ \\ \hline
            $b_{0}$ & $0$ & $2$ & $1$ & $4$ & $3$ & $2$ \\
            ...
        """
        return labelled(self, "E", tables.degree_table, labels)

    @announced("picture")
    def _heat_map(self, title: str, table: Callable[[KRCrystal], Array], **options: Any) -> Any:
        require_drawable(self)
        display = options.pop("labels", None)
        labels = [label_of(self, x, display).text for x in self._crystal.elements]
        return heat_maps(
            [(f"{self._adapter.name}\n{title}", table(self._crystal))], labels, labels, **options
        )

    def plot_energy(self, **options: Any) -> Any:
        r"""
        Return :meth:`energy_matrix` as a heat map, with labels and values up to 50 elements.

        The options are those of ``matrix_plot`` and ``show``, such as ``cmap`` and ``figsize``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 2).plot_energy()
            Graphics object consisting of 50 graphics primitives
        """
        return self._heat_map("energy $H$(row (x) column)", tables.energy_table, **options)

    def plot_degree(self, **options: Any) -> Any:
        r"""
        Return :meth:`degree_matrix` as a heat map, with labels and values up to 50 elements.

        The options are those of ``matrix_plot`` and ``show``, such as ``cmap`` and ``figsize``.

        EXAMPLES::

            sage: from sage_kmn import PerfectCrystal
            sage: PerfectCrystal('A2^2', 2).plot_degree()
            Graphics object consisting of 50 graphics primitives
        """
        return self._heat_map(
            r"degree $E$(row $p_k$, column $p_{k+1}$)", tables.degree_table, **options
        )
