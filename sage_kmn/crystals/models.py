"""The two models of a row crystal, ours and Sage's, behind one way to read and write elements."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.combinat.crystals.kirillov_reshetikhin import KirillovReshetikhinGenericCrystal

from sage_kmn.crystals.cartan import read_type
from sage_kmn.kernels.integers import Vector
from sage_kmn.notation.affine_type import AffineType


class Model:
    """A crystal B^{1,s} whose elements store their coordinates."""

    def __init__(self, crystal: Any, affine_type: AffineType, width: int) -> None:
        self.crystal = crystal
        self.affine_type = affine_type
        self.row = affine_type.row(width)

    def coordinates(self, element: Any) -> Vector:
        x: Vector = element._x
        return x

    def element(self, x: Vector) -> Any:
        return self.crystal.element_class(self.crystal, x)


class TableauModel(Model):
    """Sage's crystal of one-row tableaux; a coordinate counts the boxes with one letter."""

    def __init__(self, crystal: Any) -> None:
        super().__init__(crystal, read_type(crystal.cartan_type()), int(crystal.s()))
        self._tableaux = crystal.classical_crystal
        self._letters = [self._tableaux.letters(letter) for letter in self.row.letters]
        self._positions = {letter: p for p, letter in enumerate(self.row.letters)}

    def coordinates(self, element: Any) -> Vector:
        x = [0] * len(self._letters)
        for letter in element.lift():
            x[self._positions[letter.value]] += 1
        return tuple(x)

    def element(self, x: Vector) -> Any:
        word = [self._letters[p] for p in self.row.alphabet for _ in range(x[p])]
        return self.crystal.retract(self._tableaux(list=word))


_tableau_model = lru_cache(maxsize=64)(TableauModel)


def model_of(crystal: Any) -> Model:
    """Return the model of a coordinate crystal or of one of Sage's B^{1,s}."""
    if isinstance(model := getattr(crystal, "_model", None), Model):
        return model
    if not isinstance(crystal, KirillovReshetikhinGenericCrystal):
        raise TypeError(
            "expected a coordinate crystal, or crystals.KirillovReshetikhin(type, 1, s) in its "
            f"default model, not {crystal!r}"
        )
    if crystal.r() != 1:
        raise NotImplementedError(
            f"the closed forms hold for r = 1 only, not for B^{{{crystal.r()},{crystal.s()}}}; "
            "for r > 1 use Sage's own methods, such as K.R_matrix(K2), "
            "K.local_energy_function(K2) and x.energy_function()"
        )
    return _tableau_model(crystal)


def models_of(*crystals: Any) -> list[Model]:
    """Return the models of the factors of a tensor product."""
    if not crystals:
        raise ValueError("the list of factors is empty; give at least one crystal")
    models = [model_of(crystal) for crystal in crystals]
    for model in models:
        if model.affine_type != models[0].affine_type:
            raise ValueError(
                "the crystals must have the same Cartan type, not the different types "
                f"{models[0].affine_type} and {model.affine_type}"
            )
    return models
