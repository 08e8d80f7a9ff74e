"""How a model is declared. Validation, help, sweeps, schema and docs all read the declaration."""

from orderupto.declaration.model import Constraint, Model, declared, model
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
from orderupto.declaration.results import MaybeNone, Output, Result, Values, output
