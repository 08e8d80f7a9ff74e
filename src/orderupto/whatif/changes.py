"""Changes as a user types them: `sd=+100%`, `setup_cost=300`, `demand=-20%..+20%`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderupto.declaration import paths
from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError, located, unknown_name

MAX_CHANGES = 500
_RANGE_POINTS = 5
_FORMS = "+10%, -10%, a value such as 300, or a range such as -20%..+20% or 100..400:4"
SHORTFALL = "shortfall"  # 1 - service_level

TABLE_1 = tuple(
    f"{name}=+100%"
    for name in (
        "retailers.sd",
        "production_rate",
        "common_order_cost",
        "retailers.order_cost",
        "setup_cost",
        "retailers.holding_cost",
        "holding_cost",
        "retailers.shortfall",
        "shortfall",
    )
)


@dataclass(frozen=True)
class Change:
    """One new setting of one input, as a `percent` of the old or as a `value`."""

    name: str
    path: str
    percent: float | None = None
    value: float | None = None

    @property
    def setting(self) -> str:
        return f"{self.value:.10g}" if self.percent is None else f"{self.percent:+.6g}%"

    def apply(self, inputs: dict[str, Any]) -> dict[str, Any]:
        if self.path.endswith(SHORTFALL):
            path = self.path.removesuffix(SHORTFALL) + "service_level"
            return paths.change(inputs, path, lambda level: 1 - self._new(1 - level))
        return paths.change(inputs, self.path, self._new)

    def _new(self, old: Any) -> Any:
        return self.value if self.percent is None else old * (100 + self.percent) / 100


def parse_changes(texts: Sequence[str], inputs: dict[str, Any]) -> list[Change]:
    changes = []
    for text in texts:
        with located(f"change {show(text)}"):
            changes += _parse(text, inputs)
    if len(changes) > MAX_CHANGES:
        raise InputError(f"{len(changes)} changes are over the limit of {MAX_CHANGES}")
    return changes


def _parse(text: str, inputs: dict[str, Any]) -> list[Change]:
    name, _, setting = (part.strip() for part in str(text).rpartition("="))
    if not name:
        raise InputError("it must be NAME=SETTING, such as retailers.sd=+100%")
    name, path = _resolve(name, inputs)
    setting = re.sub(r"\s+(?=%)", "", setting.replace("\N{MINUS SIGN}", "-"))
    amounts = _amounts(setting)
    if path == "shipments" and ".." in setting and "%" not in setting:
        amounts = list(dict.fromkeys(float(round(amount)) for amount in amounts))
    if "%" not in setting:
        return [Change(name, path, value=amount) for amount in amounts]
    if inputs.get(path, 0) is None:
        raise InputError(f"{name} is not set in the chain, so give a value, not a percentage")
    return [Change(name, path, percent=amount) for amount in amounts]


def _resolve(name: str, inputs: dict[str, Any]) -> tuple[str, str]:
    """The full name of an input, and its dotted path."""
    lists = {
        key: [field for field in value[0] if field != "name"]
        for key, value in inputs.items()
        if isinstance(value, list)
    }
    lists["retailers"].append(SHORTFALL)
    own = [key for key in inputs if key not in lists] + [SHORTFALL]
    shared = [f"{key}.{field}" for key, fields in lists.items() for field in fields]
    if name in own:
        return name, name
    # No input of the manufacturer's is called `sd`, so that is short for `retailers.sd`.
    name = next((full for full in shared if full.endswith(f".{name}")), name)
    key, _, rest = name.partition(".")
    entry, _, field = rest.rpartition(".")
    if f"{key}.{field}" not in shared:
        raise InputError(unknown_name("input", name, own + shared))
    if entry in ("", "*"):
        return f"{key}.{field}", f"{key}.*.{field}"
    return name, f"{key}.{_place(entry, inputs[key])}.{field}"


def _place(entry: str, entries: list[dict[str, Any]]) -> int:
    named = [place for place, each in enumerate(entries) if each.get("name") == entry]
    if len(named) > 1:
        raise InputError(f"{len(named)} retailers are called '{entry}'; give each its own name")
    if named:
        return named[0]
    if entry.isdecimal() and int(entry) < len(entries):
        return int(entry)
    names = [each["name"] for each in entries if each.get("name")]
    places = f"a place from 0 to {len(entries) - 1}"
    raise InputError(unknown_name("entry", entry, [places, *names]))


def _amounts(setting: str) -> list[float]:
    span = re.fullmatch(r"(.+?)\.\.(?!\.)(.+?)(?::\s*(\d{1,9}))?", setting)
    if not span:
        return [_amount(setting)]
    start, stop, count = span[1].strip(), span[2].strip(), int(span[3] or _RANGE_POINTS)
    if start.endswith("%") != stop.endswith("%"):
        raise InputError("both ends of a range must be percentages, or both values")
    if not 2 <= count <= MAX_CHANGES:
        raise InputError(f"a range must have from 2 to {MAX_CHANGES} points, not {count}")
    first, last = _amount(start), _amount(stop)
    points = np.linspace(first, last, count)
    points[np.abs(points) < 1e-12 * abs(last - first)] = 0
    return [float(f"{point:.15g}") for point in points]


def _amount(text: str) -> float:
    try:
        amount = to_number(text.removesuffix("%"))
    except InputError as error:
        raise InputError(f"{error}. A setting is {_FORMS}") from None
    if not abs(amount) < 1e100:
        raise InputError(f"{text} is too large")
    if text.endswith("%") and text[0] not in "+-" and amount != 0:
        raise InputError(f"{text} is ambiguous; write +{text} for a rise, or {amount / 100:g}")
    if text[0] == "+" and not text.endswith("%"):
        raise InputError(f"{text} is ambiguous; write {text}% for a rise, or {text[1:]}")
    return amount
