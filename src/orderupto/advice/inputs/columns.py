"""Which column of an export holds which key. The headers say so, or the user does when asked."""

import re
import shlex
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from orderupto.advice.inputs.export import Export, TableQuestion, open_export, question, reading
from orderupto.advice.inputs.sources import EVENTS, ITEMS, KEEP, KINDS, NEW_KEYS, NONE, Source
from orderupto.demand_files import vocabulary
from orderupto.errors import InputError
from orderupto.files.headers import headers_by_key, key_of

Columns = dict[str, list[str]]  # the headers of each key; empty where the user said "none"

_MOST_CHOICES = 30
_DATE_KEYS = ("due", "period")
_FORMAT_1_KEYS = [key for key in ITEMS.labels if key not in NEW_KEYS]


@dataclass(frozen=True)
class TablePreview:
    """The first rows as text, and the key that each header is taken to hold ("" for none).

    `suggested` names the keys that were only inferred from the cells. `advise` does not infer
    them, so pass them on in `columns` once the user has seen them.
    """

    rows: pd.DataFrame
    keys: dict[str, str]
    suggested: tuple[str, ...]


def preview_table(table: str, source: Source, items: Collection[str] = ()) -> TablePreview:
    """`table` is "items", "open_orders" or "events", and `items` are the history's names."""
    export = open_export(KINDS[table], source)
    with reading(export.kind, export.source):
        columns = _stated(export)
    suggested = []
    for key in export.kind.required:
        if key not in columns:
            scores = _scores(export, key, _spare(export, columns), items)
            best = [header for header in scores if scores[header] == max(scores.values()) >= 1]
            if len(best) == 1:
                columns[key] = best
                suggested.append(key)
    keys = {header: key for key, headers in columns.items() for header in headers}
    return TablePreview(
        export.preview, {header: keys.get(header, "") for header in export.headers}, (*suggested,)
    )


def ask_about_items(source: Source, items: Collection[str]) -> None:
    """For a user who can answer: raise also the questions that `advise` only warns about."""
    export = open_export(ITEMS, source)
    with reading(ITEMS, export.source):
        choose_columns(export, items)


def choose_columns(
    export: Export, items: Collection[str], warn: Callable[[str], None] | None = None
) -> Columns:
    """Raises a `TableQuestion` about the first key that is in doubt.

    An items table of format 1 must still open in a script, so its doubts go to `warn`.
    """
    kind, columns = export.kind, _stated(export)
    spare = _spare(export, columns)
    if kind is not ITEMS or export.source.has_own_headers:
        warn = None

    def remedy(key: str) -> str:
        return f"name it with --items-column {key}=COLUMN"

    def ask(key: str, words: str, headers: list[str]) -> TableQuestion:
        may_lack = key not in kind.required or key in kind.optional
        scores = _scores(export, key, headers, items)
        likeliest = sorted(headers, key=lambda header: -scores[header])[:_MOST_CHOICES]
        answers = {header: (key, header) for header in likeliest}
        return _question(
            export, key, words, answers | ({"None of these": (key, NONE)} if may_lack else {})
        )

    def which(key: str) -> str:
        return f"Which column holds the {kind.label(key)}?"

    for key, names in export.source.columns.items():
        if key not in columns:
            gone = next(name for name in names if not export.find(name))
            if key == KEEP or len(names) > 1:
                raise InputError(f"has no column '{gone}', which was named for {key}")
            raise ask(key, f"There is no column '{gone}'. {which(key)}", spare)
    for key in kind.required:
        if key in columns or (key == "on_hand" and not _may_hold_stock(export, columns)):
            continue
        if key != "on_hand" or not warn:
            raise ask(key, which(key), spare)
        warn(
            "No column was read as the stock on hand, so there are no orders. "
            f"If one holds it, {remedy(key)}."
        )
    unfilled = [key for key in kind.labels if key not in columns]
    for header in filter(export.holds_numbers, spare):
        bare = re.split(r"_?[(\[]", key_of(header))[0]  # without a unit, which may not be ours
        for key in get_close_matches(bare, unfilled, n=1, cutoff=0.75):
            if key == "min_order" and bare.startswith("max"):
                continue  # alike in spelling, but its opposite
            is_misspelt = get_close_matches(key_of(header), _FORMAT_1_KEYS, cutoff=0.75)
            if is_misspelt or bare in _FORMAT_1_KEYS or not warn:
                words = f"There is a column '{header}'. Did you mean the {kind.label(key)}?"
                raise ask(key, words, [header])
            warn(f"'{header}' was not read. If it holds the {kind.labels[key]}, {remedy(key)}.")
    if kind is EVENTS and not any(columns[key] for key in columns.keys() - kind.required):
        answers = {
            f"{header}: {kind.labels[key]}": (key, header)
            for header in spare[:_MOST_CHOICES]
            for key in kind.labels
            if key not in kind.required
        }
        words = "No column is sold_out, promotion, price or forecast. Which column holds what?"
        raise _question(export, "sold_out", words, answers)
    return columns


