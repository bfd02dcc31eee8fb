"""Sage's two kinds of tableaux, and its rigged configurations of one factor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter
from typing import Any

from sage.all import Integer
from sage.combinat.crystals.kirillov_reshetikhin import KashiwaraNakashimaTableaux
from sage.combinat.rigged_configurations.kr_tableaux import (
    KirillovReshetikhinTableaux,
    KRTableauxSpinElement,
)
from sage.combinat.rigged_configurations.tensor_product_kr_tableaux import (
    TensorProductOfKirillovReshetikhinTableaux,
)
from sage.structure.element import parent

from sage_kmn._support.caches import MANY, by_identity, cached
from sage_kmn.adapters.adapter import Adapter, coordinate_adapter, coordinates_of
from sage_kmn.adapters.cartan import sage_type
from sage_kmn.adapters.sage_methods import tensor_element
from sage_kmn.adapters.transport import Transport
from sage_kmn.cartan.affine_type import FAMILIES, AffineType
from sage_kmn.formulas.letter_counts import LetterCounts, counted
from sage_kmn.kernels.integers import Vector


class TableauAdapter(Adapter):
    """Sage's default model."""

    #: The letters of an element, as an object that hashes and compares in compiled code.
    _boxes: Callable[[Any], Any] = attrgetter("value")
    _is_filled = False

    def __init__(self, affine_type: AffineType, r: int, width: int, K: Any = None) -> None:
        super().__init__(affine_type, r, width)
        if K is not None:
            self.parent = K
        boxes, read = self._boxes, cached(MANY)(self._read)
        self.coordinates, self.element = lambda b: read(boxes(b)), cached(MANY)(self._write)

    def _read(self, boxes: Any) -> Vector:
        if not isinstance(self.crystal, LetterCounts):
            return self._transport.read(boxes)
        word = [letter.value for letter in boxes]
        try:
            return counts_of(self.crystal, word, self._is_filled)
        except ValueError as cause:
            raise self.foreign(word, f": {cause}") from None

    @cached_property
    def _transport(self) -> Transport:
        return Transport(self, [example.value for example in self.parent.module_generators], 1)

    def _letters(self, letters: Any, x: Vector) -> list[Any]:
        word = word_of(counted(self.crystal), x, self._is_filled)
        return list(map({letter: letters(letter) for letter in set(word)}.get, word))

    def _write(self, x: Vector) -> Any:
        if not isinstance(self.crystal, LetterCounts):
            return self.parent.retract(self._transport.write(x))
        tableaux = self.parent.classical_crystal
        return self.parent.retract(tableaux(list=self._letters(tableaux.letters, x)))


def word_of(crystal: LetterCounts, x: Vector, is_filled: bool) -> list[Any]:
    """Return the letters. A filled tableau completes a short row by pairs -1, 1, and then an E."""
    word: list[Any] = crystal.word(x)
    pairs, odd = divmod((crystal.r * crystal.width - len(word)) * is_filled, 2)
    return word + [-1, 1] * pairs + ["E"] * odd


def counts_of(crystal: LetterCounts, word: list[Any], is_filled: bool) -> Vector:
    """Undo :func:`word_of`. This is the one place where the letters of a tableau are checked."""
    end = len(word) - (is_filled and word[-1:] == ["E"])
    while is_filled and end > 1 and word[end - 2 : end] == [-1, 1]:
        end -= 2
    x = crystal.counts(word[:end])
    if crystal.broken_rule(x) or word_of(crystal, x, is_filled) != word:
        letters = [*sorted(set(crystal.letters)), *["E"] * (is_filled and crystal.boxes == 1)]
        raise ValueError(
            f"it must be a tableau of width {'at most ' * bool(crystal.boxes and not is_filled)}"
            f"{crystal.width}, with the letters {', '.join(map(str, letters))} in their order"
        )
    return x


def has_spin_column(K: Any) -> bool:
    return not hasattr(K.module_generators[0].lift(), "to_tableau")


def has_rows(adapter: Adapter) -> bool:
    """Whether Sage's default model is one of tableaux whose letters are integers."""
    return adapter.affine_type.family in FAMILIES or adapter.affine_type.twist == 3


def rows_of(b: Any) -> list[Vector]:
    """Return the rows of an element of Sage's default model. A spin column is the first column."""
    if not has_spin_column(b.parent()):
        return [tuple(int(str(letter)) for letter in row) for row in b.lift().to_tableau()]
    spin, rest = b.lift()
    signs = list(enumerate(spin.signature(), 1))
    column = [i for i, s in signs if s == "+"] + [-i for i, s in signs[::-1] if s == "-"]
    others = chain(rest.to_tableau(), repeat(()))
    return [(first, *(int(str(a)) for a in row)) for first, row in zip(column, others)]


def from_rows(B: Any, rows: list[Vector]) -> Vector:
    """Return the coordinates of a tableau in the coordinate crystal B, or raise some error."""
    crystal = coordinate_adapter(B).crystal
    if isinstance(crystal, LetterCounts):
        if rows and list(map(len, rows)) != [len(rows[0])] * crystal.r:
            raise ValueError
        return counts_of(crystal, [a for column in zip(*rows[::-1]) for a in column], False)
    b = B(_with_rows(B.kirillov_reshetikhin_crystal(), rows))
    if rows_of(B.isomorphism()(b)) != rows:
        raise ValueError
    return coordinates_of(b)


def _with_rows(K: Any, rows: list[Vector]) -> Any:
    """Undo :func:`rows_of`. Like Sage, this checks nothing."""
    if not has_spin_column(K):
        return K(rows=[list(map(Integer, row)) for row in rows])
    spins, others = map(parent, example := K.module_generators[0].lift())
    signs = [1 if (i,) in [row[:1] for row in rows] else -1 for i in range(1, len(rows) + 1)]
    rest = others(rows=[list(map(Integer, row[1:])) for row in rows if row[1:]])
    return K.retract(tensor_element(example.parent(), [spins(signs), rest]))


