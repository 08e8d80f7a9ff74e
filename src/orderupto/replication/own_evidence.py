"""Gather the evidence and the figures of a user's own paper, and refuse what cannot be judged."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError, located, unknown_name
from orderupto.replication.checks import OURS, Cell, Claim, CounterExample, Equation, Evidence
from orderupto.replication.look_up import looked_up
from orderupto.replication.own_paper import OwnPaper

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OwnCheck = Cell | Equation | Claim
_KINDS = {"second": Evidence, "simulated": Evidence, "counter_example": CounterExample}


def checks(paper: OwnPaper, sweeps: Mapping[str, pd.DataFrame]) -> list[OwnCheck]:
    """A `Cell` from the user's function takes the place of that cell's look-up."""
    given = _from_function(paper, sweeps) if paper.checks else []
    replaced = {(each.item, each.row, each.column) for each in given if isinstance(each, Cell)}
    found = looked_up(
        paper.published, sweeps.__getitem__, lambda name: partial(_second, paper, name)
    )
    return [*(cell for cell in found if (cell.item, cell.row, cell.column) not in replaced), *given]


def figures(paper: OwnPaper, sweeps: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, "Figure"]]:
    from matplotlib.figure import Figure

    for name, reference in paper.drawings.items():
        figure = paper.call(reference, _copies(sweeps))
        if not isinstance(figure, Figure):
            raise InputError(
                f"{reference}: returned {show(figure)}; it must return a matplotlib Figure"
            )
        yield name, figure


def _from_function(paper: OwnPaper, sweeps: Mapping[str, pd.DataFrame]) -> list[OwnCheck]:
    returned = paper.call(paper.checks, _copies(sweeps))
    given = list(returned) if isinstance(returned, list | tuple) else [returned]
    with located(paper.checks):
        if not given:
            raise InputError("gave no check; yield at least one, or take out the key 'checks'")
        for check in given:
            if not isinstance(check, OwnCheck):
                raise InputError(f"gave {show(check)}; it must yield Cell, Equation or Claim")
            with located(f"{check.item}, {check.row}"):
                _check_fields(check)
                if check.item == OURS:
                    raise InputError(f"the item '{OURS}' is reserved; use another")
    return [
        replace(check, method="independent method")
        if isinstance(check, Equation) and not check.method
        else check
        for check in given
    ]


def _second(paper: OwnPaper, reference: str, point: pd.Series) -> dict[str, Evidence]:
    returned = paper.call(reference, point)
    with located(reference):
        example = "a dict such as {'cost': Evidence.exact('search', 12.5)}"
        _require(isinstance(returned, dict), returned, example)
        for output, evidence in returned.items():
            if output not in point.index:
                raise InputError(unknown_name("column of the sweep", output, point.index))
            with located(output):
                _require(isinstance(evidence, Evidence), evidence, "an orderupto.Evidence")
                _check_fields(evidence)
    return returned


def _check_fields(record: Any) -> None:
    for field in fields(record):
        value = getattr(record, field.name)
        if value is None and field.default is None:
            continue
        with located(field.name):
            if field.name == "method" and isinstance(record, Evidence):
                _require(isinstance(value, str) and bool(value), value, "the method's name")
            elif kind := _KINDS.get(field.name):
                _require(isinstance(value, kind), value, f"an orderupto.{kind.__name__}")
                _check_fields(value)
            elif field.type is str:
                _require(isinstance(value, str), value, "text")
            elif field.type is bool:  # a list of falsehoods would count as true
                _require(isinstance(value, bool | np.bool_), value, "one True or False")
            elif field.name in ("printed", "exact", "corrected"):
                _require(np.asarray(value).dtype.kind in "fiu", value, "an array of numbers")
            else:
                _require(not isinstance(value, str), value, "a number")
                number = to_number(value)
                if field.name == "tolerance":  # or the check could not fail
                    _require(0 <= number < np.inf, value, "finite and at least 0")


def _require(is_met: bool, value: object, allowed: str) -> None:
    if not is_met:
        raise InputError(f"{show(value)} is not allowed; it must be {allowed}")


def _copies(sweeps: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """What one function does to its tables must not reach a look-up or the next function."""
    return {name: table.copy() for name, table in sweeps.items()}
