"""How a model is declared. Validation, help, sweeps, schema and docs all read the declaration."""

from orderupto.declaration.model import Model, Rule, declared, model
from orderupto.declaration.parameters import (
    Choice,
    Floats,
    Integers,
    Number,
    Parameter,
    Structure,
    Texts,
    choice,
    number,
    structure,
)
from orderupto.declaration.results import MaybeNone, Output, Result, output

__all__ = [
    "Choice",
    "Floats",
    "Integers",
    "MaybeNone",
    "Model",
    "Number",
    "Output",
    "Parameter",
    "Result",
    "Rule",
    "Structure",
    "Texts",
    "choice",
    "declared",
    "model",
    "number",
    "output",
    "structure",
]