class FilledAdapter(TableauAdapter):
    """Sage's ``model='KR'``. Its parent is built only if an element is needed."""

    _boxes = tuple
    _is_filled = True

    @cached_property
    def parent(self) -> Any:
        self.require_tableaux()
        try:
            return KirillovReshetikhinTableaux(
                sage_type(self.affine_type), Integer(self.r), Integer(self.width)
            )
        except NotImplementedError:
            raise self._lacking() from None

    def _lacking(self) -> NotImplementedError:
        return NotImplementedError(
            f"Sage has no tableaux for {self.name}; take its coordinates, or isomorphism()"
            if self.has_closed_form
            else f"Sage has no tableaux for {self.name}, and so no R-matrix, local energy or "
            "transfer; take the sums with their default algorithm, or energy_function of a rigged "
            "configuration"
        )

    @cached_property
    def highest(self) -> Sequence[Any]:
        try:
            return self.parent.module_generators
        except NotImplementedError:
            raise self._lacking() from None

    @cached_property
    def _transport(self) -> Transport:
        is_doubled = isinstance(self.highest[0], KRTableauxSpinElement)
        return Transport(self, list(self.highest), 1 + is_doubled)

    def _write(self, x: Vector) -> Any:
        if not isinstance(self.crystal, LetterCounts):
            return self._transport.write(x)
        return self.parent.element_class(self.parent, self._letters(self.parent.letters, x))


filled_adapter: Callable[[AffineType, int, int], FilledAdapter] = cached()(FilledAdapter)


def filled_product(cells: Sequence[Any]) -> Any:
    """Return the product of these tableaux, in the parent that Sage's bijection needs."""
    shapes = [(K.r(), K.s()) for K in map(parent, cells)]
    product = TensorProductOfKirillovReshetikhinTableaux(parent(cells[0]).cartan_type(), shapes)
    return tensor_element(product, cells)


def has_default_model(adapter: Adapter) -> bool:
    """Whether Sage's default model, with its 0-arrows, has this type and node."""
    affine_type = adapter.affine_type
    return affine_type.family in FAMILIES or _has_default_model(affine_type, adapter.r)


@cached()
def _has_default_model(affine_type: AffineType, r: int) -> bool:
    try:
        KashiwaraNakashimaTableaux(sage_type(affine_type), Integer(r), Integer(1))
    except NotImplementedError:
        return False
    return True


def has_tableaux(adapter: Adapter) -> bool:
    """Whether Sage has ``model='KR'`` of this type and node."""
    return adapter.affine_type.family in FAMILIES or _has_tableaux(adapter.affine_type, adapter.r)


@cached()
def _has_tableaux(affine_type: AffineType, r: int) -> bool:
    try:
        return bool(filled_adapter(affine_type, r, 1).highest)
    except NotImplementedError:
        return False


class ElementAdapter(Adapter):
    """Any model. An element is raised by the classical operators, and lowered in the other."""

    def __init__(self, affine_type: AffineType, r: int, width: int, K: Any) -> None:
        super().__init__(affine_type, r, width)
        self.parent, read = K, cached(MANY)(self._read)
        self.coordinates, self.element = by_identity(read, 4096), cached(MANY)(self._write)

    @cached_property
    def _highest_coordinates(self) -> dict[Vector, Vector]:
        return {self.crystal.weight(x)[1:]: x for x in self.crystal.highest_elements()}

    def _read(self, b: Any) -> Vector:
        weight, steps = self.address(b)
        return self.crystal.lower_back(self._highest_coordinates[weight], steps)

    def _write(self, x: Vector) -> Any:
        highest, steps = self.crystal.to_highest(x, self.crystal.classical_nodes)
        return self.at(self.crystal.weight(highest)[1:], steps)


class LSPathAdapter(ElementAdapter):
    """Sage's LS paths of a fundamental weight, in an exceptional type with a closed form."""

    @cached_property
    def highest(self) -> Sequence[Any]:
        """One 0-arrow leads to the other classical component, if there is one."""
        top = self.parent.module_generators[0]
        return [top, top.e(0)][: self.components]


class RiggedAdapter(ElementAdapter):
    """Sage's ``model='RC'``. Its bijection with tableaux is quicker than the operators are."""

    def _read(self, b: Any) -> Vector:
        if self.affine_type.letter in "EFG":
            return super()._read(b)
        return filled_adapter(self.affine_type, self.r, self.width).coordinates(to_filled(self, b))

    def _write(self, x: Vector) -> Any:
        if self.affine_type.letter in "EFG":
            return super()._write(x)
        return from_filled(self, filled_adapter(self.affine_type, self.r, self.width).element(x))


def to_filled(adapter: Adapter, b: Any) -> Any:
    """Return an element in ``model='KR'``. Sage's own conversion raises in type E."""
    if isinstance(adapter, FilledAdapter):
        return b
    filled = filled_adapter(adapter.affine_type, adapter.r, adapter.width)
    if isinstance(adapter, RiggedAdapter) and filled.highest:
        return b.to_tensor_product_of_kirillov_reshetikhin_tableaux()[0]
    return filled.at(*adapter.address(b))


def from_filled(adapter: Adapter, tableau: Any) -> Any:
    """Undo :func:`to_filled`."""
    if isinstance(adapter, FilledAdapter):
        return tableau
    if isinstance(adapter, RiggedAdapter):
        return filled_product([tableau]).to_rigged_configuration()
    return adapter.at(
        *filled_adapter(adapter.affine_type, adapter.r, adapter.width).address(tableau)
    )
