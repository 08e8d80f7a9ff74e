"""`orderupto advise`: a forecast, a rule and an order for each item of a demand history."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from orderupto.advice.output.result import AdviceResult

_ITEMS_SHOWN = 8


def _cost(meaning: str, assumed: float) -> Any:
    return typer.Option(metavar="X", help=f"Cost of {meaning}. Assumed: {assumed}.")


def _columns(meaning: str) -> Any:
    return typer.Option(metavar="COLUMN", help=f"{meaning} Repeat it for several columns.")


def _of_items(metavar: str, flag: str) -> Any:
    return typer.Option(metavar=metavar, help=f"As --{flag}, for the items file.")


def advise(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="Demand history: CSV, TSV, Excel or Parquet; gzip or zip too."
        ),
    ],
    lead_time: Annotated[
        int | None,
        typer.Option(metavar="N", help="Periods from an order to its use; 1 is next. Assumed: 3."),
    ] = None,
    holding_cost: Annotated[float | None, _cost("a unit in stock for a period", 2)] = None,
    backlog_cost: Annotated[float | None, _cost("a unit in backlog for a period", 50)] = None,
    regular_cost: Annotated[float | None, _cost("a unit of capacity, used or not", 25)] = None,
    overtime_cost: Annotated[float | None, _cost("a unit ordered above capacity", 50)] = None,
    setup_cost: Annotated[float | None, _cost("placing an order", 0)] = None,
    service_level: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE", help="Periods with no shortage, as 0.95; in place of a backlog cost."
        ),
    ] = None,
    lost_sales: Annotated[
        bool, typer.Option("--lost-sales", help="Unmet demand is lost, at the backlog cost a unit.")
    ] = False,
    capacity_review: Annotated[
        int, typer.Option(metavar="N", help="Periods between changes of capacity.")
    ] = 12,
    items: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A row for each item, with any of lead_time, the costs, service_level, pack_size, "
            "on_hand, and on_order or due_1, due_2, ...",
        ),
    ] = None,
    items_sheet: Annotated[str | None, _of_items("NAME", "sheet")] = None,
    items_decimal: Annotated[str | None, _of_items("MARK", "decimal")] = None,
    items_encoding: Annotated[str | None, _of_items("NAME", "encoding")] = None,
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
    """Forecast each item, say what to order, and backtest that advice.

    The saving against the textbook order-up-to rule is measured on the last third of the history.
    With each item's stock in --items, advice.csv has the order to place now.

    A COLUMN is a header, or a position: '#3' is the third column.

    \b
    Examples:
      orderupto advise sales.csv --lead-time 2 --holding-cost 0.1 --backlog-cost 3 \\
          --regular-cost 1 --overtime-cost 1.5
      orderupto advise sales.csv --items stock.csv --service-level 0.95 --lost-sales \\
          --regular-cost 0 --overtime-cost 0
      orderupto advise orders.xlsx --time Date --item SKU --quantity Units --period week
    """
    from orderupto.advice import run
    from orderupto.advice.inputs.costs import checked_costs
    from orderupto.cli.terminal import progress_bar, say
    from orderupto.demand_files import read_demand
    from orderupto.errors import InputError
    from orderupto.files.atomic import make_folder

    given: dict[str, Any] = {
        "lead_time": lead_time,
        "holding_cost": holding_cost,
        "backlog_cost": backlog_cost,
        "regular_cost": regular_cost,
        "overtime_cost": overtime_cost,
        "setup_cost": setup_cost,
        "service_level": service_level,
        "lost_sales": lost_sales,
        "capacity_review": capacity_review,
    }
    checked_costs(given)  # before a large file is read
    options = {"sheet": items_sheet, "decimal": items_decimal, "encoding": items_encoding}
    if any(options.values()) and not items:
        raise InputError("--items-sheet, --items-decimal and --items-encoding need --items FILE")
    table = {"file": items, **options} if items else None
    with progress_bar("Reading"):
        history = read_demand(
            file,
            time=time or (),
            item=item or (),
            quantity=quantity or (),
            sheet=sheet,
            period=period,
            date_order=date_order,
            year_start=year_start,
            decimal=decimal,
            encoding=encoding,
            count_rows=count_rows,
        )
    _say_list(f"How {file.name} was read:", list(history.notes))
    _say_list("Warning: check these before you trust the advice:", list(history.warnings))
    make_folder(out)
    with progress_bar("Backtesting") as progress:
        result = run.advise(history, **given, items=table, progress=progress)
        paths = result.save(out)
    _report(result)
    say(f"Wrote {', '.join(map(str, paths))}")


def _report(result: "AdviceResult") -> None:
    from orderupto.advice.output import summary
    from orderupto.cli.terminal import print_table, say

    lines = [*summary.inputs(result), "", summary.verdict(result), *summary.findings(result), ""]
    say("\n".join(lines))
    for table in (summary.parts_table(result), summary.item_table(result, _ITEMS_SHOWN)):
        if table:
            print_table(table.header, table.rows)
            say()
    first = next(summary.advised(result).itertuples())
    rule = [summary.instruction(first, result.terms.lost_sales), summary.names(result)]
    _say_list(f"Today's rule for {first.item}:", rule)
    _say_list("Keep in mind:", summary.cautions(result))
    _say_list("No backtest for:", summary.left_out(result, _ITEMS_SHOWN))


def _say_list(title: str, lines: list[str]) -> None:
    from orderupto.cli.terminal import say

    if lines:
        say("\n  ".join([title, *lines]) + "\n")
