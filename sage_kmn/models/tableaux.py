"""Sage's two kinds of tableaux, and its rigged configurations of one factor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import chain, repeat
from operator import attrgetter
from typing import Any

from sage.all import Integer
from sage.combinat.rigged_configurations.kr_tableaux import (
    KirillovReshetikhinTableaux,
    KRTableauxSpinElement,
)
from sage.combinat.rigged_configurations.tensor_product_kr_tableaux import (
    TensorProductOfKirillovReshetikhinTableaux,
)
from sage.structure.element import parent

from sage_kmn.formulas.counts import LetterCounts, counted
from sage_kmn.kernels.integers import Vector
from sage_kmn.models.cartan import sage_type
from sage_kmn.models.letters import Transport
from sage_kmn.models.model import Model, remembered
from sage_kmn.models.sage_methods import tensor_element
from sage_kmn.notation.affine_type import AffineType


class TableauModel(Model):
    """Sage's default model."""

    #: The letters of an element, as an object that hashes and compares in compiled code.
    _boxes: Callable[[Any], Any] = attrgetter("value")

    def __init__(self, affine_type: AffineType, r: int, width: int, crystal: Any = None) -> None:
        super().__init__(affine_type, r, width)
        if crystal is not None:
            self.crystal = crystal
        boxes, read = self._boxes, remembered(self._read)
        self.coordinates, self.element = lambda b: read(boxes(b)), remembered(self._write)

    def _word(self, form: LetterCounts, x: Vector) -> list[Any]:
        return form.word(x)

    def _counts(self, form: LetterCounts, word: list[Any]) -> Vector:
        return form.counts(word)

    def _read(self, boxes: Any) -> Vector:
        if not isinstance(form := self.form, LetterCounts):
            return self._transport.read(boxes)
        x = self._counts(form, word := [letter.value for letter in boxes])
        if (rule := form.broken_rule(x)) or self._word(form, x) != word:
            raise self.foreign(word, ": " + (rule or "they are out of order"))
        return x

    @cached_property
    def _transport(self) -> Transport:
        return Transport(self, [top.value for top in self.crystal.module_generators], 1)

    def _letters(self, letters: Any, x: Vector) -> list[Any]:
        word = self._word(counted(self.form), x)
        return list(map({letter: letters(letter) for letter in set(word)}.get, word))

    def _write(self, x: Vector) -> Any:
        if not isinstance(self.form, LetterCounts):
            return self.crystal.retract(self._transport.write(x))
        tableaux = self.crystal.classical_crystal
        return self.crystal.retract(tableaux(list=self._letters(tableaux.letters, x)))


def from_rows(model: Model, rows: list[Vector]) -> Vector:
    """Return the coordinates of the tableau with these rows of letters."""
    form = counted(model.form)
    word = [row[j] for j in range(max(map(len, rows), default=0)) for row in rows[::-1] if row[j:]]
    x = form.counts(word)
    rule = form.broken_rule(x)
    if rule or form.word(x) != word or (rows and list(map(len, rows)) != [len(rows[0])] * form.r):
        raise ValueError(
            f"the rows {list(map(list, rows))} are not a tableau of {model.name}, whose maximal "
            f"vector has {form.r} rows of length {form.width}, in the letters "
            f"{', '.join(map(str, sorted(set(form.letters))))}"
        )
    return x


def _has_spin_column(K: Any) -> bool:
    return not hasattr(K.module_generators[0].lift(), "to_tableau")


def rows_of(b: Any) -> list[Vector]:
    """Return the rows of an element of Sage's default model. A spin column is the first column."""
    if not _has_spin_column(b.parent()):
        return [tuple(int(str(letter)) for letter in row) for row in b.lift().to_tableau()]
    spin, rest = b.lift()
    signs = list(enumerate(spin.signature(), 1))
    column = [i for i, s in signs if s == "+"] + [-i for i, s in signs[::-1] if s == "-"]
    others = chain(rest.to_tableau(), repeat(()))
    return [(first, *(int(str(a)) for a in row)) for first, row in zip(column, others)]


