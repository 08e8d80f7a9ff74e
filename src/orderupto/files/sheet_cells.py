"""What must be known about a sheet before calamine reads it, in each format of workbook.

Calamine gives an error such as #DIV/0! as empty or as 0, which would turn a broken formula into a
plausible number. It also stores every cell up to the farthest one, so a stray cell can exhaust the
memory.
"""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

import xlrd
from pyxlsb import biff12
from pyxlsb.reader import BIFF12Reader

from orderupto.errors import InputError
from orderupto.files.archives import ZIP_START
from orderupto.files.grid import check_size

Cell = tuple[int, int, str]  # row and column, from 0, and the text if it is an error
Cells = Iterator[Cell]

_MAX_EMPTY_CELLS = 5_000_000
_ODS_ERROR = r"#(DIV/0!|NULL!|VALUE!|REF!|NAME\?|NUM!|N/A)|Err:\d+"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# These only tell when parsing can be skipped, so they may match too much but never too little.
_MAY_HAVE_ERRORS = (rb'"e"', rb"'e'", rb"&#", rb"f\s*>(?<![\w\"'<]f>)(?!<(\w+:)?v>[^<])")
_COLUMN_NAMES = rb"""r(?<=\sr)\s*=\s*["']([A-Za-z]+)"""
_ROW_TAGS = rb"row(?<=[<:]row)[\s/>]"
_ROW_NUMBERS = rb"""r(?<=\sr)\s*=\s*["'](\d+)"""


def is_read_whole(raw: bytes) -> bool:
    """Whether calamine reads all sheets as it opens the workbook, as it does for .xls and .ods."""
    return not raw.startswith(ZIP_START) or "content.xml" in ZipFile(io.BytesIO(raw)).namelist()


def filled_cells(raw: bytes) -> dict[str, Cells]:
    """The cells of each sheet, by its name. They may be left out if none can be a problem."""
    if not raw.startswith(ZIP_START):
        book = xlrd.open_workbook(
            file_contents=raw,
            logfile=io.StringIO(),
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        return {sheet.name: _in_xls(sheet) for sheet in book.sheets()}
    parts = ZipFile(io.BytesIO(raw))
    if "content.xml" in parts.namelist():
        tables = ElementTree.parse(parts.open("content.xml")).iterfind(".//{*}spreadsheet/{*}table")
        return {table.attrib[f"{_ODS_TABLE}name"]: _in_ods(table) for table in tables}
    if "xl/workbook.bin" in parts.namelist():
        records = BIFF12Reader(io.BytesIO(parts.read("xl/workbook.bin")))
        sheets = [entry for kind, entry in records if kind == biff12.SHEET]
        return {sheet.name: _in_xlsb(parts, sheet.rId) for sheet in sheets}
    entries = ElementTree.fromstring(parts.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {entry.attrib["name"]: _in_xlsx(parts, entry) for entry in entries}


def checked_errors(sheet: str, cells: Cells) -> list[Cell]:
    """The cells with an error, of a sheet that is safe to read."""
    errors, count = [], 0
    in_row: dict[int, int] = {}  # for each row that has a cell, the column of one
    in_column: dict[int, int] = {}
    for row, column, error in cells:
        in_row[row], in_column[column], count = column, row, count + 1
        if error:
            errors.append((row, column, error))
    height, width = max(in_row, default=0) + 1, max(in_column, default=0) + 1
    if height * width > max(_MAX_EMPTY_CELLS, 20 * count):
        is_below = len(in_row) / height < len(in_column) / width
        row, column = (
            (height - 1, in_row[height - 1]) if is_below else (in_column[width - 1], width - 1)
        )
        if min(len(in_row) / height, len(in_column) / width) < 0.5:
            raise InputError(
                f"sheet '{sheet}': the cell {_column_name(column)}{row + 1} is not empty, and lies "
                "far outside the table; clear it, and save the workbook again"
            )
    check_size(height, width)
    return errors


def _linked_part(parts: ZipFile, suffix: str, link_id: str) -> bytes:
    links = ElementTree.fromstring(parts.read(f"xl/_rels/workbook.{suffix}.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    return parts.read("xl/" + targets[link_id].removeprefix("/").removeprefix("xl/"))


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1])) - 1


def _column_name(column: int) -> str:
    return (_column_name(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _is_plain(xml: bytes) -> bool:
    """Whether a sheet surely has no error and no stray cell. Parsing would double the time."""
    if any(re.search(pattern, xml) for pattern in _MAY_HAVE_ERRORS):
        return False
    rows, columns = re.findall(_ROW_NUMBERS, xml), {*re.findall(_COLUMN_NAMES, xml)}
    if not (rows and columns) or len(rows) != len(re.findall(_ROW_TAGS, xml)):
        return False
    height = max(map(int, rows))
    width = max(_column_number(letters.decode()) for letters in columns) + 1
    is_beyond_its_row = re.search(rb"""r\s*=\s*["'][A-Za-z]+\d{%d}""" % (len(str(height)) + 1), xml)
    return height * width <= max(_MAX_EMPTY_CELLS, len(xml) // 20) and not is_beyond_its_row


def _in_xlsx(parts: ZipFile, entry: ElementTree.Element) -> Cells:
    link_id = next((value for key, value in entry.items() if key.endswith("}id")), "")
    xml, row = _linked_part(parts, "xml", link_id), -1
    for _, element in () if _is_plain(xml) else ElementTree.iterparse(io.BytesIO(xml)):
        space, _, tag = element.tag.rpartition("}")
        if tag != "row":
            continue
        space += "}" * bool(space)
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            place = re.fullmatch(r"([A-Za-z]{1,3})(\d+)", cell.get("r", ""))
            row, column = (
                (int(place[2]) - 1, _column_number(place[1])) if place else (row, column + 1)
            )
            value, formula = cell.findtext(f"{space}v"), cell.findtext(f"{space}f")
            if cell.get("t") == "e":
                yield row, column, value or "#ERROR!"
            elif formula is not None and not value and cell.get("t", "n") == "n":
                yield row, column, f"={formula}"  # no spreadsheet has calculated it yet
            elif len(cell):
                yield row, column, ""
        element.clear()


def _in_ods(table: ElementTree.Element) -> Cells:
    row = 0
    for cells in table.iter(f"{_ODS_TABLE}table-row"):
        column, height = 0, int(cells.get(f"{_ODS_TABLE}number-rows-repeated", 1))
        for cell in cells:
            width = int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
            text = cell.findtext("{*}p", "")
            is_error = "error" in cell.attrib.values() or re.fullmatch(_ODS_ERROR, text)
            if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                check_size(height, width)
                error = (text or "#ERROR!") if is_error else ""
                for place in range(height * width):
                    yield row + place // width, column + place % width, error
            column += width
        row += height


def _in_xlsb(parts: ZipFile, link_id: str) -> Cells:
    row = 0
    for kind, record in BIFF12Reader(io.BytesIO(_linked_part(parts, "bin", link_id))):
        if kind == biff12.ROW:
            row = record.r
        elif kind in (biff12.BOOLERR, biff12.FORMULA_BOOLERR):
            yield row, record.c, xlrd.error_text_from_code.get(int(record.v, 16), "#ERROR!")
        elif biff12.BLANK < kind < biff12.FORMULA_BOOLERR:
            yield row, record.c, ""


def _in_xls(sheet: xlrd.sheet.Sheet) -> Cells:
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield (
                    row,
                    column,
                    xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!"),
                )
            elif kind != xlrd.XL_CELL_EMPTY:
                yield row, column, ""
