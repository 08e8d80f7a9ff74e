"""CSV that opens safely in a spreadsheet."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from orderupto.files.atomic import write_text

# Text that has such a quote of its own gets one more, so that reading can always take one off.
_FORMULA = re.compile(r"'* *[=+\-@\t\r]")


def write_csv(table: pd.DataFrame, path: Path, *, float_format: str | None = None) -> None:
    write_text(path, csv_text(table, float_format=float_format))


def csv_text(table: pd.DataFrame, *, float_format: str | None = None) -> str:
    """Text that a spreadsheet would run as a formula gets a leading quote, as in '+1."""
    safe = table.rename(columns=_with_quote)
    for column in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[column]):
            distinct = safe[column].dropna().unique()
            if any(_with_quote(cell) is not cell for cell in list(distinct)):
                safe[column] = safe[column].map(_with_quote)
    text = safe.to_csv(index=False, lineterminator="\n", float_format=float_format)
    # Excel reads text beyond ASCII as UTF-8 only after a byte-order mark.
    return text if text.isascii() else "\ufeff" + text


def without_quote(name: str) -> str:
    """A name as it was before `write_csv` put a quote in front of it.

    >>> without_quote("'+1"), without_quote("'t Hoekje")
    ('+1', "'t Hoekje")
    """
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def _with_quote(cell: Any) -> Any:
    if isinstance(cell, str) and _FORMULA.match(cell):
        is_negative_number = cell[0] == "-" and cell[1:].replace(".", "", 1).isdecimal()
        return cell if is_negative_number else "'" + cell
    return cell
