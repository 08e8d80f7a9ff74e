"""How a YAML file names a table beside it."""

from typing import Any, Literal

from orderupto.declaration.records import Record, validate


class TableSource(Record):
    """A table with a record in each row. Its path is relative to the file that names it."""

    file: str
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None


def table_source(value: Any) -> TableSource | None:
    """None where the value is no reference to a table, such as a list given in place."""
    if isinstance(value, str):
        return TableSource(file=value)
    return validate(TableSource, value) if isinstance(value, dict) else None
