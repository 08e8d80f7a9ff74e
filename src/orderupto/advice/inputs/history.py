"""A demand history, from whatever the caller gave, as a matrix of periods × items."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.declaration import Floats, Integers
from orderupto.demand_files import DemandHistory, read_demand
from orderupto.errors import InputError

COMMON_SEASONS = (4, 7, 12, 52)
_COLUMNS = ["item", "period", "demand"]
_DAYS = {"week": 7, "half-month": 15, "month": 30.4, "quarter": 91, "year": 365}
_FARTHEST = 5_000  # periods ahead; no forecast reaches so far
_RECENT = 4  # periods
_INCOMPLETE = 0.8  # of the lowest share of the usual demand that a whole period may well have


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


def period_numbers(times: Floats, periods: pd.Index, period_name: str) -> tuple[Floats, Flags]:
    """The place of each time on the calendar, where the history's first period is 0.

    `times` are days since 1970, or period numbers if the history has no dates. A time that lies
    in no period, such as a Sunday in a shop's daily sales, gets the period before it and False.
    """
    is_time, starts = ~np.isnan(times), _as_numbers(periods)
    step = np.diff(starts).min() if len(starts) > 1 else 1
    ahead = np.clip((times[is_time].max(initial=starts[-1]) - starts[-1]) / step, 0, _FARTHEST)
    starts = _as_numbers(continued(periods, period_name, int(ahead) + 2))
    places = np.searchsorted(starts, times, side="right") - 1
    is_open = np.isin(times, starts) if period_name == "day" else is_time
    return np.where(is_time, places, np.nan), is_open


def _as_numbers(periods: pd.Index) -> Floats:
    values = periods.to_numpy()
    return (values.astype("M8[D]") if values.dtype.kind == "M" else values).astype(float)


def with_new_items(history: DemandHistory, names: list[str]) -> DemandHistory:
    """Each new item gets the last period, with no demand, so that it has a place in the matrix."""
    table = history.table
    rows = pd.DataFrame({"item": names, "period": table["period"].max(), "demand": 0.0})
    rows = rows.astype({"period": table["period"].dtype})
    return replace(history, table=pd.concat([table, rows], ignore_index=True))


def without_last_period(history: DemandHistory) -> DemandHistory:
    table, period_name = history.table, history.period_name
    last = table["period"].max()
    kept = table[table["period"] < last].reset_index(drop=True)
    if kept.empty:
        raise InputError(f"drop_last_period: the history has only one {period_name}")
    gone = pd.Index(table["item"].unique()).difference(kept["item"].unique())
    reason = f"has sales only in the last {period_name}, which was left out"
    return replace(
        history,
        table=kept,
        notes=(*history.notes, f"The last {period_name}, {_label(last)}, was left out as asked."),
        problems=history.problems | dict.fromkeys(gone, reason),
    )


def doubt_last_period(matrix: AlignedDemand, period_name: str) -> str | None:
    """A warning if total demand fell in the last period by more than it is known to fall.

    Each period is compared with the median of the four before it. A fall that came at the same
    time of the last season too, as it does each January or each Sunday, is no sign.
    """
    totals = matrix.demand.sum(axis=1)
    if len(totals) < 2 * _RECENT:
        return None
    usual = np.median(sliding_window_view(totals[:-1], _RECENT), axis=1)
    *earlier, last = ratio(totals[_RECENT:], usual, 1)
    a_season_ago = [earlier[-length] for length in matrix.season_lengths if length <= len(earlier)]
    if last >= _INCOMPLETE * min(1, np.quantile(earlier, 0.1), *a_season_ago):
        return None
    return (
        f"The last {period_name}, {_label(matrix.periods[-1])}, has only {last:.0%} of the usual "
        f"demand, so it may be incomplete. If it is, the orders are too low; leave it out with "
        "--drop-last-period."
    )


def _label(period: object) -> str:
    return str(period).removesuffix(" 00:00:00")
