"""The form of Plan a chain, and the way between its fields and a chain file's keys."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from orderupto.declaration.parameters import plain
from orderupto.errors import InputError
from orderupto.whatif.chain_file import MODEL
from orderupto.whatif.summary import input_label

MAX_ROWS = 200

# Key, label and unit
MANUFACTURER = [
    ("production_rate", "Production rate", "units a year"),
    ("setup_cost", "Set-up cost", "a production run"),
    ("holding_cost", "Holding cost", "a unit and year"),
    ("service_level", "Service level", "such as 0.99"),
]
SHARED = [("common_order_cost", "Common order cost", "a shipment, shared by all retailers")]
FIXED = [
    ("shipments", "Shipments", "from one production run"),
    ("cycle_time", "Cycle time", "years between shipments"),
]
TABLES = {
    "retailers": [
        ("name", "Name", "optional"),
        ("demand", "Demand", "a year"),
        ("sd", "Deviation", "of a year"),
        ("order_cost", "Order cost", "a shipment"),
        ("holding_cost", "Holding cost", "a unit, a year"),
        ("service_level", "Service level", "such as 0.99"),
    ],
    "lead_times": [
        ("lead_time", "Lead time", "years"),
        ("crashing_cost", "Crashing cost", "a shipment"),
    ],
}
NUMBERS = [key for key, *_ in (*MANUFACTURER, *SHARED, *FIXED)]
VARIED = {
    name: input_label(name)
    for name in (
        *(f"retailers.{key}" for key, *_ in TABLES["retailers"][1:]),
        "retailers.shortfall",
        *(key for key, *_ in MANUFACTURER),
        "shortfall",
        "common_order_cost",
        *(f"lead_times.{key}" for key, *_ in TABLES["lead_times"]),
        *(key for key, *_ in FIXED),
    )
}


@dataclass(frozen=True)
class TypedChain:
    """`rows` gives the form's row for each entry of a table, since empty rows are passed over."""

    inputs: dict[str, Any]
    rows: dict[str, list[int]]

    def field(self, path: str) -> str:
        """The field that holds `retailers.0.sd`, or any other key."""
        table, _, rest = path.partition(".")
        entry, _, key = rest.partition(".")
        return f"{table}.{self.rows[table][int(entry)]}.{key}" if key else table


def typed_chain(form: Mapping[str, str]) -> TypedChain:
    """Every value stays text, for the model to read. `retailers` is always a list, never a path."""
    inputs: dict[str, Any] = {key: form[key] for key in NUMBERS if form.get(key)}
    rows = {}
    for table, columns in TABLES.items():
        if f"{table}.{MAX_ROWS}.{columns[0][0]}" in form:
            raise too_many(table)
        records = {
            row: {key: text for key, *_ in columns if (text := form.get(f"{table}.{row}.{key}"))}
            for row in range(MAX_ROWS)
        }
        rows[table] = [row for row, record in records.items() if record] or [0]
        inputs[table] = [records[row] for row in rows[table]]
    return TypedChain(inputs, rows)


def typed_changes(form: Mapping[str, str], chain: TypedChain) -> list[str] | None:
    """The `--change` that the form describes, or None for the paper's Table 1."""
    name, row = form.get("vary", ""), form.get("whose", "")
    if name not in VARIED:
        return None
    table, _, key = name.partition(".")
    if key and re.fullmatch(r"\d{1,9}", row) and int(row) in chain.rows[table]:
        entry = chain.rows[table].index(int(row))
        names = [each.get("name") for each in chain.inputs[table]]
        if names[entry] is None and str(entry) in names:
            raise InputError(f"give this retailer a name, since another is called '{entry}'")
        name = f"{table}.{names[entry] or entry}.{key}"
    start, stop, points = (form.get(each, "") for each in ("from", "to", "points"))
    setting = f"{start}..{stop}:{points}".removesuffix(":") if start and stop else start or stop
    return [f"{name}={setting}"] if setting else []


def as_fields(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """What the page's script fills the form from. A key that is not given keeps its fields."""

    def text(value: Any) -> str:
        return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

    fields: dict[str, Any] = {}
    for name, value in plain(dict(inputs)).items():
        if name not in TABLES:
            fields[name] = "" if value is None else text(value)
        elif len(value) > MAX_ROWS:
            raise too_many(name)
        else:
            fields[name] = [{key: text(cell) for key, cell in row.items()} for row in value]
    return fields


def too_many(table: str) -> InputError:
    return InputError(
        f"{table}: more than {MAX_ROWS} rows are over the app's limit; use `orderupto what-if`"
    )


def paper_example() -> dict[str, Any]:
    inputs = MODEL.with_defaults({})
    names = zip(("North", "Centre", "South"), inputs["retailers"], strict=True)
    return as_fields(inputs | {"retailers": [{"name": name} | each for name, each in names]})


def empty() -> dict[str, Any]:
    return dict.fromkeys(NUMBERS, "") | {table: [] for table in TABLES}
