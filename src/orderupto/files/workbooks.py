"""One sheet of a workbook as a grid of cells."""

import datetime
import html
import io
import re
from dataclasses import replace
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from orderupto.errors import InputError, unknown_name
from orderupto.files.grid import STORED_NUMBER, Grid, check_size, grid_of_rows

# An error such as #DIV/0!, or a formula that no spreadsheet has calculated yet.
_FAILED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>/]* t="e"[^>/]*>(?:<f[^>]*>[^<]*(?:</f>)?)?<v>([^<]*)'
    rb'|(?: s="\d+")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)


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
    for (row, column), text in _failed_cells(raw, name).items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    grid = grid_of_rows(enumerate(([_spell(cell) for cell in row] for row in rows), start=1))
    return replace(grid, source=f"sheet '{name}'")


def _failed_cells(raw: bytes, name: str) -> dict[tuple[int, int], str]:
    """Calamine gives these cells as empty, which would turn a broken formula into a default."""
    try:
        with ZipFile(io.BytesIO(raw)) as parts:
            sheets = ElementTree.fromstring(parts.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            links = ElementTree.fromstring(parts.read("xl/_rels/workbook.xml.rels"))
            ids = {sheet.get("name"): sheet.attrib.values() for sheet in sheets}[name]
            target = next(link.attrib["Target"] for link in links if link.get("Id") in ids)
            content = parts.read("xl/" + target.removeprefix("/xl/"))
    except (BadZipFile, KeyError):  # not .xlsx
        return {}
    failed = {}
    for letters, line, error, formula in _FAILED_CELL.findall(content):
        column = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
        failed[int(line) - 1, column - 1] = html.unescape((error or b"=" + formula).decode())
    return failed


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
        raise InputError(f"has several sheets with data ({listed}); name one with {remedy}")
    return (tables or visible)[0]


def _spell(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return STORED_NUMBER + repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)
