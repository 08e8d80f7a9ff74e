"""Numbers as people write them, with no guess between a decimal mark and a thousands mark."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from orderupto.errors import InputError, unknown_name
from orderupto.files.ambiguity import AS_FLAG, Ambiguity
from orderupto.files.grid import Flags, Floats, Grid, Positions

_MARKS = {"point": (".", ","), "comma": (",", ".")}  # decimal mark, thousands mark
_BATCH_TEXTS = 100_000
_RESPELLINGS = (
    ("[\N{MINUS SIGN}\N{EN DASH}]", "-"),
    ("['’]", " "),
    (r"^\((.+)\)$", r"-\1"),  # accountants write -5 as (5)
    (r"^([0-9., ]*[0-9]) ?-$", r"-\1"),  # and SAP as 5-
    (r" ?%$", "e-2"),
)
_NEEDS_RESPELLING = "|".join(pattern for pattern, _ in _RESPELLINGS)


@dataclass(frozen=True)
class Numbers:
    """Each text of a grid read with a decimal point and with a decimal comma; NaN if it fails."""

    point: Floats
    comma: Floats

    @cached_property
    def is_number(self) -> Flags:
        return ~(np.isnan(self.point) & np.isnan(self.comma))

    def under(self, mark: str | None) -> Floats:
        return self.comma if mark == "comma" else self.point


def parse_numbers(grid: Grid) -> Numbers:
    point, comma = np.empty((2, len(grid.texts)))
    for start in range(0, len(grid.texts), _BATCH_TEXTS):
        batch = slice(start, start + _BATCH_TEXTS)
        texts = _respelt(grid.texts.iloc[batch])
        point[batch] = _parse(texts, *_MARKS["point"])
        comma[batch] = _parse(texts, *_MARKS["comma"])
    return Numbers(point, np.where(grid.is_stored_number, point, comma))


def without_unit(grid: Grid, numbers: Numbers, codes: Positions, unit: str) -> Numbers:
    """The numbers, with those of the texts `codes` that carry the pattern `unit`, as $5 does."""
    codes = codes[~numbers.is_number[codes]]
    texts = grid.texts.iloc[codes].str.replace(f" ?({unit}) ?", "", regex=True)
    bare = parse_numbers(replace(grid, texts=texts, is_stored_number=np.zeros(len(codes), bool)))
    point, comma = numbers.point.copy(), numbers.comma.copy()
    point[codes], comma[codes] = bare.point, bare.comma
    return Numbers(point, comma)


def _respelt(texts: pd.Series) -> pa.Array:
    respelt = pc.utf8_normalize(pa.array(texts), "NFKC")  # full-width digits and narrow spaces
    # Most tables need none of this, and each pattern is a pass over all texts.
    if pc.any(pc.match_substring_regex(respelt, _NEEDS_RESPELLING)).as_py():
        for pattern, replacement in _RESPELLINGS:
            respelt = pc.replace_substring_regex(respelt, pattern, replacement)
    return respelt


def _parse(texts: pa.Array, decimal: str, thousands: str) -> Floats:
    grouped = rf"[1-9]\d{{0,2}}(([{thousands}]\d{{3}})+|( \d{{3}})+)"
    if thousands == ",":
        grouped += r"|[1-9]\d?(,\d\d)+,\d{3}"  # as in India
    digits = rf"(\d+|{grouped})([{decimal}]\d*)?|[{decimal}]\d+"
    valid = pc.match_substring_regex(texts, rf"(?i)^[-+]?(({digits})(e[-+]?\d+)?|inf|infinity)$")
    plain = pc.if_else(valid, texts, None)
    for old, new in ((thousands, ""), (" ", ""), (decimal, ".")):
        plain = pc.replace_substring(plain, old, new)
    return np.asarray(plain.cast(pa.float64()))


def check_decimal(decimal: str | None) -> None:
    if decimal is not None and decimal not in _MARKS:
        raise InputError(unknown_name("decimal mark", decimal, _MARKS))


class DoubtfulMark(Ambiguity):
    """Every number fits both a decimal point and a decimal comma."""


def find_decimal(
    grid: Grid,
    numbers: Numbers,
    columns: Sequence[int],
    others: Sequence[int],
    option: str = AS_FLAG,
) -> str | None:
    """The decimal mark of `columns`, or None if it does not matter.

    If their own cells fit both marks, as 1.234 does, the columns `others` may settle it.
    """
    remedy = " or ".join(option.format("decimal", mark) for mark in _MARKS)
    choices = [{"decimal": mark} for mark in _MARKS]
    only = {
        "point": ~np.isnan(numbers.point) & np.isnan(numbers.comma),
        "comma": np.isnan(numbers.point) & ~np.isnan(numbers.comma),
    }
    shown = {mark: cell for mark in only if (cell := _first(grid, only[mark], columns))}
    if len(shown) == 2:
        raise Ambiguity(
            f"{shown['point']} has a decimal point but {shown['comma']} has a decimal comma; "
            f"write them alike, or say which is right with {remedy}",
            choices,
        )
    if shown:
        return next(iter(shown))
    either = (numbers.point < numbers.comma) | (numbers.point > numbers.comma)
    doubtful = _first(grid, either, columns)
    if not doubtful:
        return None
    elsewhere = [mark for mark in only if _first(grid, only[mark], others)]
    if len(elsewhere) != 1:
        raise DoubtfulMark(
            f"{doubtful} may have a decimal mark or a thousands mark, and no other cell settles "
            f"it; say which mark is the decimal one with {remedy}",
            choices,
        )
    return elsewhere[0]


def _first(grid: Grid, wanted: Flags, columns: Sequence[int]) -> str | None:
    for column in columns if wanted.any() else ():
        found = wanted[grid.codes[:, column]]
        if found.any():
            return grid.cell(int(found.argmax()), column)
    return None
