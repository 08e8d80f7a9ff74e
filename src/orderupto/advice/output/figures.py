"""The figures of the advice. None grows with the number of items."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from orderupto.advice.arithmetic import ratio
from orderupto.advice.ordering.backtest import PLANNER
from orderupto.advice.output import summary, working
from orderupto.advice.output.outcome import Advice
from orderupto.display import style
from orderupto.errors import InputError, unknown_name

PERIODS_DRAWN = 156
_DEMAND_GREY = "#c8c8c8"
_LONGEST_NAME = 70
_COSTLIEST_DRAWN = 200  # % of the seasonal planner's cost
_FEWEST_FOR_A_HISTOGRAM = 20


def overview(advice: Advice) -> Figure:
    """Each rule's cost and, for a catalogue, how the items' savings are spread."""
    tested = summary.backtested(advice)
    savings = pd.Series(1 - ratio(tested["holdout_cost"], tested["planner_holdout_cost"])).dropna()
    panels = 1 + (len(savings) >= _FEWEST_FOR_A_HISTOGRAM)
    with style.styled():
        figure, grid = style.new_figure(panels, height=2.3 * panels, width=6)
        rules, *spread = np.ravel(grid)
        if math.isnan(advice.planner_saving):
            rules.text(0.5, 0.5, "There is no cost in a backtest to compare.", ha="center")
            rules.set_axis_off()
        else:
            _rules_compared(rules, summary.rule_costs(advice))
        for axes in spread:
            _savings_spread(axes, savings)
    return figure


def one_item(advice: Advice, item: str) -> Figure:
    """Demand and its forecast, the orders of the backtest and today's, and the stock."""
    items = summary.advised(advice)
    if not (items["item"] == item).any():
        raise InputError(unknown_name("item", item, items["item"]))
    row = next(items[items["item"] == item].itertuples())
    past = advice.trajectories[advice.trajectories["item"] == item].tail(PERIODS_DRAWN)
    coming = advice.forecasts[advice.forecasts["item"] == item]
    time, later = past["period"].to_numpy(), coming["period"].to_numpy()
    with style.styled():
        figure, (demand, orders, stock) = style.new_figure(3, height=5.6, sharex=True)
        demand.fill_between(
            time, past["demand"], step="mid", color=_DEMAND_GREY, lw=0, label="Demand"
        )
        forecast = np.concatenate([past["forecast"], coming["forecast"]])
        demand.plot(np.concatenate([time, later]), forecast, color=style.BLUE, label="Forecast")
        band = {"color": style.SKY, "alpha": 0.4, "lw": 0, "label": "90% interval"}
        demand.fill_between(later, coming["low"], coming["high"], **band)
        orders.plot(time, past["order"], color=style.GREEN, lw=1.1, ls="-", label="Backtest")
        if not math.isnan(row.next_capacity):
            look = {"color": style.VERMILION, "lw": 1, "ls": "--", "label": "Capacity"}
            orders.step(time, past["capacity"], where="mid", **look)
        if not math.isnan(row.order_now):
            look = {"color": style.BLACK, "clip_on": False, "label": "Order now"}
            orders.plot(time[-1], row.order_now, "D", **look)
        stock.plot(time, past["stock"], color=style.PURPLE, lw=1.1, ls="-")
        stock.axhline(0, color=style.BLACK, lw=0.8, ls="-")
        for axes, label in ((demand, "Demand"), (orders, "Orders")):
            axes.set(ylabel=label, ylim=(0, None))
            axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, borderaxespad=0)
        stock.set(ylabel="Net stock", xlabel=advice.history.period_name.capitalize())
        if time.dtype.kind == "M":
            locator = AutoDateLocator(minticks=3, maxticks=8)
            stock.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
        rule = textwrap.fill(working.instruction(row, advice.terms.lost_sales), 110)
        title = style.literal(f"{item[:_LONGEST_NAME]}\n{rule}")
        figure.suptitle(title, x=0.01, ha="left", fontsize=10)
    return figure


def _rules_compared(axes: Axes, costs: pd.Series) -> None:
    shares = 100 * costs / costs[PLANNER]
    colours = [style.BLUE if rule == summary.ADVICE else _DEMAND_GREY for rule in shares.index]
    bars = axes.barh(shares.index, shares.clip(upper=_COSTLIEST_DRAWN), color=colours)
    axes.bar_label(bars, [f"{share:,.0f}" for share in shares], padding=3)
    axes.set(xlabel="Cost in the last third (% of the seasonal planner's)", xmargin=0.08)
    axes.invert_yaxis()
    axes.grid(False, axis="y")


def _savings_spread(axes: Axes, savings: pd.Series) -> None:
    percent = (100 * savings).clip(lower=-100)
    edges = list(range(-100, 101, 5))
    for part, colour, label in (
        (percent[percent < 0], style.VERMILION, "Loss"),
        (percent[percent >= 0], style.BLUE, "Saving"),
    ):
        axes.hist(part, bins=edges, color=colour, label=label, edgecolor="white", linestyle="-")
    axes.set(
        xlabel="Each item's saving against the planner (%); larger losses are at −100",
        ylabel="Items",
    )
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend(loc="best")
