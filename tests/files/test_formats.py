"""Workbooks of each format, written here byte by byte from the specifications, and archives."""

import bz2
import gzip
import io
import lzma
import re
import struct
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from orderupto import DemandQuestion, InputError, read_demand
from orderupto.files import formats
from orderupto.files.tables import read_records

ERROR = "#DIV/0!"
TEXT = b"Week,Qty\n1,5\n2,7.5\n3,6\n"


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row)]


def xls(rows, formulas):
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    sheet = start(0x10)
    for row, column, cell in cells(rows):
        place = struct.pack("<HHH", row, column, 0)
        if cell == ERROR and formulas:
            sheet += record(6, place + b"\2\0\7\0\0\0\xff\xff" + bytes(6) + b"\2\0\x1c\7")
        elif cell == ERROR:
            sheet += record(0x205, place + b"\7\1")
        elif isinstance(cell, str):
            sheet += record(0x204, place + struct.pack("<HB", len(cell), 0) + cell.encode())
        else:
            sheet += record(0x203, place + struct.pack("<d", cell))
    head = start(5) + record(0x85, struct.pack("<IHBB", 40, 0, 4, 0) + b"Data") + record(0x0A)
    stream = (head + sheet + record(0x0A)).ljust(4096, b"\0")

    def entry(name, kind, child, first, size):
        text = name.encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", text, len(text) + 2, kind, 1, -1, -1, child, first, size
        )

    # Sector 0 links the sectors, sector 1 is the directory, and the stream takes 2 to 9.
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16)
    header += struct.pack("<5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    links = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return (
        header.ljust(512, b"\xff")
        + links.ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream
    )


def xlsb(rows, formulas):
    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(body)])
            + body
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 1)) + record(145)
    for row, column, cell in cells(rows):
        sheet += record(0, struct.pack("<I13x", row)) if column == 0 else b""
        place = struct.pack("<II", column, 0)
        if cell == ERROR:
            sheet += record(11, place + b"\7" + bytes(10)) if formulas else record(3, place + b"\7")
        elif isinstance(cell, str):
            sheet += record(6, place + wide(cell))
        else:
            sheet += record(5, place + struct.pack("<d", cell))
    entry = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Data"))
    base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": link.format(f"{base}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131)
            + record(143)
            + entry
            + record(144)
            + record(157)
            + record(132),
            "xl/_rels/workbook.bin.rels": link.format(f"{base}/worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def ods(rows, formulas):
    def spelt(cell):
        if cell == ERROR:  # as LibreOffice saves it, and as OpenOffice did
            kind = '"string" office:string-value=""' if formulas else '"float" office:value="0"'
        else:
            kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{cell}</text:p></table:table-cell>"
        )

    body = "".join(f"<table:table-row>{''.join(map(spelt, row))}</table:table-row>" for row in rows)
    names = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


@pytest.mark.parametrize("write", [xls, xlsb, ods])
@pytest.mark.parametrize("formulas", [False, True])
def test_workbooks_and_their_error_cells(tmp_path, write, formulas):
    path, rows = tmp_path / "book", [["Week", "Qty"], [1, 5], [2, 7.5], [3, 6]]
    path.write_bytes(write(rows, formulas))
    assert read_demand(path).table["demand"].tolist() == [5, 7.5, 6]
    path.write_bytes(write([*rows, [4, ERROR]], formulas))
    assert read_records(path)["Qty"].tolist() == [5, 7.5, 6, ERROR]
    with pytest.raises(InputError, match="line 5: '#DIV/0!' in 'Qty' is not a quantity"):
        read_demand(path)


def zipped_on_a_mac(content):
    return zipped({"a/sales.csv": content, "__MACOSX/a/._sales.csv": "x", "read me.txt": "x"})


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped_on_a_mac])
def test_archives_are_read_within_the_limit_as_unpacked(tmp_path, monkeypatch, pack):
    path = tmp_path / "packed"
    path.write_bytes(pack(TEXT))
    assert read_demand(path).table["demand"].tolist() == [5, 7.5, 6]
    path.write_bytes(pack(TEXT)[:-30])
    with pytest.raises(InputError, match="cannot be"):
        read_demand(path)
    path.write_bytes(pack(TEXT * 100))
    monkeypatch.setattr(formats, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes when unpacked"):
        read_demand(path)


def test_a_zip_of_several_tables_is_asked_about(tmp_path):
    path = tmp_path / "both.zip"
    path.write_bytes(zipped({"a.csv": TEXT, "b.ods": ods([["Qty"], [1], [2]], False)}))
    with pytest.raises(DemandQuestion) as raised:
        read_demand(path)
    assert list(raised.value.choices.values()) == [{"sheet": "a.csv"}, {"sheet": "b.ods"}]
    assert raised.value.preview is None


def xlsx(change=lambda xml: xml, **cells):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["Week", "Qty"], [1, 5], [2, 7.5], [3, 6]]:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.save(buffer)
    archive, sheet = zipfile.ZipFile(buffer), "xl/worksheets/sheet1.xml"
    parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {sheet: change(parts[sheet].decode())})


def with_prefix(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def reordered(xml):
    return re.sub(r'<c (r="\w+") t="(\w+)"', r"<c t = '\2' \1", xml)


def without_places(xml):
    return re.sub(r' r="\w+"', "", xml)


@pytest.mark.parametrize("change", [str, with_prefix, reordered, without_places])
@pytest.mark.parametrize("cell", [ERROR, "=B2+1"])
def test_error_cells_in_any_valid_xml(tmp_path, change, cell):
    (tmp_path / "book").write_bytes(xlsx(change, B3=cell))
    with pytest.raises(InputError, match=re.escape(f"line 3: '{cell}' in 'Qty'")):
        read_demand(tmp_path / "book")


@pytest.mark.parametrize("change", [str, with_prefix, reordered])
@pytest.mark.parametrize("place", ["AZ1048576", "XFD1048576", "XFD900"])
def test_a_stray_cell_is_named_before_the_sheet_is_loaded(tmp_path, change, place):
    (tmp_path / "book").write_bytes(xlsx(change, **{place: "x"}))
    with pytest.raises(InputError, match=f"the cell {place} .* far outside the table"):
        read_demand(tmp_path / "book")


def test_a_stray_cell_that_costs_little_is_left_out(tmp_path):
    (tmp_path / "book").write_bytes(xlsx(H500="x"))
    assert read_demand(tmp_path / "book").table["demand"].tolist() == [5, 7.5, 6]


def test_a_long_name_in_parquet_is_stored_once(tmp_path):
    rows, path = 5_000, tmp_path / "long.parquet"
    names = pa.DictionaryArray.from_arrays(pa.array([0] * rows), ["x" * 10**6])  # 5 GB if spelt
    pq.write_table(pa.table({"item": names, "n": range(rows)}), path, store_schema=False)
    grid = formats.read_grid(path, None)
    assert grid.spell(grid.codes[-1]) == ["x" * 10**6, str(rows - 1)]
    with pytest.raises(InputError, match="too long to repeat"):
        read_demand(path, time="n", item="item", count_rows=True)


def test_parquet_is_read_within_the_limit_as_unpacked(tmp_path, monkeypatch):
    table, path = pa.table({"item": ["x" * 1000] * 2000}), tmp_path / "delta.parquet"
    pq.write_table(table, path, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")
    assert len(formats.read_grid(path, None).lines) == 2001
    monkeypatch.setattr(formats, "MAX_BYTES", 100_000)
    with pytest.raises(InputError, match="limit of 100,000 bytes when unpacked"):
        formats.read_grid(path, None)
