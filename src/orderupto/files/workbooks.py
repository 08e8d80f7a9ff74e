"""One sheet of a workbook as a grid of cells."""

import datetime
import io
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from orderupto.errors import InputError, unknown_name
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.grid import STORED_NUMBER, Grid, check_size, grid_of_rows
from orderupto.files.sheet_cells import checked_errors, filled_cells, is_read_whole


def read_workbook(raw: bytes, sheet: str | None, option: str) -> Grid:
    try:
        sheets = filled_cells(raw)
        errors = cache(lambda name: checked_errors(name, sheets.get(name, iter(()))))
        for name in sheets if is_read_whole(raw) else []:
            errors(name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

        def load(name: str) -> CalamineSheet:
            errors(name)
            return book.get_sheet_by_name(name)

        name = _only_sheet(book, load, option) if sheet is None else _named_sheet(book, sheet)
        cells = load(name)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each of the parsers has errors of its own for a damaged file
        raise InputError(
            f"cannot be opened as a workbook ({error}); it may be damaged or have a password, so "
            "save it again as .xlsx"
        ) from None
    check_size(cells.total_height, cells.total_width)
    rows = dict(enumerate(cells.to_python(skip_empty_area=False)))
    width = len(rows.get(0, []))
    for row, column, text in errors(name):
        rows.setdefault(row, [""] * width).extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    filled = (row for row in sorted(rows) if rows[row].count("") < len(rows[row]))
    grid = grid_of_rows((row + 1, [*map(_spell, rows[row])]) for row in filled)
    return replace(grid, source=f"sheet '{name}'")


def _named_sheet(book: CalamineWorkbook, sheet: str) -> str:
    for name in book.sheet_names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    raise InputError(unknown_name("sheet", sheet, book.sheet_names))


def _only_sheet(book: CalamineWorkbook, load: Callable[[str], CalamineSheet], option: str) -> str:
    """The one visible sheet with a table. A sheet of notes, which has no numbers, is not one."""
    visible = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ] or book.sheet_names
    if len(visible) == 1:
        return visible[0]
    starts = {name: load(name).to_python(nrows=50) for name in visible}
    filled = [name for name in visible if starts[name]]
    tables = [
        name
        for name in filled
        if any(isinstance(cell, int | float) for row in starts[name] for cell in row)
    ] or filled
    if len(tables) > 1:
        listed = ", ".join(f"'{name}'" for name in tables)
        remedy = option.format("sheet", "NAME")
        raise Ambiguity(
            f"has several sheets with data ({listed}); name one with {remedy}",
            ({"sheet": name} for name in tables),
        )
    return (tables or visible)[0]


@lru_cache(maxsize=4096, typed=True)  # most cells are a few small numbers
def _spell(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return STORED_NUMBER + repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)
