"""What a paper's module may read of a run: its sweeps, its seed and its inferred inputs."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orderupto.replication.checks import InferredInput


@dataclass(frozen=True)
class Run:
    paper: str
    folder: Path
    seed: int
    inferred: Sequence[InferredInput] = ()
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def sweep(self, part: str = "") -> pd.DataFrame:
        """The table of the sweep called `PAPER-part`, or just `PAPER`."""
        return self.table(f"{self.paper}-{part}" if part else self.paper)

    def table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            table = pd.read_parquet(self.folder / "sweeps" / f"{name}.parquet")
            failed = table.status[table.status != "ok"]
            if len(failed):
                raise RuntimeError(f"{name}: {len(failed)} points failed: {failed.iloc[0]}")
            self._tables[name] = table
        return self._tables[name]

    def random(self, purpose: str) -> np.random.Generator:
        """A generator that depends on the seed and the purpose, not on the order of calls."""
        return np.random.default_rng([self.seed, zlib.crc32(f"{self.paper} {purpose}".encode())])


def where(table: pd.DataFrame, **values: Any) -> pd.DataFrame:
    """The rows that hold these values."""
    selected = np.ones(len(table), dtype=bool)
    for column, value in values.items():
        selected &= table[column].to_numpy() == value
    if not selected.any():
        raise LookupError(f"the sweep has no row with {values}")
    return table[selected]


def the_row(table: pd.DataFrame, **values: Any) -> pd.Series:
    """The one row that holds these values."""
    rows = where(table, **values)
    if len(rows) > 1:
        raise LookupError(f"the sweep has {len(rows)} rows with {values}, not one")
    return rows.iloc[0]
