"""The file inside a gzip, bzip2, xz or zip archive."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile

from orderupto.errors import InputError, unknown_name
from orderupto.files.ambiguity import Ambiguity

ZIP_START = b"PK\x03\x04"
_STREAMS = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype", "content.xml"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".parquet"}
_WORKBOOK_ALLOWANCE = 10  # XML takes about this many times the bytes of the same cells in CSV


def unpack(raw: bytes, sheet: str | None, limit: int, option: str) -> tuple[bytes, str | None]:
    """The content, and `sheet` unless it was used up to name a file of a zip archive."""
    content = raw
    try:
        for start, open_stream in _STREAMS.items():
            if re.match(start, raw):
                with open_stream(io.BytesIO(raw)) as stream:  # type: ignore[operator]
                    content = stream.read(limit + 1)
        if raw.startswith(ZIP_START) and not _is_workbook(raw):
            with ZipFile(io.BytesIO(raw)) as archive:
                name = _member(archive, sheet, option)
                with archive.open(name) as stream:
                    content, sheet = stream.read(limit + 1), None if sheet == name else sheet
    # zipfile raises RuntimeError for a password, and for a method that it does not know.
    except (OSError, EOFError, RuntimeError, BadZipFile, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot be unpacked ({error}); unpack it yourself") from None
    if len(content) > limit or _unpacked_size(content) > _WORKBOOK_ALLOWANCE * limit:
        raise InputError(f"is over the limit of {limit:,} bytes when unpacked; split it")
    return content, sheet


def _is_workbook(raw: bytes) -> bool:
    try:
        return bool(_WORKBOOK_PARTS & {*ZipFile(io.BytesIO(raw)).namelist()})
    except BadZipFile:
        return True  # most often a workbook that was cut short, which its reader will say


def _unpacked_size(raw: bytes) -> int:
    if not raw.startswith(ZIP_START):
        return len(raw)
    try:
        return sum(part.file_size for part in ZipFile(io.BytesIO(raw)).infolist())
    except BadZipFile:
        return len(raw)


def _member(archive: ZipFile, wanted: str | None, option: str) -> str:
    """The one table of an archive, without the folders and hidden files that macOS adds."""
    names = [name for name in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX)", name)]
    if wanted in names:
        return str(wanted)
    tables = [name for name in names if PurePosixPath(name).suffix.lower() in _TABLE_SUFFIXES]
    tables = tables or names
    if not tables:
        raise InputError("is an archive with no file in it")
    if len(tables) == 1:
        return tables[0]
    if wanted is not None:
        raise InputError(unknown_name("file of the archive", wanted, tables))
    listed = ", ".join(f"'{name}'" for name in tables[:30])
    raise Ambiguity(
        f"holds several files ({listed}); name one with {option.format('sheet', 'NAME')}",
        ({"sheet": name} for name in tables),
    )
