"""The cells of a table, each distinct one stored once so that it is parsed once."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any
from unicodedata import normalize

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
_PADDING = " \t\n\N{ZERO WIDTH SPACE}\N{IDEOGRAPHIC SPACE}\ufeff"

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
    separator: str | None = None
    guess: str | None = None  # about the encoding

    def rows(self, chosen: Any) -> "Grid":
        if getattr(chosen, "dtype", None) == np.bool_ and chosen.all():
            return self  # a copy of a large file would double its memory
        return replace(
            self, codes=self.codes[chosen], lines=self.lines[chosen], lengths=self.lengths[chosen]
        )

    def spell(self, codes: Codes) -> list[str]:
        return self.texts.array.take(codes).tolist()

    def matching(self, pattern: str) -> Flags:
        """For each text, whether the whole of it fits a pattern, in either case."""
        texts = pa.array(self.texts.array)
        return np.asarray(pc.match_substring_regex(texts, f"(?is)^({pattern})$"), dtype=bool)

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
    lines, lengths, widest = array("q"), array("q"), 1
    for line, row in rows:
        batch += row
        lines.append(line)
        lengths.append(len(row))
        widest = max(widest, len(row))
        if len(batch) > _BATCH_CELLS:
            check_size(len(lines), widest)
            batches.append(_trimmed(batch))
            batch = []
    check_size(len(lines), widest)
    batches.append(_trimmed(batch))
    return _ragged_grid(batches, np.array(lines, dtype=np.int64), np.array(lengths, dtype=np.int64))


def grid_of_unquoted(text: str, separator: str) -> Grid:
    """A grid from text with no quotation marks, which Arrow splits faster than `csv` does."""
    check_size(text.count("\n") + text.count(separator), 1)
    lines = pc.split_pattern(pa.array([text.removesuffix("\n")], pa.large_string()), "\n").flatten()
    lengths = np.asarray(pc.count_substring(lines, separator), dtype=np.int64) + 1
    check_size(len(lines), int(lengths.max()))
    step = _BATCH_CELLS // int(lengths.max()) + 1
    batches = [
        _trimmed(pc.split_pattern(lines[start : start + step], separator).flatten())
        for start in range(0, len(lines), step)
    ]
    return _ragged_grid(batches, np.arange(1, len(lines) + 1), lengths)


def _ragged_grid(batches: list[pa.Array], lines: Positions, lengths: Positions) -> Grid:
    flat, texts, is_stored_number = _encode(batches)
    codes = np.zeros((len(lines), lengths.max(initial=1)), dtype=np.int32)
    codes[np.arange(codes.shape[1]) < lengths[:, None]] = flat
    return Grid(codes, texts, is_stored_number, lines, lengths)


def grid_of_columns(columns: Sequence[pa.Array]) -> Grid:
    """A grid from text columns of one length."""
    flat, texts, is_stored_number = _encode([_trimmed(column) for column in columns])
    return _full_grid(flat.reshape(len(columns), -1).T, texts, is_stored_number)


def grid_of_dictionaries(columns: Sequence[Sequence[pa.DictionaryArray]]) -> Grid:
    """A grid from columns in pieces, each of which stores a text once however often it comes."""
    pieces = [piece for column in columns for piece in column]
    flat, texts, is_stored_number = _encode([_trimmed(piece.dictionary) for piece in pieces])
    starts = np.cumsum([0, *(len(piece.dictionary) for piece in pieces)])
    cells = [
        np.append(flat[start:end], np.int32(0))[piece.indices.fill_null(-1).to_numpy()]
        for piece, start, end in zip(pieces, starts, starts[1:], strict=False)
    ]
    return _full_grid(np.concatenate(cells).reshape(len(columns), -1).T, texts, is_stored_number)


def _full_grid(codes: Codes, texts: pd.Series, is_stored_number: Flags) -> Grid:
    height, width = codes.shape
    return Grid(codes, texts, is_stored_number, np.arange(1, height + 1), np.full(height, width))


def check_size(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS:,} cells; split it")


def _trimmed(cells: Any) -> pa.Array:
    """Cells that look the same are spelt the same: no padding, one kind of space and of accent."""
    kind = pa.large_string()
    texts = cells.cast(kind) if isinstance(cells, pa.Array) else pa.array(cells, kind)
    if pc.all(pc.string_is_ascii(texts)).as_py():  # the usual case, which needs less work
        return pc.utf8_trim(texts, _PADDING)
    texts = pc.replace_substring(texts, "\N{NO-BREAK SPACE}", " ")
    texts = pc.utf8_trim(texts, _PADDING)
    if pc.any(pc.match_substring_regex(texts, r"\pM")).as_py():
        return pa.array([normalize("NFC", text) for text in texts.to_pylist()], texts.type)
    return texts


def _encode(batches: list[pa.Array]) -> tuple[Codes, pd.Series, Flags]:
    """Empties `batches`, because the memory that they hold is needed for what follows."""
    encoded = pa.chunked_array([_trimmed([""]), *batches]).dictionary_encode()
    batches.clear()
    codes = np.concatenate([chunk.indices for chunk in encoded.chunks])[1:]
    texts = pd.Series(encoded.chunks[-1].dictionary, dtype="string[pyarrow]")
    is_stored_number = texts.str.startswith(STORED_NUMBER).to_numpy(bool)
    if is_stored_number.any():
        texts = texts.str.lstrip(STORED_NUMBER)
    pa.default_memory_pool().release_unused()
    return codes, texts, is_stored_number
