"""The three tables beside the sales: their keys, and how a user says where one is."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

import pandas as pd
from pydantic import BeforeValidator, Field

from orderupto.declaration.records import Record, validate
from orderupto.errors import InputError, located, unknown_name
from orderupto.files.headers import key_of
from orderupto.models.inputs import MAX_LEAD_TIME

Source: TypeAlias = Path | str | pd.DataFrame | Mapping[str, Any]

NONE = "none"  # in place of a header: no column holds this key
KEEP = "keep"  # in place of a key: the columns to copy to the purchase list
# An items table of format 1 may use these headers for anything, so they never stop a run.
NEW_KEYS = ("review_period", "min_order")
DUE = re.compile(r"due_?([1-9]\d*)")


@dataclass(frozen=True)
class TableKind:
    """`labels` say in plain words what each key holds. `required` are asked for when missing."""

    name: str
    labels: dict[str, str]
    required: tuple[str, ...]
    optional: tuple[str, ...]  # those of `required` for which "none" is an answer

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def label(self, key: str) -> str:
        due = DUE.fullmatch(key)
        return self.labels.get(key, f"quantity due in {due[1]} periods" if due else key)

    def is_key(self, key: str) -> bool:
        return key in self.labels or (self is ITEMS and bool(DUE.fullmatch(key)))


ITEMS = TableKind(
    "items",
    {
        "item": "item",
        "on_hand": "stock on hand",
        "on_order": "quantity on order",
        "lead_time": "lead time",
        "review_period": "review period",
        "service_level": "service level",
        "pack_size": "pack size",
        "min_order": "minimum order",
        "holding_cost": "holding cost",
        "backlog_cost": "backlog cost",
        "setup_cost": "set-up cost",
        "regular_cost": "regular cost",
        "overtime_cost": "overtime cost",
        "due_1": "quantity due in 1 period",
        "due_2": "quantity due in 2 periods",
    },
    required=("item", "on_hand"),
    optional=("on_hand",),
)
OPEN_ORDERS = TableKind(
    "open_orders",
    {"item": "item", "quantity": "quantity still to come", "due": "due date"},
    required=("item", "quantity", "due"),
    optional=("due",),
)
EVENTS = TableKind(
    "events",
    {
        "item": "item",
        "period": "date or period",
        "sold_out": "mark for sold out",
        "promotion": "promotion",
        "price": "price",
        "forecast": "planner's forecast",
    },
    required=("item", "period"),
    optional=("item",),
)
KINDS = {kind.name: kind for kind in (ITEMS, OPEN_ORDERS, EVENTS)}


def _as_texts(value: Any) -> list[str]:
    values = value if isinstance(value, list | tuple) else [NONE if value is None else value]
    if not values or any(isinstance(each, Mapping | list) for each in values):
        raise InputError(f"{value!r} is not allowed; give a text, or a list of texts")
    return [str(each) for each in values]


Texts = Annotated[list[str], BeforeValidator(_as_texts)]


class TableFile(Record):
    """A path or a data frame, and how to read it. `columns` has the headers of each key."""

    file: Any
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    time_unit: Literal["day", "week", "month", "quarter", "year", "period"] | None = None
    where: dict[str, Texts] = Field(default_factory=dict)
    columns: dict[str, Texts] = Field(default_factory=dict)

    @property
    def has_own_headers(self) -> bool:
        """Whether the user had to name a column, as for an export from another program."""
        return any(key_of(names[0]) not in (key, NONE) for key, names in self.columns.items())

    def as_dict(self, **changes: Any) -> dict[str, Any]:
        """As a user writes it: with no empty key, and with one header in place of a list of one."""
        given = {key: value for key, value in (dict(self) | changes).items() if key != "file"}
        for key in ("where", "columns"):
            given[key] = {name: one_or_all(texts) for name, texts in given[key].items()}
        return {"file": self.file} | {key: value for key, value in given.items() if value}


def one_or_all(texts: list[str]) -> str | list[str]:
    return texts[0] if len(texts) == 1 else texts


def table_file(kind: TableKind, source: Source) -> TableFile:
    """A checked description of the table. The file is not opened."""
    given = dict(source) if isinstance(source, Mapping) else {"file": source}
    with located(kind.name):
        file = given.pop("file", None)
        if not isinstance(file, Path | str | pd.DataFrame):
            raise InputError(
                f"a {type(source).__name__} is not allowed; give a path, a data frame, "
                "or a dict with the path as 'file'"
            )
        options = {key: value for key, value in given.items() if value not in (None, "")}
        if "sheet" in options:
            options["sheet"] = str(options["sheet"])
        file = str(file) if isinstance(file, Path) else file
        checked: TableFile = validate(TableFile, {"file": file, **options})
        for key, headers in checked.columns.items():
            if not (kind.is_key(key) or (kind is ITEMS and key == KEEP)):
                raise InputError(f"columns: {unknown_name('key', key, kind.labels)}")
            if len(headers) > 1 and key not in ("item", KEEP):
                raise InputError(f"columns: {key} has {len(headers)} headers; give one")
    return checked


def periods_until_due(key: str) -> int:
    """3 for the key `due_3`, and 0 for a key of another kind."""
    periods = int(found[1]) if (found := DUE.fullmatch(key)) else 0
    if periods > MAX_LEAD_TIME:
        raise InputError(f"the column '{key}' is beyond {MAX_LEAD_TIME:,} periods")
    return periods
