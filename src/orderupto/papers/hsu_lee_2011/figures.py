"""Fig. 1's stock profile, and the results that the screens of Figs 3 to 5 show."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orderupto.display import style
from orderupto.papers.audit import Captioned
from orderupto.papers.hsu_lee_2011 import cases, stock_profile
from orderupto.replication.run import Run, where

_RUNS_SHOWN = 2


def fig1(run: Run) -> Captioned:
    plan = cases.case(run, cases.SETUP)  # it has K = 3, as the paper draws it
    return _stock_profiles(plan), [_RUNS_SHOWN, plan.shipments]


def fig3(run: Run) -> Captioned:
    return _cost_against_cycle_time(run), [cases.case(run).cost]


def fig4(run: Run) -> Captioned:
    base = cases.case(run)
    gain = np.sum(base.retailer_costs_before - base.retailer_costs)
    return _before_and_after(base), [gain, base.shared_cost - base.shared_cost_before]


def fig5(run: Run) -> Captioned:
    changed = cases.sd_cases(run)
    return _what_if(changed), list(100 * changed.saving.iloc[[0, -1]])


def _stock_profiles(plan: pd.Series) -> Figure:
    figure, (upper, lower) = style.new_figure(2, height=4.6, sharex=True)
    retailers, run = cases.inputs_of(plan)["retailers"], plan.shipments * plan.cycle_time
    demand = sum(retailer["demand"] for retailer in retailers)
    cycle = plan.shipments, plan.cycle_time

    def draw(axes: Any, profile: stock_profile.Profile, label: str) -> None:
        repeats = np.arange(-1, _RUNS_SHOWN + 1)
        times = (profile.times + run * repeats[:, None]).ravel()
        axes.plot(times, np.tile(profile.stock, len(repeats)), label=label)

    made = stock_profile.manufacturer_profile(
        demand, plan.production_rate, *cycle, plan.manufacturer_level
    )
    draw(upper, made, "Stock")
    start, producing = made.times[0], demand * run / plan.production_rate
    spans = [(start + count * run, producing) for count in range(_RUNS_SHOWN + 1)]
    top = 1.3 * made.stock.max()
    upper.broken_barh(spans, (0, top), color=style.SKY, alpha=0.15, lw=0, label="Producing")
    upper.axhline(made.stock.min(), color=style.GREY, linestyle=":", label="Safety stock")
    upper.set(ylabel="Manufacturer's stock (units)", ylim=(0, top))
    for place, retailer in enumerate(retailers):
        level = plan.retailer_levels[place]
        profile = stock_profile.retailer_profile(retailer["demand"], plan.lead_time, *cycle, level)
        draw(lower, profile, cases.PARTIES[place])
    lower.set(xlabel="Time (years)", ylabel="Retailers' net stock (units)")
    lower.set(xlim=(start, start + _RUNS_SHOWN * run), ylim=(0, 1.2 * plan.retailer_levels.max()))
    _span(upper, 0, run, 0.87 * top, "$KT$")
    _span(
        lower, plan.lead_time, plan.lead_time + plan.cycle_time, plan.retailer_levels.max(), "$T$"
    )
    for axes in (upper, lower):
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, borderaxespad=0)
    return figure


def _span(axes: Any, start: float, end: float, height: float, label: str) -> None:
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8}
    axes.annotate("", (start, height), (end, height), arrowprops=arrow)
    axes.text((start + end) / 2, height, label, ha="center", va="bottom")


def _cost_against_cycle_time(run: Run) -> Figure:
    figure, axes = style.new_figure(height=3.6)
    base, curves = cases.case(run), run.sweep("cycle")
    for shipments in sorted(set(curves.shipments)):
        curve = where(curves, shipments=shipments)
        axes.plot(curve.cycle_time, curve.cost, label=f"$K = {shipments}$")
    for label, time, cost, marker, side in (
        ("Optimum", base.cycle_time, base.cost, "o", "left"),
        ("Printed algorithm", base.printed_cycle_time, base.printed_cost, "s", "right"),
    ):
        axes.plot(time, cost, marker=marker, color=style.BLACK, linestyle="none")
        text = f"{label}\n$T$ = {time:.4f}, $ETC$ = {cost:,.1f}"
        axes.annotate(text, (time, cost), (0, -8), textcoords="offset points", ha=side, va="top")
    axes.set(xlabel="Cycle time $T$ (years)", ylabel=r"Expected total cost $ETC$ (\$ a year)")
    axes.set(ylim=(0.985 * base.cost, 1.05 * base.cost), xmargin=0)
    style.legend_above(figure, axes)
    return figure


def _before_and_after(plan: pd.Series) -> Figure:
    figure, (levels, costs) = style.new_figure(1, 2, height=3.0)
    for offset, when, name, look in (
        (-0.2, "_before", "Before", {"color": "white", "hatch": "////", "edgecolor": style.GREY}),
        (0.2, "", "After", {"color": style.BLUE}),
    ):
        label = f"{name} quick response, $l$ = {plan[f'lead_time{when}']:g}"
        amounts = cases.levels(plan, when)
        bars = levels.barh(np.arange(len(amounts)) + offset, amounts, 0.38, label=label, **look)
        levels.bar_label(bars, fmt="{:,.0f}", padding=2, fontsize=8)
    levels.set_yticks(range(len(cases.PARTIES)), cases.PARTIES)
    levels.set(xlabel="Target level $S$ (units)")

    changes = [
        *(plan.retailer_costs - plan.retailer_costs_before),
        *(plan[name] - plan[f"{name}_before"] for name in ("manufacturer_cost", "shared_cost")),
        plan.cost - plan.cost_before,
    ]
    bars = costs.barh([*cases.PARTIES, "Shared", "Whole chain"], changes, 0.6, color=style.BLUE)
    costs.bar_label(bars, [f"{c:+.0f}".replace("-", "−") for c in changes], padding=2, fontsize=8)
    costs.axvline(0, color=style.BLACK, linewidth=0.8)
    costs.set(xlabel=r"Change in cost (\$ a year)")
    for axes in (levels, costs):
        axes.invert_yaxis()
        axes.margins(x=0.2)
        axes.grid(visible=False, axis="y")
    style.legend_above(figure, levels)
    return figure


def _what_if(rows: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(2, 3, height=4.4, sharex=True)
    rows = rows.assign(percent_saved=100 * rows.saving, cost=rows.cost / 1000)
    levels = np.column_stack([np.stack(rows.retailer_levels), rows.manufacturer_level])
    columns = {
        "shipments": "Shipments $K^*$",
        "lead_time": "Lead time $l^*$ (years)",
        "cycle_time": "Cycle time $T^*$ (years)",
        "cost": r"$ETC^*$ (\$1000 a year)",
        "percent_saved": r"Saving $\Delta ETC$ (%)",
    }
    *singles, last = panels.flat
    for axes, (column, label) in zip(singles, columns.items(), strict=True):
        stepped = column in ("shipments", "lead_time")
        line = "none" if stepped else "-"
        axes.plot(rows.percent, rows[column], marker="o", color=style.BLACK, linestyle=line)
        axes.set(ylabel=label)
    singles[0].set(yticks=range(1, rows.shipments.max() + 2))
    singles[1].set(yticks=sorted(set(rows.lead_time)))
    for values, symbol in zip(levels.T, "123v", strict=True):
        last.plot(rows.percent, values, label=f"$S_{symbol}^*$")
    last.set(ylabel="Target level (units)", xticks=rows.percent[rows.percent % 50 == 0])
    last.legend(loc="center", bbox_to_anchor=(0.5, 0.6), ncols=2, columnspacing=1)
    figure.supxlabel(r"Change in every retailer's $\sigma_i$ (%)", fontsize=10)
    return figure
