"""Delimited text, workbooks and Parquet as a grid of cells. The content tells which it is."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pa_csv

from orderupto.errors import InputError
from orderupto.files.ambiguity import AS_FLAG
from orderupto.files.archives import ZIP_START, unpack
from orderupto.files.grid import (
    Grid,
    check_size,
    grid_of_columns,
    grid_of_rows,
    grid_of_unquoted,
)
from orderupto.files.parquet import read_parquet
from orderupto.files.text import Decoded, decode, read_bytes

MAX_BYTES = 300_000_000
# In order of preference: a comma also turns up inside numbers and names.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_WORKBOOK_STARTS = (ZIP_START, b"\xd0\xcf\x11\xe0")
_SAMPLE_LINES = 200
_MAX_ARROW_COLUMNS = 200  # beyond this, its cost for each column outweighs its speed


def read_grid(
    path: Path, sheet: str | None, option: str = AS_FLAG, encoding: str | None = None
) -> Grid:
    """The rows of a file that are not empty."""
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise InputError(f"is over the limit of {MAX_BYTES:,} bytes; split it")
    raw, sheet = unpack(read_bytes(path), sheet, MAX_BYTES, option)
    if raw.startswith(_WORKBOOK_STARTS):
        from orderupto.files.workbooks import read_workbook  # loads three libraries

        grid = read_workbook(raw, sheet, option)
    elif sheet is not None:
        raise InputError(f"is not a workbook, so it has no sheet '{sheet}'")
    elif raw.startswith(b"PAR1") and b"\0" in raw:
        grid = read_parquet(raw, MAX_BYTES)
    else:
        grid = _delimited(decode(raw, encoding, option))
    if not grid.codes.any():
        raise InputError("is empty")
    return grid.rows(grid.codes.any(axis=1))


def _delimited(decoded: Decoded) -> Grid:
    if re.match(r'\s*(<[?!]|<html|<table|\[?\s*\{\s*")', decoded.text, re.I):
        raise InputError("holds HTML, XML or JSON, not a table; save it as CSV or .xlsx")
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', decoded.text, re.I)
    text = "\n" + decoded.text[declared.end() :] if declared else decoded.text
    separator = declared[1] if declared else _find_separator(text)
    source = f"text separated by {_SEPARATORS.get(separator, repr(separator))}"
    if '"' not in text and separator != " ":
        grid = grid_of_unquoted(text, separator)
    else:
        grid = _regular(text, separator) or grid_of_rows(_split(text, separator))
    if grid.codes.shape[1] == 1:
        return replace(grid, source="text", guess=decoded.guess)
    return replace(grid, source=source, separator=separator, guess=decoded.guess)


def _regular(text: str, separator: str) -> Grid | None:
    """Arrow is faster than `csv`, if all rows are single lines of one length, strictly quoted."""
    width = text.count(separator, 0, text.find("\n")) + 1
    if separator not in _SEPARATORS or width > _MAX_ARROW_COLUMNS or text.startswith("\n"):
        return None
    check_size(text.count("\n"), width)
    cell = f'("([^"\n]|"")*"|[^"\n{separator}]*)'
    is_strict = f"^{cell}([\n{separator}]{cell})*$"
    if not pc.match_substring_regex(pa.scalar(text, pa.large_string()), is_strict).as_py():
        return None
    names = [str(column) for column in range(width)]
    try:
        table = pa_csv.read_csv(
            pa.BufferReader(text.encode()),
            pa_csv.ReadOptions(column_names=names, use_threads=False),
            pa_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pa_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    return grid_of_columns([column.combine_chunks() for column in table.columns])


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Padding after a closing quote is harmless, but strict reading would refuse it.
    text = re.sub(rf'" +(?={re.escape(separator)}|\n|$)', '"', text)
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'line {line}: a quotation mark is not closed at the end of its cell; write one as ""'
        ) from None


def _find_separator(text: str) -> str:
    """The separator that cuts the most lines into the same number of cells."""
    sample = list(islice((line for line in _lines(text) if line.strip()), _SAMPLE_LINES))

    def agreement(separator: str) -> int:
        try:
            rows = list(csv.reader(sample, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Rows of uneven length still count for something.
        return widths.total() + max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    commas_are_in_numbers = all(
        re.fullmatch(r"\s*[-+]?[\d.]+(,\d+)+(\.\d+)?\s*", line) for line in sample if "," in line
    )
    is_one_column = best == "," and "," not in sample[0] and commas_are_in_numbers
    return "\t" if is_one_column else best
