"""`advice.yaml`: every setting of a run, as a plain dict and as a file.

The dict has `sales` (the file and the arguments of `read_demand`), and any arguments of `advise`.
Nothing here opens a file that the settings name.
"""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import BeforeValidator

from orderupto.advice.inputs.costs import checked_costs
from orderupto.advice.inputs.sources import KINDS, Texts, one_or_all, table_file
from orderupto.declaration.records import Real, Record, Whole, show, to_number, validate
from orderupto.errors import InputError, located
from orderupto.files.yaml_reader import read_yaml

Settings = dict[str, Any]

FORMAT = 1
FILES = ("sales", *KINDS)
_OPENING = """\
# The settings of `orderupto advise`. Give this file to the command to run it again.
# Paths start from the folder of this file. A cost that is not listed is assumed.
"""
# A setting that is given drops the saved one that says the same thing in another way.
_RIVALS = (("service_level", "backlog_cost"), ("quantity", "count_rows"))


def share(value: Any) -> float:
    """
    >>> share("95%"), share("0.9")
    (0.95, 0.9)
    """
    if isinstance(value, str) and value.strip().endswith("%"):
        return to_number(value.strip()[:-1]) / 100
    return to_number(value)


class _Sales(Record):
    file: str
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    time: Texts | None = None
    item: Texts | None = None
    quantity: Texts | None = None
    count_rows: bool | None = None
    where: dict[str, Texts] | None = None
    period: str | None = None
    date_order: str | None = None
    year_start: Whole | None = None
    drop_sums: bool | None = None


class _File(Record):
    format: Whole = FORMAT
    sales: _Sales
    items: Any = None
    open_orders: Any = None
    events: Any = None
    lead_time: Whole | None = None
    review_period: Whole | None = None
    service_level: Annotated[float, BeforeValidator(share)] | None = None
    lost_sales: bool | None = None
    holding_cost: Real | None = None
    backlog_cost: Real | None = None
    setup_cost: Real | None = None
    regular_cost: Real | None = None
    overtime_cost: Real | None = None
    capacity_review: Whole | None = None
    drop_last_period: bool | None = None


def read_settings(path: Path) -> Settings:
    """The checked settings, with their paths as the file has them."""
    content = read_yaml(path, numbers_as_text=True)  # a header such as 007 stays as it is typed
    with located(path):
        if not isinstance(content, dict):
            raise InputError("must hold `key: value` lines, such as `sales: sales.csv`")
        content = _without_blanks(content)
        if (version := content.get("format", str(FORMAT))) != str(FORMAT):
            raise InputError(
                f"format: {show(version)} is not allowed; this version of orderupto reads "
                f"format {FORMAT}, and a later format needs a later version"
            )
        sales = content.get("sales")
        if sales is not None:
            content["sales"] = (
                _without_blanks(sales) if isinstance(sales, dict) else {"file": sales}
            )
        settings: Settings = validate(_File, content).model_dump(exclude_none=True)
        del settings["format"]
        for name in KINDS.keys() & settings.keys():
            settings[name] = table_file(KINDS[name], settings[name]).as_dict()
        checked_costs(settings)
    return settings


def settings_text(settings: Mapping[str, Any]) -> str:
    """The content of `advice.yaml`."""
    content = {"format": FORMAT} | {
        key: settings[key] for key in _File.model_fields if key in settings
    }
    return _OPENING + yaml.safe_dump(_tidy(content), sort_keys=False, allow_unicode=True, width=200)


def with_paths(settings: Mapping[str, Any], change: Callable[[str], object]) -> Settings:
    """The settings with the path of each file changed."""
    return {
        key: value | {"file": str(change(value["file"]))}
        if key in FILES and isinstance(value["file"], str)
        else value
        for key, value in settings.items()
    }


def seen_from(folder: Path, file: str) -> str:
    """The path that leads to a file from a folder, in a spelling that every system takes."""
    target = Path(file).parent.resolve() / Path(file).name  # a link to the latest export stays one
    try:
        return Path(os.path.relpath(target, folder.resolve())).as_posix()
    except ValueError:  # it is on another drive
        return target.as_posix()


def overridden(saved: Mapping[str, Any], given: Mapping[str, Any]) -> Settings:
    """The saved settings, with each that is given in its place. None is not given."""
    settings = dict(saved)
    given = {key: value for key, value in given.items() if value is not None}
    for rivals in _RIVALS:
        for key in rivals if any(given.get(key) for key in rivals) else ():
            settings.pop(key, None)
    for key, value in given.items():
        if key in (*FILES, "columns", "where"):
            value = overridden(settings.get(key, {}), value)
        settings[key] = value
    return {key: value for key, value in settings.items() if value != {}}


def advice_arguments(settings: Mapping[str, Any]) -> Settings:
    """The keyword arguments of `advise`."""
    return {key: value for key, value in settings.items() if key != "sales"}


def reading_arguments(settings: Mapping[str, Any]) -> Settings:
    """The keyword arguments of `read_demand`."""
    return {key: value for key, value in settings["sales"].items() if key != "file"}


def _without_blanks(content: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in content.items() if value not in (None, "", "null", "~")}


def _tidy(value: Any) -> Any:
    """As a person would type it: one header and not a list of one, and 2 and not 2.0."""
    if isinstance(value, Mapping):
        return {key: _tidy(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return one_or_all([*value])
    value = value.item() if hasattr(value, "item") else value  # a NumPy number
    return int(value) if isinstance(value, float) and value.is_integer() else value
