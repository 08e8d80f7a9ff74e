"""A plain table with one header row, from CSV, TSV, Excel or Parquet."""

import re
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from orderupto.errors import InputError, located
from orderupto.files.ambiguity import AS_KEY
from orderupto.files.formats import read_grid
from orderupto.files.grid import Flags, Grid
from orderupto.files.numbers import Numbers, check_decimal, find_decimal, parse_numbers
from orderupto.files.text import warn

TOTAL = (
    r"(grand |sub-?|overall )?totals?|sum|totale?|totaal|totalt|summ[ae]|suma|razem|итого|合计|合計"
    r"|gesamt(summe|ergebnis)?|ergebnis|zwischensumme|total g[eé]n[eé]ral|eindtotaal"
)
_MAX_TITLE_ROWS = 50


def read_records(
    path: Path | str,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    text_columns: Collection[str] = (),
) -> pd.DataFrame:
    """The rows of a table, indexed by their lines in the file.

    Numbers are floats (5% is 0.05), other cells are trimmed text, and empty cells are NaN in a
    column of numbers and None elsewhere. `text_columns` stay text, whatever the case of their
    headers. `decimal` is "point" or "comma"; without it the cells must show which is meant.
    """
    check_decimal(decimal)
    with located(path):
        grid = read_grid(Path(path), sheet, AS_KEY, encoding)
        if grid.guess:
            warn(Path(path), grid.guess)
        numbers = parse_numbers(grid)
        grid = grid.rows(slice(find_header(grid, numbers), None))
        names = _column_names(grid, numbers)
        body = grid.rows(slice(1, None))
        body = body.rows(~is_comment(body))
        _check_rows(body, max(names) + 1)
        as_text = {name.casefold() for name in text_columns}
        numeric = [column for column, name in names.items() if name.casefold() not in as_text]
        _refuse_units(body, numbers, numeric)
        cells = {}
        for column, name in names.items():
            if column in numeric:
                mark = decimal or find_decimal(body, numbers, [column], numeric, AS_KEY)
                cells[name] = _cells(body, column, numbers.under(mark)[body.codes[:, column]])
            else:
                cells[name] = _cells(body, column, np.full(len(body.lines), np.nan))
    return pd.DataFrame(cells).set_axis(pd.Index(body.lines, name="line"))


def find_header(grid: Grid, numbers: Numbers) -> int:
    """The row of the header: the first that spans the table and is not part of a title."""
    filled = grid.codes[: 20 * _MAX_TITLE_ROWS] != 0
    in_use = filled.sum(axis=0) >= max(min(2, len(filled)), len(filled) // 100)
    spans = filled[:_MAX_TITLE_ROWS, in_use]
    spans[:, :1] |= spans[:, :2].any(axis=1, keepdims=True)  # a corner cell is often empty
    wide_enough = spans.sum(axis=1) >= 0.7 * in_use.sum()
    wide_enough |= (spans.sum(axis=1) == in_use.sum() - 1) & spans[:, -1:].any(axis=1)
    # Over columns of labels that have no names, a header starts late and then has no gap.
    starts_late = (np.diff(filled[:_MAX_TITLE_ROWS, in_use].astype(int)) >= 0).all(axis=1)
    wide_enough |= starts_late & (spans.sum(axis=1) >= max(2, in_use.sum() - 3))
    candidates = np.flatnonzero(wide_enough & ~is_comment(grid.rows(slice(_MAX_TITLE_ROWS))))
    has_numbers = numbers.is_number[grid.codes[candidates]].any()
    for row, following in pairwise(candidates):
        is_caption = grid.spell(grid.codes[row, :1])[0].endswith(":")
        stands_apart = grid.lines[row + 1] > grid.lines[row] + 1 or in_use.sum() == 1
        next_is_data = any(re.search(r"\d", text) for text in grid.spell(grid.codes[following]))
        if not (is_caption or (stands_apart and has_numbers and not next_is_data)):
            return int(row)
    return int(candidates[-1]) if len(candidates) else 0


def is_comment(grid: Grid) -> Flags:
    """For each row, whether it is a lone cell that starts with `# `."""
    marked = grid.matching("# .*")[grid.codes[:, 0]]
    return marked & ~grid.codes[:, 1:].any(axis=1)


def refuse_long_rows(body: Grid, width: int) -> None:
    """A cell beyond the last header means that the cells before it may have shifted."""
    beyond = body.codes[:, width:].any(axis=1)
    if beyond.any():
        raise InputError(
            f"line {body.lines[beyond.argmax()]} has more cells than the header has names; give "
            "every column a header, and put quotation marks round a cell that holds the separator"
        )


def _column_names(grid: Grid, numbers: Numbers) -> dict[int, str]:
    header, names = grid.codes[0], dict[int, str]()
    last = np.flatnonzero(header)[-1]
    for column, name in enumerate(grid.spell(header[: last + 1])):
        if numbers.is_number[header[column]]:
            raise InputError(
                f"{grid.cell(0, column)} is a number where a header should be; "
                "give every column a name in the row above its values"
            )
        if name in names.values():
            raise InputError(f"line {grid.lines[0]}: the header '{name}' is repeated; keep one")
        if name:
            names[column] = name
        elif grid.codes[:, column].any():
            raise InputError(f"line {grid.lines[0]}: column {column + 1} has no header; name it")
    return names


def _check_rows(body: Grid, width: int) -> None:
    refuse_long_rows(body, width)
    short = body.lengths < width
    if short.any():
        row = short.argmax()
        raise InputError(
            f"line {body.lines[row]} has {body.lengths[row]} of the header's {width} cells; "
            "keep the separators of empty cells, or delete the line if it is not data"
        )
    for label in body.spell(body.codes[-1:, :2].ravel()):
        if re.fullmatch(f"({TOTAL}):?", label, re.I):
            raise InputError(f"line {body.lines[-1]}: '{label}' is a row of totals; delete it")


def _refuse_units(body: Grid, numbers: Numbers, columns: list[int]) -> None:
    """A first row with only words, over several columns of numbers, gives their units."""
    if len(body.lines) < 3:
        return
    over = [c for c in columns if body.codes[0, c] and numbers.is_number[body.codes[1:, c]].all()]
    over = [column for column in over if not numbers.is_number[body.codes[0, column]]]  # as inf is
    if len(over) > 1 and not re.search(r"\d", "".join(body.spell(body.codes[0, columns]))):
        raise InputError(f"{body.cell(0, over[0])} seems to be in a row of units; delete that row")


def _cells(body: Grid, column: int, values: np.ndarray) -> pd.Series:
    codes = body.codes[:, column]
    is_text = np.isnan(values) & (codes != 0)
    if not is_text.any():
        return pd.Series(values)
    cells = np.where(codes == 0, None, values)  # type: ignore[call-overload]
    cells[is_text] = body.spell(codes[is_text])
    return pd.Series(cells, dtype=object)
