"""The `cases` of a sweep: a list in the file, or a table beside it."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Model, Number, Parameter, Structure
from orderupto.declaration.records import show
from orderupto.errors import InputError, located
from orderupto.files.table_source import TableSource, table_source
from orderupto.files.yaml_reader import parse_yaml
from orderupto.sweeps.file import SweepFile
from orderupto.sweeps.grid import Listed, Values, are_whole
from orderupto.sweeps.own_model import LABEL, Argument
from orderupto.sweeps.values import keeps_integers, listed_values, objects, parameter_at


def read_cases(file: SweepFile, model: Model, inputs: dict[str, Any], folder: Path) -> Listed:
    source = table_source(file.cases)
    if source is None:
        return Listed(_from_list(file.cases, model, inputs))
    return Listed(_from_table(source, folder, model, inputs, set(file.fixed)))


def names_in_cases(file: SweepFile, folder: Path) -> list[str]:
    if source := table_source(file.cases):
        return [header for header in _read(source, folder) if header.lower() != LABEL]
    cases = file.cases if isinstance(file.cases, list) else []
    return [name for case in cases if isinstance(case, dict) for name in case if name != LABEL]


def _from_list(cases: Any, model: Model, inputs: dict[str, Any]) -> Values:
    if not isinstance(cases, list) or not all(isinstance(c, dict) for c in cases) or not any(cases):
        raise InputError(
            f"{show(cases)} is not allowed; give a list such as [{{rho: 0.5}}, {{rho: 0.7}}], "
            "or the name of a CSV file"
        )
    values = {}
    for name in dict.fromkeys(name for case in cases for name in case):
        if name == LABEL:
            values[name] = objects([str(case.get(name) or "") for case in cases])
        else:
            if _is_required(parameter_at(model, name)) and inputs.get(name, "") is None:
                for number, case in enumerate(cases, 1):
                    if name not in case:
                        raise InputError(f"case {number} lacks '{name}', which has no default")
            listed = [case.get(name, inputs.get(name)) for case in cases]
            values[name] = listed_values(model, name, listed, inputs)
    return values


def _read(source: TableSource, folder: Path) -> Any:
    from orderupto.files.tables import read_records

    return read_records(
        folder / source.file,
        sheet=source.sheet,
        decimal=source.decimal,
        encoding=source.encoding,
        text_columns=(LABEL,),
    )


def _from_table(
    source: TableSource, folder: Path, model: Model, inputs: dict[str, Any], fixed: set[str]
) -> Values:
    table = _read(source, folder)
    values = {}
    with located(folder / source.file):
        if table.empty:
            raise InputError("has no cases; give a header row and a row for each case")
        table = table.rename(columns=lambda header: _input_named(header, model))
        for name, cells in table.items():
            if name in values:
                raise InputError(f"the column '{name}' is repeated; keep one")
            if name == LABEL:
                values[name] = cells.fillna("").to_numpy(dtype=object)
            else:
                values[name] = _column(cells, model, inputs, name in fixed)
    return values


def _is_required(declaration: Parameter) -> bool:
    return isinstance(declaration, Argument) and declaration.required


def _input_named(header: str, model: Model) -> str:
    """A header may differ in case from our names. The names of a user's function stay as typed."""
    name, dot, part = header.partition(".")
    if name not in model.parameters:
        name = {known.lower(): known for known in model.parameters}.get(name.lower(), name.lower())
    is_own = name == "policy_parameters" or isinstance(model.parameters.get(name), Argument)
    return name + dot + (part if is_own else part.lower())


def _column(cells: Any, model: Model, inputs: dict[str, Any], is_fixed: bool) -> NDArray[Any]:
    name = cells.name
    declaration = parameter_at(model, name)
    empty = cells.isna().to_numpy()
    # An empty cell is more often a slip than a wish for the paper's value.
    is_optional = declaration.default is None and not _is_required(declaration)
    if empty.any() and not (is_fixed or is_optional):
        raise InputError(
            f"line {cells.index[empty][0]}: the cell of '{name}' is empty; fill it in, or give "
            f"'{name}' under 'fixed' as the value for empty cells"
        )
    if isinstance(declaration, Number) and cells.dtype == float:
        return np.where(empty, declaration.convert(name, inputs[name]), cells.to_numpy())
    if keeps_integers(model, name) and cells.dtype == float and are_whole(cells[~empty].to_numpy()):
        cells = cells.astype("Int64")
    converted: dict[Any, Any] = {}
    keys = cells.astype(object).where(~empty, None)
    for line, cell in keys.drop_duplicates().items():
        with located(f"line {line}"):
            is_yaml = isinstance(declaration, Structure) and isinstance(cell, str)
            value = inputs.get(name) if cell is None else parse_yaml(cell) if is_yaml else cell
            converted[cell] = listed_values(model, name, [value], inputs).item(0)
    column = objects([converted[cell] for cell in keys])
    if isinstance(declaration, Argument):
        return listed_values(model, name, list(column), inputs)
    return column.astype(float) if isinstance(declaration, Number) else column
