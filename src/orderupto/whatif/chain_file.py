"""A user's supply chain, from a YAML file and the table of retailers that it may name."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from orderupto.declaration import Structure, declared
from orderupto.declaration.parameters import plain
from orderupto.declaration.records import show, validate
from orderupto.errors import InputError, located, unknown_name
from orderupto.files.headers import headers_by_key
from orderupto.files.table_source import TableSource, table_source
from orderupto.files.text import warn
from orderupto.files.yaml_reader import read_yaml
from orderupto.models.quick_response import quick_response
from orderupto.models.quick_response.records import Retailer

MODEL = declared(quick_response)


def read_chain(path: Path) -> dict[str, Any]:
    content = read_yaml(path)
    with located(path):
        if not isinstance(content, dict):
            raise InputError(f"must hold `key: value` lines for {', '.join(_required_inputs())}")
        return checked_chain(content, path.parent)


def checked_chain(given: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The model's inputs as plain numbers, lists and mappings. None falls back on the paper's."""
    inputs = MODEL.with_defaults(given)
    for name in _required_inputs():
        if given.get(name) is None:
            raise InputError(f"the key '{name}' is missing ({MODEL.parameters[name].meaning})")
    with located("retailers"):
        source = inputs["retailers"]
        table = table_source(str(source) if isinstance(source, Path) else source)
        if table:
            inputs["retailers"] = read_retailers(table, folder)
    return {name: _checked(name, value) for name, value in inputs.items()}


def _required_inputs() -> list[str]:
    return [name for name, each in MODEL.parameters.items() if each.default is not None]


def _checked(name: str, value: Any) -> Any:
    declaration = MODEL.parameters[name]
    if value is None:
        return None
    if isinstance(declaration, Structure):
        declaration.convert(name, value)
        # Converting the whole list would sort it, and `lead_times.1` must mean the user's second.
        return [plain(declaration.convert(name, [entry])[0]) for entry in plain(value)]
    number = declaration.convert(name, value)
    if number.ndim:
        raise InputError(f"{name}: {show(value)} is not allowed; give one number")
    return number.item()


def read_retailers(source: TableSource, folder: Path) -> list[Retailer]:
    from orderupto.files.tables import read_records

    path = folder / source.file
    table = read_records(
        path,
        sheet=source.sheet,
        decimal=source.decimal,
        encoding=source.encoding,
        text_columns=("name",),
    )
    with located(path):
        keys = _keys_of_columns(list(table.columns), path)
        if table.empty:
            raise InputError("has no retailers; give a row for each under the header")
        retailers = []
        cells = table[list(keys)].rename(columns=keys).astype(object)
        for line, row in cells.where(cells.notna(), None).to_dict("index").items():
            with located(f"line {line}"):
                retailers.append(validate(Retailer, row))
    return retailers


def _keys_of_columns(headers: list[str], path: Path) -> dict[str, str]:
    """`Order cost` is the key `order_cost`. A warning names the columns that are not used."""
    found = headers_by_key(headers, Retailer.model_fields.__contains__)
    keys = {header: key for key, header in found.items()}
    others = [header for header in headers if header not in keys]
    for key, field in Retailer.model_fields.items():
        if key not in found and field.is_required():
            near = get_close_matches(key, others, n=1)
            hint = f"; {unknown_name('column', near[0], Retailer.model_fields)}" if near else ""
            raise InputError(f"the column '{key}' is missing{hint}")
    if others:
        warn(path, f"These columns are not used: {', '.join(map(repr, others))}.")
    return keys
