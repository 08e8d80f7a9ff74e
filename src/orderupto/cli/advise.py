"""`orderupto advise`: a forecast, a rule and an order for each item of a demand history."""

from pathlib import Path
from typing import Annotated, Any

import typer

_TABLES = ("items", "open_orders", "events")
_TABLE_OPTIONS = ("sheet", "decimal", "encoding", "date_order")
_READING = (*_TABLE_OPTIONS, "time", "item", "quantity", "period", "year_start")
_TERMS = (
    *("lead_time", "review_period", "holding_cost", "backlog_cost", "regular_cost"),
    *("overtime_cost", "setup_cost", "lost_sales", "capacity_review", "drop_last_period"),
)


def _cost(meaning: str, assumed: float) -> Any:
    return typer.Option(metavar="X", help=f"Cost of {meaning}. Assumed: {assumed}.")


def _columns(meaning: str) -> Any:
    return typer.Option(metavar="COLUMN", help=f"{meaning} Repeat it for several columns.")


def _table(meaning: str) -> Any:
    return typer.Option(metavar="FILE", help=meaning)


def _headers(example: str) -> Any:
    return typer.Option(metavar="KEY=COLUMN", help=f"Your own header for a key, as {example}.")


def _likewise(metavar: str, flag: str) -> Any:
    return typer.Option(metavar=metavar, help=f"As --{flag}, for that file.")


Where = Annotated[list[str] | None, _likewise("COLUMN=VALUE", "where")]
Sheet = Annotated[str | None, _likewise("NAME", "sheet")]
Decimal = Annotated[str | None, _likewise("MARK", "decimal")]
Encoding = Annotated[str | None, _likewise("NAME", "encoding")]
DateOrder = Annotated[str | None, _likewise("ORDER", "date-order")]


