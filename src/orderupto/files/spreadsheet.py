"""CSV that opens safely in a spreadsheet."""

from pathlib import Path
from typing import Any

import pandas as pd

from orderupto.files.atomic import write_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = table.rename(columns=_as_text)
    for column in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[column]):
            safe[column] = safe[column].map(_as_text)
    text = safe.to_csv(index=False, lineterminator="\n")
    # Excel reads text beyond ASCII as UTF-8 only after a byte-order mark.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def _as_text(cell: Any) -> Any:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS):
        is_negative_number = cell[0] == "-" and cell[1:].replace(".", "", 1).isdecimal()
        return cell if is_negative_number else "'" + cell
    return cell
