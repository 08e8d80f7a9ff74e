"""A demand file as named columns, and what their cells hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from orderupto.demand_files.date_parts import cut
from orderupto.demand_files.vocabulary import PRODUCT, counted, listed, mentions, time_role
from orderupto.errors import InputError, unknown_name
from orderupto.files.grid import Codes, Flags, Grid, Positions
from orderupto.files.numbers import Numbers

_MISSING = r"(?i)|n/?a|n\.a\.|#n/a|nan|null|none|\.|\?"
_SAMPLE_CELLS = 40
PERIOD_STEPS = (1, 7, 28, 29, 30, 31)  # between periods that are numbered, or Excel's day numbers


@dataclass(frozen=True)
class Sheet:
    body: Grid
    names: dict[int, str]  # by column; columns with nothing in them are left out
    numbers: Numbers
    width: int  # of the header
    units: dict[int, str] = field(default_factory=dict)  # by column, the $ or kg in its cells

    @cached_property
    def is_missing(self) -> Flags:
        """For each text, whether it stands for 'no record'."""
        return self.body.texts.str.fullmatch(_MISSING).to_numpy(bool)

    @cached_property
    def is_dash(self) -> Flags:
        """For each text, whether it is the dash that accounts print for zero."""
        return self.body.texts.str.fullmatch("[-\N{EN DASH}\N{EM DASH}]+").to_numpy(bool)

    @cached_property
    def is_percentage(self) -> Flags:
        return self.body.texts.str.endswith("%").to_numpy(bool)

    @cached_property
    def numeric(self) -> set[int]:
        """The columns that hold mostly numbers."""
        is_number = self.numbers.is_number | self.is_dash
        is_text = ~(is_number | self.is_missing)
        return {
            column
            for column in self.names
            if is_number[self.codes(column)].sum() > is_text[self.codes(column)].sum()
        }

    @property
    def height(self) -> int:
        return len(self.body.lines)

    def codes(self, column: int) -> Codes:
        return self.body.codes[:, column]

    def sample(self, column: int) -> list[str]:
        """Some cells from all over a column."""
        filled = self.codes(column)[~self.is_missing[self.codes(column)]]
        return self.body.spell(filled[:: len(filled) // _SAMPLE_CELLS + 1])

    def holds_dates(self, column: int) -> bool:
        """Whether a column of text holds dates. A part called 10-2001 is not one."""
        is_code = mentions(self.names[column], PRODUCT) and not time_role(self.names[column])
        sample = [] if is_code or column in self.numeric else self.sample(column)
        return sum(cut(text).is_date for text in sample) > 0.6 * len(sample)

    def without(self, rows: Flags, why: str, notes: list[str]) -> "Sheet":
        """The sheet without these rows, and a note that quotes the first of them."""
        if not rows.any():
            return self
        row = int(rows.argmax())
        cells = " ".join(self.body.spell(self.body.codes[row, :8]))
        start = re.sub(r"\s+", " ", cells).strip()[:40]
        notes.append(
            f"Left out {counted(int(rows.sum()), 'row')} {why} "
            f"({'first on ' if rows.sum() > 1 else ''}line {self.body.lines[row]}: {start!r})."
        )
        if rows.all():
            raise InputError("has a header but no rows of data")
        return replace(self, body=self.body.rows(~rows))

    def with_ones(self, name: str) -> "Sheet":
        """The sheet with a first column that counts each row as one unit."""
        body = replace(
            self.body,
            codes=np.insert(self.body.codes, 0, len(self.body.texts), axis=1),
            texts=pd.concat([self.body.texts, self.body.texts[:1] + "1"], ignore_index=True),
            is_stored_number=np.append(self.body.is_stored_number, True),
            lengths=self.body.lengths + 1,
        )
        names = {0: name} | {column + 1: known for column, known in self.names.items()}
        numbers = Numbers(np.append(self.numbers.point, 1), np.append(self.numbers.comma, 1))
        return Sheet(body, names, numbers, self.width + 1)

    def listed(self, columns: Sequence[int]) -> str:
        return listed(self.names[column] for column in columns)

    def groups(self, columns: Sequence[int]) -> Positions:
        """A number for each row, the same for rows that agree in `columns`."""
        groups = np.zeros(self.height, dtype=np.int64)
        for column in columns:
            groups = pd.factorize(groups * len(self.body.texts) + self.codes(column))[0]
        return groups

    def count(self, columns: Sequence[int]) -> int:
        """How many different rows there are in `columns`."""
        return int(self.groups(columns).max()) + 1

    def select(self, flag: str, given: str | Sequence[str]) -> list[int]:
        """The columns that a flag names: one by one, with commas between, or as FIRST..LAST."""
        columns: list[int] = []
        for entry in [given] if isinstance(given, str) else given:
            for part in [entry] if self._called(entry) else entry.split(","):
                ends = [part] if self._called(part) else part.split("..", 1)
                found = [self._column(flag, end) for end in ends]
                columns += [column for column in self.names if min(found) <= column <= max(found)]
        return list(dict.fromkeys(columns))

    def _called(self, name: str) -> list[int]:
        exact = [column for column, known in self.names.items() if known == name]
        wanted = name.strip().casefold()
        return exact or [
            column for column, known in self.names.items() if known.casefold() == wanted
        ]

    def _column(self, flag: str, name: str) -> int:
        found = self._called(name)
        if not found:
            raise InputError(f"{flag}: {unknown_name('column', name, self.names.values())}")
        if len(found) > 1:
            raise InputError(f"{flag}: {len(found)} columns are called '{name}'; rename one")
        return found[0]

    def filled_down(self, columns: Sequence[int], notes: list[str]) -> "Sheet":
        """Repeat the labels that a pivot table or merged cells give once for a block of rows."""
        codes = self.body.codes
        for column in columns:
            labels = codes[:, column]
            is_empty = labels == 0
            repeats = (labels[1:] == labels[:-1]) & ~is_empty[1:]
            if is_empty.mean() > 1 / 3 and not is_empty[0] and not repeats.any():
                codes = codes.copy()
                above = np.maximum.accumulate(np.where(is_empty, 0, np.arange(self.height)))
                codes[:, column] = labels[above]
                notes.append(f"Empty cells of {self.listed([column])} repeat the label above them.")
        return (
            self
            if codes is self.body.codes
            else replace(self, body=replace(self.body, codes=codes))
        )
