"""A demand file, in whatever shape it was saved, as a tidy table and an account of the reading.

Five stages run once, in order: table (with selection), profile, roles (with time_axis and
quantities), history (with records, times, dates and calendar) and check (with odd_demand,
mixed_rows and unread). A stage that cannot go on raises an `Ambiguity`, and `questions` tries its
choices. `settings` turns the finished reading back into arguments.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from orderupto.demand_files.account import Account, ReadingOptions
from orderupto.demand_files.calendar import SEASONS
from orderupto.demand_files.check import check
from orderupto.demand_files.dates import COUNT_ORDERS, DATE_ORDERS
from orderupto.demand_files.history import DemandMatrix, make_history
from orderupto.demand_files.profile import Columns, profile_columns
from orderupto.demand_files.questions import DemandQuestion, make_question, preview
from orderupto.demand_files.records import parse_records
from orderupto.demand_files.roles import choose_roles, shopify_columns
from orderupto.demand_files.selection import Where, as_conditions, rows_where
from orderupto.demand_files.settings import settings_of
from orderupto.demand_files.table import DemandTable, find_table
from orderupto.demand_files.vocabulary import counted, listed
from orderupto.errors import InputError, unknown_name
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.formats import read_grid
from orderupto.files.numbers import check_decimal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["DemandHistory", "DemandQuestion", "read_demand"]


@dataclass(frozen=True, eq=False)
class DemandHistory:
    """Demand by item and period, and how it was read.

    `table` has the columns item (text), period (its first day, or its number if the file has no
    dates) and demand (never negative). It is sorted, and each item's periods are consecutive.
    `notes` say how the file was read and what was dropped, summed or filled. `problems` gives the
    reason for each item that is not in the table. `warnings` say what is doubtful in the reading.
    `preview` has the first rows of the file as text, indexed by line; its columns have the levels
    header and role ("time", "item", "quantity" or ""). `settings` are the keyword arguments of
    `read_demand` that repeat this reading on a later export, with no question.
    """

    table: pd.DataFrame
    period_name: str
    season_length: int | None
    notes: tuple[str, ...]
    problems: dict[str, str]
    warnings: tuple[str, ...] = ()
    preview: pd.DataFrame | None = field(default=None, repr=False)
    settings: dict[str, Any] = field(default_factory=dict, repr=False)

    def plot(self, *, item: str | None = None) -> "Figure":
        """A matplotlib figure of one item's demand, or of the four largest items'."""
        from orderupto.plots.demand import plot_demand

        return plot_demand(self.table, self.period_name, item)

    def _repr_html_(self) -> str:
        from orderupto.plots.demand import demand_html

        return demand_html(self.table, [*self.warnings, *self.notes])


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
    year_start: int | None = None,
    where: Where | None = None,
    drop_sums: bool = False,
) -> DemandHistory:
    """Read one series, a long or wide table, or a transaction log from CSV, Excel or Parquet.

    What the file makes clear is found; otherwise a `DemandQuestion` offers the readings.

    Parameters
    ----------
    path : path
        The demand file.
    time, item, quantity : str or list of str
        Headers, also as "Store,Item", as a range "W0..W51" or as a position "#3". With
        `time="rows"` the rows are the periods in order; with `item="none"` there is one item.
    sheet : str, optional
        The sheet of a workbook, or the file of a zip archive.
    period : {"day", "week", "month", "quarter", "year"}, optional
    date_order : {"day-first", "month-first", "year-first"}, optional
        Or "oldest-first" or "newest-first", for periods such as M-1, M-2.
    decimal : {"point", "comma"}, optional
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1250" or "gbk".
    count_rows : bool
        Each row is one unit of demand.
    year_start : int, optional
        The month or week in which a year starts, if the file sorts them by their numbers.
    where : dict, optional
        Keep only the rows with these values, as in `{"Type": "Sale", "Store": [1, 2]}`.
    drop_sums : bool
        Leave out items that are sums of others, even if the columns were named.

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
    time, item, quantity = ([c] if isinstance(c, str) else [*c] for c in (time, item, quantity))
    options = ReadingOptions(
        time, item, quantity, count_rows, sheet, period, date_order, year_start, decimal, encoding
    )
    options = replace(options, where=as_conditions(where), drop_sums=drop_sums)
    _check_options(options)
    file, account = _DemandFile(Path(path)), Account(options)
    try:
        return _as_history(file.read(account), account)
    except Ambiguity as doubt:
        doubt.__traceback__ = None  # it holds the arrays of this reading, while others are tried
        raise make_question(path, doubt, options, file.columns, file.read) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def preview_of(
    path: Path | str, sheet: str | None = None, encoding: str | None = None
) -> pd.DataFrame | None:
    """The first rows of a file that could not be read, or None if it shows no table."""
    try:
        grid = read_grid(Path(path), sheet, encoding=encoding)
        return preview(find_table(grid, Account(ReadingOptions())), [])
    except InputError:
        return None


def _check_options(options: ReadingOptions) -> None:
    check_decimal(options.decimal)
    if options.period not in (None, *SEASONS):
        raise InputError(unknown_name("period", options.period, SEASONS))
    if options.date_order not in (None, *(orders := [*DATE_ORDERS, *COUNT_ORDERS])):
        raise InputError(unknown_name("date order", options.date_order, orders))
    if options.year_start not in (None, *range(1, 53)):
        raise InputError(f"--year-start: {options.year_start!r} is not allowed; give 1 to 52")
    if options.count_rows and options.quantity:
        raise InputError("--count-rows and --quantity each say what the demand is; keep one")


class _DemandFile:
    """Keeps the first two stages, so that the choices of a question are cheap to try."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.source: tuple[str | None, str | None] | None = None
        self.table: DemandTable | None = None
        self.columns: Columns = []

    def read(self, account: Account) -> DemandMatrix:
        sheet, encoding = account.options.sheet, account.options.encoding
        if self.table is None or self.source != (sheet, encoding):
            grid = read_grid(self.path, sheet, encoding=encoding)
            account.notes.append(f"The file was read as {grid.source}.")
            account.warnings.extend(filter(None, [grid.guess]))
            self.table = find_table(grid, account)
            self.columns, self.source = profile_columns(self.table), (sheet, encoding)
        table = rows_where(self.table, self.columns, account)
        columns = self.columns if table is self.table else profile_columns(table)
        account.options = shopify_columns(columns, account.options)
        roles = choose_roles(columns, account)
        matrix = make_history(parse_records(table, roles, account), account)
        check(matrix, account)
        return matrix


def _as_history(matrix: DemandMatrix, account: Account) -> DemandHistory:
    records, calendar = matrix.records, matrix.calendar
    is_empty = ~matrix.counts.any(axis=1) & ~matrix.demand.any(axis=1)
    empty = [records.names[item] for item in np.flatnonzero(is_empty)]
    problems = dict.fromkeys(empty, "has no quantities") | records.problems
    if problems:
        left_out = f"{counted(len(problems), 'item')} that could not be read"
        sentences = account.sentences(records.problems)
        sentences.append(f"Left out {left_out}: {listed(problems, 3)}.")
    return DemandHistory(
        table=matrix.tidy(),
        period_name=calendar.name,
        season_length=calendar.season_length,
        notes=(*account.notes, f"That gives {matrix.summary()}."),
        problems=problems,
        warnings=tuple(dict.fromkeys(account.warnings)),
        preview=preview(records.table, [records.roles]),
        settings=settings_of(records.roles, account),
    )
