"""What a paper's functions may read of a run: its sweeps, its seed and its inferred inputs."""

import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from orderupto.replication.checks import InferredInput


class Run(dict[str, pd.DataFrame]):
    """A paper's sweeps by name. The dict is public; what it adds serves the project's papers."""

    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame],
        paper: str = "",
        seed: int = 0,
        inferred: Sequence[InferredInput] = (),
    ) -> None:
        super().__init__(tables)
        self.paper, self.seed, self.inferred = paper, seed, inferred

    def private_copy(self) -> "Run":
        """What one function does to its tables must not reach a look-up or the next function."""
        tables = {name: table.copy() for name, table in self.items()}
        return Run(tables, self.paper, self.seed, self.inferred)

    def sweep(self, part: str = "") -> pd.DataFrame:
        """The table called `PAPER-part`, or just `PAPER`, in which no point may have failed."""
        name = f"{self.paper}-{part}" if part else self.paper
        failed = self[name].status[self[name].status != "ok"]
        if len(failed):
            raise RuntimeError(f"{name}: {len(failed)} points failed: {failed.iloc[0]}")
        return self[name]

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
