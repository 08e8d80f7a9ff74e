"""A file of published values: what a paper prints, as printed, and each known difference."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, model_validator

from orderupto.declaration.records import Record, show, validate
from orderupto.errors import InputError, located
from orderupto.files.yaml_reader import read_yaml

Key: TypeAlias = tuple[str, str, str]  # item, row, column
BLANK = "-"


def _check_printed(text: str) -> str:
    try:
        if text == BLANK or Decimal(text).is_finite():
            return text
    except InvalidOperation:
        pass
    raise InputError(f"{show(text)} is not allowed; write a number as printed, or '{BLANK}'")


Printed = Annotated[str, AfterValidator(_check_printed)]


def decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def half_unit(printed: str) -> float:
    """Half a unit of the last printed digit."""
    return float(Decimal(5).scaleb(-decimals(printed) - 1))


class Table(Record):
    """Printed numbers. `columns` maps each column's key to its heading."""

    item: str
    caption: str
    row_heading: str = ""
    columns: dict[str, str]
    rows: dict[str, list[Printed]]

    @model_validator(mode="after")
    def _rows_are_whole(self) -> Self:
        for row, cells in self.rows.items():
            if len(cells) != len(self.columns):
                raise InputError(
                    f"{self.item}, row {row}: has {len(cells)} values; it needs {len(self.columns)}"
                )
        return self


class Pin(Record):
    """One check that differs, with our own value. A number also repeats what is `printed`."""

    item: str
    row: str
    column: str = ""
    printed: Printed | None = None
    ours: Printed

    @property
    def key(self) -> Key:
        return self.item, self.row, self.column


class Difference(Record):
    title: str
    verdict: Literal["erratum", "rounding", "fitted"]
    cause: str
    pins: list[Pin]


class FigureEntry(Record):
    """A figure's file name, label and caption. One that is `ours` is not in the paper."""

    name: str
    label: str
    caption: str
    ours: bool = False


class Published(Record):
    label: str
    title: str
    citation: str
    topic: str
    claims: str
    outcome: str
    second_hand: str = ""
    sweeps: list[str]
    infers_inputs: bool = False
    tables: list[Table] = []  # noqa: RUF012
    figures: list[FigureEntry] = []  # noqa: RUF012
    differences: list[Difference] = []  # noqa: RUF012
    not_checked: list[str] = []  # noqa: RUF012

    def cells(self) -> Iterator[tuple[Key, str]]:
        for table in self.tables:
            for row, values in table.rows.items():
                for column, printed in zip(table.columns, values, strict=True):
                    if printed != BLANK:
                        yield (table.item, row, column), printed

    def value(self, item: str, row: str, column: str) -> float:
        return float(dict(self.cells())[item, row, column])


def read_published(path: Path) -> Published:
    content = read_yaml(path, numbers_as_text=True)
    with located(path):
        return validate(Published, content)
