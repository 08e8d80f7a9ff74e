"""What the user says about one of Advise's files, as the options that the library reads it with."""

from dataclasses import dataclass, field
from typing import Any

from orderupto.advice.inputs.sources import KINDS, NONE

SALES = "sales"
ROLES = {SALES: {"time": "date", "item": "item", "quantity": "quantity"}} | {
    name: kind.labels for name, kind in KINDS.items()
}
ALSO = "+"  # before a role: the column joins the one that has the role, and does not replace it

Options = dict[str, Any]

_OF_FILES = ("sheet", "encoding", "decimal", "date_order", "where")
_OF_SALES = (*_OF_FILES, "period", "year_start", "count_rows")
_OF_TABLES = (*_OF_FILES, "time_unit")


@dataclass(frozen=True)
class Choices:
    """`roles` are the menus as the user left them, to be shown even if they cannot be read."""

    options: Options = field(default_factory=dict)
    roles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """How far a file was read. `options` name the columns that were found as well.

    If the reading `is_done`, the options can be used. Otherwise one of `answers` may help.
    Daily sales have fewer than 7 `days_a_week` if the shop is always closed on some.
    """

    options: Options
    headers: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    answers: tuple[Options, ...] = ()
    is_done: bool = False
    period: str = ""
    items: tuple[str, ...] = ()
    days_a_week: int = 7

    @property
    def unit(self) -> str:
        """What a lead time of 1 is."""
        return "trading day" if self.days_a_week < 7 else self.period


def may_join(name: str, roles: tuple[str, ...], role: str) -> bool:
    """Whether to offer a role "as well", as a store and a product make one item."""
    return role in roles and (role == "item" or (name == SALES and roles.count(role) == 1))


def chosen(name: str, before: Choices, reading: Reading, event: dict[str, str]) -> Choices:
    """The choices after one use of a control. What the control does not concern is kept."""
    kind, _, key = event.get("control", "").partition(":")
    value = event.get("value", "")
    if kind == "answer" and value in map(str, range(len(reading.answers))):
        return Choices(reading.answers[int(value)])
    if kind == "option" and key in (_OF_SALES if name == SALES else _OF_TABLES):
        return _with_option(before, key, value)
    is_role = value.removeprefix(ALSO) in ("", *ROLES[name])
    if kind == "column" and key in map(str, range(len(reading.roles))) and is_role:
        roles = _with_role(name, reading.roles, int(key), value)
        changed = {reading.roles[int(key)], roles[int(key)]} - {""}
        as_options = _sales_options if name == SALES else _table_options
        return Choices(as_options(reading, roles, changed), roles)
    return Choices() if kind == "forget" else before


def _with_option(before: Choices, key: str, text: str) -> Choices:
    value: Any = text
    if key == "where":
        value = {}
        for column, _, kept in (each.partition("=") for each in text.split(";") if each.strip()):
            value.setdefault(column.strip(), []).append(kept.strip())
    elif key == "count_rows":
        value = text == "true"
    elif key == "year_start" and text.isdecimal():
        value = int(text[:9])
    # Another sheet has other columns.
    options = {key: value} if key == "sheet" else before.options | {key: value}
    if key == "count_rows" and value:
        options.pop("quantity", None)
    roles = () if key in ("sheet", "count_rows") else before.roles
    return Choices({name: each for name, each in options.items() if each}, roles)


def _with_role(name: str, roles: tuple[str, ...], place: int, choice: str) -> tuple[str, ...]:
    role = choice.removeprefix(ALSO)
    # Where a role has a column for each period or item, one more never replaces them all.
    joins = choice.startswith(ALSO) if may_join(name, roles, role) else name == SALES
    others = [each if joins or each != role else "" for each in roles]
    return (*others[:place], role, *others[place + 1 :])


def _sales_options(reading: Reading, roles: tuple[str, ...], changed: set[str]) -> Options:
    options = dict(reading.options)
    for role in changed:
        options[role] = [f"#{place + 1}" for place, each in enumerate(roles) if each == role]
    if "item" in changed and not options["item"]:
        options["item"] = [NONE]
    if "quantity" in changed:
        options.pop("count_rows", None)
        has_no_dates = "time" not in roles and options.get("time") != ["rows"]
        if (
            has_no_dates
            and roles.count("quantity") > 1
            and (options.get("time") or "item" in roles)
        ):
            options["time"] = options.pop("quantity")  # each of these columns is a period
    return options


def _table_options(reading: Reading, roles: tuple[str, ...], changed: set[str]) -> Options:
    columns = dict(reading.options.get("columns", {}))
    for role in changed:
        pairs = zip(reading.headers, roles, strict=True)
        columns[role] = [header for header, each in pairs if each == role] or [NONE]
    return reading.options | {"columns": columns}
