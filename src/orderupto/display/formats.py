"""Formatted amounts and tables, for the terminal and a page alike."""

from dataclasses import dataclass

from orderupto.declaration import Floats


@dataclass(frozen=True)
class TextTable:
    header: list[str]
    rows: list[list[str]]


def amount(value: float | Floats) -> str:
    """Money or units, to at least three digits."""
    number = float(value) + 0.0  # never "-0"
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