def unused_columns(export: Export, columns: Columns) -> list[str]:
    return [header for header in _spare(export, columns) if export.codes(header).any()]


def _stated(export: Export) -> Columns:
    """The columns that the user named, and then those whose header spells a key."""
    named = export.source.columns
    columns: Columns = {}
    for key, names in named.items():
        found = [] if names == [NONE] else [export.find(name) for name in names]
        if all(found):
            columns[key] = list(filter(None, found))
    used = [header for key in columns.keys() - {KEEP} for header in columns[key]]
    for header in {header for header in used if used.count(header) > 1}:
        raise InputError(f"the column '{header}' is named for two keys; give it to one")
    spare = _spare(export, columns)
    spelt = headers_by_key(spare, lambda key: export.kind.is_key(key) and key not in named)
    for key, header in spelt.items():
        if any(other.startswith(f"{header} (column ") for other in spare):
            raise InputError(
                f"the column '{key}' is repeated; keep one, or name one by its position with "
                f"{export.kind.flag}-column '{key}=#{export.headers.index(header) + 1}'"
            )
    return columns | {key: [header] for key, header in spelt.items()}


def _spare(export: Export, columns: Columns) -> list[str]:
    used = {header for headers in columns.values() for header in headers}
    return [header for header in export.headers if header not in used]


def _may_hold_stock(export: Export, columns: Columns) -> bool:
    """A table in our own headers may hold costs alone. One in other headers was meant as stock."""
    is_ours = not export.source.has_own_headers and len(columns) > 1
    spare = _spare(export, columns)
    return export.kind is ITEMS and not is_ours and any(map(export.holds_numbers, spare))


def _scores(
    export: Export, key: str, headers: list[str], items: Collection[str]
) -> dict[str, float]:
    """How well each column's cells suit a key. A score of 0 means not at all."""
    if key == "item":
        is_item = export.body.texts.isin(list(items)).to_numpy(bool)
        return {h: float(is_item[export.body.present(export.codes(h))].sum()) for h in headers}
    if key in _DATE_KEYS:
        return {header: float(export.holds_dates(header)) for header in headers}
    words = vocabulary.PLANS_AND_STOCK if key == "on_hand" else vocabulary.QUANTITY
    scores = {}
    for header in headers:
        values = export.numbers.point[export.codes(header)]
        # Row numbers count up, and the number of a warehouse stays the same.
        is_code = len(values) > 2 and np.isin(np.diff(values), (0, 1)).all()
        is_amount = export.holds_numbers(header) * (0.4 if is_code else 1)
        scores[header] = float(is_amount * (1 + vocabulary.mentions(header, words)))
    return scores


def _question(
    export: Export, key: str, words: str, answers: dict[str, tuple[str, str]]
) -> TableQuestion:
    """`answers` has the key and the header that each label stands for."""
    kind, source = export.kind, export.source
    if not answers:
        raise InputError(f"{words} The columns are only {vocabulary.listed(export.headers, 30)}")
    choices = {
        label: (
            f"{kind.flag}-column {role}={shlex.quote(header)}",
            source.as_dict(columns=source.columns | {role: [header]}),
        )
        for label, (role, header) in answers.items()
    }
    return question(kind, source, key, words, choices, export.preview)
