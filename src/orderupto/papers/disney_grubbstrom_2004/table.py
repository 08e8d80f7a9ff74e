"""Table 1 and the costs in the text, each beside the exact engine and the simulator."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from scipy.optimize import root

from orderupto.errors import ConvergenceError
from orderupto.models.chain import chain
from orderupto.papers.audit import minimiser
from orderupto.papers.disney_grubbstrom_2004.setting import METHOD, avoidable_cost, system
from orderupto.replication.checks import Cell, Evidence
from orderupto.replication.run import Run, the_row
from orderupto.simulation import simulate

CLASSICAL, GLOBAL, MIRROR = "Optimal classical OUT", "Global minimum", "Its mirror"
# Each strategy's settings that are results, and not the paper's choice.
OPTIMISED = {
    "Level scheduling": (),
    "Pass on orders": (),
    CLASSICAL: ("Ta",),
    GLOBAL: ("Ta", "Ti", "mirror Ta", "mirror Ti"),
}
# How much dearer a printed optimum may be, for its digits to count as a rounding.
FLAT = 1e-8


def cells(run: Run) -> Iterator[Cell]:
    for strategy, settings in OPTIMISED.items():
        row = the_row(run.sweep(), label=strategy)
        ours, exact, sampled = _from_sweep(row), _from_engine(row), _from_simulation(row, run.seed)
        as_rounded = _at_printed_optimum(run, row) if settings else {}
        for column in (*settings, "Var(NS)", "Var(O)", "cost"):
            # The engine finds its own optimum, which is flat.
            second = Evidence.exact(METHOD, exact[column], relative=1e-7 if settings else 1e-9)
            cell = Cell(
                "Table 1",
                MIRROR if column.startswith("mirror") else strategy,
                column.removeprefix("mirror "),
                ours[column],
                second,
                sampled.get(column),
                as_rounded.get(column),
            )
            yield cell
        yield replace(cell, item="Section 6", column="avoidable cost")
    unavoidable = Evidence.exact("A times mean demand", row.regular_cost * row["mean"])
    yield Cell("Section 6", "Perfect", "total cost", row.cost - row.avoidable_cost, unavoidable)


def _at_printed_optimum(run: Run, optimum: Any) -> dict[str, float]:
    """What the printed settings give, or nothing if they cost noticeably more than ours."""
    labels = [GLOBAL, MIRROR] if optimum.label == GLOBAL else [optimum.label]
    printed = [the_row(run.sweep(), label=f"{label} as printed") for label in labels]
    if any(row.cost - optimum.cost >= FLAT for row in printed):
        return {}
    # The paper's row lists the mirror first, and its variances belong to that pair.
    values = _from_sweep(printed[-1])
    return values | {
        "Ta": printed[0].forecast_age,
        "Ti": printed[0].adjustment_time,
        "mirror Ta": values["Ta"],
        "mirror Ti": values["Ti"],
    }


def _from_sweep(row: Any) -> dict[str, float]:
    return {
        "Ta": row.forecast_age,
        "Ti": row.adjustment_time,
        "mirror Ta": row.mirror_forecast_age,
        "mirror Ti": row.mirror_adjustment_time,
        "cost": row.avoidable_cost,
        "Var(NS)": row.stock_sd**2,
        "Var(O)": row.order_sd**2,
    }


def _from_engine(row: Any) -> dict[str, float]:
    age, time, mirror = row.forecast_age, row.adjustment_time, (0.0, 0.0)
    if row.label == CLASSICAL:
        age = minimiser(lambda trial: avoidable_cost(row, trial, 1), 0.3, 4)
    if row.label == GLOBAL:
        (age, time), mirror = _stationary_point(row, 1.4, 0.8), _stationary_point(row, -0.2, 2.4)
    exact = chain(**system(row, age, time))
    return {
        "Ta": age,
        "Ti": time,
        "mirror Ta": mirror[0],
        "mirror Ti": mirror[1],
        "cost": avoidable_cost(row, age, time),
        "Var(NS)": exact.stock_sd[0] ** 2,
        "Var(O)": exact.order_sd[0] ** 2,
    }


def _stationary_point(row: Any, *start: float) -> tuple[float, float]:
    def slopes(at: Any, step: float = 1e-5) -> list[float]:
        age, time = at
        return [
            avoidable_cost(row, age + step, time) - avoidable_cost(row, age - step, time),
            avoidable_cost(row, age, time + step) - avoidable_cost(row, age, time - step),
        ]

    found = root(slopes, start, options={"eps": 1e-8, "xtol": 1e-7})
    if not found.success:
        raise ConvergenceError(f"the engine's search for the optimum failed: {found.message}")
    return found.x[0], found.x[1]


def _from_simulation(row: Any, seed: int) -> dict[str, Evidence]:
    sampled = simulate(
        **system(row, row.forecast_age, row.adjustment_time),
        mean=row["mean"],
        holding_cost=row.holding_cost,
        backlog_cost=row.backlog_cost,
        overtime_premium=row.overtime_cost - row.regular_cost,
        overtime_threshold=row.capacity,
        periods=20_000,
        seed=seed,
    )

    def variance(sd: Any, error: Any) -> Evidence:
        return Evidence.simulated(sd[0] ** 2, 2 * sd[0] * error[0], sampled.replications)

    return {
        "cost": Evidence.simulated(sampled.cost, sampled.cost_se, sampled.replications),
        "Var(NS)": variance(sampled.stock_sd, sampled.stock_sd_se),
        "Var(O)": variance(sampled.order_sd, sampled.order_sd_se),
    }
