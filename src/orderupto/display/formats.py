"""Formatted amounts and tables, for the terminal and a page alike."""

import re
from dataclasses import dataclass
from decimal import Decimal

from orderupto.declaration import Floats

_NUMBERS = re.compile(r"([-+−±\d.,e %]|inf)*")


@dataclass(frozen=True)
class TextTable:
    header: list[str]
    rows: list[list[str]]

    @property
    def numeric_columns(self) -> list[bool]:
        """Whether each column holds numbers only, and so is aligned to the right."""
        return [
            all(_NUMBERS.fullmatch(row[column]) for row in self.rows)
            for column in range(len(self.header))
        ]


def amount(value: float | Floats) -> str:
    """Money or units, to at least three digits."""
    number = float(value) + 0.0  # never "-0"
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def significant(value: float, digits: int = 6) -> str:
    """
    >>> significant(19455.4972), significant(0.30711234), significant(28_000_000)
    ('19,455.5', '0.307112', '28,000,000')
    """
    number = float(value) + 0.0
    return f"{number:,.0f}" if 10 ** (digits - 1) <= abs(number) < 1e15 else f"{number:,.{digits}g}"


def margin(value: float) -> str:
    """What follows a ±, to two digits, and with an exponent only if it is very small or large.

    >>> margin(0.000099), margin(1234), margin(3e-16)
    ('0.000099', '1200', '3e-16')
    """
    text = f"{value:.2g}"
    return f"{Decimal(text):f}" if 1e-7 < value < 1e9 else text
