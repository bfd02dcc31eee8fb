"""The R-matrix and the local energy of two rows: one pair at a time, on arrays, along a lattice."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import Progress
from sage_kmn.formulas.row import Row, of_shape
from sage_kmn.kernels import compiled
from sage_kmn.kernels.arithmetic import Arithmetic, Terms
from sage_kmn.kernels.integers import Array, Vector, entry_bytes, narrowest_dtype
from sage_kmn.kernels.program import Program
from sage_kmn.kernels.recorder import record
from sage_kmn.kernels.threads import run_pieces

#: Takes two rows and an element of each, and returns groups of terms.
PairFormula = Callable[[Row, Row, Terms, Terms], Sequence[Terms]]

# Recording costs as much as some tens of calls. Above this size it would be felt as a pause.
_CALLS_BEFORE_RECORDING = 20
_MAX_RECORDED_SIZE = 500
_PIECE_ENTRIES = 1 << 19


def r_matrix(left: Row, right: Row, x: Terms, y: Terms) -> Sequence[Terms]:
    return left.r_matrix(x, right, y)


def local_energy(left: Row, right: Row, x: Terms, y: Terms) -> Sequence[Terms]:
    return [(left.sage_energy(x, right, y),)]


@lru_cache(maxsize=16)
def _checking(formula: PairFormula) -> PairFormula:
    return lambda a, b, x, y: [*formula(a, b, x, y), (a.defect(x) + b.defect(y),)]


@lru_cache(maxsize=256)
def _program(formula: PairFormula, shapes: tuple[Any, Any], sizes: Vector) -> Program:
    def on_terms(arithmetic: Arithmetic, x: Terms, y: Terms, widths: Terms) -> Sequence[Terms]:
        left, right = (of_shape(shape, s, arithmetic) for shape, s in zip(shapes, widths))
        return formula(left, right, x, y)

    with Progress("recording a formula"):
        return record(on_terms, sizes)


class Pair:
    """The product ``left`` (x) ``right``, in the paper's order."""

    def __init__(self, left: Row, right: Row) -> None:
        self.left, self.right = left, right
        self.widths = left.width, right.width
        self.bound = max(self.widths)
        self._calls = 0
        self._r_matrix: Callable[..., Any] = partial(self._directly, "_r_matrix", r_matrix)
        self._energy: Callable[..., Any] = partial(self._directly, "_energy", local_energy)

    def program(self, formula: PairFormula, sizes: tuple[int, int] | None = None) -> Program:
        """Return the program of x, y and the two widths; it serves all widths."""
        sizes = sizes or (len(self.left.letters), len(self.right.letters))
        return _program(formula, (self.left.shape, self.right.shape), (*sizes, 2))

    def _directly(self, name: str, formula: PairFormula, x: Vector, y: Vector, _: Vector) -> Any:
        """Evaluate a formula, and put its compiled program in this one's place once that pays."""
        self._calls += 1
        if self._calls > _CALLS_BEFORE_RECORDING:
            function = partial(_on_rows, formula, self.left, self.right)
            if compiled.loops and self.left.n * self.left.r * self.right.r <= _MAX_RECORDED_SIZE:
                program = self.program(formula)
                if program.is_compiled(self.bound):
                    function = partial(program.function(self.bound))
            setattr(self, name, function)
        return formula(self.left, self.right, x, y)

    def r_matrix(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        return self._r_matrix(x, y, self.widths)

    def energy(self, x: Vector, y: Vector) -> int:
        """Return the local energy, normalised as in Sage."""
        return self._energy(x, y, self.widths)[0][0]

    def on_arrays(
        self, formula: PairFormula, x: Array, y: Array, names: Sequence[str]
    ) -> list[Array]:
        """
        Return each group of a formula on the lines of ``x`` and ``y``, which are checked first.

        The results are of type int64, or Python integers where that could overflow.
        """
        program, count = self.program(_checking(formula)), len(x)
        sides = (x, self.left), (y, self.right)
        most = self.left.normalising_constant + self.right.normalising_constant
        dtype = narrowest_dtype(-(1 << 32), most)
        require_memory(
            count * len(program.outputs) * entry_bytes(dtype),
            f"the values on {readable(count)} pairs",
            "take fewer lines at a time",
        )
        results = [np.empty((count, size), dtype) for size in program.output_sizes[:-1]]
        step = max(256, _PIECE_ENTRIES // sum(program.sizes))

        def piece(start: int) -> None:
            lines = slice(start, start + step)
            if all(
                int(a[lines].min()) >= 0 and int(a[lines].max()) <= row.width for a, row in sides
            ):
                values = program.on_columns([x[lines].T, y[lines].T, self.widths], self.bound)
                if not values[-1].any():
                    for result in results:
                        result[lines], values = (
                            values[: result.shape[1]].T,
                            values[result.shape[1] :],
                        )
                    return
            for line in range(start, start + step):
                for (array, row), name in reversed(list(zip(sides, names))):
                    if rule := row.broken_rule(vector := tuple(array[line].tolist())):
                        raise ValueError(
                            f"line {line} of {name}: {vector} is not an element: {rule}"
                        )

        pieces = range(0, count, step)
        with Progress("pairs", len(pieces)) as progress:
            run_pieces(piece, pieces, progress, not program.dtype(self.bound).hasobject)
        return results


def _on_rows(formula: PairFormula, left: Row, right: Row, x: Vector, y: Vector, _: Vector) -> Any:
    return formula(left, right, x, y)


#: The pair that all users of two rows share, and so warm up together.
pair_of = lru_cache(maxsize=256)(Pair)
