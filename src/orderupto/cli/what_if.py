"""`orderupto what-if`: the quick-response decision aid."""

from pathlib import Path
from typing import Annotated

import typer

_RETAILERS_SHOWN = 10


def what_if(
    file: Annotated[Path, typer.Argument(metavar="FILE.yaml", help="The supply chain.")],
    change: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=SETTING",
            help="A percentage (+100%), a value (300) or a range (-20%..+20%, or 100..400:4 for "
            "four points). Repeat it to try several, each alone. Without it, nine inputs are "
            "doubled in turn, as in Hsu and Lee's Table 1.",
        ),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Folder for the page and the CSV files.")
    ] = Path("results"),
) -> None:
    """Plan a manufacturer and its retailers, and try changes.

    \b
    Examples:
      orderupto what-if chain.yaml
      orderupto what-if chain.yaml --change retailers.sd=-50%..+100% --change setup_cost=300
      orderupto what-if chain.yaml --change retailers.North.demand=+20%

    \b
    chain.yaml, with times in years and rates for a year:
      production_rate: 9000
      setup_cost: 200
      holding_cost: 3
      service_level: 0.99
      common_order_cost: 100
      retailers:  # or the name of a CSV or Excel file with these columns
        - {name: North, demand: 6000, sd: 600, order_cost: 100,
           holding_cost: 5, service_level: 0.99}
      lead_times:
        - {lead_time: 0.02, crashing_cost: 0}
        - {lead_time: 0.01, crashing_cost: 2}
    """
    from orderupto import whatif
    from orderupto.cli.terminal import print_table, progress_bar, say
    from orderupto.whatif import summary
    from orderupto.whatif.changes import TABLE_1

    with progress_bar("Trying changes") as progress:
        answer = whatif.what_if(file, changes=change or TABLE_1, progress=progress)
    paths = answer.save(out)

    say(summary.verdict(answer))
    for table in (
        summary.plan_table(answer.plan),
        summary.retailer_table(answer, _RETAILERS_SHOWN),
        summary.change_table(answer),
    ):
        say()
        print_table(table.header, table.rows)
    for refusal in summary.refusals(answer):
        say(refusal)
    say()
    say("Cycle is the time between shipments, and Saving is what quick response saves.")
    say("Shortfall is 1 - service level.")
    say(f"Wrote {', '.join(map(str, paths))}")
