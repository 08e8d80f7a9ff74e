"""Call the functions that a paper's file names, and refuse evidence that cannot be judged."""

import traceback
from collections.abc import Iterator
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError, RunError, located, unknown_name
from orderupto.provenance import PACKAGE
from orderupto.replication.checks import (
    OURS,
    Cell,
    Claim,
    CounterExample,
    Equation,
    Evidence,
    Finding,
    Given,
)
from orderupto.replication.look_up import looked_up
from orderupto.replication.published import FirstForm, Published
from orderupto.replication.quotes import misquoted
from orderupto.replication.run import Run
from orderupto.sweeps.own_code import OwnCode, own_traceback

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = {"second": Evidence, "simulated": Evidence, "counter_example": CounterExample}


def call(code: OwnCode, reference: str, argument: Any) -> Any:
    """What a function named as `FILE.py:function` returns. A generator is run to its end."""
    code.check_unchanged()
    function = code.function(reference)
    try:
        with code.in_folder():
            result = function(argument)
            result = list(result) if isinstance(result, Iterator) else result
    except (Exception, SystemExit) as error:
        is_ours = code.folder.is_relative_to(PACKAGE)
        cause = traceback.format_exc().rstrip() if is_ours else own_traceback(error)
        raise RunError(f"{reference} failed:\n{cause}") from None
    code.check_unchanged()
    return result


def gathered(paper: Published, code: OwnCode, run: Run) -> list[Given]:
    """A `Cell` from the paper's function takes the place of that cell's look-up."""
    given = _from_function(paper, code, run) if paper.checks else []
    replaced = {(each.item, each.row, each.column) for each in given if isinstance(each, Cell)}
    found = looked_up(paper, run.__getitem__, lambda name: partial(_second, code, name))
    return [*(cell for cell in found if (cell.item, cell.row, cell.column) not in replaced), *given]


def drawn(paper: Published, code: OwnCode, run: Run) -> Iterator[tuple[str, "Figure"]]:
    """In the project's own papers, a function also returns the values that its caption quotes."""
    from matplotlib.figure import Figure

    for entry in paper.figures:
        figure = call(code, entry.draw, run.private_copy())
        if paper.pinned:
            figure, quoted = figure
            if objection := misquoted(entry.caption, quoted):
                raise RunError(f"{run.paper}, caption of {entry.name}: {objection}")
        if not isinstance(figure, Figure):
            raise InputError(
                f"{entry.draw}: returned {show(figure)}; it must return a matplotlib Figure"
            )
        yield entry.name, figure


def _from_function(paper: Published, code: OwnCode, run: Run) -> list[Given]:
    returned = call(code, paper.checks, run.private_copy())
    given = list(returned) if isinstance(returned, list | tuple) else [returned]
    if isinstance(paper, FirstForm):  # which these rules did not bind
        return given
    with located(paper.checks):
        if not given:
            raise InputError("gave no check; yield at least one, or take out the key 'checks'")
        for each in given:
            if not isinstance(each, Given):
                raise InputError(f"gave {show(each)}; it must yield Cell, Equation or Claim")
            for check in each.checks if isinstance(each, Finding) else [each]:
                if isinstance(check, Cell | Equation | Claim):
                    with located(f"{check.item}, {check.row}"):
                        _check_fields(check)
                        if check.item == OURS and not isinstance(each, Finding):
                            raise InputError(f"the item '{OURS}' is reserved; use another")
    return given


def _second(code: OwnCode, reference: str, point: pd.Series) -> dict[str, Evidence]:
    returned = call(code, reference, point)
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
