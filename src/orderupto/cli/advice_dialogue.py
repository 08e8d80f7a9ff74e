"""What `orderupto advise` asks and says on the terminal."""

import shlex
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from orderupto.advice.inputs.columns import ask_about_items
from orderupto.advice.inputs.costs import checked_costs
from orderupto.advice.inputs.export import TableQuestion
from orderupto.advice.inputs.settings import Settings, advice_arguments, reading_arguments
from orderupto.advice.inputs.sources import KINDS, table_file
from orderupto.advice.output import orders, summary
from orderupto.advice.output.result import TO_FILL, AdviceResult, write_results
from orderupto.advice.run import advise
from orderupto.cli.terminal import ask, can_ask, print_table, progress_bar, say, say_prose
from orderupto.demand_files import DemandHistory, DemandQuestion, read_demand
from orderupto.errors import InputError, ModelWarning
from orderupto.files.atomic import make_folder

_ROWS_SHOWN, _OWN_COLUMNS_SHOWN, _LEFT_OUT_SHOWN = 15, 1, 8
_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_WIDTH = 3, 8, 20


def run_advice(settings: Settings, out: Path) -> None:
    arguments, file = advice_arguments(settings), settings["sales"]["file"]
    checked_costs(arguments)  # these checks come before a large file is read
    for name in KINDS.keys() & arguments.keys():
        table_file(KINDS[name], arguments[name])
    history = _read_sales(file, reading_arguments(settings))
    make_folder(out)
    advice = _advise(history, arguments)
    advice = replace(
        advice, settings=advice.settings | {"sales": {"file": file, **history.settings}}
    )
    with progress_bar("Writing"):
        paths = write_results(advice, out)
    _say_orders(advice, out)
    _say_backtest(advice)
    _say_list(f"How {Path(file).name} was read:", advice.history.notes)
    _say_list("How the other files were read:", advice.notes)
    say_prose(f"Wrote {', '.join(map(str, paths))}")
    for saved in (path for path in paths if path.suffix == ".yaml"):
        say(f"To run it again on new exports: orderupto advise {shlex.quote(str(saved))}")


def _read_sales(file: str, options: Settings) -> DemandHistory:
    while True:
        try:
            with progress_bar("Reading"):
                return read_demand(file, **options)
        except DemandQuestion as asked:
            words = f"{asked.reason} {asked.question}".strip()
            options = _answer(asked, file, words, asked.answers, asked.preview)


def _advise(history: DemandHistory, arguments: Settings) -> AdviceResult:
    while True:
        try:
            if "items" in arguments and can_ask():
                ask_about_items(arguments["items"], history.table["item"].unique())
            with progress_bar("Backtesting") as progress, warnings.catch_warnings():
                warnings.simplefilter("ignore", ModelWarning)  # the report has them
                return advise(history, **arguments, progress=progress)
        except TableQuestion as asked:
            file = arguments[asked.table]["file"]
            answer = _answer(asked, file, asked.question, asked.choices, asked.preview)
            arguments = arguments | {asked.table: answer}


def _answer(
    error: InputError,
    file: str,
    question: str,
    answers: Mapping[str, dict[str, Any]],
    preview: pd.DataFrame | None,
) -> dict[str, Any]:
    """What the user picks. With nobody to ask, the error is raised, which names the flags."""
    if not (answers and can_ask()):
        raise error
    if preview is not None:
        start = preview.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
        rows = [start.columns.get_level_values(0), *start.to_numpy()]
        header, *cells = [[cell[:_PREVIEW_WIDTH] for cell in row] for row in rows]
        say(f"{file} starts like this:")
        print_table(header, cells)
        say()
    label = ask(question if preview is not None else f"{file}: {question}", list(answers))
    if label is None:
        raise error
    return answers[label]


def _say_orders(advice: AdviceResult, out: Path) -> None:
    notices = orders.before_the_list(advice)
    if not orders.has_stock(advice):
        notices[0] += f" Fill in {out / TO_FILL}, or export your stock, and give it with --items."
    if orders.has_assumed_capacity(advice):
        notices[-1] += " The flags are --regular-cost 0 --overtime-cost 0."
    for notice in notices:
        say_prose(notice + "\n")
    _say_list("Warning: check these before you trust the advice:", advice.warnings)
    say(orders.headline(advice) + "\n")
    table = orders.order_table(advice, _ROWS_SHOWN, own=_OWN_COLUMNS_SHOWN)
    flags = []
    if "Flag" in table.header:  # a sentence does not fit beside the numbers
        at = table.header.index("Flag")
        flags = [f"{row[0]}: {row[at]}" for row in table.rows if row[at]]
        for row in table.rows:
            row[at] = "yes" * bool(row[at])
    print_table(table.header, table.rows)
    if (more := len(advice.orders) - len(table.rows)) > 0:
        say(f"The other {more:,} are in orders.csv and advice.html.")
    say()
    _say_list("Flags:", flags)
    say_prose("\n".join(summary.inputs(advice)) + "\n")


def _say_backtest(advice: AdviceResult) -> None:
    say_prose("\n".join([summary.verdict(advice), *summary.findings(advice), ""]))
    if table := summary.rules_table(advice):
        print_table(table.header, table.rows)
        say()
    _say_list("Keep in mind:", summary.cautions(advice))
    _say_list("No backtest for:", summary.left_out(advice, _LEFT_OUT_SHOWN))


def _say_list(title: str, lines: list[str] | tuple[str, ...]) -> None:
    if lines:
        say_prose("\n  ".join([title, *lines]) + "\n")
