"""A table of stock, open orders or events as it was exported, before its columns have a meaning."""

import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from orderupto.advice.inputs.sources import Source, TableFile, TableKind, table_file
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.formats import read_grid
from orderupto.files.grid import STORED_NUMBER, Flags, Grid, grid_of_columns
from orderupto.files.headers import key_of
from orderupto.files.numbers import Numbers, parse_numbers, without_unit
from orderupto.files.tables import find_header, is_comment

_PREVIEW_ROWS = 10
_CURRENCY = "^[A-Z]{0,3}[$€£¥₹₽₩₺₪₫฿₴₦₱]|[$€£¥₹₽₩₺₪₫฿₴₦₱]"
_QUESTIONS = {
    "sheet": "Which sheet holds the table?",
    "encoding": "Which encoding does the file have?",
    "decimal": "Is the decimal mark a point (1.5) or a comma (1,5)?",
    "date_order": "In which order do the dates give day, month and year?",
    "time_unit": "In which unit is it?",
}


class TableQuestion(InputError):
    """The user must say how to read a table of items, open orders or events.

    Attributes
    ----------
    table : str
        "items", "open_orders" or "events".
    key : str
        The key whose column is missing, such as "on_hand", or an option, such as "decimal".
    question : str
        The question in plain words. The error's message adds the flags that answer it.
    choices : dict
        For each answer, the likeliest first, the dict to give `advise` for that table.
    preview : DataFrame or None
        The first rows as text, if the file could be opened.
    """

    table: str
    key: str
    question: str
    choices: dict[str, dict[str, Any]]
    preview: pd.DataFrame | None


@dataclass(frozen=True)
class Export:
    """The cells below the header. Every column has a header of its own, made up if need be."""

    kind: TableKind
    source: TableFile
    headers: list[str]
    body: Grid
    numbers: Numbers

    @property
    def name(self) -> str:
        return _name(self.kind, self.source)

    @property
    def preview(self) -> pd.DataFrame:
        rows = self.body.rows(slice(_PREVIEW_ROWS))
        cells = [rows.spell(codes[: len(self.headers)]) for codes in rows.codes]
        return pd.DataFrame(cells, pd.Index(rows.lines, name="line"), self.headers, dtype=object)

    def codes(self, header: str) -> np.ndarray:
        return self.body.codes[:, self.headers.index(header)]

    def texts(self, header: str) -> pd.Series:
        return self.body.texts.iloc[self.codes(header)].reset_index(drop=True)

    def place(self, row: int | np.integer) -> str:
        line = self.body.lines[row]
        return f"line {line}" if isinstance(self.source.file, str) else f"row {line - 1}"

    def share(self, header: str, is_such: Flags) -> float:
        """The share of a column's filled cells whose text is of some kind."""
        codes = self.codes(header)
        return float(is_such[codes[codes != 0]].mean()) if codes.any() else 0.0

    def holds_numbers(self, header: str) -> bool:
        return self.share(header, self.numbers.is_number) >= 0.5

    def holds_dates(self, header: str) -> bool:
        is_date = self.body.matching(r"\d{1,4}\W{1,2}\w{1,9}\W{1,2}\d.*|\d{4}-\w+|\w+ \d+, \d{4}")
        return self.share(header, is_date & ~self.numbers.is_number) > 0.5

    def find(self, name: str) -> str | None:
        """The header that a user means, in any case or as a position such as '#3'."""
        positions = {f"#{place}": header for place, header in enumerate(self.headers, start=1)}
        alike = [header for header in self.headers if key_of(header) == key_of(name)]
        return name if name in self.headers else next(iter(alike), positions.get(name))


