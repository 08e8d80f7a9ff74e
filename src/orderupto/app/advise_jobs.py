"""Advise's last step, in a worker: the purchase list, one item's order, and the downloads."""

import filecmp
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import chdir
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from orderupto.advice.inputs.export import TableQuestion
from orderupto.advice.inputs.settings import read_settings, settings_text, with_paths
from orderupto.advice.output import orders, summary, working
from orderupto.advice.output.result import AdviceResult
from orderupto.advice.run import advise
from orderupto.app import units
from orderupto.app.advise_choices import SALES, Options
from orderupto.app.advise_reading import HISTORY, keep, kept
from orderupto.app.advise_words import without_flags
from orderupto.app.replies import Reply, chart, collected_warnings, fill, notice
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError, located
from orderupto.files.atomic import write_text
from orderupto.files.spreadsheet import csv_text

ORDERS, SETTINGS, TYPED_STOCK = "orders.csv", "advice.yaml", "typed-stock.csv"
RESULTS = (ORDERS, SETTINGS, "advice.html", "advice.csv", "forecasts.csv", "backtests.csv")
_ADVICE = "advice.pickle"
_ITEMS_NAMED = 12


@dataclass(frozen=True)
class Request:
    """All that the advice depends on. `files` has the path and the options of each file."""

    files: dict[str, tuple[Path, Options]]
    terms: dict[str, Any]
    remarks: tuple[str, ...]


def run(request: Request, folder: Path, progress: Callable[[int, int], None]) -> Reply:
    """`data` is the purchase list, for the page's grid."""
    history = kept(folder / HISTORY)
    try:
        with tempfile.TemporaryDirectory(dir=folder) as scratch, chdir(scratch):
            sources = _side_by_side(request.files)
            sales = {"file": sources.pop(SALES)["file"], **history.settings}
            with collected_warnings():
                advice = advise(history, **request.terms, **sources, progress=progress)
    except TableQuestion as doubt:
        return Reply(notice(f"{doubt.question} Say so in step 2."))
    except InputError as error:
        return Reply(notice(without_flags(str(error))))
    settings = with_paths(advice.settings, lambda path: Path(path).name) | {SALES: sales}
    keep(replace(advice, settings=settings), folder / _ADVICE)
    warnings = [each for each in advice.warnings if each not in history.warnings]
    html = fill(
        "advise-result",
        notices=[*orders.before_the_list(advice), *_assumed_lead_time(advice), *request.remarks],
        own=[name.replace("_", " ") for name in advice.item_inputs],
        warnings=[without_flags(each) for each in (*history.warnings, *warnings)],
        headline=orders.headline(advice),
    )
    return Reply(html, data=_grid(advice) | {"backtest": _backtest(advice)})


def _assumed_lead_time(advice: AdviceResult) -> list[str]:
    periods = counted(advice.terms.lead_time, advice.history.period_name)
    sentence = (
        f"Items with no lead time of their own were given {periods}. Type the right one above."
    )
    return [sentence] * ("lead_time" in advice.terms.assumed)


def _side_by_side(files: Mapping[str, tuple[Path, Options]]) -> dict[str, Any]:
    """Copy the files here, so that messages and settings give their names and no folder."""
    sources = {}
    for name, (path, options) in files.items():
        copy = Path(path.name)
        if copy.exists() and not filecmp.cmp(path, copy, shallow=False):
            copy = Path(f"{name}-{path.name}")
        shutil.copyfile(path, copy)
        sources[name] = options | {"file": copy.name}
    return sources


def _grid(advice: AdviceResult) -> dict[str, Any]:
    period, own = advice.history.period_name, orders.own_columns(advice.orders)
    labels = {name: name.replace("_", " ").capitalize() for name in orders.COLUMNS}
    labels |= {
        "forecast": f"Forecast a {period}",
        "periods_of_cover": f"{period.title()}s of cover",
    }
    table = advice.orders
    columns = [
        {
            "label": labels.get(name, name),
            "numeric": table[name].dtype.kind == "f",
            "editable": name == "order",
            "filter": name in (*own, "flag"),
            "sentences": name == "flag",
        }
        for name in table
    ]
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return {"columns": columns, "rows": rows}


