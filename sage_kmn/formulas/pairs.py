"""The R-matrix and the local energy of two crystals: one pair at a time, and on arrays."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from sage_kmn._support.caches import cached
from sage_kmn._support.lazy import np
from sage_kmn._support.limits import readable, require_memory
from sage_kmn._support.progress import Progress
from sage_kmn.formulas.crystal import KRCrystal
from sage_kmn.formulas.letter_counts import LetterCounts
from sage_kmn.kernels import compiled
from sage_kmn.kernels.arithmetic import Arithmetic, Terms
from sage_kmn.kernels.integers import Array, Vector, entry_bytes, narrowest_dtype
from sage_kmn.kernels.program import Program
from sage_kmn.kernels.recorder import record
from sage_kmn.kernels.threads import run_pieces

#: Takes two crystals and an element of each, and returns groups of terms.
PairFormula = Callable[[KRCrystal, KRCrystal, Terms, Terms], Sequence[Terms]]

# A formula is recorded once its calls have cost as much as that does, unless it has too many steps.
# One along a word is quicker to record, since its steps repeat.
_CALLS_BEFORE_RECORDING, _MAX_RECORDED_COST = 8, 250_000
_CALLS_ALONG_A_WORD, _MAX_COST_ALONG_A_WORD = 2, 3_000_000
# Above so many steps, it is quicker to walk to the maximal vectors if they are so few arrows away.
_LEAST_COST_FOR_A_WALK, _LONGEST_WALK = 1000, 12
_PIECE_ENTRIES = 1 << 19


def r_matrix(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Sequence[Terms]:
    return left.r_matrix(x, right, y)


def local_energy(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Sequence[Terms]:
    return [(left.local_energy(x, right, y),)]


def _square_energy(crystal: KRCrystal, _: KRCrystal, x: Terms, y: Terms) -> Sequence[Terms]:
    return [(crystal.normalising_constant - crystal.energy(x, y),)]


def _exchange(left: KRCrystal, right: KRCrystal, x: Terms, y: Terms) -> Sequence[Terms]:
    first, _, energy = left.exchange(x, right, y)
    return first, (energy,)


@cached(16)
def _checking(formula: PairFormula) -> PairFormula:
    return lambda a, b, x, y: [*formula(a, b, x, y), (a.defect(x) + b.defect(y),)]


@cached()
def _program(formula: PairFormula, shapes: tuple[Any, Any], sizes: Vector) -> Program:
    def on_terms(arithmetic: Arithmetic, x: Terms, y: Terms, widths: Terms) -> Sequence[Terms]:
        left, right = (kind(*details, s, arithmetic) for (kind, *details), s in zip(shapes, widths))
        return formula(left, right, x, y)

    with Progress("recording a formula"):
        return record(on_terms, sizes)


class Pair:
    """The product ``left`` (x) ``right``, in the paper's order."""

    def __init__(self, left: KRCrystal, right: KRCrystal) -> None:
        self.left, self.right = left, right
        self.widths = left.width, right.width
        self.bound = max(self.widths) * max(left.entry_bound, right.entry_bound)
        energy = _square_energy if left is right else local_energy
        self._calls: Counter[str] = Counter()
        self._r_matrix: Callable[..., Any] = partial(self._directly, "_r_matrix", r_matrix)
        self._energy: Callable[..., Any] = partial(self._directly, "_energy", energy)
        self._exchange: Callable[..., Any] = partial(self._directly, "_exchange", _exchange)

    def program(self, formula: PairFormula, sizes: tuple[int, int] | None = None) -> Program:
        """Return the program of x, y and the two widths; it serves all widths."""
        sizes = sizes or (self.left.length, self.right.length)
        return _program(formula, (self.left.shape, self.right.shape), (*sizes, 2))

    def _directly(self, name: str, formula: PairFormula, x: Vector, y: Vector, _: Vector) -> Any:
        """Evaluate a formula, and put its compiled program in this one's place once that pays."""
        left, right = self.left, self.right
        cost = max(left.cost(right), right.cost(left))
        if cost > _LEAST_COST_FOR_A_WALK and (image := self._near_the_maximal_vectors(x, y)):
            return {"_r_matrix": image, "_energy": [(0,)], "_exchange": [image[0], (0,)]}[name]
        self._calls[name] += 1
        calls, most = _CALLS_ALONG_A_WORD, _MAX_COST_ALONG_A_WORD
        if isinstance(left, LetterCounts) and isinstance(right, LetterCounts):
            calls, most = _CALLS_BEFORE_RECORDING, _MAX_RECORDED_COST
        if self._calls[name] > calls:
            function: Callable[..., Any] = lambda x, y, _: formula(left, right, x, y)  # noqa: E731
            may_compile = compiled.loops and cost <= most and self.bound < 1 << 62
            if may_compile and (program := self.program(formula)).is_compiled(self.bound):
                function = program.function(self.bound)
            if may_compile or cost <= _LEAST_COST_FOR_A_WALK:
                setattr(self, name, function)
            return function(x, y, self.widths)
        return formula(left, right, x, y)

    def _near_the_maximal_vectors(self, x: Vector, y: Vector) -> tuple[Vector, Vector] | None:
        """Return R, if a few classical arrows lead from the maximal vectors to x (x) y."""
        left, right = self.left, self.right
        maximal, heights = (
            (left.maximal, right.maximal),
            (left.doubled_height, right.doubled_height),
        )
        if sum(h(a) - h(b) for h, a, b in zip(heights, maximal, (x, y))) > 2 * _LONGEST_WALK:
            return None
        end, word = left.tensor(right).to_highest((x, y), left.classical_nodes)
        return right.tensor(left).lower_back(maximal[::-1], word) if end == maximal else None

    def r_matrix(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        return self._r_matrix(x, y, self.widths)

    def energy(self, x: Vector, y: Vector) -> int:
        """Return the local energy, normalised as in Sage."""
        return self._energy(x, y, self.widths)[0][0]

    def exchange(self, x: Vector, y: Vector) -> tuple[Vector, int]:
        """Return the first factor of R, and the local energy."""
        first, (energy,) = self._exchange(x, y, self.widths)
        return first, energy

    def on_arrays(
        self, formula: PairFormula, x: Array, y: Array, names: Sequence[str]
    ) -> list[Array]:
        """
        Return each group of a formula on the rows of ``x`` and ``y``, which are checked first.

        The results are of type int64, or Python integers where that could overflow.
        """
        program, count = self.program(_checking(formula)), len(x)
        sides = (x, self.left), (y, self.right)
        most = self.left.normalising_constant + self.right.normalising_constant
        dtype = narrowest_dtype(-(1 << 32), most)
        require_memory(
            count * len(program.outputs) * entry_bytes(dtype),
            f"the values on {readable(count)} pairs",
            "take fewer rows at a time",
        )
        results = [np.empty((count, size), dtype) for size in program.output_sizes[:-1]]
        step = max(256, _PIECE_ENTRIES // sum(program.sizes))

        def piece(start: int) -> None:
            rows = slice(start, start + step)
            if all(int(a[rows].min()) >= 0 and int(a[rows].max()) <= self.bound for a, _ in sides):
                values = program.on_columns([x[rows].T, y[rows].T, self.widths], self.bound)
                if not values[-1].any():
                    for result in results:
                        result[rows], values = (
                            values[: result.shape[1]].T,
                            values[result.shape[1] :],
                        )
                    return
            for row in range(start, start + step):
                for (array, crystal), name in reversed(list(zip(sides, names))):
                    if rule := crystal.broken_rule(vector := tuple(array[row].tolist())):
                        raise ValueError(f"row {row} of {name}: {vector} is not an element: {rule}")

        pieces = range(0, count, step)
        with Progress("pairs", len(pieces)) as progress:
            run_pieces(piece, pieces, progress, not program.dtype(self.bound).hasobject)
        return results


#: The pair that all users of two crystals share, with its recorded programs.
pair_of = cached()(Pair)