def with_rows(K: Any, rows: list[Vector]) -> Any:
    """Undo :func:`rows_of`. Like Sage, this checks nothing."""
    if not _has_spin_column(K):
        return K(rows=[list(map(Integer, row)) for row in rows])
    spins, others = map(parent, top := K.module_generators[0].lift())
    signs = [1 if (i,) in [row[:1] for row in rows] else -1 for i in range(1, len(rows) + 1)]
    rest = others(rows=[list(map(Integer, row[1:])) for row in rows if row[1:]])
    return K.retract(tensor_element(top.parent(), [spins(signs), rest]))


def filled_word(form: LetterCounts, x: Vector) -> list[Any]:
    """Return the letters, with a short row filled by pairs -1, 1 and at most one E."""
    word: list[Any] = form.word(x)
    pairs, odd = divmod(form.r * form.width - len(word), 2)
    return word + [-1, 1] * pairs + ["E"] * odd


def filled_counts(form: LetterCounts, word: list[Any]) -> Vector:
    """Undo :func:`filled_word`."""
    end = len(word) - (word[-1:] == ["E"])
    while end > 1 and word[end - 2 : end] == [-1, 1]:
        end -= 2
    return form.counts(word[:end])


class FilledModel(TableauModel):
    """Sage's ``model='KR'``. Its parent is built only if an element is needed."""

    _boxes = tuple
    _word, _counts = staticmethod(filled_word), staticmethod(filled_counts)

    @cached_property
    def crystal(self) -> Any:
        self.require_tableaux()
        try:
            return KirillovReshetikhinTableaux(
                sage_type(self.affine_type), Integer(self.r), Integer(self.width)
            )
        except NotImplementedError:
            raise self._lacking() from None

    def _lacking(self) -> NotImplementedError:
        return NotImplementedError(
            f"Sage has no tableaux for {self.name}, and so no R-matrix, local energy or transfer; "
            "take the sums with their default algorithm, or energy_function of a rigged "
            "configuration"
        )

    @cached_property
    def highest(self) -> Sequence[Any]:
        try:
            return self.crystal.module_generators
        except NotImplementedError:
            raise self._lacking() from None

    @cached_property
    def _transport(self) -> Transport:
        is_doubled = isinstance(self.highest[0], KRTableauxSpinElement)
        return Transport(self, list(self.highest), 1 + is_doubled)

    def _write(self, x: Vector) -> Any:
        if not isinstance(self.form, LetterCounts):
            return self._transport.write(x)
        return self.crystal.element_class(self.crystal, self._letters(self.crystal.letters, x))


filled_model: Callable[[AffineType, int, int], FilledModel] = lru_cache(maxsize=256)(FilledModel)


def filled_product(cells: Sequence[Any]) -> Any:
    """Return the product of these tableaux, in the parent that Sage's bijection needs."""
    shapes = [(K.r(), K.s()) for K in map(parent, cells)]
    product = TensorProductOfKirillovReshetikhinTableaux(parent(cells[0]).cartan_type(), shapes)
    return tensor_element(product, cells)


class RiggedModel(Model):
    """Sage's ``model='RC'``."""

    def __init__(self, affine_type: AffineType, r: int, width: int, crystal: Any) -> None:
        super().__init__(affine_type, r, width)
        self.crystal, self._filled = crystal, filled_model(affine_type, r, width)
        self.coordinates = remembered(lambda b: self._filled.coordinates(to_filled(self, b)))
        self.element = remembered(lambda x: from_filled(self, self._filled.element(x)))


def to_filled(model: Model, b: Any) -> Any:
    """Return an element in ``model='KR'``. Sage's own conversion raises in type E."""
    if isinstance(model, FilledModel):
        return b
    filled = filled_model(model.affine_type, model.r, model.width)
    if isinstance(model, RiggedModel) and filled.highest:
        return b.to_tensor_product_of_kirillov_reshetikhin_tableaux()[0]
    return filled.at(*model.address(b))


def from_filled(model: Model, tableau: Any) -> Any:
    """Undo :func:`to_filled`."""
    if isinstance(model, FilledModel):
        return tableau
    if isinstance(model, RiggedModel):
        return filled_product([tableau]).to_rigged_configuration()
    return model.at(*filled_model(model.affine_type, model.r, model.width).address(tableau))
