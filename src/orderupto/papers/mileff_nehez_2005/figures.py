"""Figs 1 to 3 from the simulator, and our comparison of the rule with the long-run optimum."""

import json

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter
from numpy.typing import ArrayLike

from orderupto.declaration import Floats
from orderupto.display import style
from orderupto.papers.audit import Captioned
from orderupto.papers.mileff_nehez_2005.results import (
    BACKLOG_COST,
    DEAR_SETUP_COST,
    SETUP_COST,
    Weeks,
    penalty_simulations,
    policy_behind,
    running_average,
    simulation,
)
from orderupto.replication.run import Run, where

YEAR = 52
SEVERAL = 5  # the paper averages "several" runs in Fig. 2


def fig1(run: Run) -> Captioned:
    example = simulation(run, "run")
    prices = example[["backlog_cost", "unit_cost", "holding_cost"]]
    return _year(run), [YEAR, *json.loads(example.demand)["uniform"], *prices, example.trajectories]


def fig2(run: Run) -> Captioned:
    penalty = penalty_simulations(run)[0]
    return _shortages(run), [penalty.trajectories, penalty.periods]


def fig3(run: Run) -> Captioned:
    example = simulation(run, "run")
    return _average_production(run), [example.periods, example.trajectories]


def _band(axes: Axes, x: ArrayLike, runs: Floats, label: str = "90% of runs") -> None:
    low, high = np.percentile(runs, [5, 95], axis=0)
    axes.fill_between(x, low, high, color=style.SKY, alpha=0.25, linewidth=0, label=label)


def _year(run: Run) -> Figure:
    figure, (top, bottom) = style.new_figure(2, height=5.2, sharex=True)
    _stock_panel(top, simulation(run, "run"))
    _stock_panel(bottom, simulation(run, "run", DEAR_SETUP_COST))
    top.set_title(f"(a) The paper's example, $c_f$ = {SETUP_COST}", loc="left")
    bottom.set_title(f"(b) Our variant, $c_f$ = {DEAR_SETUP_COST}", loc="left")
    bottom.set(xlabel="Week", xlim=(0, YEAR + 0.5))
    style.legend_above(figure, bottom)
    return figure


def _stock_panel(axes: Axes, simulated: pd.Series) -> None:
    weeks, week = Weeks.of(simulated), np.arange(1, YEAR + 1)
    available, closing = weeks.available[0, :YEAR], weeks.closing[0, :YEAR]
    times, stocks = np.ravel([week - 1, week], "F"), np.ravel([available, closing], "F")
    axes.plot(times, stocks, color=style.BLUE, linewidth=1, label="Stock in one run")
    _band(axes, week, weeks.closing[:, :YEAR], "Closing stock, 90% of runs")
    from_top = np.isclose(available, simulated.order_up_to)
    for chosen, marker, colour, label in (
        (from_top, "o", style.VERMILION, "Short after opening at $S$"),
        (~from_top, "x", style.BLACK, "Short without production"),
    ):
        short = chosen & (closing < 0)
        axes.plot(week[short], closing[short], marker, color=colour, label=label)
    axes.axhline(0, color=style.BLACK, linewidth=0.7)
    for symbol, level in (("S", simulated.order_up_to), ("s", simulated.reorder_point)):
        axes.axhline(level, color=style.GREY, linestyle="--", linewidth=0.8)
        place = axes.get_yaxis_transform()
        axes.text(1.005, level, f"${symbol}$ = {level:.2f}", transform=place, va="center")
    axes.set_ylabel("Net stock (units)")


def _shortages(run: Run) -> Figure:
    rows = penalty_simulations(run)
    penalties = [row.backlog_cost for row in rows]
    counts = np.array([Weeks.of(row).short.sum(axis=1) for row in rows])
    expected = [row.periods * policy_behind(run, row).shortage_frequency for row in rows]
    # Each point takes runs of its own, so that it meets fresh demand as in the paper.
    several = [runs.reshape(-1, SEVERAL)[index].mean() for index, runs in enumerate(counts)]
    figure, axes = style.new_figure()
    axes.plot(penalties, expected, label="Expected")
    axes.plot(penalties, several, "s", color=style.VERMILION, label=f"Average of {SEVERAL} runs")
    _band(axes, penalties, counts.T)
    axes.set(xscale="log", xlabel="Penalty cost $p$", ylabel=f"Short weeks out of {YEAR}")
    axes.set_xticks(penalties, [f"{penalty:g}" for penalty in penalties])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.legend()
    return figure


def _average_production(run: Run) -> Figure:
    weeks = Weeks.of(simulation(run, "run"))
    production, demand = running_average(weeks.produced), running_average(weeks.demand)
    week = np.arange(1, production.shape[1] + 1)
    figure, axes = style.new_figure()
    axes.plot(week, production[0], label="Average production $Z$, one run")
    axes.plot(week, demand[0], label="Average demand, the same run")
    _band(axes, week, production, "$Z$ in 90% of runs")
    axes.set(xlabel="Week", ylabel="Units a week", xlim=(0, week[-1]))
    axes.legend(loc="lower right")
    return figure


def long_run(run: Run) -> Captioned:
    cases = where(run.sweep(), backlog_cost=BACKLOG_COST).sort_values("setup_cost")
    figure, (levels, losses) = style.new_figure(1, 2, sharex=True)
    for horizon, name, colour, marker in (
        ("long-run", "optimum", style.BLUE, "o"),
        ("one-period", "rule", style.VERMILION, ""),
    ):
        rows = where(cases, horizon=horizon, lead_time=1)
        look = {"color": colour, "marker": marker, "markersize": 3}
        levels.plot(rows.setup_cost, rows.order_up_to, linestyle="-", label=f"$S$, {name}", **look)
        levels.plot(
            rows.setup_cost, rows.reorder_point, linestyle="--", label=f"$s$, {name}", **look
        )
    for lead_time, rows in where(cases, horizon="one-period").groupby("lead_time"):
        loss = rows.excess_cost / (rows.cost - rows.excess_cost)
        losses.plot(rows.setup_cost, loss, label=f"Lead time {lead_time}")
    levels.set(xlabel="Set-up cost $c_f$", ylabel="Stock level (units)")
    levels.set_title("(a) The two policies, lead time 1", loc="left")
    losses.set(xlabel="Set-up cost $c_f$", ylabel="Cost above the optimum", ylim=(0, None))
    losses.set_title("(b) What the rule loses", loc="left")
    losses.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    levels.legend()
    losses.legend()
    return figure, [100 * np.max(losses.lines[0].get_ydata())]