def open_export(kind: TableKind, given: Source) -> Export:
    source = table_file(kind, given)
    with reading(kind, source):
        if isinstance(source.file, str):
            option = kind.flag + "-{} {}"
            grid = read_grid(Path(source.file), source.sheet, option, source.encoding)
        else:
            grid = _grid_of_frame(source.file)
        numbers = parse_numbers(grid)
        if isinstance(source.file, str):
            grid = grid.rows(slice(find_header(grid, numbers), None))
            if numbers.is_number[grid.codes[0][grid.codes[0] != 0]].mean() >= 0.5:
                raise InputError(
                    f"line {grid.lines[0]} has numbers where the headers should be; "
                    "give every column a name in the row above its values"
                )
    body = grid.rows(slice(1, None))
    body = body.rows(~is_comment(body))
    priced = np.flatnonzero(grid.matching(f".*({_CURRENCY}).*"))
    numbers = without_unit(grid, numbers, priced, _CURRENCY)
    return Export(kind, source, _headers(grid), body, numbers)


@contextmanager
def reading(kind: TableKind, source: TableFile) -> Iterator[None]:
    """Name the table in an error raised inside, and turn an ambiguity into a question."""
    try:
        yield
    except TableQuestion:
        raise
    except InputError as error:
        choices = error.choices if isinstance(error, Ambiguity) else []
        if not choices:
            raise InputError(f"{_name(kind, source)}: {error}") from None
        (key,) = choices[0]
        flag = f"{kind.flag}-{key.replace('_', '-')}"
        answers = {
            choice[key]: (f"{flag} {shlex.quote(choice[key])}", source.as_dict(**choice))
            for choice in choices
        }
        cause = str(error).rsplit("; ", 1)[0]
        cause = re.sub(r"^(?=(has|is) )", "the file ", cause)
        words = f"{cause[0].upper()}{cause[1:]}. {_QUESTIONS[key]}"
        raise question(kind, source, key, words, answers) from None


def question(
    kind: TableKind,
    source: TableFile,
    key: str,
    words: str,
    answers: Mapping[str, tuple[str, dict[str, Any]]],
    preview: pd.DataFrame | None = None,
) -> TableQuestion:
    """`answers` has, for each label, the flag that gives it and the table's new description."""
    lines = [f"{_name(kind, source)}: {words}"]
    if preview is not None:
        rows = [preview.columns, *preview.to_numpy()[:3]]
        shown = [" | ".join(" ".join(cell.split())[:20] for cell in row[:8]) for row in rows]
        lines.append("\n  ".join(["The table starts:", *shown]))
    flags = [flag for flag, _ in answers.values()]
    error = TableQuestion("\n".join([*lines, "\n  ".join(["Answer with one of:", *flags])]))
    error.table, error.key, error.question, error.preview = kind.name, key, words, preview
    error.choices = {label: answer for label, (_, answer) in answers.items()}
    return error


def _name(kind: TableKind, source: TableFile) -> str:
    return source.file if isinstance(source.file, str) else f"the {kind.name} data frame"


def _headers(grid: Grid) -> list[str]:
    """A column with no header is 'column 3', and the second 'Qty' is 'Qty (column 5)'."""
    width = max(np.flatnonzero(grid.codes[0])[-1] + 1, int(grid.lengths[0]))
    headers: list[str] = []
    for place, text in enumerate(grid.spell(grid.codes[0, :width]), start=1):
        repeat = f" (column {place})" if text in headers else ""
        headers.append(f"{text}{repeat}" if text else f"column {place}")
    return headers


def _grid_of_frame(frame: pd.DataFrame) -> Grid:
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    if frame.columns.empty:
        raise InputError("has no columns")
    columns = []
    for header, cells in frame.items():
        try:
            codes, distinct = pd.factorize(cells)  # an empty cell has the code -1
        except TypeError:  # cells that are lists
            codes, distinct = pd.factorize(cells.map(str))
        texts = pa.array([str(header), "", *map(_spelt, distinct)])
        columns.append(texts.take(np.append(0, codes + 2)))
    return grid_of_columns(columns)


def _spelt(cell: object) -> str:
    """As a file would have it: a code that pandas holds as 7.0 is '7'."""
    if isinstance(cell, int | float | np.number) and not isinstance(cell, bool):
        return STORED_NUMBER + str(cell).removesuffix(".0")
    return str(cell.start_time if isinstance(cell, pd.Period) else cell)
