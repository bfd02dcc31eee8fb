"""Our crystals and Sage's two kinds of tableaux, behind one way to read and write coordinates."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any

from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinGenericCrystal
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableaux

from sage_kmn.crystals.cartan import read_type
from sage_kmn.formulas.row import Row
from sage_kmn.kernels.integers import Vector
from sage_kmn.notation.affine_type import AffineType

#: Sage's constructor writes out the top row of each classical component, box by box.
MAX_TABLEAU_BOXES = 10**6
_REMEMBERED_TABLEAUX = 1 << 14

#: The coordinates of an element of a coordinate crystal, as Python integers.
coordinates_of: Callable[[Any], Vector] = attrgetter("_x")


class Model:
    """A crystal B^{r,s} that has a closed form; this one's elements store their coordinates."""

    coordinates: Callable[[Any], Vector]
    element: Callable[[Vector], Any]

    def __init__(self, crystal: Any, affine_type: AffineType, row: Row) -> None:
        self.crystal, self.affine_type, self.row = crystal, affine_type, row
        self.coordinates = coordinates_of
        self.element = partial(crystal.element_class, crystal)

    @property
    def name(self) -> str:
        return self.affine_type.crystal_name(self.row)


class TableauModel(Model):
    """Sage's default model. A coordinate counts the boxes of one row with one letter."""

    def __init__(self, crystal: Any, affine_type: AffineType, row: Row) -> None:
        super().__init__(crystal, affine_type, row)
        self.coordinates, self.element = self._coordinates, self._element
        self._known: dict[Any, Vector] = {}

    def _word(self, x: Vector) -> list[Any]:
        return self.row.word(x)

    def _counts(self, word: list[Any]) -> Vector:
        return self.row.counts(word)

    #: The letters of an element, as an object that hashes and compares in compiled code.
    _boxes: Callable[[Any], Any] = attrgetter("value")

    def _coordinates(self, element: Any) -> Vector:
        if (x := self._known.get(boxes := self._boxes(element))) is None:
            # Sage builds any tableau that it is given, without a check.
            x = self._counts(word := [letter.value for letter in boxes])
            if (rule := self.row.broken_rule(x)) or self._word(x) != word:
                raise ValueError(
                    f"the letters {word} are not an element of {self.name}: "
                    + (rule or "they are out of order")
                    + "; Sage builds such tableaux without checking them"
                )
            if len(self._known) >= _REMEMBERED_TABLEAUX:
                self._known.clear()
            self._known[boxes] = x
        return x

    def _letters(self, letters: Any, x: Vector) -> list[Any]:
        word = self._word(x)
        return list(map({letter: letters(letter) for letter in set(word)}.get, word))

    def _element(self, x: Vector) -> Any:
        tableaux = self.crystal.classical_crystal
        return self.crystal.retract(tableaux(list=self._letters(tableaux.letters, x)))


def filled_word(row: Row, x: Vector) -> list[Any]:
    """Return the letters, with a short row filled by pairs -1, 1 and at most one E."""
    word: list[Any] = row.word(x)
    pairs, odd = divmod(row.r * row.width - len(word), 2)
    return word + [-1, 1] * pairs + ["E"] * odd


def filled_counts(row: Row, word: list[Any]) -> Vector:
    """Undo :func:`filled_word`."""
    end = len(word) - (word[-1:] == ["E"])
    while end > 1 and word[end - 2 : end] == [-1, 1]:
        end -= 2
    return row.counts(word[:end])


class FilledModel(TableauModel):
    """Sage's ``model='KR'``, whose tableaux fill the whole rectangle."""

    _boxes = tuple

    def _word(self, x: Vector) -> list[Any]:
        return filled_word(self.row, x)

    def _counts(self, word: list[Any]) -> Vector:
        return filled_counts(self.row, word)

    def _element(self, x: Vector) -> Any:
        return self.crystal.element_class(self.crystal, self._letters(self.crystal.letters, x))


def is_tableaux(crystal: Any) -> bool:
    """Whether this is one of Sage's B^{r,s} in the default model or in ``model='KR'``."""
    return isinstance(crystal, (KirillovReshetikhinGenericCrystal, KirillovReshetikhinTableaux))


@lru_cache(maxsize=256)
def _has_closed_form(crystal: Any) -> bool:
    return read_type(crystal.cartan_type()).has_closed_form(int(crystal.r()))


@lru_cache(maxsize=256)
def tableau_model(crystal: Any) -> Model:
    affine_type, r = read_type(crystal.cartan_type()), int(crystal.r())
    kind = FilledModel if isinstance(crystal, KirillovReshetikhinTableaux) else TableauModel
    return kind(crystal, affine_type, affine_type.row(int(crystal.s()), r))


def model_of(crystal: Any) -> Model | None:
    """Return the model of a crystal, if it has a closed form."""
    if is_tableaux(crystal):
        return tableau_model(crystal) if _has_closed_form(crystal) else None
    model = getattr(crystal, "_model", None)
    return model if isinstance(model, Model) else None


def models_of(crystals: Any) -> list[Model] | None:
    """Return the models of the factors of a product, if all have closed forms."""
    models = [model for crystal in crystals if (model := model_of(crystal))]
    return models if len(models) == len(crystals) else None


def own_model(crystal: Any) -> Model:
    """Return the model of a coordinate crystal."""
    model: Model = crystal._model
    return model


def require_one_type(crystals: Any) -> None:
    if not crystals:
        raise ValueError("the list of factors is empty; give at least one crystal")
    for crystal in crystals:
        if not hasattr(crystal, "module_generators") or not crystal.cartan_type().is_affine():
            raise TypeError(
                "expected a coordinate crystal, or a Kirillov-Reshetikhin crystal of Sage's, "
                f"not {crystal!r}"
            )
        if crystal.cartan_type() != crystals[0].cartan_type():
            first, second = (read_type(K.cartan_type()) for K in (crystals[0], crystal))
            raise ValueError(
                "the crystals must have the same Cartan type, not the different types "
                f"{first} and {second}"
            )
