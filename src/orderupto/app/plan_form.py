"""The form of Plan a chain, and the way between its fields and a chain file's keys."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from orderupto.app import units
from orderupto.declaration.parameters import plain
from orderupto.errors import InputError, located, unknown_name
from orderupto.whatif.chain_file import MODEL

MAX_ROWS = 200
PERIODS = ("year", "month", "week", "day")

# Key, label and hint. PER stands for the period that the user chose for demand.
MANUFACTURER = [
    ("production_rate", "Production rate", "units a PER"),
    ("setup_cost", "Set-up cost", "a production run"),
    ("holding_cost", "Holding cost", "a unit, a year"),
    ("service_level", "Service level", "such as 99%"),
]
SHARED = [("common_order_cost", "Common order cost", "a shipment, shared by all retailers")]
FIXED = [
    ("shipments", "Shipments", "from one production run"),
    ("cycle_time", "Time between shipments", "such as 4 weeks"),
]
TABLES = {
    "retailers": [
        ("name", "Name", "optional"),
        ("demand", "Demand", "a PER"),
        ("sd", "Standard deviation", "of a PER"),
        ("order_cost", "Order cost", "a shipment"),
        ("holding_cost", "Holding cost", "a unit, a year"),
        ("service_level", "Service level", "such as 99%"),
    ],
    "lead_times": [
        ("lead_time", "Lead time", "such as 7 days"),
        ("crashing_cost", "Crashing cost", "extra, a shipment"),
    ],
}
NOUNS = {"retailers": "retailer", "lead_times": "lead time"}
NUMBERS = {key: label for key, label, _ in (*MANUFACTURER, *SHARED, *FIXED)}
TIMES = ("lead_time", "cycle_time")


@dataclass(frozen=True)
class TypedChain:
    """`rows` gives the form's row for each entry of a table, since empty rows are passed over."""

    inputs: dict[str, Any]
    rows: dict[str, list[int]]
    per: str

    def field(self, path: str) -> str:
        """The field that holds the model's `retailers.0.sd`, or any other key."""
        table, _, rest = path.partition(".")
        entry, _, key = rest.partition(".")
        return f"{table}.{self.rows[table][int(entry)]}.{key}" if key else table


def field_label(field: str) -> str:
    """
    >>> field_label("retailers.1.order_cost"), field_label("setup_cost"), field_label("lead_times")
    ('Order cost of retailer 2', 'Set-up cost', 'Lead times')
    """
    table, _, rest = field.partition(".")
    if not rest:
        return NUMBERS.get(field) or field.replace("_", " ").capitalize()
    row, _, key = rest.partition(".")
    label = next(label for name, label, _ in TABLES[table] if name == key)
    place = f"of retailer {int(row) + 1}" if table == "retailers" else f"in row {int(row) + 1}"
    return f"{label} {place}"


def to_year(key: str, per: str) -> float:
    """The factor from a period's value to a year's. Periods are independent, so variances add."""
    periods = units.DAYS["year"] / units.DAYS[per]
    return {"demand": periods, "production_rate": periods, "sd": math.sqrt(periods)}.get(key, 1)


def read_value(key: str, text: str, per: str) -> Any:
    """What was typed for a key, in the model's units."""
    if key == "name":
        return text
    if key in TIMES:
        return units.years(text)
    if key == "service_level":
        return units.share(text)
    value = units.number(text, is_small=key == "holding_cost")
    return value if per == "year" else units.tidy(value * to_year(key, per))


def as_typed(key: str, value: Any, per: str = "year", digits: int = 13) -> str:
    """The inverse of `read_value`.

    >>> as_typed("lead_time", 0.02), as_typed("service_level", 0.99), as_typed("sd", 6000.0)
    ('7.3 days', '99%', '6000')
    """
    if value is None or key == "name":
        return value or ""
    if key in TIMES:
        days = f"{value * units.DAYS['year']:.{digits}g}"
        return f"{days} day{'s' * (days != '1')}"
    if key == "service_level":
        return f"{100 * value:.{digits}g}%"
    return repr(float(f"{value / to_year(key, per):.{digits}g}")).removesuffix(".0")


def typed_chain(form: Mapping[str, str]) -> TypedChain:
    """An error starts with the name of its field. `retailers` is always a list, never a path."""
    per = form.get("per", "year")
    if per not in PERIODS:
        raise InputError(unknown_name("period", per, PERIODS))

    def values(prefix: str, keys: list[str]) -> dict[str, Any]:
        found = {}
        for key in keys:
            if text := form.get(prefix + key):
                with located(prefix + key):
                    found[key] = read_value(key, text, per)
        return found

    inputs, rows = values("", list(NUMBERS)), {}
    for table, columns in TABLES.items():
        keys = [key for key, *_ in columns]
        if f"{table}.{MAX_ROWS}.{keys[0]}" in form:
            raise too_many(table)
        records = {row: values(f"{table}.{row}.", keys) for row in range(MAX_ROWS)}
        rows[table] = [row for row, record in records.items() if record] or [0]
        inputs[table] = [records[row] for row in rows[table]]
    return TypedChain(inputs, rows, per)


def as_fields(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """What the page's script fills the form from. A key that is not given keeps its fields."""
    fields: dict[str, Any] = {"per": "year"} if "production_rate" in inputs else {}
    for name, value in plain(dict(inputs)).items():
        if name not in TABLES:
            fields[name] = as_typed(name, value)
        elif len(value) > MAX_ROWS:
            raise too_many(name)
        else:
            fields[name] = [{key: as_typed(key, row[key]) for key in row} for row in value]
    return fields


def too_many(table: str) -> InputError:
    return InputError(
        f"{table}: more than {MAX_ROWS} rows are over the app's limit; use `orderupto what-if`"
    )


def paper_example() -> dict[str, Any]:
    inputs = MODEL.with_defaults({})
    names = zip(("North", "Centre", "South"), inputs["retailers"], strict=True)
    return as_fields(inputs | {"retailers": [{"name": name} | each for name, each in names]})


def is_paper_example(inputs: Mapping[str, Any]) -> bool:
    return as_fields(inputs) == paper_example()


def empty() -> dict[str, Any]:
    return dict.fromkeys(NUMBERS, "") | {table: [] for table in TABLES}
