"""Lead times and review periods, which an export may keep in another unit than the period."""

import math

import numpy as np

from orderupto.advice.inputs.export import reading
from orderupto.advice.inputs.table import InputTable
from orderupto.declaration import Floats, number
from orderupto.declaration.parameters import Number
from orderupto.demand_files import DemandHistory
from orderupto.demand_files.vocabulary import unit_of, words_of
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity

DURATIONS = ("lead_time", "review_period")
_DAYS = {"day": 1, "week": 7, "month": 30.5, "quarter": 91.5, "year": 366}
_SEEMS_LONG = 5  # periods; a typical lead time of this many weeks is more likely in days


def durations(table: InputTable, key: str, declared: Number, history: DemandHistory) -> Floats:
    """The column as a number of the history's periods."""
    (header,), period = table.columns[key], history.period_name
    units = _stated_units(table, header) or _unstated_units(table, key, period)
    if units <= {period} and not (units and _open_days(history) < 7):
        return table.numbers(key, declared)
    if len(units) > 1 or period not in _DAYS:
        raise InputError(
            f"{table.name}: '{header}' is in {' and '.join(f'{unit}s' for unit in sorted(units))}; "
            f"give it as a number of the history's own {period}s, with no unit"
        )
    (unit,), open_days = units, _open_days(history)
    periods = f"{period}s" + f" of sales, of which a week has {open_days}" * (open_days < 7)
    tell = table.note if table.export.source.time_unit == unit else table.warn
    tell(f"'{header}' was read as calendar {unit}s, and rounded up to whole {periods}.")
    scale = _DAYS[unit] / _DAYS[period] * open_days / 7
    longest = math.floor((declared.at_most or 0) / scale)
    lengths = table.numbers(key, number(None, "", "", above=0, at_most=longest))
    return np.ceil(lengths * scale - 1e-9)


def _open_days(history: DemandHistory) -> int:
    """Daily sales skip a weekday on which nothing is ever sold."""
    return min(history.season_length or 7, 7) if history.period_name == "day" else 7


def _stated_units(table: InputTable, header: str) -> set[str]:
    """The units that the header or the cells name."""
    cells = table.export.texts(header)
    words = words_of(" ".join([header, *cells[cells.str.contains(r"\d ")].unique()[:50]])).split()
    return _DAYS.keys() & {unit_of(word) or "" for word in words if len(word) > 1}


def _unstated_units(table: InputTable, key: str, period: str) -> set[str]:
    """A table in our own headers counts periods, but another program's export may count days."""
    export, (header,) = table.export, table.columns[key]
    if export.source.time_unit:
        return {str(export.source.time_unit)} - {"period"}
    if not export.source.has_own_headers or header == key or _DAYS.get(period, 1) == 1:
        return set()
    values = np.fmin(export.numbers.point, export.numbers.comma)[export.codes(header)]
    if (values >= _SEEMS_LONG).sum() > (values > 0).sum() / 2:
        with reading(export.kind, export.source):
            raise Ambiguity(
                f"'{header}' names no unit that we know, and its numbers are large for {period}s; "
                "give the unit",
                [{"time_unit": unit} for unit in _DAYS if _DAYS[unit] <= _DAYS[period]],
            )
    table.note(f"'{header}' was read as a number of {period}s.")
    table.shown["time_unit"].add("period")
    return set()