def advise(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="The sales (CSV, TSV, Excel or Parquet; gzip or zip too), or the advice.yaml "
            "of an earlier run.",
        ),
    ],
    lead_time: Annotated[
        int | None,
        typer.Option(metavar="N", help="Periods from an order to its use; 1 is next. Assumed: 3."),
    ] = None,
    review_period: Annotated[
        int | None, typer.Option(metavar="N", help="Periods between orders. Assumed: 1.")
    ] = None,
    holding_cost: Annotated[float | None, _cost("a unit in stock for a period", 2)] = None,
    backlog_cost: Annotated[float | None, _cost("a unit in backlog for a period", 50)] = None,
    regular_cost: Annotated[float | None, _cost("a unit of capacity, used or not", 25)] = None,
    overtime_cost: Annotated[float | None, _cost("a unit ordered above capacity", 50)] = None,
    setup_cost: Annotated[float | None, _cost("placing an order", 0)] = None,
    service_level: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE",
            help="Periods with no shortage, as 95% or 0.95; in place of a backlog cost.",
        ),
    ] = None,
    lost_sales: Annotated[
        bool | None, typer.Option(help="Unmet demand is lost, at the backlog cost a unit.")
    ] = None,
    capacity_review: Annotated[
        int | None,
        typer.Option(metavar="N", help="Periods between changes of capacity. Assumed: 12."),
    ] = None,
    items: Annotated[
        Path | None,
        _table(
            "Your stock: rows of item, with any of on_hand, on_order, lead_time, review_period, "
            "service_level, pack_size, min_order and the costs."
        ),
    ] = None,
    items_column: Annotated[list[str] | None, _headers('on_hand="Free stock"')] = None,
    items_where: Where = None,
    items_sheet: Sheet = None,
    items_decimal: Decimal = None,
    items_encoding: Encoding = None,
    items_time_unit: Annotated[
        str | None,
        typer.Option(metavar="UNIT", help="Of its lead times and review periods, such as day."),
    ] = None,
    open_orders: Annotated[Path | None, _table("Rows of item, quantity and due (a date).")] = None,
    open_orders_column: Annotated[list[str] | None, _headers('due="Due date"')] = None,
    open_orders_where: Where = None,
    open_orders_sheet: Sheet = None,
    open_orders_decimal: Decimal = None,
    open_orders_encoding: Encoding = None,
    open_orders_date_order: DateOrder = None,
    events: Annotated[
        Path | None,
        _table("Rows of item and period, with any of sold_out, promotion, price and forecast."),
    ] = None,
    events_column: Annotated[list[str] | None, _headers("period=Week")] = None,
    events_where: Where = None,
    events_sheet: Sheet = None,
    events_decimal: Decimal = None,
    events_encoding: Encoding = None,
    events_date_order: DateOrder = None,
    sales: Annotated[Path | None, _table("The sales, in place of those in advice.yaml.")] = None,
    time: Annotated[
        list[str] | None, _columns("The date or period, or 'rows' if the rows are the periods.")
    ] = None,
    item: Annotated[
        list[str] | None, _columns("The name of the item, or 'none' for one series.")
    ] = None,
    quantity: Annotated[list[str] | None, _columns("The demand, or a range as W0..W51.")] = None,
    count_rows: Annotated[
        bool, typer.Option("--count-rows", help="Each row is one unit of demand.")
    ] = False,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows. It may be repeated."),
    ] = None,
    drop_sums: Annotated[
        bool, typer.Option("--drop-sums", help="Leave out items that are sums of other items.")
    ] = False,
    drop_last_period: Annotated[
        bool | None,
        typer.Option(
            "--drop-last-period/--keep-last-period",
            help="Leave out the last period of the sales, if it is not yet complete.",
        ),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Sheet of a workbook.")] = None,
    period: Annotated[
        str | None, typer.Option(metavar="UNIT", help="Sum to day, week, month, quarter or year.")
    ] = None,
    date_order: Annotated[
        str | None,
        typer.Option(
            metavar="ORDER",
            help="day-first, month-first or year-first; "
            "for M-1, M-2, ...: oldest-first or newest-first.",
        ),
    ] = None,
    year_start: Annotated[
        int | None, typer.Option(metavar="N", help="Month or week in which the year starts.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="Decimal mark: point or comma.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of a text file, such as cp1250 or gbk.")
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Folder for the page and the tables.")
    ] = Path("results"),
) -> None:
    """Forecast each item, write a purchase list, and backtest that advice.

    With your stock in --items, orders.csv has the orders to place now. Where a file's columns are
    not clear, the command asks. It keeps all answers in advice.yaml, so that next time that file
    is all you need to give.

    A COLUMN is a header, or a position: '#3' is the third column.

    \b
    Examples:
      orderupto advise examples/shop/advice.yaml
      orderupto advise sales.csv --items stock.csv --lead-time 2 --service-level 95% \\
          --lost-sales --regular-cost 0 --overtime-cost 0
      orderupto advise results/advice.yaml --lead-time 3
      orderupto advise log.xlsx --time Date --item SKU --quantity Units --period week
    """
    flags = dict(locals())
    from orderupto.cli.advice_dialogue import run_advice

    run_advice(_settings(flags), out)


def _settings(flags: dict[str, Any]) -> dict[str, Any]:
    """The settings that the flags give, over those of an advice.yaml if FILE is one."""
    from orderupto.advice.inputs.settings import overridden, read_settings, share, with_paths
    from orderupto.errors import InputError, located

    file = flags["file"]
    if file.suffix.lower() in (".yaml", ".yml"):
        saved = with_paths(read_settings(file), lambda path: _beside(file, path))
    elif flags["sales"]:
        raise InputError(
            f"--sales goes with an advice.yaml, but {file} is none; give one sales file"
        )
    else:
        saved = {"sales": {"file": str(file)}}
    given = {name: flags[name] for name in _TERMS}
    with located("--service-level"):
        given["service_level"] = flags["service_level"] and share(flags["service_level"])
    given["sales"] = {name: flags[name] for name in _READING} | {
        "file": flags["sales"] and str(flags["sales"]),
        "where": _pairs("where", flags),
        **{switch: flags[switch] or None for switch in ("count_rows", "drop_sums")},
    }
    for table in _TABLES:
        given[table] = {name: flags.get(f"{table}_{name}") for name in _TABLE_OPTIONS} | {
            "time_unit": flags.get(f"{table}_time_unit"),
            "file": flags[table] and str(flags[table]),
            "columns": _pairs(f"{table}_column", flags),
            "where": _pairs(f"{table}_where", flags),
        }
        if any(given[table].values()) and not (flags[table] or table in saved):
            flag = "--" + table.replace("_", "-")
            raise InputError(f"the flags that start with {flag}- need a file; add {flag} FILE")
    return overridden(saved, given)


def _beside(settings: Path, path: str) -> str:
    """A path that the settings give, as a short one from the current folder."""
    from orderupto.advice.inputs.settings import seen_from

    target = (settings.resolve().parent / path).absolute()
    return min(seen_from(Path(), str(target)), str(target.parent.resolve() / target.name), key=len)


def _pairs(name: str, flags: dict[str, Any]) -> dict[str, list[str]] | None:
    """The values of a repeated flag such as `--where Store=1`, by what stands before the =."""
    from orderupto.errors import InputError

    pairs: dict[str, list[str]] = {}
    for text in flags[name] or ():
        key, sign, value = text.partition("=")
        if not (sign and key.strip()):
            form = "COLUMN=VALUE" if name.endswith("where") else "KEY=COLUMN"
            raise InputError(f"--{name.replace('_', '-')}: '{text}' is not allowed; write {form}")
        pairs.setdefault(key.strip(), []).append(value.strip())
    return pairs or None
