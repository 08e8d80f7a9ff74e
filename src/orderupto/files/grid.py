"""The cells of a table, each distinct one stored once so that it is parsed once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orderupto.errors import InputError

MAX_CELLS = 60_000_000
# Put in front of a number that the file stores as a number, so that 1.234 is not in doubt.
STORED_NUMBER = "\0"
_BATCH_CELLS = 200_000
_PADDING = " \t\n\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}\N{IDEOGRAPHIC SPACE}\ufeff"

Codes = NDArray[np.int32]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Positions = NDArray[np.int64]


@dataclass(frozen=True)
class Grid:
    """The cell in a row and column reads `texts[codes[row, column]]`. Code 0 is an empty cell."""

    codes: Codes
    texts: pd.Series
    is_stored_number: Flags  # for each text
    lines: Positions  # for each row, its line in the file
    lengths: Positions  # for each row, how many cells the file gave it
    source: str = ""  # such as "sheet 'Sales'"
    guess: str | None = None  # about the encoding

    def rows(self, chosen: Any) -> "Grid":
        return replace(
            self, codes=self.codes[chosen], lines=self.lines[chosen], lengths=self.lengths[chosen]
        )

    def spell(self, codes: Codes) -> list[str]:
        return self.texts.iloc[codes].tolist()

    def present(self, codes: Codes) -> Positions:
        """The distinct codes among these, without the empty cell."""
        distinct = pd.unique(codes.ravel(order="K")).astype(np.int64)
        return distinct[distinct != 0]

    def cell(self, row: int, column: int) -> str:
        """A cell as a message names it."""
        return f"line {self.lines[row]}: {self.texts.iloc[self.codes[row, column]][:60]!r}"


def grid_of_rows(rows: Iterable[tuple[int, Sequence[str]]]) -> Grid:
    """A grid from line numbers and rows of any lengths."""
    batches, batch = [], list[str]()
    lines, lengths, widest = [], [], 1
    for line, row in rows:
        batch += row
        lines.append(line)
        lengths.append(len(row))
        widest = max(widest, len(row))
        if len(batch) > _BATCH_CELLS:
            check_size(len(lines), widest)
            batches.append(pa.array(batch, pa.string()))
            batch = []
    check_size(len(lines), widest)
    batches.append(pa.array(batch, pa.string()))
    flat, texts, is_stored_number = _encode(batches)
    counts = np.array(lengths, dtype=np.int64)
    codes = np.zeros((len(lines), widest), dtype=np.int32)
    codes[np.arange(widest) < counts[:, None]] = flat
    return Grid(codes, texts, is_stored_number, np.array(lines, dtype=np.int64), counts)


def grid_of_columns(columns: Sequence[pa.Array]) -> Grid:
    """A grid from text columns of one length."""
    flat, texts, is_stored_number = _encode(columns)
    codes = flat.reshape(len(columns), -1).T
    height, width = codes.shape
    return Grid(codes, texts, is_stored_number, np.arange(1, height + 1), np.full(height, width))


def check_size(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells; split it")


def _encode(batches: Sequence[pa.Array]) -> tuple[Codes, pd.Series, Flags]:
    encoded = pa.chunked_array([pa.array([""]), *batches]).dictionary_encode().combine_chunks()
    trimmed = pc.utf8_trim(encoded.dictionary, _PADDING).dictionary_encode()
    codes = trimmed.indices.to_numpy()[encoded.indices.to_numpy()[1:]]
    texts = pd.Series(trimmed.dictionary, dtype="string[pyarrow]")
    return (
        codes,
        texts.str.lstrip(STORED_NUMBER),
        texts.str.startswith(STORED_NUMBER).to_numpy(bool),
    )
