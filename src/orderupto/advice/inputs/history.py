"""A demand history, from whatever the caller gave, as a matrix of periods × items."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import Flags
from orderupto.declaration import Floats, Integers
from orderupto.demand_files import DemandHistory, read_demand
from orderupto.errors import InputError

COMMON_SEASONS = (4, 7, 12, 52)
_COLUMNS = ["item", "period", "demand"]
_DAYS = {"week": 7, "half-month": 15, "month": 30.4, "quarter": 91, "year": 365}


@dataclass(frozen=True)
class AlignedDemand:
    """All items on one calendar. An item is `live` from its `first` period to its `last`."""

    names: pd.Index
    periods: pd.Index
    demand: Floats  # 0 where the item is not live
    live: Flags
    first: Integers
    last: Integers
    season_lengths: tuple[int, ...]

    @property
    def lengths(self) -> Integers:
        return self.last - self.first + 1

    def column(self, values: Floats) -> Floats:
        """Values by period and item, in the order of the history's table."""
        return values.T[self.live.T]


def as_matrix(history: DemandHistory) -> AlignedDemand:
    table = history.table
    items, names = pd.factorize(table["item"])
    rows, periods = pd.factorize(table["period"], sort=True)
    demand, live = np.zeros((len(periods), len(names))), np.zeros((len(periods), len(names)), bool)
    demand[rows, items], live[rows, items] = table["demand"].to_numpy(float), True
    first = live.argmax(axis=0)
    last = first + live.sum(axis=0) - 1
    return AlignedDemand(names, periods, demand, live, first, last, _season_lengths(history))


def as_history(source: Path | str | DemandHistory | pd.DataFrame) -> DemandHistory:
    if isinstance(source, DemandHistory):
        return source
    if isinstance(source, Path | str):
        return read_demand(source)
    if isinstance(source, pd.DataFrame):
        return _read_frame(source)
    raise InputError(
        f"history: a {type(source).__name__} is not allowed; "
        "give a path, a DemandHistory or a data frame"
    )


def _read_frame(frame: pd.DataFrame) -> DemandHistory:
    """By way of a file, so that gaps, returns and bad cells are treated as in any other."""
    if any(list(frame.columns).count(name) != 1 for name in _COLUMNS):
        raise InputError(
            f"the data frame has the columns {list(frame.columns)[:30]}; "
            "it needs one each of item, period and demand"
        )
    tidy = frame[_COLUMNS].reset_index(drop=True)
    if isinstance(tidy["period"].dtype, pd.PeriodDtype):
        tidy["period"] = tidy["period"].dt.start_time
    texts = {name: "string" for name in _COLUMNS if tidy[name].dtype.kind not in "iufM"}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frame.parquet")
        tidy.astype(texts).to_parquet(path)
        try:
            history = read_demand(path, time="period", item="item", quantity="demand")
        except InputError as error:
            raise InputError(str(error).replace(str(path), "the data frame")) from None
    return replace(history, notes=history.notes[1:])  # the first is about the file's format


def _season_lengths(history: DemandHistory) -> tuple[int, ...]:
    """Where the length of a period is unknown, all the common seasons join the forecast."""
    if history.season_length is None:
        return () if history.period_name == "year" else COMMON_SEASONS
    return (history.season_length,) if history.season_length > 1 else ()


def continued(periods: pd.Index, period_name: str, count: int) -> pd.Index:
    """The history's periods, and so many more at the same spacing."""
    if not isinstance(periods, pd.DatetimeIndex):
        step = np.diff(periods).min() if len(periods) > 1 else 1
        return periods.append(pd.Index(periods[-1] + step * np.arange(1, count + 1)))
    gaps = np.diff(periods) / np.timedelta64(1, "D")
    days = np.median(gaps) if len(gaps) else _DAYS.get(period_name, 1)
    offset: pd.DateOffset | pd.Timedelta = pd.Timedelta(days=days)
    if days >= 28 and periods.day.nunique() == 1:
        offset = pd.DateOffset(months=round(days / _DAYS["month"]))
    elif period_name == "half-month":
        offset = pd.offsets.SemiMonthBegin(day_of_month=max(periods.day.max(), 2))
    elif days == 1 and len(periods) >= 14:
        offset = pd.offsets.CustomBusinessDay(
            weekmask=np.isin(range(7), periods.day_of_week).tolist()
        )
    try:
        later = pd.date_range(periods[-1], periods=count + 1, freq=offset, unit=periods.unit)
    except (OverflowError, ValueError):  # beyond the year 2262, which finer units cannot hold
        later = pd.date_range(periods[-1].as_unit("s"), periods=count + 1, freq=offset, unit="s")
    return periods.as_unit(later.unit).append(later[1:])
