"""The figures of the advice page. None grows with the number of items."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from orderupto.advice.outcome import Advice
from orderupto.display import style

_LONGEST_NAME = 50
_PERIODS_DRAWN = 240
_COSTLIEST_DRAWN = 200  # % of the textbook cost


def rules_compared(advice: Advice) -> Figure:
    """Each rule's cost over the textbook's, had every item used it."""
    costs = advice.backtests.groupby("rule", sort=False)[["rehearsal_cost", "holdout_cost"]].sum()
    shares = 100 * costs / costs.iloc[0]
    advised = set(advice.backtests.loc[advice.backtests["advised"], "rule"])
    figure, axes = style.new_figure(height=1.0 + 0.19 * len(shares))
    rows = np.arange(len(shares))
    series = (
        ("rehearsal_cost", "Rehearsals, which the choice sees", "o", style.GREY, "none"),
        ("holdout_cost", "Held-out last third", "D", style.BLUE, style.BLUE),
    )
    for column, label, marker, edge, face in series:
        values = shares[column].to_numpy()
        look = {"color": edge, "markerfacecolor": face, "linestyle": "none"}
        beyond = values > _COSTLIEST_DRAWN
        axes.plot(values[~beyond], rows[~beyond], marker=marker, label=label, **look)
        axes.plot(np.full(beyond.sum(), _COSTLIEST_DRAWN), rows[beyond], marker=">", **look)
    axes.axvline(100, color=style.BLACK, linewidth=0.8, linestyle="-", zorder=1)
    axes.set_yticks(rows, shares.index)
    for label in axes.get_yticklabels():
        label.set_fontweight("bold" if label.get_text() in advised else "normal")
    axes.set(xlabel="Avoidable cost (% of the textbook rule's)", ylim=(len(rows) - 0.4, -0.6))
    style.legend_above(figure, axes)
    return figure


def savings_spread(savings: pd.Series) -> Figure:
    figure, axes = style.new_figure(height=2.4)
    percent = (100 * savings).clip(lower=-100)
    edges = np.arange(-100, 101, 5)
    look = {"bins": edges, "edgecolor": "white", "linestyle": "-"}
    axes.hist(percent[percent < 0], color=style.VERMILION, hatch="////", label="Loss", **look)
    axes.hist(percent[percent >= 0], color=style.BLUE, label="Saving", **look)
    axes.set(xlabel="Saving in the held-out third (% of the textbook rule's cost)", ylabel="Items")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend(loc="upper left")
    return figure


def replays(advice: Advice, items: pd.DataFrame) -> Figure:
    """Demand, orders and net stock of a few items under their advised rules."""
    figure, grid = style.new_figure(len(items), 2, height=0.7 + 1.6 * len(items))
    grid = np.reshape(grid, (-1, 2))
    for (flows, stock), row in zip(grid, items.itertuples(), strict=True):
        path = advice.trajectory(row.item).tail(_PERIODS_DRAWN)
        time = path["period"].to_numpy()
        flows.fill_between(time, path["demand"], step="mid", color="#c8c8c8", lw=0, label="Demand")
        flows.plot(time, path["order"], color=style.BLUE, linewidth=1, ls="-", label="Order")
        flows.axhline(row.capacity, color=style.VERMILION, linewidth=1, ls="--", label="Capacity")
        stock.plot(time, path["stock"], color=style.GREEN, linewidth=1.1, ls="-")
        stock.axhline(0, color=style.BLACK, linewidth=0.8, ls="-")
        name = textwrap.shorten(row.item[:_LONGEST_NAME], _LONGEST_NAME)
        flows.set_title(style.literal(f"{name}: {row.policy}"), loc="left")
        flows.set(ylabel="Units", ylim=(0, None))
        stock.set(ylabel="Net stock")
        for axes in (flows, stock):
            held_out = time[-row.holdout_periods :]
            axes.axvspan(held_out[0], held_out[-1], color=style.SKY, alpha=0.15, label="Held out")
            if time.dtype.kind == "M":
                locator = AutoDateLocator(minticks=3, maxticks=7)
                axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    for axes in grid[-1]:
        axes.set(xlabel=advice.history.period_name.capitalize())
    style.legend_above(figure, grid[0, 0])
    return figure
