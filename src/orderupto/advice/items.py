"""A demand history as batches of items of one length, which NumPy can treat as matrices."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from orderupto.declaration import Floats, Integers
from orderupto.demand_files import DemandHistory, read_demand
from orderupto.errors import InputError

_COLUMNS = ["item", "period", "demand"]
_PERIODS_IN_A_BATCH = 40_000


@dataclass(frozen=True)
class ItemBatch:
    """`places` count the items in the history, and `starts` its periods."""

    places: Integers
    starts: Integers
    demand: Floats  # items × periods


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


def batches(table: pd.DataFrame) -> Iterator[ItemBatch]:
    """The items of a `DemandHistory` table, shortest first."""
    lengths = np.bincount(pd.factorize(table["item"])[0])
    first_rows = np.cumsum(lengths) - lengths
    starts = pd.factorize(table["period"], sort=True)[0][first_rows]
    demand = table["demand"].to_numpy(float)
    for length in np.unique(lengths):
        alike = np.flatnonzero(lengths == length)
        count = min(len(alike), 1 + len(alike) * length // _PERIODS_IN_A_BATCH)
        for places in np.array_split(alike, count):
            rows = first_rows[places, None] + np.arange(length)
            yield ItemBatch(places, starts[places], demand[rows])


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
