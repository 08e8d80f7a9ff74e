"""Bytes to text, whatever the editor or spreadsheet chose as the encoding."""

import codecs
import logging
import re
from dataclasses import dataclass
from pathlib import Path

from charset_normalizer import from_bytes

from orderupto.errors import InputError, located, unknown_name
from orderupto.files.ambiguity import Ambiguity

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[a-zA-Z][³¹¿£¥¯][a-zA-Z]|�")
_SAMPLE_BYTES = 100_000
# How many bytes outside ASCII make a detected code page credible. Chinese passes for Korean.
_TELLING_BYTES = {"gbk": 64, "cp949": 64, "cp950": 64}


@dataclass(frozen=True)
class Decoded:
    """A file's text, and a sentence that the user must see if its encoding is a guess."""

    text: str
    guess: str | None


def read_text(path: Path) -> str:
    """The text of a file, with no byte-order mark and with Unix line ends."""
    with located(path):
        decoded = decode(read_bytes(path))
    if decoded.guess:
        warn(path, decoded.guess)
    return decoded.text


def warn(path: Path, sentence: str) -> None:
    logging.getLogger("orderupto").warning("Warning: %s: %s", path, sentence)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None


def decode(raw: bytes, given: str | None = None, option: str | None = None) -> Decoded:
    """`option` spells the setting that gives the encoding, if the caller has one."""
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    encoding = marked or given or _unmarked_unicode(raw)
    remedy = "save the file as UTF-8"
    remedy += f", or name its encoding with {option.format('encoding', 'NAME')}" if option else ""
    guess = None
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if given or encoding != "utf-8" or _is_damaged_utf8(raw):
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line} is not valid {encoding} text; {remedy}") from None
        encoding = _code_page(raw, remedy, may_ask=bool(option))
        text = raw.decode(encoding, errors="replace")
        example = text[max(error.start - 15, 0) : error.start].split("\n")[-1]
        example += text[error.start : error.start + 15].splitlines()[0]
        guess = (
            f"The file is not UTF-8 and was read as code page {encoding}, which gives "
            f"{example!r}. If that looks wrong, {remedy}."
        )
    except (LookupError, ValueError):
        raise InputError(unknown_name("encoding", given, ["utf-8", *_CODE_PAGES])) from None
    if "\0" in text:
        raise InputError("holds bytes that are not text; save it as UTF-8")
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), guess)


def _unmarked_unicode(raw: bytes) -> str:
    """In UTF-16, every digit, separator and line end has a zero byte on the same side."""
    start = raw[:_SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) // 10:
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_damaged_utf8(raw: bytes) -> bool:
    text = raw.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - broken
    return sound > 2 * broken


def _code_page(raw: bytes, remedy: str, may_ask: bool) -> str:
    # Only fields with a byte outside ASCII are evidence; digits would drown them.
    fields = dict.fromkeys(re.split(rb"[\r\n\t,;]", raw[: 50 * _SAMPLE_BYTES]))
    sample = b" ".join([field for field in fields if not field.isascii()][:2000])
    # A detector cannot tell the Latin code pages apart from a few accents, so the commonest wins.
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5).best()
    evidence = len(re.findall(rb"[\x80-\xff]", sample))
    if best and (not may_ask or evidence >= _TELLING_BYTES.get(best.encoding, 10)):
        return best.encoding
    readings = {page: sample.decode(page, errors="replace") for page in _CODE_PAGES}
    readings = {page: text for page, text in readings.items() if "\ufffd" not in text}
    shown = ", ".join(f"{text[:12]!r} in {page}" for page, text in readings.items())
    raise Ambiguity(
        f"is not UTF-8 text, and its code page is not clear ({shown or 'none fits'}); {remedy}",
        ({"encoding": page} for page in readings),
    )
