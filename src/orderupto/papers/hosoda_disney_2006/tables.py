"""Tables 1-5 and the savings in the text, each beside the exact engine and the simulator."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import pandas as pd

from orderupto.models.chain import chain
from orderupto.papers.audit import ENGINE, SIMULATED_RUN, minimiser
from orderupto.papers.hosoda_disney_2006.setting import LEAD_TIMES, at_lead_times, scenario, system
from orderupto.replication.checks import Cell, Evidence
from orderupto.replication.run import Run
from orderupto.simulation import simulate

TABLES = {((2, 2), 1): 1, ((2, 2), 2): 2, ((1, 3), 1): 3, ((1, 3), 2): 4}


def cells(run: Run) -> Iterator[Cell]:
    found: dict[tuple[tuple[int, int], int], list[Cell]] = {}
    for (lead_times, number), table in TABLES.items():
        rows = scenario(at_lead_times(run.sweep(), lead_times), number)
        found[lead_times, number] = [
            cell
            for row in rows.itertuples()
            for cell in _row(f"Table {table}", number, row, run.seed)
        ]
        yield from found[lead_times, number]
    for lead_times in LEAD_TIMES:
        yield from _savings(lead_times, _costs(found[lead_times, 1]), _costs(found[lead_times, 2]))


def _row(item: str, number: int, row: Any, seed: int) -> Iterator[Cell]:
    rho, gain = f"{row.rho:.1f}", 1.0
    if number == 2:
        gain = minimiser(lambda trial: chain(**system(row, trial)).stock_sd.sum(), 0.05, 0.95)
        second = Evidence.exact(ENGINE, gain, relative=1e-8)
        yield Cell(item, rho, "F*", row.gain, second, as_rounded=_rounded_twice(row.gain))
    exact = chain(**system(row, gain))
    sampled = simulate(**system(row, gain), **SIMULATED_RUN, seed=seed)

    def cell(item: str, column: str, ours: float, value: float, mean: float, error: float) -> Cell:
        second = Evidence.exact(ENGINE, value, relative=1e-7)  # the engine found its own F*
        return Cell(
            item, rho, column, ours, second, Evidence.simulated(mean, error, sampled.replications)
        )

    for echelon, ours in enumerate((row.stock_sd_1, row.stock_sd_2)):
        others = (exact.stock_sd[echelon], sampled.stock_sd[echelon], sampled.stock_sd_se[echelon])
        yield cell(item, f"sd(NS{echelon + 1})", ours, *others)
    total = (exact.stock_sd.sum(), sampled.total_stock_sd, sampled.total_stock_sd_se)
    yield cell(item, "J", row.cost, *total)
    column = f"L1={row.lead_time_1} L2={row.lead_time_2} S{number}"
    ratio = (exact.bullwhip[0], sampled.bullwhip[0], sampled.bullwhip_se[0])
    yield cell("Table 5", column, row.bullwhip, *ratio)


def _rounded_twice(gain: float) -> float:
    six_decimals = Decimal(gain).quantize(Decimal("1e-6"), ROUND_HALF_UP)
    return float(six_decimals.quantize(Decimal("1e-5"), ROUND_HALF_UP))


def _costs(cells: list[Cell]) -> pd.DataFrame:
    """J by ρ, from the sweep and from the engine."""
    totals = [cell for cell in cells if cell.column == "J"]
    costs = {float(cell.row): (cell.value, cell.second.value) for cell in totals if cell.second}
    return pd.DataFrame.from_dict(costs, orient="index", columns=["ours", "engine"])


def _savings(
    lead_times: tuple[int, int], selfish: pd.DataFrame, best: pd.DataFrame
) -> Iterator[Cell]:
    savings = 100 * (1 - best / selfish)
    figures = {"mean": savings.mean(), "mean for ρ > 0": savings[savings.index > 0].mean()}
    if lead_times == (2, 2):
        figures |= {"largest": savings.max(), "ρ of the largest": savings.idxmax()}
    row = "L1={} L2={}".format(*lead_times)
    for column, values in figures.items():
        yield Cell("Section 6", row, column, values.ours, Evidence.exact(ENGINE, values.engine))
