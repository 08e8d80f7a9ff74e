"""One sheet of a workbook as a grid of cells."""

import datetime
import io
import struct
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from orderupto.errors import InputError, unknown_name
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.error_cells import error_cells
from orderupto.files.grid import STORED_NUMBER, Grid, check_size, grid_of_rows


def read_workbook(raw: bytes, sheet: str | None, option: str) -> Grid:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        name = _only_sheet(book, option) if sheet is None else _named_sheet(book, sheet)
        cells = book.get_sheet_by_name(name)
    except CalamineError as error:
        raise InputError(
            f"cannot be opened as a workbook ({error}); save it as .xlsx without a password"
        ) from None
    check_size(cells.total_height, cells.total_width)
    rows = cells.to_python(skip_empty_area=False)
    for row, column, text in _error_cells(raw, book.sheet_names.index(name)):
        check_size(row + 1, column + 1)
        rows += [[""] * len(rows[0] if rows else []) for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    grid = grid_of_rows(enumerate(([_spell(cell) for cell in row] for row in rows), start=1))
    return replace(grid, source=f"sheet '{name}'")


def _error_cells(raw: bytes, sheet: int) -> list[tuple[int, int, str]]:
    try:
        return list(error_cells(raw, sheet))
    except (BadZipFile, LookupError, ValueError, ParseError, struct.error):
        raise InputError("is a workbook of an unusual make; save it again as .xlsx") from None


def _named_sheet(book: CalamineWorkbook, sheet: str) -> str:
    for name in book.sheet_names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    raise InputError(unknown_name("sheet", sheet, book.sheet_names))


def _only_sheet(book: CalamineWorkbook, option: str) -> str:
    """The one visible sheet with a table. A sheet of notes, which has no numbers, is not one."""
    visible = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ] or book.sheet_names
    if len(visible) == 1:
        return visible[0]
    starts = {name: book.get_sheet_by_name(name).to_python(nrows=50) for name in visible}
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


def _spell(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return STORED_NUMBER + repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)
