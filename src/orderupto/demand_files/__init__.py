"""A demand file, in whatever shape it was saved, as a tidy table and an account of the reading.

headers > time_axis, columns and quantities (what is where) > layout > calendar > series
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from orderupto.demand_files.calendar import SEASONS, make_calendar
from orderupto.demand_files.dates import DATE_ORDERS, DateReader
from orderupto.demand_files.headers import make_sheet
from orderupto.demand_files.layout import find_layout
from orderupto.demand_files.series import make_table, read_amounts, recorded_times
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError, located, unknown_name
from orderupto.files.formats import read_grid
from orderupto.files.numbers import check_decimal


@dataclass(frozen=True, eq=False)
class DemandHistory:
    """Demand by item and period, and how it was read.

    `table` has the columns item (text), period (its first day, or its number if the file has no
    dates) and demand (never negative). It is sorted, and each item's periods are consecutive.
    `notes` say how the file was read and what was dropped, summed or filled. `problems` gives the
    reason for each item that is not in the table. `warnings` say what is doubtful in the reading.
    """

    table: pd.DataFrame
    period_name: str
    season_length: int | None
    notes: tuple[str, ...]
    problems: dict[str, str]
    warnings: tuple[str, ...] = ()


def read_demand(
    path: Path | str,
    *,
    time: str | Sequence[str] = (),
    item: str | Sequence[str] = (),
    quantity: str | Sequence[str] = (),
    sheet: str | None = None,
    period: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    count_rows: bool = False,
) -> DemandHistory:
    """Read one series, a long or wide table, or a transaction log from CSV, Excel or Parquet.

    What the file makes clear is found; otherwise an `InputError` says which argument settles it.

    Parameters
    ----------
    path : path
        The demand file.
    time, item, quantity : str or list of str
        Headers, also as "Store,Item" or as a range "W0..W51".
    sheet : str, optional
        The sheet of a workbook.
    period : {"day", "week", "month", "quarter", "year"}, optional
    date_order : {"day-first", "month-first", "year-first"}, optional
    decimal : {"point", "comma"}, optional
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1250" or "gbk".
    count_rows : bool
        Each row is one unit of demand.

    Returns
    -------
    DemandHistory

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sales.csv")
    ...     _ = path.write_text("SKU;Jan 2024;Feb 2024;Mar 2024;Total\\n007;1,5;;4;5,5\\n")
    ...     history = read_demand(path)
    >>> history.period_name, history.table["item"][0], history.table["demand"].tolist()
    ('month', '007', [1.5, 0.0, 4.0])
    """
    check_decimal(decimal)
    _check_choice("period", period, SEASONS)
    _check_choice("date order", date_order, DATE_ORDERS)
    with located(path):
        grid = read_grid(Path(path), sheet, encoding=encoding)
        notes = [f"The file was read as {grid.source}."]
        cells = make_sheet(grid, notes)
        if count_rows:
            cells, quantity = cells.with_ones("rows"), "rows"
        layout = find_layout(
            cells,
            cells.select("--time", time),
            cells.select("--item", item),
            cells.select("--quantity", quantity),
            DateReader(date_order, notes),
        )
        amounts = read_amounts(layout, decimal, notes)
        calendar = make_calendar(recorded_times(layout.times, amounts.values), period, notes)
        table = make_table(layout, amounts.values, calendar, period is not None, notes)
    kept = set(table["item"].unique())
    empty = {name: "has no quantities" for name in layout.item_names if name not in kept}
    problems = empty | amounts.problems
    if problems:
        notes.append(f"Left out {counted(len(problems), 'item')} that could not be read.")
    notes.append(
        f"That gives {counted(len(kept), 'item')} over "
        f"{counted(len(calendar.periods), calendar.name)}, {calendar.periods[0]} to "
        f"{calendar.periods[-1]}, with a total demand of {table['demand'].sum():,.12g}."
    )
    warnings = (grid.guess,) if grid.guess else ()
    season = calendar.season_length
    return DemandHistory(table, calendar.name, season, tuple(notes), problems, warnings)


def _check_choice(kind: str, given: str | None, allowed: Collection[str]) -> None:
    if given is not None and given not in allowed:
        raise InputError(unknown_name(kind, given, allowed))
