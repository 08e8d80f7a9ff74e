"""The cells of a sheet that hold an error such as #DIV/0!, in each format of workbook.

Calamine gives them as empty or as 0, which would turn a broken formula into a plausible number.
The layouts are those of Microsoft's [MS-CFB], [MS-XLS] and [MS-XLSB], and of OpenDocument.
"""

import html
import io
import re
import struct
from collections.abc import Iterator
from itertools import islice
from xml.etree import ElementTree
from zipfile import ZipFile

from orderupto.files.archives import ZIP_START

ErrorCells = Iterator[tuple[int, int, str]]  # row and column, from 0, and the text

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERRORS |= {42: "#N/A"}
# An error, or a formula that no spreadsheet has calculated yet.
_XLSX_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>/]* t="e"[^>/]*>(?:<f[^>]*>[^<]*(?:</f>)?)?<v>([^<]*)'
    rb'|(?: s="\d+")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)
_ODS_ERROR = r"#(DIV/0!|NULL!|VALUE!|REF!|NAME\?|NUM!|N/A)|Err:\d+"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_XLS_SHEET, _XLS_BOOL_OR_ERROR, _XLS_FORMULA, _XLS_END = 0x85, 0x205, 0x06, 0x0A
_XLSB_ROW, _XLSB_ERROR, _XLSB_FORMULA_ERROR, _XLSB_SHEET = 0, 3, 11, 156
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def error_cells(raw: bytes, sheet: int) -> ErrorCells:
    """`sheet` is the position among all the sheets of the workbook."""
    if not raw.startswith(ZIP_START):
        return _in_xls(_workbook_stream(raw), sheet)
    parts = ZipFile(io.BytesIO(raw))
    if "content.xml" in parts.namelist():
        return _in_ods(parts.read("content.xml"), sheet)
    return (_in_xlsb if "xl/workbook.bin" in parts.namelist() else _in_xlsx)(parts, sheet)


def _linked_part(parts: ZipFile, suffix: str, link_id: str) -> bytes:
    links = ElementTree.fromstring(parts.read(f"xl/_rels/workbook.{suffix}.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    return parts.read("xl/" + targets[link_id].removeprefix("/").removeprefix("xl/"))


def _in_xlsx(parts: ZipFile, sheet: int) -> ErrorCells:
    entry = ElementTree.fromstring(parts.read("xl/workbook.xml")).findall(".//{*}sheet")[sheet]
    link_id = next((value for key, value in entry.items() if key.endswith("}id")), "")
    for letters, line, error, formula in _XLSX_CELL.findall(_linked_part(parts, "xml", link_id)):
        column = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
        yield int(line) - 1, column - 1, html.unescape((error or b"=" + formula).decode())


def _in_ods(content: bytes, sheet: int) -> ErrorCells:
    if not re.search(f'value-type="error"|>({_ODS_ERROR})<'.encode(), content):
        return
    row = 0
    table = ElementTree.fromstring(content).findall(f".//{{*}}spreadsheet/{_ODS_TABLE}table")[sheet]
    for cells in table.iter(f"{_ODS_TABLE}table-row"):
        column, height = 0, int(cells.get(f"{_ODS_TABLE}number-rows-repeated", 1))
        for cell in cells:
            width = int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
            text = cell.findtext("{*}p", "")
            if "error" in cell.attrib.values() or re.fullmatch(_ODS_ERROR, text):
                for place in range(height * width):
                    yield row + place // width, column + place % width, text or "#ERROR!"
            column += width
        row += height


def _in_xlsb(parts: ZipFile, sheet: int) -> ErrorCells:
    records = _xlsb_records(parts.read("xl/workbook.bin"))
    entry = [body for kind, body in records if kind == _XLSB_SHEET][sheet]
    link_id = entry[12 : 12 + 2 * _integer(entry, 8)].decode("utf-16-le")
    row = 0
    for kind, body in _xlsb_records(_linked_part(parts, "bin", link_id)):
        if kind == _XLSB_ROW:
            row = _integer(body, 0)
        elif kind in (_XLSB_ERROR, _XLSB_FORMULA_ERROR):
            yield row, _integer(body, 0), _ERRORS.get(body[8], "#ERROR!")


def _xlsb_records(content: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(content)

    def seven_bits_a_byte() -> int:
        byte = stream.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * seven_bits_a_byte()

    while stream.tell() < len(content):
        yield seven_bits_a_byte(), stream.read(seven_bits_a_byte())


def _in_xls(stream: bytes, sheet: int) -> ErrorCells:
    starts = [_integer(body, 0) for kind, body in _xls_records(stream, 0) if kind == _XLS_SHEET]
    for kind, body in _xls_records(stream, starts[sheet]):
        if kind == _XLS_BOOL_OR_ERROR and body[7] == 1:
            code = body[6]
        elif kind == _XLS_FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            code = body[8]
        else:
            continue
        row, column = struct.unpack_from("<HH", body)
        yield row, column, _ERRORS.get(code, "#ERROR!")


def _xls_records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    kind = None
    while kind != _XLS_END and position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(raw: bytes) -> bytes:
    """An .xls file is a small file system, in which a table links each sector to the next."""
    sectors = _split(raw, 1 << raw[30])[1:]
    index, more = raw[76:512], _integer(raw, 68)
    for _ in range(min(_integer(raw, 72), len(sectors))):
        index, more = index + sectors[more][:-4], _integer(sectors[more], -4)
    listed = islice(struct.iter_unpack("<I", index), _integer(raw, 44))
    links = b"".join(sectors[number] for (number,) in listed)
    entries = _split(_chain(sectors, links, _integer(raw, 48)), 128)
    names = [entry[:64].decode("utf-16-le", "replace").split("\0")[0].lower() for entry in entries]
    entry = entries[names.index("workbook" if "workbook" in names else "book")]
    if _integer(entry, 120) < _SMALL_STREAM:
        small = _split(_chain(sectors, links, _integer(entries[0], 116)), _SMALL_SECTOR)
        sectors, links = small, _chain(sectors, links, _integer(raw, 60))
    return _chain(sectors, links, _integer(entry, 116))


def _chain(sectors: list[bytes], links: bytes, number: int) -> bytes:
    found: dict[int, bytes] = {}
    while number < len(sectors) and number not in found:
        found[number] = sectors[number]
        number = _integer(links, 4 * number)
    return b"".join(found.values())


def _split(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]


def _integer(content: bytes, position: int) -> int:
    return int(struct.unpack_from("<I", content, position)[0])
