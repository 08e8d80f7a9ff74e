"""The rows of an export as items, numbers and periods. A bad cell is emptied and reported."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orderupto.advice.inputs.columns import choose_columns, unused_columns
from orderupto.advice.inputs.export import open_export, reading
from orderupto.advice.inputs.history import period_numbers
from orderupto.advice.inputs.remarks import Remarks
from orderupto.advice.inputs.sources import KEEP, NEW_KEYS, NONE, Source, TableKind
from orderupto.declaration import Floats
from orderupto.declaration.parameters import Number
from orderupto.demand_files.account import Account, ReadingOptions
from orderupto.demand_files.dates import read_dates
from orderupto.demand_files.vocabulary import YES, counted, listed
from orderupto.errors import InputError, unknown_name
from orderupto.files.grid import Flags
from orderupto.files.numbers import find_decimal, without_unit
from orderupto.files.spreadsheet import without_quote

_NO = "no|n|false|nein|non"
_UNIT = r"\d ([^\W\d_]{1,12}\.?)$"  # as in "45 pcs"
_DAYS = {"week": 7, "month": 28, "quarter": 90, "year": 365}  # at the least


class InputTable:
    """An export whose columns are settled. `items` has the name in each row, or ""."""

    def __init__(
        self, kind: TableKind, source: Source, known: Collection[str], remarks: Remarks
    ) -> None:
        self.export, self._remarks = open_export(kind, source), remarks
        self.name, self.units = self.export.name, dict[str, str]()
        self.faults: list[str] = []  # about the first bad cell of each column
        self.shown = defaultdict[str, set[str]](set)  # for an option, the values that fit the cells
        if self.export.body.guess:
            self.warn(self.export.body.guess)
        with reading(kind, self.export.source):
            self._stated = choose_columns(self.export, known, self.warn)
            self._select_rows()
        self.columns = {key: headers for key, headers in self._stated.items() if headers}
        self.unused = unused_columns(self.export, self.columns)
        self.items = self._names()
        self._is_shifted = self._check_lengths()
        read = [
            f"the {kind.label(key)} in {listed(headers)}"
            for key, headers in self.columns.items()
            if key != KEEP
        ]
        self.note(f"Read {counted(len(self.items), 'row')}, with {', '.join(read)}.")

    @property
    def settings(self) -> dict[str, Any]:
        """What reads the table in the same way again, and notices a header that has changed.

        It has the decimal mark and the order of dates that the cells showed, because next week's
        cells may fit both.
        """
        shown = {key: next(iter(found)) for key, found in self.shown.items() if len(found) == 1}
        columns = {key: headers or [NONE] for key, headers in self._stated.items()}
        return self.export.source.as_dict(columns=columns, **shown)

    def note(self, sentence: str) -> None:
        self._remarks.notes.append(f"{Path(self.name).name}: {sentence}")

    def warn(self, sentence: str) -> None:
        self._remarks.warnings.append(f"{self.name}: {sentence}")

    def report_unused(self, headers: list[str]) -> None:
        """In a table that was written for us, an unused column may be a mistake."""
        tell = self.note if self.export.source.has_own_headers else self.warn
        if headers:
            tell(f"These columns are not used: {listed(headers, 10)}.")

    def numbers(self, key: str, declared: Number, *, is_switch: bool = False) -> Floats:
        """NaN for a cell that is empty or not allowed. A switch also takes yes and no."""
        if key not in self.columns:
            return np.full(len(self.items), np.nan)
        export, (header,) = self.export, self.columns[key]
        body, codes, numbers = export.body, export.codes(header), export.numbers
        words = body.present(codes[~numbers.is_number[codes]])
        units = body.texts.iloc[words].astype(object).str.extract(_UNIT)[0].dropna().unique()
        if len(units) == 1:
            numbers = without_unit(body, numbers, words, units[0].replace(".", r"\.") + "$")
            self.units[key] = units[0]
            self.warn(f"The numbers in '{header}' were read without their unit, '{units[0]}'.")
        others = [
            at for at, h in enumerate(export.headers) if h not in self.columns.get("item", [])
        ]
        with reading(export.kind, export.source):
            place = export.headers.index(header)
            mark = export.source.decimal or find_decimal(body, numbers, [place], others)
        self.shown["decimal"].update([mark] if mark else [])
        values = numbers.under(mark)[codes]
        if is_switch:
            values[body.matching("|".join(YES))[codes]] = 1
            values[body.matching(_NO)[codes]] = 0
        is_bad = (codes != 0) & (np.isnan(values) | ~declared.admits(values))
        is_wrong_column = len(values) > 1 and is_bad.all() and not np.isnan(values).any()
        if is_wrong_column and key not in NEW_KEYS:
            raise InputError(f"{self.name}: {export.place(0)}: {declared.refusal(key, values[0])}")
        self._reject(key, is_bad, declared.allowed + ", yes or no" * is_switch)
        return np.where(is_bad | self._is_shifted, np.nan, values)

    def periods(self, key: str, periods: pd.Index, period_name: str) -> tuple[Floats, Flags]:
        """As `period_numbers` gives them, with NaN for a cell that names no period."""
        values, is_dated = np.full(len(self.items), np.nan), isinstance(periods, pd.DatetimeIndex)
        if key in self.columns and (codes := self.export.codes(*self.columns[key])).any():
            rows, distinct = pd.factorize(codes[codes != 0])
            values[codes != 0] = self._times(key, distinct, is_dated, period_name)[rows]
            wanted = "a date with its year" if is_dated else "a period's number, as in the sales"
            self._reject(key, (codes != 0) & np.isnan(values), wanted)
            if len(rows) > 1 and np.isnan(values).all():
                raise InputError(f"{self.name}: {self.faults[-1]}")
        return period_numbers(values, periods, period_name)

    def _times(self, key: str, codes: np.ndarray, is_dated: bool, period_name: str) -> Floats:
        export = self.export
        if not is_dated and export.numbers.is_number[codes].any():
            return export.numbers.point[codes]
        texts = export.body.texts.iloc[codes].reset_index(drop=True)
        account = Account(ReadingOptions(date_order=export.source.date_order))
        with reading(export.kind, export.source):
            times = read_dates(texts, None, account)
        orders = [
            order
            for order in ("day-first", "month-first")
            if np.array_equal(
                read_dates(texts, None, Account(ReadingOptions(date_order=order))).values,
                times.values,
                equal_nan=True,
            )
        ]
        self.shown["date_order"].update(orders)  # both, where the order does not matter
        for sentence in account.notes:
            self.note(sentence.replace("--date-order", f"{export.kind.flag}-date-order"))
        for sentence in account.warnings:
            self.warn(sentence)
        if _DAYS.get(times.unit, 1) > _DAYS.get(period_name, 1 if period_name == "day" else 365):
            each = f"Each {export.kind.label(key)} is a whole {times.unit}"
            self.warn(f"{each}, and counts in its first {period_name}.")
        # Times with no year are numbered in their order, which need not be that of the sales.
        is_count = export.body.matching(r"[a-z_]{0,2} ?\d+|(week|period|day) ?\d+")[codes]
        return np.where(times.is_dated if is_dated else is_count, times.values, np.nan)

    def _reject(self, key: str, is_bad: Flags, allowed: str) -> None:
        """Warn once for a column, and flag each item that has a bad cell in it."""
        if not (rows := np.flatnonzero(is_bad & ~self._is_shifted)).size:
            return
        (header,) = self.columns[key]
        cells = [text[:40] for text in self.export.texts(header).iloc[rows]]
        place, label = self.export.place(rows[0]), self.export.kind.label(key)
        fault = f"{place}: {header}: '{cells[0]}' is not allowed; it must be {allowed}"
        self.faults += [fault] * (key not in NEW_KEYS)
        more = f", as were {len(rows) - 1:,} more in that column" * (len(rows) > 1)
        self.warn(f"{fault}. The cell was taken as empty{more}.")
        for item, cell in dict(zip(self.items[rows], cells, strict=True)).items():
            self._remarks.flag(item, f"Its {label} '{cell}' could not be used.")

    def _select_rows(self) -> None:
        for name, values in self.export.source.where.items():
            if not (header := self.export.find(name)):
                raise InputError(f"where: {unknown_name('column', name, self.export.headers)}")
            texts = self.export.texts(header)
            is_kept = texts.str.casefold().isin([value.casefold() for value in values])
            if not is_kept.any():
                raise InputError(
                    f"where: no row has {listed(values)} in '{header}'; "
                    f"it holds {listed(texts.unique())}"
                )
            self.export = replace(self.export, body=self.export.body.rows(is_kept.to_numpy(bool)))
            self.note(f"Kept only the rows whose '{header}' is {listed(values)}.")

    def _names(self) -> np.ndarray:
        """Several columns name an item as they do in the sales: 'North / tea'."""
        parts = [self.export.texts(header) for header in self.columns.get("item", [])]
        if not parts:
            return np.full(len(self.export.body.lines), "", object)
        joined = parts[0].str.cat(parts[1:], sep=" / ") if parts[1:] else parts[0]
        rows, names = pd.factorize(joined.where(np.any([part != "" for part in parts], axis=0), ""))
        return np.array([without_quote(name) for name in names], object)[rows]

    def _check_lengths(self) -> Flags:
        """The rows with a cell beyond the last header, whose other cells may have shifted."""
        body, width = self.export.body, len(self.export.headers)
        is_long = np.asarray(body.codes[:, width:].any(axis=1))
        if is_long.any():
            self.faults.append(
                f"{self.export.place(is_long.argmax())} has more cells than the header has names; "
                "put quotation marks round a cell that holds the separator"
            )
            self.warn(f"{self.faults[-1]}. {counted(int(is_long.sum()), 'such row')} went unread.")
        for item in self.items[is_long]:
            self._remarks.flag(item, "One of its rows has too many cells, and went unread.")
        last = max((self.export.headers.index(h[-1]) for h in self.columns.values()), default=0)
        is_short = (body.lengths <= last) & (body.lengths > 1) & (self.items != "")
        if is_short.any():
            self.warn(
                f"{self.export.place(is_short.argmax())} has fewer cells than the header. The "
                f"last cells of {counted(is_short.sum(), 'such row')} were taken as empty."
            )
        return is_long
