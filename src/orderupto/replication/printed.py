"""Numbers and tables as a paper prints them, and where in a sweep a table's cells are."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, Self, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from orderupto.declaration.records import Real, Record, show
from orderupto.errors import InputError
from orderupto.replication.checks import OURS

Key: TypeAlias = tuple[str, str, str]  # item, row, column
BLANK = "-"
OUTPUT = "output"  # in a look-up, in place of an input: the name says which output is meant
# Leaves room for a float that stands for an exact half, such as 2.3125 printed as 2.313.
_FLOAT_SLACK = 1 + 1e-9


def with_plain_minus(text: str) -> str:
    """A number that is copied from a PDF has a typographic minus sign."""
    return text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")


def _check_printed(typed: str) -> str:
    text = with_plain_minus(typed).strip()
    try:
        if text == BLANK or (math.isfinite(float(text)) and abs(decimals(text)) < 300):
            return text
    except (ValueError, InvalidOperation):
        pass
    raise InputError(
        f"{show(typed)} is not allowed; write a number as printed, with a decimal point and no "
        f"unit or thousands mark, or '{BLANK}'"
    )


def _check_standard_error(typed: str) -> str:
    with suppress(ValueError):
        if 0 <= float(typed.removesuffix("%")) < math.inf:
            return typed
    raise InputError(
        f"{show(typed)} is not allowed; write a standard error such as 0.02, or a share of the "
        "printed value such as 0.5%"
    )


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Printed = Annotated[str, AfterValidator(_check_printed)]
Names = Annotated[list[str], BeforeValidator(_as_list)]


def decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def gives(value: float, digits: str, noise: float = 0.0) -> bool:
    """Whether a value, or one within `noise` of it, rounds to these digits."""
    return abs(value - float(digits)) <= half_unit(digits) * _FLOAT_SLACK + noise


def half_unit(printed: str) -> float:
    """Half a unit of the last printed digit."""
    return float(Decimal(5).scaleb(-decimals(printed) - 1))


class LookUp(Record):
    """Where a table's cells are in a sweep.

    `rows` and `columns` say what a row's name and a column's key are values of. The columns' keys
    are outputs unless something else names the output. `paper_se` has, for each output, the
    standard error of the paper's own simulation.
    """

    sweep: str = ""
    where: dict[str, str] = Field(default_factory=dict)
    rows: Names = Field(default_factory=list)
    columns: Names = Field(default_factory=list)
    output: str = ""
    scale: dict[str, Annotated[Real, Field(gt=0)]] = Field(default_factory=dict)
    second_method: str = ""
    minimise: str = ""
    simulated: bool = False
    paper_se: dict[str, Annotated[str, AfterValidator(_check_standard_error)]] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def _names_each_once(self) -> Self:
        if OUTPUT in self.where:
            raise InputError(f"where: cannot hold '{OUTPUT}'; put that key beside 'where'")
        named = Counter([*self.where, *self.rows, *self.columns, *[OUTPUT] * bool(self.output)])
        for name, count in named.items():
            if count > 1:
                raise InputError(f"{show(name)} is given {count} times; keep one")
        if self.columns and OUTPUT not in named:
            raise InputError(
                f"does not say which output the cells hold; add `{OUTPUT}: NAME`, or list "
                f"'{OUTPUT}' under 'rows' or 'columns'"
            )
        if self.paper_se and not self.simulated:
            raise InputError("paper_se: counts only with `simulated: true`; add that key")
        return self

    def papers_error(self, output: str, printed: float) -> float:
        typed = self.paper_se.get(output, "0")
        return float(typed[:-1]) / 100 * abs(printed) if typed.endswith("%") else float(typed)

    def meaning(self, row: str, column: str) -> dict[str, str]:
        """The inputs' values that a cell's place stands for, and under `OUTPUT` its output."""
        given = _values_in(row, self.rows) | _values_in(column, self.columns)
        return {OUTPUT: self.output or column} | given


def _values_in(name: str, inputs: list[str]) -> dict[str, str]:
    if len(inputs) < 2:
        return dict.fromkeys(inputs, name)
    values = [value.strip() for value in name.split(",")]
    if len(values) != len(inputs):
        raise InputError(
            f"{show(name)} is not allowed; it must give {', '.join(inputs)}, with commas between"
        )
    return dict(zip(inputs, values, strict=True))


class Table(Record):
    """Printed numbers. `columns` maps each column's key to its heading."""

    item: str
    caption: str = ""
    look_up: LookUp | None = None
    row_heading: str = ""
    columns: Annotated[dict[str, str], Field(min_length=1)]
    rows: Annotated[dict[str, list[Printed]], Field(min_length=1)]

    @model_validator(mode="after")
    def _rows_are_whole(self) -> Self:
        if self.item == OURS:
            raise InputError(f"item: '{OURS}' is reserved; give the table another name")
        for row, cells in self.rows.items():
            if len(cells) != len(self.columns):
                raise InputError(
                    f"{self.item}, row {row}: has {len(cells)} values; it needs {len(self.columns)}"
                )
            for column in self.columns:
                if self.look_up:  # refuse a bad name now, and not after the sweep
                    self.look_up.meaning(row, column)
        return self

    def cells(self) -> Iterator[tuple[Key, str]]:
        for row, values in self.rows.items():
            for column, printed in zip(self.columns, values, strict=True):
                if printed != BLANK:
                    yield (self.item, row, column), printed
