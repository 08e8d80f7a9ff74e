"""A file of published values: what a paper prints, as printed, and each known difference."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, Field, model_validator

from orderupto.declaration.records import Record, show, validate
from orderupto.errors import InputError, located
from orderupto.files.yaml_reader import read_yaml
from orderupto.replication.tally import SEVERITIES

Key: TypeAlias = tuple[str, str, str]  # item, row, column
BLANK = "-"
# Leaves room for a float that stands for an exact half, such as 2.3125 printed as 2.313.
_FLOAT_SLACK = 1 + 1e-9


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


def gives(value: float, digits: str) -> bool:
    """Whether a value rounds to these digits."""
    return abs(value - float(digits)) <= half_unit(digits) * _FLOAT_SLACK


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


class Place(Record):
    """Where a check stands in the paper."""

    item: str
    row: str
    column: str = ""

    @property
    def key(self) -> Key:
        return self.item, self.row, self.column


class Pin(Place):
    """One check that differs, with our own value. A number also repeats what is `printed`."""

    printed: Printed | None = None
    ours: Printed


class Difference(Record):
    """One cause, however many checks it touches. `summary` is for the report's first screen."""

    title: str
    verdict: Literal["erratum", "rounding", "fitted"]
    severity: Literal["conclusion", "number", "misprint", "copy"] | None = None
    summary: str = ""
    cause: str
    pins: list[Pin]

    @model_validator(mode="after")
    def _only_errata_are_graded(self) -> Self:
        if self.severity and self.verdict != "erratum":
            raise InputError(f"{show(self.title)}: only an erratum has a severity; leave it out")
        return self

    @property
    def grade(self) -> str:
        """The severity of an erratum, which is `number` when left out."""
        return (self.severity or "number") if self.verdict == "erratum" else ""


class Conclusion(Record):
    """A paper's main conclusion. It stands if all the checks that it rests on match."""

    statement: str
    rests_on: Annotated[list[Place], Field(min_length=1)]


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
    conclusion: Conclusion | None = None
    outcome: str
    try_it: str = ""
    second_hand: str = ""
    sweeps: list[str]
    infers_inputs: bool = False
    policy_costs: tuple[Printed, Printed, Printed] | None = None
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

    def gravest_first(self) -> list[Difference]:
        """The errata by severity, and then the other differences."""
        order = [*SEVERITIES, ""]
        return sorted(self.differences, key=lambda each: order.index(each.grade))

    def passages(self) -> dict[str, str]:
        """Our prose about the results, by name. A figure's caption is checked as it is drawn."""
        captions = {table.item: table.caption for table in self.tables}
        causes = {each.title: f"{each.summary} {each.cause}" for each in self.differences}
        return {"outcome": self.outcome} | captions | causes

    def value(self, item: str, row: str, column: str) -> float:
        return float(dict(self.cells())[item, row, column])


def read_published(path: Path) -> Published:
    content = read_yaml(path, numbers_as_text=True)
    with located(path):
        return validate(Published, content)