def _backtest(advice: AdviceResult) -> str:
    return fill(
        "advise-backtest",
        verdict=summary.verdict(advice),
        findings=[*summary.findings(advice), *summary.inputs(advice)],
        rules=summary.rules_table(advice),
        cautions=[*summary.cautions(advice), *summary.left_out(advice, _ITEMS_NAMED)],
    )


def look(item: str, folder: Path) -> Reply:
    """The chart and the arithmetic of one row of the list."""
    advice = kept(folder / _ADVICE)
    flags = advice.orders.loc[advice.orders["item"] == item, "flag"].tolist()
    try:
        steps, figure = working.arithmetic(advice, item), advice.plot(item=item)
    except InputError:  # its sales could not be read, and its flag says why
        return Reply(notice(f"{item}: there is no forecast.", *flags))
    figure.suptitle("")  # the page gives the name, in any script and at any width
    figure.set_size_inches(4.8, 4.4)
    picture = chart(figure, f"Demand, forecast, orders and stock of {item}")
    return Reply(fill("advise-item", item=item, flag=flags[0], steps=steps, charts=[picture]))


def save(
    name: str, corrections: Mapping[str, str], only: list[str] | None, folder: Path
) -> Path | str:
    """Write one of the command's files, or say why not. `only` are the items for `orders.csv`."""
    advice, path = kept(folder / _ADVICE), folder / "results" / name
    path.parent.mkdir(exist_ok=True)
    if name == SETTINGS:
        write_text(path, settings_text(advice.settings))
    elif name == ORDERS:
        try:
            table = _corrected(advice.orders, corrections)
        except InputError as error:
            return str(error)
        write_text(
            path, orders.orders_text(table if only is None else table[table["item"].isin(only)])
        )
    else:
        advice.save(path.parent)
    return path


def _corrected(table: pd.DataFrame, corrections: Mapping[str, str]) -> pd.DataFrame:
    table = table.copy()
    for row in table.index[table["item"].isin(corrections)]:
        item, advised, flag = table.loc[row, ["item", "order", "flag"]]
        with located(f"The order of {item}"):
            if not 0 <= (order := units.number(corrections[item])) < 1e15:
                raise InputError(
                    f"{corrections[item]} is not allowed; give a quantity of 0 or more"
                )
        if order != advised:
            remark = "" if pd.isna(advised) else f" in place of {working.units(advised)}"
            table.loc[row, ["order", "flag"]] = order, f"Ordered by hand{remark}. {flag}".strip()
    return table


def typed_stock_text(typed: Mapping[str, Mapping[str, str]]) -> str:
    """The grid of stock as an items table. Both are keyed by item, and then by column."""
    columns = {"on_hand": "stock on hand", "on_order": "quantity on order"}
    rows = []
    for item, cells in typed.items():
        row: dict[str, Any] = {"item": item}
        for key in columns.keys() & cells.keys():
            with located(f"The {columns[key]} of {item}"):
                row[key] = units.number(cells[key])
        rows.append(row)
    table = pd.DataFrame(rows, columns=["item", *columns]).fillna({"on_order": 0})
    return csv_text(table, float_format="%.15g")


def load_settings(file: Path) -> Reply:
    """`data` has the settings. A path in them is cut to its last part, and is only ever shown."""
    try:
        with chdir(file.parent):
            settings = read_settings(Path(file.name))
    except InputError as error:
        return Reply(notice(without_flags(str(error))))
    settings = with_paths(settings, lambda path: PureWindowsPath(path).name)
    names = [value["file"] for value in settings.values() if isinstance(value, dict)]
    sentence = (
        f"Loaded the settings in {file.name}, which were made for {', '.join(names)}. "
        "The app opens no file by its name, so load the latest exports below."
    )
    return Reply(notice(sentence, calm=True), data=settings)
